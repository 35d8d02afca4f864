says: FIMMDA's par yields of government bonds
headers: [Maturity, YTM (Semi-Annual)]
date_order: dmy
tables:
  published_gsec_curve:
    says: It has no zero rates, so it stands in for a computed curve only when named after one
    file_name: ^published_gsec_curve
    columns:
      date:        {from: $title, pattern: 'as on (\d\d?\W+\w+\W+\d{4})'}
      tenor_years: Maturity
      par_yield:   YTM (Semi-Annual)
