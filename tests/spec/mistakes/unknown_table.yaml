format: 1
version: v2
extends: sound.yaml
changes:
  - replace: rates.traded
    with:
      join: tradded
      match: tenor
      take: average
