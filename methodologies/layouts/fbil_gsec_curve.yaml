says: FBIL's par yields, as a sheet of the G-sec workbook or beside the zero curve
headers: [Tenor (Year), YTM (Semi-Annual), YTM (Annualized)]
tables:
  published_gsec_curve:
    says: It stands in for a computed curve only when named after one
    file_name: '^published.gsec.curve[-_ ]*\d'
    columns:
      # The first that fits: a date in the title, as 17-Jul-2026 or July 17, 2026; then one in the
      # file's name, as 2026-07-17, 17-07-2026, 17Jul2026 or 17072026.
      date:
        - {from: $title, pattern: '\b(\d{4}-\d\d-\d\d|\d\d?[-/. ](?:\d\d?|[a-z]{3,9})[-/., ]+(?:\d{4}|\d\d))\b'}
        - {from: $title, pattern: '\b([a-z]{3,9}) (\d\d?), (\d{4})\b', gives: '{2} {1} {3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{4})[-_. ](\d\d)[-_. ](\d\d)(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ](\d\d)[-_. ](\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ]?([a-z]{3,9})[-_. ]?(\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{8})(?!\d)'}
      tenor_years:          Tenor (Year)
      zero_rate:            Zero Coupon (Semi-annual)
      par_yield:            YTM (Semi-Annual)
      par_yield_annualised: YTM (Annualized)
