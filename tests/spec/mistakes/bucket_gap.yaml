format: 1
version: v2
extends: sound.yaml
lists:
  tenors:
    rows:
      - {tenor: short, from: 1, to: 30}
      - {tenor: long, from: 40}
