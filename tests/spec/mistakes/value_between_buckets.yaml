format: 1
version: v2
extends: sound.yaml
changes:
  - replace: traded.tenor
    with: {bucket: days / 7, into: tenors}
