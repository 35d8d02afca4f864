inputs:
  bond_polls:
    says: Submitters' yields on polling days
    optional: true
    date_column: date
    columns:
      date:        {type: date, aliases: [poll date]}
      submitter:   {type: text}
      segment:     {type: text, one_of: [psu, nbfc, corporate]}
      rating:      {type: text, spelling: rating, aliases: [credit rating]}
      tenor_years: {type: number, unit: years, above: 0}
      yield:       {type: number, unit: percent, min: 0.5, max: 50,
                    aliases: [ytm, yield (ytm), trade yield, traded yield]}
    unique: [date, submitter, segment, rating, tenor_years]

  bond_securities:
    says: Corporate bonds and their terms
    optional: true
    columns:
      isin:          {type: text, aliases: [isin code, isin no]}
      issuer:        {type: text, aliases: [issuer name]}
      segment:       {type: text, one_of: [psu, nbfc, corporate]}
      maturity_date: {type: date, aliases: [maturity, mat date, redemption date]}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate]}
      frequency:     {type: integer, optional: true, min: 0, max: 12, says: Coupons a year,
                      aliases: [coupon frequency]}
      issue_date:    {type: date, optional: true}
      has_option:    {type: boolean, optional: true, if_empty: false, says: The bond has a call or a put}
      tax_free:      {type: boolean, optional: true, if_empty: false}
      at1:           {type: boolean, optional: true, if_empty: false, says: An additional tier 1 bond}
    unique: isin
    checks:
      whole_months:
        require: frequency in (0, 1, 2, 3, 4, 6, 12)
        column: frequency
        message: "{frequency} coupons a year do not fall whole months apart. Write 0, 1, 2, 3, 4, 6 or 12."

  bond_ratings:
    says: Each agency's ratings of each bond
    optional: true
    columns:
      isin:     {type: text, aliases: [isin code, isin no]}
      agency:   {type: text, spelling: agency, aliases: [rating agency]}
      rating:   {type: text, spelling: rating, says: "With its suffix if it has one, as in AAA(SO)",
                 aliases: [credit rating]}
      rated_on: {type: date, aliases: [rating date, date]}

  bond_trades:
    says: Corporate bond deals reported to the exchanges
    optional: true
    date_column: trade_date
    columns:
      trade_date:      {type: date, aliases: [date, deal date]}
      isin:            {type: text, aliases: [isin code, isin no]}
      amount_cr:       {type: number, unit: crore, above: 0, max: 500000, says: Face value of all the row's deals,
                        aliases: [face value, trade amount, deal amount, deal size, volume]}
      yield:           {type: number, unit: percent, min: 0.5, max: 100,
                        aliases: [ytm, yield (ytm), trade yield, traded yield]}
      price:           {type: number, unit: price, optional: true, above: 0, says: Clean price,
                        aliases: [trade price, traded price, clean price]}
      settlement_days: {type: integer, unit: days, default: 0, min: 0, max: 2, aliases: [settlement type, sett type],
                        says: "1 or T+1 for the next business day, where there is no settlement date"}
      settlement_date: {type: date, default: "if(settlement_days = 1, next_business_day(trade_date), if(settlement_days = 2, next_business_day(next_business_day(trade_date)), trade_date))",
                        aliases: [settlement, settle date, sett date, value date]}
      trades:          {type: integer, default: 1, min: 1, says: How many equal deals the row stands for,
                        aliases: [no of trades, number of trades, deals, no of deals]}
      inter_scheme:    {type: boolean, optional: true, if_empty: false, says: A transfer between one fund's schemes,
                        aliases: [inter scheme transfer]}
      odd_lot:         {type: boolean, optional: true, if_empty: false}
      otc:             {type: boolean, optional: true, if_empty: true, says: Done over the counter}
      deal_id:         {type: text, optional: true, aliases: [trade id, deal no, trade no, deal number, trade number]}
    id_column: deal_id
    checks:
      settles_after_trade:
        require: settlement_date >= trade_date
        column: settlement_date
        message: "{settlement_date} is before the trade date, {trade_date}. Correct one of them."
      usual_size:
        require: amount_cr <= 10000 * trades
        column: amount_cr
        warn: true
        message: "{amount_cr} crore is over 10,000 crore a deal. If the amounts are in lakh, say so in the header."

  bond_issuers:
    says: The committee's lists of issuers; the latest date gives a role's whole list
    optional: true
    columns:
      effective_from: {type: date, aliases: [effective date, date]}
      role:           {type: text, one_of: [representative, selected]}
      issuer:         {type: text, aliases: [issuer name]}
      rating:         {type: text, optional: true, spelling: rating, says: The rating that a representative issuer stands for,
                       aliases: [credit rating]}

  bond_fixed_spreads:
    says: The committee's spreads over AA-; the latest date gives the whole list
    optional: true
    columns:
      effective_from: {type: date, aliases: [effective date, date]}
      rating:         {type: text, spelling: rating, aliases: [credit rating]}
      spread_bp:      {type: number, unit: bp, min: 0, max: 5000}
      segment:        {type: text, optional: true, one_of: [psu, nbfc, corporate], says: Empty for all segments}
    unique: [effective_from, rating, segment]
