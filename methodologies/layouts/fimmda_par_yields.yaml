says: FIMMDA's par yields of government bonds
headers: [Maturity, YTM (Semi-Annual)]
date_order: dmy
tables:
  published_gsec_curve:
    columns:
      date:        {from: $title, pattern: 'as on (\d\d?\W+\w+\W+\d{4})'}
      tenor_years: Maturity
      par_yield:   YTM (Semi-Annual)
