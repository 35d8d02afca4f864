# The yield of each special security and corporate bond: a par yield plus a spread.

parameters:
  special_spread_bp:    {value: 25, min: 0, says: Over the par yield for a special or other approved security}
  min_spread_bp:        {value: 50, min: 0, says: The least spread of a corporate bond}
  longest_spread_years: {value: 15, min: 0, says: A longer bond takes this tenor's spread}
  lowest_matrix_rating: {value: BBB-, says: "The matrix's lowest rating. Each notch below it adds the gap from the next rating up"}
  unrated_markup:
    value: 0.25
    min: 0
    says: An unrated bond's spread is higher by this share
    assumption: Our reading. It applies after the least spread, and also where the issuer has rated bonds.
  unpriced_ratings:
    value: [D]
    says: A bond with one of these ratings has no model price
    assumption: A spread cannot value a bond in default.
  zero_coupons_redeem_at_100:
    value: false
    says: Set this to true if every zero-coupon corporate bond that you hold redeems at 100. Until then, each gives a warning
    assumption: Many such bonds redeem at a premium, which the list of bonds does not give.

tables:
  curve_points:
    says: The day's G-sec par yields. A published curve may give only one of the two kinds
    from: gsec.curve
    steps:
      both:
        derive:
          par: coalesce(par_yield, 200 * (sqrt(1 + par_yield_annualised / 100) - 1))
          annualised_par: coalesce(par_yield_annualised, par_yield + par_yield * par_yield / 400)

  par_yields:
    says: The par yield at each residual tenor that is held
    from: outstanding
    keys: tenor_years
    steps:
      needed: {keep: "kind in ('special', 'approved', 'corporate') and is_plain and is_live"}
      points: {union: curve_points}
      tenors: {group: tenor_years, compute: {par: max(par), annualised_par: max(annualised_par)}}
      between:
        derive:
          par_yield: coalesce(interpolate(par), nearest_below(par), nearest_above(par))
          annualised_par_yield: >-
            coalesce(interpolate(annualised_par), nearest_below(annualised_par), nearest_above(annualised_par))
        along: tenor_years
        assumption: Par yields are linear between the curve's tenors, and flat beyond its ends.

  matrix_points:
    says: The day's spreads, each with its gap from the rating above
    from: corpmatrix.spreads
    steps:
      notch: {join: corpmatrix.rating_scale, match: rating, take: {matrix_notch: notch}}
      gap:
        derive:
          notch_gap_bp: if(next_below(matrix_notch) = matrix_notch - 1, spread_bp - next_below(spread_bp))
          spread_years: tenor_years
        per: [segment, tenor_years]
        along: matrix_notch

  spreads:
    says: The spread at each segment, rating and residual tenor that is held
    from: rated
    keys: [segment, matrix_notch, spread_years]
    steps:
      tenor:  {derive: {spread_years: "least(tenor_years, longest_spread_years)"}}
      points: {union: matrix_points}
      cells:
        group: [segment, matrix_notch, spread_years]
        compute: {cell_bp: max(spread_bp), cell_gap_bp: max(notch_gap_bp)}
      between:
        derive:
          matrix_bp: coalesce(interpolate(cell_bp), nearest_above(cell_bp))
          notch_gap_bp: coalesce(interpolate(cell_gap_bp), nearest_above(cell_gap_bp))
        per: [segment, matrix_notch]
        along: spread_years
        says: Spreads are linear between tenors
        assumption: Below the shortest tenor, its spread holds.

  corporate_yields:
    says: Each corporate bond's yield from the matrix
    from: rated
    keys: security
    steps:
      tenor:  {derive: {spread_years: "least(tenor_years, longest_spread_years)"}}
      par:    {join: par_yields, match: tenor_years, take: annualised_par_yield}
      matrix: {join: spreads, match: [segment, matrix_notch, spread_years], take: [matrix_bp, notch_gap_bp]}
      spread:
        derive:
          rating_bp: matrix_bp + if(notches_below > 0, notches_below * notch_gap_bp, 0)
          floored_bp: if(rating_bp < min_spread_bp, min_spread_bp, rating_bp)
          spread_bp: if(own_notch is null, floored_bp * (1 + unrated_markup), floored_bp)
      yield:
        derive:
          matrix_yield: if(not rating in unpriced_ratings, round(annualised_par_yield + spread_bp / 100, 4))
        says: The annualised par yield plus the spread
      redemption:
        require: coupon > 0 or matrix_yield is null or zero_coupons_redeem_at_100
        otherwise: warn
        message: >-
          it has no coupon, and is priced as if it redeems at 100. If it redeems at a premium, give it the kind
          'other' in holdings and a price in own_prices. If none that you hold does, set zero_coupons_redeem_at_100 to true.
