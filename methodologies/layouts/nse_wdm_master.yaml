says: NSE's list of the securities in its wholesale debt market
headers: [Sectype, Security, Issue Name, Issue Desc, Issue Date, Mat Date]
date_order: dmy
tables:
  gsec_securities:
    says: Bonds are named as in nse_wdm_trades
    second_choice: true
    leave_out:
      not central government bonds with a fixed coupon:
        from: [Sectype, Issue Name, Security]
        unless: '^GS [\d.]+% CG\d{4}'
    columns:
      security:
        - {from: [Issue Name, Security], pattern: '^(\d\.\d\d)% CG(\d{4}\w*)', gives: '0{1} GS {2}'}
        - {from: [Issue Name, Security], pattern: '^(\d\.\d)% CG(\d{4}\w*)', gives: '0{1}0 GS {2}'}
        - {from: [Issue Name, Security], pattern: '^([\d.]+)% CG(\d{4}\w*)', gives: '{1} GS {2}'}
      coupon:        {from: Issue Name, pattern: '^([\d.]+)%'}
      issue_date:    Issue Date
      maturity_date: Mat Date
      kind:
        - {from: Issue Desc, pattern: '\bFRB|FLOAT', gives: floating}
        - {from: Issue Desc, pattern: '\b(IIB|IIGS|CIB)|INFLATION|INDEXED', gives: inflation}
        - {from: Issue Desc, pattern: '\b(CALL|PUT|OPTION)', gives: option}
        - {gives: fixed}
