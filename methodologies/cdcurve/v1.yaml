format: 1
benchmark: cdcurve
version: v1
status: retired
effective_from: 2017-08-23
title: Certificate of deposit curve
says: Rates at seven tenors from each day's deals, with spreads over the T-bill curve to fall back on
source: Nath and Pacheco, Estimation of Benchmark Certificate of Deposit Curve (CCIL, June 2018)
calendar: mumbai
covers: cd_trades
include: [inputs/cd_trades.yaml, parts/money_market.yaml]

parameters:
  spreads_averaged: {value: 7, says: How many traded spreads the average spread takes, clause: Section 6(5)}

tables:
  deals:
    says: The deals that count
    from: cd_trades
    steps:
      terms:        {use: yield_and_days}
      tenor:        {bucket: residual_days, into: tenors}
      size:         {keep: amount_cr / trades >= min_amount_cr, says: Small deals do not count, clause: Section 4}
      close:        {keep: trade_time is null or trade_time <= close_time, says: Deals after the close do not count}
      inter_scheme: {keep: not inter_scheme, says: Transfers between one fund's schemes are not market deals, clause: Section 4}
      screen:       {use: screening}

  traded_rates:
    says: Each bucket's rate from its deals
    from: deals
    steps:
      rate: {use: weighted_rate}

  traded_spreads:
    says: The spread over the T-bill curve on days when the CD rate was traded
    clause: Section 6(4)
    from: rates
    steps:
      traded: {keep: method = 'traded'}
      tbill:  {join: tbcurve.rates, match: tenor, take: {same_day_tbill: rate}}
      spread: {derive: {spread: rate - same_day_tbill}}
      known:  {keep: spread is not null, says: Without a T-bill rate there is no spread}

  rates:
    for_each: tenors
    keys: tenor
    steps:
      traded: {join: traded_rates, match: tenor, take: {traded_rate: rate, deals: trades}}
      tbill:
        join: tbcurve.rates
        match: tenor
        take: {tbill: rate}
        assumption: The T-bill rate by any method; the paper's Table 15 shows the later levels almost never reached.
      previous_tbill: {join: tbcurve.rates, match: tenor, dates: previous, take: {previous_tbill: rate}}
      average_spread:
        join: traded_spreads
        match: tenor
        dates: {last: spreads_averaged}
        take: {average_spread: mean(spread)}
        assumption: As many as exist, when there are fewer.
      fallback:
        waterfall: rate
        along: tenor
        round: rate_decimals
        levels:
          traded:
            value: traded_rate
            when: deals >= min_trades
            clause: Section 6(1)
          tbill_previous_spread:
            value: tbill + (previous(rate) - previous_tbill)
            when: previous(method) = 'traded'
            says: The T-bill rate plus the previous day's traded spread
            clause: Section 6(3)
          tbill_average_spread:
            value: tbill + average_spread
            says: The T-bill rate plus the mean of the latest traded spreads, however old
            clause: Section 6(5)
          adjacent_move:
            value: previous(rate) + nearest(change(rate))
            says: The previous rate, moved as the nearest settled tenor moved
            clause: Section 6(6)
            assumption: Nearness counts steps along the seven tenors; two equally near give their mean.
          repeat:
            value: previous(rate)
            clause: Section 6(7)
