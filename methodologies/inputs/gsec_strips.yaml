inputs:
  gsec_strips:
    says: The STRIPS to price. FBIL's own list will do, as its other columns are passed over
    optional: true
    columns:
      isin:          {type: text, aliases: [isin code, isin no]}
      maturity_date: {type: date, aliases: [maturity, mat date, redemption date]}
