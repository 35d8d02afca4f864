says: The sheet of prices in FBIL's daily G-sec workbook
headers: [ISIN, Coupon, Maturity, Price, YTM (Semi-Annual)]
tables:
  published_gsec:
    says: It stands in for computed prices only when named after them
    file_name: '^published.gsec[-_ ]*\d'
    joins_sheets: true  # read together with the sheet of special securities
    columns: &prices
      date:     $date
      security: ISIN
      price:    Price
      yield:    YTM (Semi-Annual)
  published_gsec_prices:
    file_name: '^published.gsec.prices[-_ ]*\d'
    joins_sheets: true
    columns: *prices
  gsec_securities:
    second_choice: true  # read only if no file is named gsec_securities
    joins_sheets: true
    columns:
      security:      ISIN
      description:   Description
      coupon:        Coupon
      maturity_date: Maturity
      kind:  # a remark or the description may name it
        - {from: $row, pattern: '\bFRB|FLOAT', gives: floating}
        - {from: $row, pattern: '\b(IIB|IIGS|CIB)|INFLATION|INDEXED', gives: inflation}
        - {from: $row, pattern: '\b(CALL|PUT|OPTION)', gives: option}
        - {gives: fixed}
