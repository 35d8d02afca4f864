# The spec that each file in mistakes/ breaks.
format: 1
benchmark: toy
version: v1
calendar: mumbai
covers: deals

parameters:
  min_amount: {value: 5, min: 0}

lists:
  tenors:
    rows:
      - {tenor: short, from: 1, to: 30}
      - {tenor: long, from: 31}

inputs:
  deals:
    date_column: date
    columns:
      date:   {type: date}
      days:   {type: integer}
      amount: {type: number}
      yield:  {type: number}

tables:
  traded:
    from: deals
    steps:
      size:    {keep: amount >= min_amount}
      tenor:   {bucket: days, into: tenors}
      average: {group: tenor, compute: {average: "mean(yield, amount)"}}
  rates:
    for_each: tenors
    keys: tenor
    steps:
      traded: {join: traded, match: tenor, take: average}
      fallback:
        waterfall: rate
        along: tenor
        levels:
          traded: {value: average}
          repeat: {value: previous(rate)}

outputs:
  rates: {columns: [tenor, rate, method], value: rate}
