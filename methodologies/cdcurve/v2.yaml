format: 1
benchmark: cdcurve
version: v2
extends: cdcurve@v1
status: in_force
effective_from: 2018-07-02
says: Only top-rated bank paper, T+1 deals restated as T+0, and a new order of fallbacks
source: FBIL's methodology note on the CD curve (paragraphs), over Nath and Pacheco's paper (sections)
assumption: The note is undated; it is taken to start after the June 2018 paper that it cites.
include: [inputs/mibor.yaml]

parameters:
  eligible_issuers:  {value: [bank, financial_institution], says: Whose CDs count, clause: Paragraph 1}
  eligible_ratings:  {value: [A1+], says: The ratings that count, clause: Paragraph 1}
  max_residual_days: {value: 364, says: The longest CD that counts, clause: Paragraph 1}

changes:
  - after: deals.terms
    add:
      length:
        keep: residual_days <= max_residual_days
        clause: Paragraph 1
        assumption: Tested on the days from settlement, before a T+1 deal is restated.
      settlement:
        keep: settlement_date <= next_business_day(trade_date)
        says: Only deals settling T+0 or T+1
        clause: Paragraph 1
      days_from_trade:
        derive: {days_from_settlement: residual_days, residual_days: maturity_date - trade_date}
        says: A restated deal's days, and so its bucket, run from the trade date
        clause: Annexure 1

  - after: deals.inter_scheme
    add:
      issuer: {keep: issuer_type in eligible_issuers, says: Banks (not small finance banks) and financial institutions, clause: Paragraph 1}
      rating: {keep: rating in eligible_ratings, says: The highest rating only, clause: Paragraph 1}
      mibor:  {join: mibor, take: {mibor: rate}}
      mibor_known:
        require: settlement_date = trade_date or mibor is not null
        message: this deal settles T+1, but there is no MIBOR for {trade_date}. Add that day to the mibor table.
      restate:
        derive:
          days_to_settle: settlement_date - trade_date
          price: coalesce(price, 100 / (1 + yield * days_from_settlement / 36500))
          same_day_price: if(days_to_settle > 0, round(price / (1 + mibor * days_to_settle / 36500), 4))
          yield: if(days_to_settle > 0, round((100 / same_day_price - 1) * 36500 / residual_days, 4), yield)
        says: A T+1 price is discounted at MIBOR to the trade date, and the yield follows from that price
        clause: Annexure 1

  - replace: rates.fallback.levels
    with:
      traded:
        value: traded_rate
        when: deals >= min_trades
        clause: Paragraph 7
      adjacent_move:
        value: previous(rate) + (next_below(change(rate)) + next_above(change(rate))) / 2
        says: The previous rate plus the mean move of both next-door tenors
        clause: Paragraph 8
      tbill_previous_spread:
        value: tbill + (previous(rate) - previous_tbill)
        says: The T-bill rate plus the previous day's spread, whatever that day's methods
        clause: Paragraph 9
      tbill_nearest_spread:
        value: tbill + nearest(rate - tbill)
        says: The T-bill rate plus today's spread at the nearest settled tenor
        clause: Paragraph 10
        assumption: Nearness counts steps along the seven tenors; two equally near give their mean.
      repeat:
        value: previous(rate)
        clause: Paragraph 12

  - remove: rates.average_spread
  - remove: traded_spreads
  - remove: parameters.spreads_averaged
