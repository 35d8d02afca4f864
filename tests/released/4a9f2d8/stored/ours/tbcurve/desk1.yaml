format: 1
benchmark: tbcurve
version: desk1
extends: tbcurve@v1
status: in_force
approved_on: 2019-01-25
effective_from: 2019-02-04
says: A traded rate needs four deals, and no bill runs past a year

parameters:
  min_trades: 4
  max_residual_days: {value: 364, says: The longest bill that counts}

inputs:
  tbill_trades:
    columns:
      constituent: {aliases: [client]}

changes:
  - after: deals.size
    add:
      length: {keep: residual_days <= max_residual_days}
  - move: deals.close
    before: deals.size
  - replace: rates.fallback.repeat
    with: {value: previous(rate), at_most_days: max_repeat_days, says: The previous rate}
