format: 1
version: v2
extends: sound.yaml
parameters:
  min_amount: -1
