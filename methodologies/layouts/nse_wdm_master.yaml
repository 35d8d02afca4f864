says: NSE's list of the securities in its wholesale debt market
headers: [Sectype, Security, Issue Name, Issue Desc, Issue Date, Mat Date]
date_order: dmy
tables:
  gsec_securities:
    says: CG2033 at 7.26% is named 07.26 GS 2033, and CG2033A 07.26 GS 2033A, as in nse_wdm_trades
    second_choice: true
    leave_out:
      an unknown type of security: {from: Sectype, unless: '^[A-Z]{2}$'}
      not central government bonds with a fixed coupon:
        from: [Sectype, Security, Issue Name]
        unless: '^GS CG\d{4}\w* [\d.]+ ?%?$'
        expected: true
    columns:
      security:      {from: [Issue Name, Security], pattern: '^([\d.]+) ?%? CG(\d{4}\w*)', gives: '{1:00.00} GS {2}'}
      coupon:        {from: Issue Name, pattern: '^([\d.]+)'}
      issue_date:    Issue Date
      maturity_date: Mat Date
      kind:
        - {from: Issue Desc, pattern: '\bFRB|FLOAT', gives: floating}
        - {from: Issue Desc, pattern: '\b(IIB|IIGS|CIB)|INFLATION|INDEXED', gives: inflation}
        - {from: Issue Desc, pattern: '\b(CALL|PUT|OPTION)', gives: option}
        - {gives: fixed}
