format: 1
benchmark: tbcurve
version: slips
extends: tbcurve@v1
changes:
  - after: deals.size
    add:
      length: {keep: residual_dayz <= 364}
