format: 1
version: v2
extends: sound.yaml
changes:
  - replace: traded.size
    with:
      keep: amount > '5'
