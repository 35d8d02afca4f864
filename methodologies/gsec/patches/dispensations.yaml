# The one correction that v3 does not need, as it has no special dispensations.

changes:
  - before: dispensations.applies
    add:
      input: {join: chosen, match: security, take: {input_method: method}}

  - replace: dispensations.applies
    with:
      keep: >-
        (dispense_when_several_trade and count() > 1 and any(input_method in ('nodal_point', 'new_bond')))
        or (newest_issue >= quarter_start(date) and any(coalesce(issue_date < newest_issue, true)))
      per: maturity_year
      says: Several bonds traded and one is the day's nodal or new-bond input, or an older bond traded after a new issue
      clause: Special dispensations
      assumption: The new bond trading alone says nothing about the older ones.
