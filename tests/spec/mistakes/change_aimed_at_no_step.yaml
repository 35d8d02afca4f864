format: 1
version: v2
extends: sound.yaml
changes:
  - remove: traded.sise
