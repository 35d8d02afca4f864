format: 1
benchmark: gsec
version: v2
extends: gsec@v1
status: in_force
approved_on: 2015-12-10
effective_from: 2016-01-01
says: Every nodal point gets a proxy, from neighbours that traded on both days

changes:
  - replace: nodal_yields.factor.levels
    with:
      neighbours:
        value: either_side(if(traded and traded_before, traded_yield - previous_yield))
        says: The mean change of the nearest nodal point on each side that traded on both days
        clause: Proxy yield (January 2016), a to d
      neighbours_today:
        value: either_side(market_yield - previous_yield)
        says: The same over nodal points traded or quoted today, whatever their previous yield's source
        clause: Proxy yield (January 2016), e
        assumption: The clause is circular as written; this is our reading of it.
      unchanged:
        value: 0
        assumption: With no neighbour at all, the previous yield stands.
