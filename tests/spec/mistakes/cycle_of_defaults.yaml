format: 1
version: v2
extends: sound.yaml
inputs:
  deals:
    columns:
      yield: {default: amount}
      amount: {default: yield}
