format: 1
version: v2
extends: sound.yaml
inputs:
  deals:
    columns:
      days: {default: amount}
      amount: {default: days}
