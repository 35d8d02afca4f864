format: 1
version: v2
extends: sound.yaml
routines:
  again:
    steps:
      more: {use: again}
changes:
  - after: traded.size
    add:
      new:
        use: again
