format: 1
version: v2
extends: sound.yaml
changes:
  - after: traded.average
    add:
      new:
        join: rates
        match: tenor
