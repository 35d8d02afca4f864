inputs:
  bond_polls:
    says: Submitters' yields on polling days
    date_column: date
    columns:
      date:        {type: date}
      submitter:   {type: text}
      segment:     {type: text, one_of: [psu, nbfc, corporate]}
      rating:      {type: text, spelling: rating}
      tenor_years: {type: number, unit: years, above: 0}
      yield:       {type: number, unit: percent, min: 0.5, max: 50}
    unique: [date, submitter, segment, rating, tenor_years]

  bond_securities:
    says: Corporate bonds and their terms
    optional: true
    columns:
      isin:          {type: text}
      issuer:        {type: text}
      segment:       {type: text, one_of: [psu, nbfc, corporate]}
      maturity_date: {type: date}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50}
      frequency:     {type: integer, optional: true, min: 0, max: 12, says: Coupons a year}
      issue_date:    {type: date, optional: true}
      has_option:    {type: boolean, optional: true, if_empty: false, says: The bond has a call or a put}
      tax_free:      {type: boolean, optional: true, if_empty: false}
      at1:           {type: boolean, optional: true, if_empty: false, says: An additional tier 1 bond}
    unique: isin

  bond_ratings:
    says: Each agency's ratings of each bond
    optional: true
    columns:
      isin:     {type: text}
      agency:   {type: text}
      rating:   {type: text, spelling: rating, says: "With its suffix if it has one, as in AAA(SO)"}
      rated_on: {type: date}

  bond_trades:
    says: Corporate bond deals reported to the exchanges
    optional: true
    date_column: trade_date
    columns:
      trade_date:      {type: date}
      isin:            {type: text}
      amount_cr:       {type: number, unit: crore, above: 0, says: Face value of all the row's deals}
      yield:           {type: number, unit: percent, min: 0.5, max: 100}
      price:           {type: number, unit: price, optional: true, above: 0, says: Clean price}
      settlement_date: {type: date, default: trade_date}
      trades:          {type: integer, default: 1, min: 1, says: How many equal deals the row stands for}
      inter_scheme:    {type: boolean, optional: true, if_empty: false, says: A transfer between one fund's schemes}
      odd_lot:         {type: boolean, optional: true, if_empty: false}
      otc:             {type: boolean, optional: true, if_empty: true, says: Done over the counter}
    checks:
      settles_after_trade:
        require: settlement_date >= trade_date
        column: settlement_date
        message: "{settlement_date} is before the trade date, {trade_date}. Correct one of them."

  bond_issuers:
    says: The committee's lists of issuers; the latest date gives a role's whole list
    optional: true
    columns:
      effective_from: {type: date}
      role:           {type: text, one_of: [representative, selected]}
      issuer:         {type: text}
      rating:         {type: text, optional: true, spelling: rating, says: The rating that a representative issuer stands for}

  bond_fixed_spreads:
    says: The committee's spreads over AA-; the latest date gives the whole list
    optional: true
    columns:
      effective_from: {type: date}
      rating:         {type: text, spelling: rating}
      spread_bp:      {type: number, unit: bp, min: 0, max: 5000}
      segment:        {type: text, optional: true, one_of: [psu, nbfc, corporate], says: Empty for all segments}
    unique: [effective_from, rating, segment]
