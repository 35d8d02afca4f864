inputs:
  cd_trades:
    says: Secondary-market deals in certificates of deposit
    date_column: trade_date
    columns:
      trade_date:      {type: date, aliases: [date, deal date]}
      settlement_days: {type: integer, unit: days, default: 0, min: 0, max: 1, aliases: [settlement type, sett type],
                        says: "1 or T+1 for the next business day, where there is no settlement date"}
      settlement_date: {type: date, default: "if(settlement_days = 1, next_business_day(trade_date), trade_date)",
                        aliases: [settlement, settle date, sett date, value date]}
      maturity_date:   {type: date, aliases: [maturity, mat date, redemption date]}
      amount_cr:       {type: number, unit: crore, above: 0, max: 500000, says: Face value of all the row's deals,
                        aliases: [face value, trade amount, deal amount, deal size, volume]}
      yield:           {type: number, unit: percent, optional: true, min: 0.5, max: 50,
                        aliases: [ytm, yield (ytm), trade yield, traded yield]}
      price:           {type: number, unit: price, optional: true, min: 50, max: 100,
                        aliases: [trade price, traded price, clean price]}
      trades:          {type: integer, default: 1, min: 1, says: How many equal deals the row stands for,
                        aliases: [no of trades, number of trades, deals, no of deals]}
      issuer_type:     {type: text, optional: true, one_of: [bank, financial_institution, small_finance_bank, other],
                        synonyms: {fi: financial_institution, aifi: financial_institution, sfb: small_finance_bank}}
      rating:          {type: text, optional: true, spelling: rating, term: short, aliases: [credit rating]}
      inter_scheme:    {type: boolean, optional: true, if_empty: false, says: A transfer between one fund's schemes,
                        aliases: [inter scheme transfer]}
      trade_time:      {type: time, optional: true, aliases: [time, deal time]}
      deal_id:         {type: text, optional: true, aliases: [trade id, deal no, trade no, deal number, trade number]}
    id_column: deal_id
    needs_one_of: [yield, price]
    checks:
      settles_after_trade:
        require: settlement_date >= trade_date
        column: settlement_date
        message: "{settlement_date} is before the trade date, {trade_date}. Correct one of them."
      matures_after_settlement:
        require: maturity_date >= settlement_date
        column: maturity_date
        message: "{maturity_date} is before settlement, on {settlement_date}. Correct the date or remove the row."
      price_agrees_with_yield:
        says: The price that the yield implies is within one paisa and 5 bp of the price given
        require: >-
          abs(price - 100 / (1 + yield * (maturity_date - settlement_date) / 36500))
          <= 0.01 + 0.05 * (maturity_date - settlement_date) / 365
        column: price
        warn: true
        message: "{price} does not agree with the yield of {yield}. Check both, and the dates."
      usual_size:
        require: amount_cr <= 5000 * trades
        column: amount_cr
        warn: true
        message: "{amount_cr} crore is over 5,000 crore a deal. If the amounts are in lakh, say so in the header."
      rated:
        require: rating is not null
        column: rating
        warn: true
        message: The cell is empty, so a rule on ratings leaves this deal out. Fill it in, or remove the column.
      issuer_known:
        require: issuer_type is not null
        column: issuer_type
        warn: true
        message: The cell is empty, so a rule on issuers leaves this deal out. Fill it in, or remove the column.
