formatVersion: 1
bench: bench.ts
plan: plan.yaml
seed: 4
runs:
  - test: passes
    seeds: 2
    sim: model
    set:
      env.numMasters: 2
    param:
      WIDTH: 8
    plusargs:
      - +fast
    assertOff:
      - "*retried"
    timeout: 5000
  - fails
  - exits
