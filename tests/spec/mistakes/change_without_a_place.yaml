format: 1
version: v2
extends: sound.yaml
changes:
  - add: {big: {keep: amount < 900}}
