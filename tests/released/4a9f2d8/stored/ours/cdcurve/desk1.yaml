format: 1
benchmark: cdcurve
version: desk1
extends: cdcurve@v2
status: in_force
effective_from: 2019-01-30
says: No fallback to a neighbour's spread, and the desk's own headers

inputs:
  mibor:
    columns:
      rate: {aliases: [fixing]}

changes:
  - remove: rates.fallback.tbill_nearest_spread
