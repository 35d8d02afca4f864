# The day's matrix: polls moved with the market, replaced by trades, then lower ratings and spreads.

parameters:
  near_gap_bp:        {value: 15, min: 0, says: A traded yield this near its cell counts, clause: Fortnightly 6A(b)}
  outlier_gap_bp:     {value: 25, min: 0, says: One this far away or further does not, clause: Fortnightly 6B}
  wide_gap_trades:    {value: 3, min: 0, says: Deals that a gap in between needs, clause: Fortnightly 6A(c)}
  wide_gap_amount_cr: {value: 50, min: 0, says: And the ₹ crore that it needs, clause: Fortnightly 6A(c)}
  any_gap_tenor:      {value: 0.5, says: The tenor at which any gap counts, clause: Fortnightly 6D}
  anchor_rating:      {value: AA-, says: The rating that fixed spreads are added to, clause: Daily 6}

tables:
  moved_matrix:
    says: The latest polled matrix plus the market's move since
    clause: Daily 3 and 4
    from: cells
    keys: [segment, rating, tenor_years]
    steps:
      polled_rating: {keep: rating_polled}
      polled:
        join: polled_matrix
        match: [segment, rating, tenor_years]
        dates: {last: 1, including_today: true, per: []}
        take: {matrix_yield: matrix_yield, polled_method: method, polled_on: source_date}
      move:  {join: moves, match: {moves_like: segment, move_group: move_group}, take: move}
      moved: {derive: {cell_yield: matrix_yield + move}}

  candidates:
    says: Whether each traded bond replaces its cell
    from: traded
    keys: isin
    steps:
      representative:
        join: bond_issuers
        match: issuer
        dates: {as_of: effective_from, per: role}
        where: role = 'representative'
        take: {listings: count(), rated_listings: count(rating)}
        says: How often the list of representative issuers in force names the issuer
        clause: Fortnightly 5(b); Daily 5
      listed_rating:
        join: bond_issuers
        match: [issuer, rating]
        dates: {as_of: effective_from, per: role}
        where: role = 'representative'
        take: {listings_at_rating: count()}
        says: And how often at this bond's rating
      cell: {join: moved_matrix, match: [segment, rating, tenor_years], take: cell_yield}
      rated:
        require: listings is null or rated_listings > 0
        otherwise: warn
        message: bond_issuers gives no rating for the representative issuer {issuer}, so any valid rating passes
      eligible:
        derive:
          ineligible: >-
            case
              when exclusion is not null then exclusion
              when listings is null then 'not a representative issuer'
              when rating is null then 'no valid rating'
              when rated_listings > 0 and listings_at_rating is null then 'not the rating that its issuer is listed for'
              when tenor_years is null then 'no tenor for its residual years'
              when cell_yield is null then 'no polled yield to test it against'
            end
        says: Only a representative issuer's ordinary bonds, at the listed rating, can replace a cell
        clause: Fortnightly 6 and 6A(a)
      gap:
        derive:
          gap_bp: round((traded_yield - cell_yield) * 100)
          is_near: abs(gap_bp) <= near_gap_bp or tenor_years = any_gap_tenor
          is_outlier: abs(gap_bp) >= outlier_gap_bp
          is_busy: trades >= wide_gap_trades and amount_cr >= wide_gap_amount_cr
        clause: Fortnightly 6A(b) to 6D
        assumption: Between polling days the gap is to the moved cell. It is rounded to whole basis points.
      verdict:
        derive:
          objection: >-
            case
              when ineligible is not null then ineligible
              when not is_near and is_outlier then 'too far from the cell'
              when not is_near and not is_busy then 'too few deals or too small for its gap'
            end
          counted: objection is null
        says: A near yield counts; a wider gap needs enough trading; an outlier never counts

  yields:
    from: cells
    keys: [segment, rating, tenor_years]
    steps:
      moved: {join: moved_matrix, match: [segment, rating, tenor_years], take: [cell_yield, polled_method, polled_on]}
      traded:
        join: candidates
        match: [segment, rating, tenor_years]
        where: counted
        take:
          traded_yield: mean(traded_yield, amount_cr)
        assumption: Several bonds in one cell are weighted by volume.
      segment_spread:
        join: bond_fixed_spreads
        match: [segment, rating]
        dates: {as_of: effective_from, per: []}
        take: {segment_spread_bp: spread_bp}
      general_spread:
        join: bond_fixed_spreads
        match: rating
        dates: {as_of: effective_from, per: []}
        where: segment is null
        take: {general_spread_bp: spread_bp}
      value:
        waterfall: yield
        per: [segment, tenor_years]
        levels:
          traded:       {value: traded_yield, says: A representative issuer's bonds traded near the cell, clause: Fortnightly 6; Daily 5}
          moved:        {value: cell_yield, when: polled_on < date, says: The latest polled yield plus the market's move, clause: Daily 4}
          polled:       {value: cell_yield, when: polled_method = 'polled', clause: Fortnightly 5(d)}
          interpolated: {value: cell_yield, when: polled_method = 'interpolated', clause: Fortnightly 5(e)}
          extrapolated: {value: cell_yield, says: The half-year and the unpolled 15-year, clause: Fortnightly 5(e)}
          fixed_spread:
            value: max(if(rating = anchor_rating, yield)) + coalesce(segment_spread_bp, general_spread_bp) / 100
            when: not rating_polled
            says: The final AA- yield plus the committee's spread
            clause: Fortnightly 7; Daily 6
      round:
        derive:
          exact_yield: yield
          yield: round(yield, yield_decimals)
        says: Nothing is rounded until here

  spreads:
    from: yields
    keys: [segment, rating, tenor_years]
    steps:
      par: {join: gsec.curve, match: tenor_years, take: par_yield_annualised}
      spread:
        derive:
          spread_bp: round((coalesce(exact_yield, yield) - par_yield_annualised) * 100)
          method: if(spread_bp is null, 'unavailable', method)
          reason: if(spread_bp is null, if(yield is null, 'the cell has no yield', 'the G-sec curve has no par yield here'))
        says: The yield before rounding, less the annualised G-sec par yield
        clause: Daily 6

  traded_bonds:
    from: bond_trades
    keys: isin
    steps:
      all_deals:
        group: isin
        compute:
          all_trades: sum(trades)
          all_amount_cr: sum(amount_cr)
          all_yield: mean(yield, amount_cr)
          all_price: mean(price, amount_cr)
      verdict:
        join: candidates
        match: isin
        take:
          [trades, amount_cr, traded_yield, traded_price, recomputed_yield, yield_flagged, segment, rating,
           tenor_years, gap_bp, counted, objection]
      figures:
        derive:
          reason: if(counted is null, 'no deal that counts; the figures are of all its deals', coalesce(objection, 'replaces its cell'))
          yield: round(coalesce(traded_yield, all_yield), 4)
          price: round(if(counted is null, all_price, traded_price), 4)
          recomputed_yield: round(recomputed_yield, 4)
          trades: coalesce(trades, all_trades)
          amount_cr: coalesce(amount_cr, all_amount_cr)
          counted: coalesce(counted, false)
        says: Every traded ISIN has a yield and price, for valuing that ISIN
        clause: Fortnightly 6E
      cross_check:
        require: not coalesce(yield_flagged, false)
        otherwise: warn
        message: the reported yield is {yield} but its price gives {recomputed_yield}; the reported one is used
        clause: Fortnightly 6(iv)
