# What is held, and on what terms. Nothing here depends on the day.

tables:
  lots:
    says: Each row of holdings, under the name that the lists of securities know
    from: holdings
    steps:
      dated:
        require: held_on is not null or count(held_on) = 0
        message: this holding has no date, though others have. Fill it in, or remove the column.
      government_isin: {join: gsec_securities, match: {isin: security}, take: {government_isin: security}}
      corporate_isin:  {join: bond_securities, match: isin, take: {corporate_isin: isin}}
      own_price_isin:  {join: own_prices, match: {isin: security}, take: {own_price_isin: min(security)}}
      government_name: {join: gsec_securities, match: security, take: {government_name: security}}
      described:
        join: gsec_securities
        match: {security: description}
        take: {described_bond: "if(count() = 1, min(security))"}
      name:
        derive:
          security: >-
            coalesce(government_isin, corporate_isin, government_name, own_price_isin,
              if(isin is null, described_bond), security, isin)
          category: if(category = 'all', 'all (as in holdings)', category)
          held_on: coalesce(held_on, date '1900-01-01')
        says: A listed ISIN comes before a name. The category `all` is kept for the whole book
      cost:
        derive:
          book_value: >-
            coalesce(exact_product(2, face_value_cr, book_price, 100000), exact_product(2, book_value_cr, 10000000))
        says: A crore of face value at a price of 1 per 100 is 1,00,000 rupees
      one_kind:
        require: min(kind) = max(kind) and min(coupon) = max(coupon) and min(maturity_date) = max(maturity_date)
        per: [held_on, security]
        message: the lots of {security} differ in kind, coupon or maturity. Make them agree, or name them apart.

  held:
    says: The lots of each security in each category, added together
    from: lots
    steps:
      lots:
        group: [held_on, security, category]
        compute:
          face_value_cr: round(sum(face_value_cr) * 10000000, 2) / 10000000
          book_value: round(sum(book_value), 2)

  held_securities:
    says: Each security that is held, with its terms
    from: lots
    steps:
      security:
        group: [held_on, security]
        compute: {stated_kind: min(kind), stated_coupon: min(coupon), stated_maturity: min(maturity_date)}
      government:
        join: gsec_securities
        match: security
        take: {gsec_kind: kind, gsec_coupon: coupon, gsec_maturity: maturity_date, gsec_issue: issue_date}
      corporate:
        join: bond_securities
        match: {security: isin}
        take:
          issuer: issuer
          segment: segment
          frequency: frequency
          bond_coupon: if(frequency = 0, 0, coupon)
          bond_maturity: maturity_date
          bond_issue: issue_date
          bond_is_plain: >-
            kind = 'fixed' and maturity_date is not null
            and not (has_option or at1 or tax_free or coalesce(frequency = 0 and coupon > 0, false))
          bond_is_fixed: kind = 'fixed'
        assumption: A bond with a coupon rate and a frequency of 0 pays its interest at maturity, so it is not plain.
      terms:
        derive:
          kind: >-
            case
              when gsec_kind = 'special' and coalesce(stated_kind = 'government', true) then 'special'
              when stated_kind is not null then stated_kind
              when gsec_kind is not null then 'government'
              when issuer is not null then 'corporate'
              else 'unknown'
            end
          coupon: coalesce(gsec_coupon, bond_coupon, stated_coupon)
          maturity_date: coalesce(gsec_maturity, bond_maturity, stated_maturity)
          issue_date: coalesce(gsec_issue, bond_issue)
          at_cost: kind in ('tbill', 'cd', 'cp')
          is_corporate: kind = 'corporate' or issuer is not null
          has_terms: coupon is not null and maturity_date is not null and not at_cost
          accrues: has_terms and coalesce(gsec_kind <> 'inflation', bond_is_fixed, kind <> 'other')
          is_plain: >-
            has_terms and kind <> 'other' and coalesce(gsec_kind in ('fixed', 'special'), bond_is_plain, true)
        says: The kind in holdings outranks the lists, and the lists' terms outrank those in holdings
        assumption: >-
          Only a plain bond has a model price, a duration and a PV01. It has one fixed coupon and one maturity
          date, and is not tax-free.
      in_percent:
        require: bond_coupon = 0 or bond_coupon >= 0.5
        otherwise: warn
        message: the coupon of {security}, {bond_coupon}, looks like a fraction. Write it in percent in bond_securities.
      wrongly_at_cost:
        require: not (at_cost and gsec_coupon > 0)
        otherwise: warn
        message: "{security} has a coupon in gsec_securities, but its kind is {kind}, so it stays at cost. Check its kind in holdings."

  outstanding:
    says: The securities in the day's list of holdings
    from: held_securities
    dates: {as_of: held_on, per: []}
    keys: security
    steps:
      dates:
        derive:
          settlement_date: next_business_day(date)
          matured: coalesce(maturity_date <= settlement_date, false)
          is_live: not matured and coalesce(issue_date <= date, true)
          tenor_years: (maturity_date - date) / 365
        assumption: The residual tenor is the days from the valuation date to maturity, over 365.
