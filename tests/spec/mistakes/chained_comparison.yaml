format: 1
version: v2
extends: sound.yaml
changes:
  - replace: traded.size
    with:
      keep: 5 <= amount <= 100
