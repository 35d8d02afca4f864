format: 1
benchmark: gsec
version: v3
extends: gsec@v2
status: approved
approved_on: 2015-12-10
says: The illiquidity factor from any trade against the model yield; approved subject to a parallel run
include: [gsec/parts/new_issue_restart.yaml]

changes:
  - replace: observations.steps
    with:
      traded:
        keep: last_yield is not null and model_yield is not null
        says: Any trade counts, whether or not it passes the filter
        clause: Illiquidity factor (December 2015)
      not_nodal:
        keep: not nodal
        says: Nodal points are left out
        clause: Illiquidity factor (December 2015)
      factor:
        derive: {factor_bp: (last_yield - model_yield) * 100}
        says: The traded yield less the bond's own model yield, before any factor
        clause: Illiquidity factor (December 2015)

  - replace: illiquidity.new_issue
    with:
      join: restarts
      match: security
      take: {new_issue_bp: restart_bp}
      clause: Illiquidity factor in a tenor where a new security is issued

  - remove: dispensations
  - remove: parameters.dispensation_days
  - remove: parameters.dispense_when_several_trade
