# For `ratespec study committee corpmatrix`. To change a rule, copy this file to the same place in your own folder.
study:
  title: Proposals for the valuation committee
  says: >-
    The source leaves both choices to the committee's judgement, so these rules are ours.
    Only the deals and bonds that the matrix could use count, which leaves out AT1, tax-free, SO and CE bonds and
    those with options. In each segment and polled rating, the issuers traded on the most days of the last month are
    proposed, and the larger amount settles a tie. A bond's spread on a day is its yield less the AA- yield of its
    segment and tenor. The proposal is the median over three months in its segment; with too few, the median
    in all segments; and failing that, the spread in force. Once they are in your own files, the proposals replace the
    representative issuers and the spreads in force.
  shows:
    bond_issuers:
      says: Proposed representative issuers
      from: proposed_issuers
      columns: [effective_from, role, issuer, rating]
    bond_fixed_spreads:
      says: Proposed spreads over AA-
      from: proposed_spreads
      columns: [effective_from, segment, rating, spread_bp]
    issuer_evidence:
      says: The leading issuers' trading
      from: leading_issuers
      columns: [segment, rating, place, issuer, days, deals, amount_cr, proposed, listed_now]
    spread_evidence:
      says: Where each spread comes from
      from: spread_evidence
      columns: [segment, rating, spread_bp, method, in_force_bp, segment_count, segment_bp, market_count, market_bp]

parameters:
  issuer_months: {value: 1, min: 1, says: Months of trading that issuers are judged on, clause: Fortnightly 5(b)}
  issuers_proposed: {value: 2, min: 1, says: Issuers for each segment and rating, assumption: The source's example has one or two.}
  issuers_shown: {value: 4, min: 1, says: Issuers whose trading is shown for each segment and rating}
  spread_months: {value: 3, min: 1, says: Months of trading that spreads are taken from, clause: Fortnightly 7}
  min_spreads: {value: 3, min: 1, says: "Spreads that a median needs, counting each bond once a day", assumption: The source gives no number.}

tables:
  ordinary_bonds:
    says: Each day's traded bonds that the matrix could use
    from: traded
    steps:
      ordinary: {keep: exclusion is null, clause: Fortnightly 5(b) and 7}
      rated:    {join: ratings, match: rating, take: rating_polled}

  leading_issuers:
    from: ordinary_bonds
    dates: {since: "add_months(date, -issuer_months) + 1", including_today: true}
    keys: [segment, rating, place, issuer]
    steps:
      last_day:    {derive: {is_latest: source_date = max(source_date)}, per: isin}
      same_rating: {keep: "rating = max(if(is_latest, rating))", per: isin, says: A bond counts only at the rating that it last traded at}
      polled:      {keep: rating_polled}
      daily:
        group: [segment, rating, issuer, source_date]
        compute: {deals: sum(trades), amount_cr: sum(amount_cr)}
      whole:
        group: [segment, rating, issuer]
        compute: {days: count(), deals: sum(deals), amount_cr: "round(sum(amount_cr), 2)"}
      order:
        derive:
          score: days + amount_cr / (1 + sum(amount_cr))
          place: rank(-score)
          proposed: place <= issuers_proposed
        per: [segment, rating]
        says: Most days first, and then the larger amount. Issuers that tie on both share a place
      leading: {keep: proposed or place <= issuers_shown}
      listed:
        join: bond_issuers
        match: [issuer, rating]
        dates: {as_of: effective_from, per: role}
        where: role = 'representative'
        take: {listings: count()}
      now: {derive: {listed_now: listings is not null}}

  proposed_issuers:
    from: leading_issuers
    keys: [rating, issuer]
    steps:
      proposed: {keep: proposed}
      once:     {group: [rating, issuer]}
      as_file:  {derive: {effective_from: next_business_day(date), role: "'representative'"}}

  lower_rated_bonds:
    says: Each day's spreads of bonds rated below the polled ratings
    from: ordinary_bonds
    steps:
      lower:  {keep: not rating_polled}
      anchor: {join: yields, match: [segment, tenor_years], where: rating = anchor_rating, take: {anchor_yield: yield}}
      spread: {derive: {over_anchor_bp: (traded_yield - anchor_yield) * 100}}

  spread_evidence:
    for_each: [segments, ratings]
    keys: [segment, rating]
    steps:
      lower: {keep: not rating_polled}
      in_segment:
        join: lower_rated_bonds
        match: [segment, rating]
        dates: &three_months {since: "add_months(date, -spread_months) + 1", including_today: true}
        take: {segment_count: count(over_anchor_bp), segment_bp: round(median(over_anchor_bp))}
      in_market:
        join: lower_rated_bonds
        match: rating
        dates: *three_months
        take: {market_count: count(over_anchor_bp), market_bp: round(median(over_anchor_bp))}
      own_spread:
        join: bond_fixed_spreads
        match: [segment, rating]
        dates: {as_of: effective_from, per: []}
        take: {own_bp: spread_bp}
      general_spread:
        join: bond_fixed_spreads
        match: rating
        dates: {as_of: effective_from, per: []}
        where: segment is null
        take: {general_bp: spread_bp}
      in_force: {derive: {in_force_bp: "coalesce(own_bp, general_bp)"}}
      proposal:
        waterfall: spread_bp
        levels:
          segment:      {value: segment_bp, when: segment_count >= min_spreads and segment_bp >= 0}
          all_segments: {value: market_bp, when: market_count >= min_spreads and market_bp >= 0}
          in_force:     {value: in_force_bp}
      higher: {derive: {higher_rated_bp: nearest_below(spread_bp)}, per: segment, along: rating}
      rising:
        require: spread_bp >= higher_rated_bp
        otherwise: warn
        message: "its {spread_bp} bp is below the {higher_rated_bp} bp proposed for a higher rating"

  proposed_spreads:
    from: spread_evidence
    keys: [segment, rating]
    steps:
      known:   {keep: spread_bp is not null, message: "it has too few deals and no spread in force, so none is proposed"}
      as_file: {derive: {effective_from: next_business_day(date)}}
