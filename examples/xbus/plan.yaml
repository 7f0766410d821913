# ovm regress examples/xbus/bench.ts --seeds 10 --plan examples/xbus/plan.yaml
formatVersion: 1
title: XBus
features:
  - name: Transfers
    weight: 3
    features:
      - name: Sizes
        description: Reads and writes of 1, 2, 4 and 8 bytes
        coverage: cov_trans.trans_dirXsize
        assertions: [assertTransfer, assertReadOrWrite, assertBip]
        tests: test_r8_w8_r4_w4
      - name: Addresses
        description: Every region, in both directions
        coverage: [cov_trans.trans_addrXdir, cov_trans_beat.beat_addrXdir]
        tests: test_2m_4s
      - name: Data
        description: What was written is read back
        weight: 2
        coverage: cov_trans_beat.beat_addrXdata
        tests: [test_read_modify_write, test_random]
      - name: Wait states
        coverage: cov_trans_beat.beat_wait
        assertions: [assertDataHold, assertNoStall]
      - name: Errors
        description: A slave ends a transfer early
        assertions: [assertErrorWait, "coverError*"]

  - name: Arbitration
    description: One master at a time, and a NOP when none asks
    weight: 2
    assertions: [assertStart, assertSingleGrant, assertNop, coverContention]
    tests: test_many_masters

  - name: Pipelining
    description: Three transfers under way at once
    weight: 2
    assertions: [assertAddrHold, coverFullPipeline]
    tests: "*_pipelined"

  - name: Reset
    description: At power-up and in every phase
    assertions: [assertPowerUpReset, "assertReset*", "coverReset*"]
    tests: "test_resets*"

  - name: Wires
    description: Known when in use, and released when not
    assertions: ["assert*Unknown", assertReleased]
