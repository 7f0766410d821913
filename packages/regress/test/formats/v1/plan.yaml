formatVersion: 1
title: Verification plan
features:
  - name: Accesses
    description: Größe, kind and slot
    weight: 2.5
    features:
      - name: Slots
        goal: 25
        coverage:
          - accesses.slot
      - name: Kinds
        coverage:
          - accesses.kind
          - accesses.slotXkind
        tests:
          - passes
  - name: Arbitration
    assertions:
      - granted
