# One price for each security, however many lots of it are held.

parameters:
  traded_within_days: {value: 15, min: 0, says: A trade this many calendar days old still caps a corporate bond's price}
  min_traded_cr:      {value: 5, min: 0, says: The ₹ crore that a bond must trade in a day for that day to cap its price}
  own_price_valid_days:
    value: 31
    min: 0
    says: An own price more than this many days old is not used
    assumption: The sources set no limit.

conventions:
  government: {day_count: 30E/360, coupons_a_year: 2, compounding: 2, last_coupon: compound, says: As in gsec}
  corporate:  {day_count: ACT/365, coupons_a_year: 1, compounding: 1, last_coupon: compound, says: As in corpmatrix}

tables:
  recent_trades:
    says: Each corporate bond's latest day with enough traded
    assumption: >-
      A day's price and amount are those that corpmatrix publishes for the bond. They are of the deals that count
      in the matrix, or of all its deals if none does.
    from: corpmatrix.traded_bonds
    dates: {since: date - traded_within_days, including_today: true}
    steps:
      enough: {keep: amount_cr >= min_traded_cr}
      latest: {pick: [highest: source_date], per: isin}

  dated_own_prices:
    from: own_prices
    steps:
      dates: {derive: {price_from: "coalesce(priced_on, date '1900-01-01')"}}

  prices:
    says: Each security's clean price and risk, per 100 of face value
    from: outstanding
    keys: security
    steps:
      gsec:   {join: gsec.prices, match: security, take: {gsec_price: price, gsec_yield: yield, gsec_reason: reason}}
      par:    {join: par_yields, match: tenor_years, take: [par_yield]}
      matrix: {join: corporate_yields, match: security, take: [matrix_yield, own_notch, rating]}
      trades: {join: recent_trades, match: {security: isin}, take: {traded_price: price, traded_yield: yield}}
      own:
        join: dated_own_prices
        match: security
        dates: {as_of: price_from}
        take: {own_price: price, own_price_on: priced_on}
      model:
        derive:
          is_special: kind in ('special', 'approved') and is_plain and is_live
          on_gsec: kind in ('government', 'special', 'approved', 'unknown') and is_live
          special_yield: if(is_special, round(par_yield + special_spread_bp / 100, 4))
          matrix_price: >-
            round(bond_price(matrix_yield, coupon, settlement_date, maturity_date, corporate, frequency, issue_date), 4)
          price_cap: >-
            if(matrix_price is not null, coalesce(traded_price,
              bond_price(traded_yield, coupon, settlement_date, maturity_date, corporate, frequency, issue_date)))
        assumption: If the deals of that day report no price, their yield gives one.
      value:
        waterfall: price
        round: 4
        levels:
          par_plus_spread:
            value: bond_price(special_yield, coupon, settlement_date, maturity_date, government)
            when: is_special
            says: A special or other approved security is priced at the par yield plus a spread
          gsec:
            value: >-
              coalesce(gsec_price,
                if(is_plain and on_gsec, bond_price(gsec_yield, coupon, settlement_date, maturity_date, government)))
            when: on_gsec
            says: A government bond takes the benchmark's price
            assumption: So does a special security, if there is no par yield.
          traded_cap:
            value: price_cap
            when: price_cap < matrix_price
            says: A corporate bond is worth no more than it lately traded at
          matrix:
            value: matrix_price
            when: own_notch is not null
            says: A rated corporate bond is priced at the par yield plus the matrix's spread
          unrated:
            value: matrix_price
            says: An unrated bond is priced likewise, with a higher spread
          own_price:
            value: own_price
            when: is_live and not at_cost and coalesce(date - own_price_on <= own_price_valid_days, true)
            says: Anything else takes the holder's own price
      yield:
        derive:
          has_risk: price is not null and price > 0 and is_plain
          yield: >-
            case
              when method = 'par_plus_spread' then special_yield
              when method = 'gsec' and gsec_yield is not null then gsec_yield
              when method in ('matrix', 'unrated') then matrix_yield
              when has_risk and is_corporate then
                round(bond_yield(price, coupon, settlement_date, maturity_date, corporate, frequency, issue_date), 4)
              when has_risk then round(bond_yield(price, coupon, settlement_date, maturity_date, government), 4)
            end
        says: The yield that gave the price, or else the one that the price gives
      risk:
        derive:
          accrued_per_100: >-
            if(accrues and price is not null, if(is_corporate,
              accrued_interest(coupon, settlement_date, maturity_date, corporate, frequency, issue_date),
              accrued_interest(coupon, settlement_date, maturity_date, government)))
          modified_duration: >-
            if(has_risk, round(if(is_corporate,
              modified_duration(yield, coupon, settlement_date, maturity_date, corporate, frequency, issue_date),
              modified_duration(yield, coupon, settlement_date, maturity_date, government)), 4))
          pv01_per_100: >-
            if(has_risk and yield is not null, if(is_corporate,
              pv01(yield, coupon, settlement_date, maturity_date, corporate, frequency, issue_date),
              pv01(yield, coupon, settlement_date, maturity_date, government)))
        says: All three are for settlement on the next business day
      why:
        derive:
          carried: at_cost and is_live
          reason: >-
            case
              when carried or has_risk then null
              when price is not null then 'priced, but without plain terms it has no duration or PV01'
              when matured then 'matured, or matures by the settlement date'
              when not is_live then 'not yet issued'
              when own_price is not null then 'the price in own_prices is too old'
              when kind = 'unknown' then 'not in gsec_securities or bond_securities; give its ISIN or its name there, or else a kind or an own price'
              when kind = 'government' then coalesce(gsec_reason, 'gsec gives no price')
              when kind = 'corporate' and issuer is null then 'not in bond_securities'
              when kind in ('state_loan', 'other') then 'no rule prices this kind; give a price in own_prices'
              when not is_plain then 'not a plain bond with a known coupon and maturity; give a price in own_prices'
              when rating in unpriced_ratings then concat('rated ', rating, '; give a price in own_prices')
              when par_yield is null then 'gsec gives no par yields'
              else 'corpmatrix gives no spread for the segment, rating and tenor'
            end
