# The benchmarks' own lists of securities. A book may lack any of them, and reads every version's kinds.

inputs:
  gsec_securities:
    says: Government bonds and their terms
    optional: true
    columns:
      security:      {type: text, aliases: [isin, security name, security description]}
      description:   {type: text, optional: true, says: A second name by which holdings may know the bond}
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
      rating:   {type: text, spelling: rating, aliases: [credit rating]}
      rated_on: {type: date, aliases: [rating date, date]}
