# Every outstanding bond's yield and price.

tables:
  prices:
    from: market
    keys: security
    steps:
      market:
        derive:
          quotes_count: >-
            case
              when kind = 'inflation' then quote_side_cr >= inflation_side_cr
              when nodal then quote_amount_cr >= nodal_total_cr
              else quotes_pass or together_pass
            end
          lowest_traded: min(if(plain, traded_yield))
        per: maturity_year
        says: Whether the bond's quotes can value it, and the lowest yield in its tenor that passed the filter
        clause: D(ii) to (v)
      input:  {join: inputs, match: security, take: {input_yield: yield, input_source: source}}
      model:  {join: model_yields, match: security, take: model_yield}
      factor: {join: illiquidity, match: security, take: illiquidity_bp}
      value:
        waterfall: yield
        round: 4
        levels:
          traded: {value: traded_yield, says: The bond passed the filter, clause: Summary 5}
          mot:    {value: quote_yield, when: quotes_count, says: Its quotes were observable and tradable, clause: D}
          proxy:  {value: input_yield, when: input_source = 'proxy', says: It was a proxy input, clause: Summary 5}
          input:  {value: input_yield, says: It was an input given in published_gsec_inputs, clause: Summary 5}
          tenor_floor:
            value: lowest_traded
            when: model_yield + illiquidity_bp / 100 < lowest_traded
            says: A bond that did not trade yields no less than the lowest traded bond of its tenor
            clause: Special dispensations (d)
          model:
            value: model_yield + illiquidity_bp / 100
            says: The model yield plus the illiquidity factor
            clause: Summary 6
      price:
        derive:
          has_deal_price: method = 'traded' and traded_price is not null
          price: >-
            round(case
              when not plain and traded_price is not null then traded_price
              when has_deal_price then bond_price(yield, coupon, settlement_date, maturity_date, nds_om)
              else bond_price(yield, coupon, settlement_date, maturity_date, valuation)
            end, 4)
          reason: >-
            case
              when yield is null and plain then 'too few inputs to fit a curve'
              when yield is null and price is not null then 'no coupon is given, so the traded price gives no yield'
              when yield is null then 'no traded or quoted yield, and only fixed-coupon bonds have a model price'
              when price is null then 'no coupon is given, so the yield gives no price'
            end
        says: The clean price follows from the yield
        assumption: >-
          A deal that reports a price keeps NDS-OM's convention, so that the price is the traded one even with
          one coupon left. A floating, indexed or callable bond takes its traded price; with only a yield, its
          stated coupon is treated as fixed.
