format: 1
version: v2
extends: sound.yaml
changes:
  - after: traded.size
    add:
      new:
        derive:
          near: nearest(yield)
