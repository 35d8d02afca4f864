format: 1
version: v2
extends: sound.yaml
changes:
  - replace: traded.average
    with:
      group: tenor
      compute:
        average: yield
