says: The sheet of prices in FBIL's daily G-sec workbook
headers: [ISIN, Coupon, Maturity, Price, YTM (Semi-Annual)]
tables:
  published_gsec:
    says: It stands in for computed prices only when named after them
    file_name: '^published.gsec[-_ ]*\d'
    joins_sheets: true  # read together with the sheet of special securities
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
      yield:    YTM (Semi-Annual)
  published_gsec_prices:
    file_name: '^published.gsec.prices[-_ ]*\d'
    joins_sheets: true
    columns: *prices
  gsec_securities:
    second_choice: true  # read only if no file is named gsec_securities
    columns:
      security:      ISIN
      coupon:        Coupon
      maturity_date: Maturity
      # Any remark or the description may name the kind. &floating names a pattern; *floating repeats it.
      kind:
        - {from: Remark 1, pattern: &floating '\bFRB|FLOAT', gives: floating}
        - {from: Remark 2, pattern: *floating, gives: floating}
        - {from: Remark, pattern: *floating, gives: floating}
        - {from: Remarks, pattern: *floating, gives: floating}
        - {from: Description, pattern: *floating, gives: floating}
        - {from: Remark 1, pattern: &inflation '\b(IIB|IIGS|CIB)|INFLATION|INDEXED', gives: inflation}
        - {from: Remark 2, pattern: *inflation, gives: inflation}
        - {from: Remark, pattern: *inflation, gives: inflation}
        - {from: Remarks, pattern: *inflation, gives: inflation}
        - {from: Description, pattern: *inflation, gives: inflation}
        - {from: Remark 1, pattern: &option '\b(CALL|PUT|OPTION)', gives: option}
        - {from: Remark 2, pattern: *option, gives: option}
        - {from: Remark, pattern: *option, gives: option}
        - {from: Remarks, pattern: *option, gives: option}
        - {from: Description, pattern: *option, gives: option}
        - {gives: fixed}
