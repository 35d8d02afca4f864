format: 1
version: v2
extends: sound.yaml
says: "Smaller deals count
parameters:
  min_amount: 10
