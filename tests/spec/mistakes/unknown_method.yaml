format: 1
version: v2
extends: sound.yaml
changes:
  - replace: rates.fallback.repeat
    with:
      value: 1
      when: previous(method) = 'trade'
