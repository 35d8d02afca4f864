# Proxy yields, for nodal points in years that have no traded or quoted input.

parameters:
  thirty_year_from:
    value: 25
    says: The 30-year point is the longest nodal point from this tenor
    assumption: The source does not say which bond is the 30-year point.
  thirty_year_to: {value: 30, says: "To this one; longer points follow the 40-year rule", clause: A(b)(x) and (xi)}

tables:
  nodal_yields:
    says: Each nodal point's yield today
    from: market
    keys: security
    steps:
      nodal: {keep: nodal}
      input: {join: chosen, match: maturity_year, take: {input_security: security}}
      today:
        derive:
          market_yield: coalesce(traded_yield, if(quote_side_cr >= nodal_side_cr, quote_yield))
          needs_proxy: input_security is null
          is_thirty_year: tenor_years = max(if(tenor_years between thirty_year_from and thirty_year_to, tenor_years))
        assumption: Traded means past the filter. A nodal point displaced by another bond keeps no proxy.
      yesterday:
        join: prices
        match: security
        dates: previous
        take: {previous_yield: yield, previous_method: method}
        says: The previous yield is the one published the day before
        assumption: That is its model valuation if it had no traded, quoted or proxy yield.
      deals_yesterday: {join: traded, match: security, dates: previous, take: {previous_traded_yield: traded_yield}}
      traded_before:
        derive: {traded_before: previous_method = 'traded' or previous_traded_yield is not null}
        says: It passed the filter the day before, by that day's deals or by its published method
      factor:
        waterfall: factor
        method_column: factor_method
        along: tenor_years
        says: The change that a proxy adds to its previous yield; without one there is no proxy
        levels:
          neighbours:
            value: either_side(if(mandatory, traded_yield - previous_yield))
            when: mandatory
            says: The mean change of the nearest mandatory tenor on each side that traded today
            clause: Proxy yield, a to d
          unchanged:
            value: 0
            when: mandatory
            assumption: With no neighbour at all, the previous yield stands.
      yield:
        waterfall: yield
        along: tenor_years
        round: 4
        levels:
          market: {value: market_yield, says: The point traded or was quoted}
          thirty_year_proxy:
            value: previous_yield + next_below(traded_yield - previous_yield)
            when: needs_proxy and is_thirty_year
            says: The 30-year point moves as the nodal point before it did, if that one traded
            clause: A(b)(x)
          proxy:
            value: previous_yield + factor
            when: needs_proxy and tenor_years <= thirty_year_to
            clause: A(b)(vi)
          beyond_thirty_proxy:
            value: previous_yield + coalesce(next_below(yield - previous_yield), factor)
            when: needs_proxy and tenor_years > thirty_year_to
            in_order: true
            says: A longer point moves as the nodal point before it did, whatever that yield's source
            clause: A(b)(xi)

  proxies:
    says: The proxy inputs
    from: nodal_yields
    steps:
      has_history:
        require: not (needs_proxy and mandatory and yield is null)
        otherwise: warn
        message: "{security} did not trade and has no previous yield, so the mandatory tenor {tenor_years} has no input"
      needed: {keep: needs_proxy and yield is not null}
      source: {derive: {source: "'proxy'"}}
