# Each traded ISIN's yield, price, rating and tenor.

parameters:
  min_amount_cr:
    value: 5
    min: 0
    says: The smallest deal that counts, in ₹ crore
    clause: Fortnightly 6(i)
    assumption: The source says above 5; a deal of exactly 5 is taken to count.
  outlier_sd:     {value: 1, min: 0, says: Yields further than this many SD from the mean are dropped, clause: Fortnightly 6(iii)}
  outlier_min_sd: {value: 0.15, min: 0, says: But only when the SD is at least this, clause: Fortnightly 6(iii)}
  cross_check_bp:
    value: 5
    min: 0
    says: A reported yield further than this from the recomputed one is flagged
    assumption: The source gives no limit. The reported yield is still the one used.
  rating_valid_months: {value: 12, min: 1, says: How old a rating may be; the anniversary counts, clause: Fortnightly 2}

conventions:
  corporate:
    day_count: ACT/365
    coupons_a_year: 1
    compounding: 1
    last_coupon: compound
    says: Annual compounding on actual days; annual coupons unless the bond's frequency is given

lists:
  rating_scale:
    says: Long-term ratings from highest to lowest; withdrawn (WD) and unrated (NR) end an agency's rating
    rows:
      - {rating: AAA,  notch: 1}
      - {rating: AA+,  notch: 2}
      - {rating: AA,   notch: 3}
      - {rating: AA-,  notch: 4}
      - {rating: A+,   notch: 5}
      - {rating: A,    notch: 6}
      - {rating: A-,   notch: 7}
      - {rating: BBB+, notch: 8}
      - {rating: BBB,  notch: 9}
      - {rating: BBB-, notch: 10}
      - {rating: BB+,  notch: 11}
      - {rating: BB,   notch: 12}
      - {rating: BB-,  notch: 13}
      - {rating: B+,   notch: 14}
      - {rating: B,    notch: 15}
      - {rating: B-,   notch: 16}
      - {rating: C+,   notch: 17}
      - {rating: C,    notch: 18}
      - {rating: C-,   notch: 19}
      - {rating: D,    notch: 20}
      - {rating: WD}
      - {rating: NR}

tables:
  deals:
    says: The deals that count
    from: bond_trades
    steps:
      otc:          {keep: otc, says: Only deals done over the counter, clause: Fortnightly 6(i)}
      size:         {keep: amount_cr / trades >= min_amount_cr, says: Small deals do not count, clause: Fortnightly 6(i)}
      odd_lot:      {keep: not odd_lot, says: Odd lots do not count, clause: Fortnightly 6(i)}
      inter_scheme: {keep: not inter_scheme, says: Transfers between one fund's schemes do not count, clause: Fortnightly 6(i)}
      outliers:
        drop_outliers: yield
        per: isin
        times: trades
        beyond_sd: outlier_sd
        min_sd: outlier_min_sd
        clause: Fortnightly 6(iii)
        assumption: Distance is from the simple mean.

  eligible_trading:
    says: Each ISIN's volume-weighted yield and price
    clause: Fortnightly 6(ii)
    from: deals
    steps:
      average:
        group: isin
        compute:
          trades: sum(trades)
          amount_cr: sum(amount_cr)
          traded_yield: mean(yield, amount_cr)
          traded_price: mean(price, amount_cr)
          priced_yield: mean(if(price is not null, yield), amount_cr)
          settlement_date: date + round(mean(settlement_date - date, amount_cr))
        assumption: When its deals settle on different days, the cross-check takes their volume-weighted day.

  bond_rating:
    says: Each traded bond's lowest valid rating
    clause: Fortnightly 2
    from: eligible_trading
    steps:
      ratings: {join: bond_ratings, match: isin, take: {agency: agency, written: rating, rated_on: rated_on}, many: true}
      given:   {keep: rated_on <= date, says: The rating had been given by this day}
      suffix:
        derive:
          structured: contains(written, '(SO)') or contains(written, '(CE)')
          rating: replace(replace(written, '(SO)', ''), '(CE)', '')
      scale:
        join: rating_scale
        match: rating
        take: notch
        unmatched: warn
        message: "{agency} rates {isin} {written}, which is not a long-term rating, so it is passed over"
      latest: {pick: [highest: rated_on], per: [isin, agency], ties: keep, says: Each agency's latest long-term rating}
      age:
        derive: {valid: "add_months(rated_on, rating_valid_months) >= date"}
        says: A rating is valid for twelve months
      bond:
        group: isin
        compute:
          notch: max(if(valid, notch))
          structured: any(structured)
        assumption: A bond is SO or CE if any agency's latest rating says so, however old that is.
      name: {join: rating_scale, match: notch, take: rating}

  traded:
    says: Each ISIN that has deals that count
    from: eligible_trading
    keys: isin
    steps:
      terms:
        join: bond_securities
        match: isin
        take: [issuer, segment, maturity_date, coupon, frequency, issue_date, has_option, tax_free, at1]
      known:
        require: issuer is not null
        otherwise: warn
        message: it is not in bond_securities, so it takes no part in the matrix
      rating: {join: bond_rating, match: isin, take: [rating, structured]}
      ordinary:
        derive:
          exclusion: >-
            case
              when issuer is null then 'not in bond_securities'
              when has_option then 'has a call or put option'
              when at1 then 'an AT1 bond'
              when tax_free then 'a tax-free bond'
              when structured then 'rated SO or CE'
            end
          residual_years: round((maturity_date - date) / 365, 2)
        clause: Fortnightly 5(b), 6A(a) and 7
        assumption: Bonds with options, and AT1, tax-free, SO and CE bonds, take no part in the matrix at all.
      tenor: {bucket: residual_years, into: tenor_bands, spacing: 0.01, allow_gaps: true, unmatched: keep}
      cross_check:
        derive:
          recomputed_yield: >-
            if(maturity_date > settlement_date and coalesce(issue_date <= settlement_date, true),
              bond_yield(traded_price, coupon, settlement_date, maturity_date, corporate, frequency, issue_date))
          yield_flagged: abs(recomputed_yield - priced_yield) > cross_check_bp / 100
        says: The yield again, from the volume-weighted price and the bond's cash flows
        clause: Fortnightly 6(iv)
