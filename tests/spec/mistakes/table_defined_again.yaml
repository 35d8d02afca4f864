format: 1
version: v2
extends: sound.yaml
tables:
  traded: {from: deals}
