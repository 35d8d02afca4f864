says: >-
  The sheet of special securities in FBIL's daily G-sec workbook. They trade at a spread over the
  curve, so they are not given to gsec_securities, where they would take a model price
headers: [ISIN, Description, Coupon, Maturity, Price, YTM]
tables:
  published_gsec:
    says: It stands in for computed prices only when named after them
    file_name: '^published.gsec[-_ ]*\d'
    joins_sheets: true
    headings: 'SECURITIES|BONDS'
    columns: &prices
      # The first that fits: a date in the title, as 17-Jul-2026 or July 17, 2026; then one in the
      # file's name, as 2026-07-17, 17-07-2026, 17Jul2026 or 17072026.
      date:
        - {from: $title, pattern: '\b(\d{4}-\d\d-\d\d|\d\d?[-/. ](?:\d\d?|[a-z]{3,9})[-/., ]+(?:\d{4}|\d\d))\b'}
        - {from: $title, pattern: '\b([a-z]{3,9}) (\d\d?), (\d{4})\b', gives: '{2} {1} {3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{4})[-_. ](\d\d)[-_. ](\d\d)(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ](\d\d)[-_. ](\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ]?([a-z]{3,9})[-_. ]?(\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{8})(?!\d)'}
      security: ISIN
      price:    Price
      yield:    YTM
  published_gsec_prices:
    file_name: '^published.gsec.prices[-_ ]*\d'
    joins_sheets: true
    headings: 'SECURITIES|BONDS'
    columns: *prices
