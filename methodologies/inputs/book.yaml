inputs:
  holdings:
    says: The lots that are held. With dates, each date gives the whole book from that day on
    columns:
      security:      {type: text, optional: true, says: As gsec_securities or bond_securities names it,
                      aliases: [security name, security description, name of security, name of the security,
                                description, instrument, scrip, scrip name]}
      isin:          {type: text, optional: true, aliases: [isin code, isin no, isin number]}
      category:      {type: text, says: "Any grouping of yours, such as HTM, AFS and HFT",
                      aliases: [portfolio, classification, investment category, holding category]}
      face_value_cr: {type: number, unit: crore, min: -1000000, max: 1000000, says: Below 0 for a short position,
                      aliases: [face amount, nominal, nominal value, nominal amount, par value, fv]}
      book_price:    {type: number, unit: price, above: 0, max: 1000, says: Clean price in the books,
                      aliases: [book rate, carrying price, cost price, average price, average cost]}
      kind:
        type: text
        optional: true
        says: Needed only where the lists of securities do not tell it
        one_of: [government, special, approved, corporate, tbill, cd, cp, state_loan, other]
        synonyms:
          {gsec: government, g-sec: government, gs: government, goi: government, government bond: government,
           special security: special, other approved: approved, other approved security: approved,
           corporate bond: corporate, corp: corporate, ncd: corporate, t-bill: tbill, bill: tbill,
           treasury bill: tbill, certificate of deposit: cd, commercial paper: cp, sdl: state_loan,
           sgs: state_loan, state: state_loan, perpetual: other, option: other, at1: other}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate],
                      says: Of a security that is in neither list}
      maturity_date: {type: date, optional: true, says: Of a security that is in neither list,
                      aliases: [maturity, mat date, redemption date]}
      held_on:       {type: date, optional: true, says: The date of the list and not of the purchase,
                      aliases: [date, as on, as on date, as of, as of date, holding date, position date]}
    needs_one_of: [security, isin]
    checks:
      not_too_large:
        require: abs(face_value_cr) < 50000
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is a very large lot. If face values are in rupees or lakh, say so in the header."
      not_too_small:
        require: face_value_cr = 0 or abs(face_value_cr) >= 0.001
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is under 10,000 rupees. If face values are in lakh or crore, say so in the header."
      not_short:
        require: face_value_cr >= 0
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is taken as a short position."
      price_per_100:
        require: book_price between 2 and 200
        column: book_price
        warn: true
        message: "{book_price} is an unlikely price. Write it per 100 of face value."
      coupon_in_percent:
        require: coupon = 0 or coupon >= 0.5
        column: coupon
        message: "{coupon} looks like a fraction. Write the coupon in percent, as in 7.18."

  own_prices:
    says: The holder's own prices, for holdings that no rule prices
    optional: true
    columns:
      security:  {type: text, aliases: [isin, security name, security description]}
      price:     {type: number, unit: price, min: 0, max: 1000, says: Clean price, aliases: [clean price, own price]}
      priced_on: {type: date, optional: true, says: Empty if the price holds on every day,
                  aliases: [date, as on, price date]}
    unique: [security, priced_on]

  # The benchmarks' own lists. Only the terms that a valuation needs are read here.
  gsec_securities:
    says: Government bonds and their terms
    optional: true
    columns:
      security:      {type: text, aliases: [isin, security name, security description]}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate]}
      maturity_date: {type: date, aliases: [maturity, mat date, redemption date]}
      issue_date:    {type: date, optional: true, says: The first issue and not a reissue}
      kind:          {type: text, default: "'fixed'", one_of: [fixed, floating, inflation, option, special]}
    unique: security
    checks:
      coupon_in_percent:
        require: coupon = 0 or coupon >= 0.5
        column: coupon
        message: "{coupon} looks like a fraction. Write the coupon in percent, as in 7.18."

  bond_securities:
    says: Corporate bonds and their terms
    optional: true
    columns:
      isin:          {type: text, aliases: [isin code, isin no]}
      issuer:        {type: text, aliases: [issuer name]}
      segment:       {type: text, one_of: [psu, nbfc, corporate]}
      maturity_date: {type: date, may_be_empty: true, says: Empty for a perpetual,
                      aliases: [maturity, mat date, redemption date]}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate]}
      frequency:     {type: integer, optional: true, min: 0, max: 12, says: Coupons a year, aliases: [coupon frequency]}
      issue_date:    {type: date, optional: true}
      has_option:    {type: boolean, default: false, says: The bond has a call or a put}
      tax_free:      {type: boolean, default: false}
      at1:           {type: boolean, default: false, says: An additional tier 1 bond}
      kind:          {type: text, default: "'fixed'",
                      one_of: [fixed, perpetual, floating, stepped, convertible, partly_paid, amortising, other]}
    unique: isin

  bond_ratings:
    says: Each agency's ratings of each bond
    optional: true
    columns:
      isin:     {type: text, aliases: [isin code, isin no]}
      agency:   {type: text, spelling: agency, aliases: [rating agency]}
      rating:   {type: text, spelling: rating, aliases: [credit rating]}
      rated_on: {type: date, aliases: [rating date, date]}
