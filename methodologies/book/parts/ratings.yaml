# The rating at which each corporate bond is valued. A notch is a step down the scale, from 1 for AAA.

parameters:
  rating_valid_months:
    value: 12
    min: 1
    says: An older rating is no longer current
    assumption: As in the corporate matrix.

tables:
  long_ratings:
    says: The long-term ratings of all bonds of the issuers that are held
    from: bond_ratings
    steps:
      bond:   {join: bond_securities, match: isin, take: [issuer, maturity_date]}
      issuer: {join: held_securities, match: issuer, take: {times_held: count()}, unmatched: drop}
      suffix:
        derive:
          structured: contains(rating, '(SO)') or contains(rating, '(CE)')
          rating: replace(replace(rating, '(SO)', ''), '(CE)', '')
          valid_to: add_months(rated_on, rating_valid_months)
      scale: {join: corpmatrix.rating_scale, match: rating, take: notch, unmatched: drop}

  current_ratings:
    says: Each agency's latest rating of each bond, while it is current
    from: long_ratings
    dates: {as_of: rated_on, per: [isin, agency]}
    steps:
      current: {keep: date <= valid_to and notch is not null, says: The rating is neither too old nor withdrawn}

  given_ratings:
    says: Every rating that an agency has given, however old. A withdrawal is not a rating
    from: long_ratings
    steps:
      given: {keep: notch is not null}

  last_ratings:
    says: The last rating that each agency gave each bond, even if it has since lapsed or been withdrawn
    from: given_ratings
    dates: {as_of: rated_on, per: [isin, agency]}
    steps:
      default: {derive: {default_notch: "if(rating in unpriced_ratings, notch)"}}

  rated:
    says: Each corporate bond that the matrix can value, and its rating
    from: outstanding
    keys: security
    steps:
      corporate: {keep: kind = 'corporate' and issuer is not null and is_plain and is_live}
      own:
        join: current_ratings
        match: {security: isin}
        take: {own_notch: max(notch)}
        says: The lowest current rating counts
      issuer:
        join: current_ratings
        match: issuer
        where: not structured and coalesce(maturity_date > date, true)
        take: {issuer_notch: max(notch)}
        assumption: An unrated bond takes the lowest rating of its issuer's outstanding bonds, leaving out SO and CE.
      own_last:
        join: last_ratings
        match: {security: isin}
        take: {last_notch: max(notch), own_default: max(default_notch)}
        says: The bond's lowest last rating, and whether any agency last rated it in default
      issuer_last:
        join: last_ratings
        match: issuer
        take: {issuer_default: max(default_notch)}
        says: Whether any bond of its issuer was last rated in default
      lowest: {join: corpmatrix.rating_scale, where: rating = lowest_matrix_rating, take: {lowest_notch: notch}}
      notch:
        derive:
          notch: coalesce(own_notch, own_default, issuer_notch, issuer_default, lowest_notch)
          matrix_notch: least(notch, lowest_notch)
          notches_below: notch - matrix_notch
        says: A bond takes its own current rating, or else its own default, its issuer's rating or its issuer's default
        assumption: >-
          A default does not end when its rating lapses or is withdrawn, but only with a new rating. With no rated
          or defaulted bond of its issuer, a bond takes the matrix's lowest rating.
      name:      {join: corpmatrix.rating_scale, match: notch, take: rating}
      last_name: {join: corpmatrix.rating_scale, match: {last_notch: notch}, take: {last_rating: rating}}
      lapsed:
        require: own_notch is not null or last_notch <= notch
        otherwise: warn
        message: >-
          its rating of {last_rating} has lapsed or been withdrawn, so it is valued as an unrated {rating} bond.
          Add its current rating to bond_ratings.
