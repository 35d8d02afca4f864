format: 1
benchmark: gsec
version: v1
status: retired
effective_from: 2015-01-01
effective_to: 2015-12-31
title: Government bond valuation
says: A smoothed curve through one bond a year, and a price and yield for every outstanding bond
source: FIMMDA, Note on Cubic Spline Valuation Methodology (updated to January 2016)
assumption: The source gives no start date; this is the first day that the calendar covers.
calendar: mumbai
covers: gsec_trades

include:
  - inputs/gsec.yaml
  - inputs/tbill_trades.yaml
  - gsec/parts/bonds.yaml          # outstanding bonds, their deals and their conventions
  - gsec/parts/nodal_points.yaml   # each month's bond for each year
  - gsec/parts/filter.yaml         # how much trading makes a yield count
  - gsec/parts/quotes.yaml         # market observable and tradable (MOT) quotes
  - gsec/parts/selection.yaml      # one input a year, and the bills
  - gsec/parts/proxy.yaml          # yields for nodal points that did not trade
  - gsec/parts/curve.yaml          # the spline
  - gsec/parts/illiquidity.yaml    # the factor added to a model yield
  - gsec/parts/valuation.yaml      # every bond's yield and price

inputs:
  tbill_trades: {optional: true}

outputs:
  prices:
    says: Every outstanding bond's clean price and yield
    columns: [security, price, yield, method, model_yield, illiquidity_bp, reason]
    value: yield
    unit: percent
    min: 0.5
    max: 50
    order_by: maturity_date
    reason: reason
    max_move_bp: 100
    assumption: The source sets no limit on a day's move; 100 bp is ours.
  curve:
    says: The fitted curve at every quarter year
    columns: [tenor_years, zero_rate, par_yield, par_yield_annualised, forward_rate, method, reason]
    value: par_yield_annualised
    unit: percent
    min: 0.5
    max: 50
    reason: reason
  inputs:
    says: The bonds and bills that the curve is fitted to
    columns: [security, tenor_years, yield, source, method]
    value: yield
    unit: percent
    min: 0.5
    max: 50
    order_by: tenor_years
  fit:
    says: How closely the curve reprices each input
    columns: [security, tenor_years, yield, fitted_yield, residual_bp]
    value: residual_bp
    unit: bp
    order_by: tenor_years
  nodal_points:
    says: Each month's nodal points
    columns: [security, tenor_years, grade, method]
    value: grade
    order_by: tenor_years
  filter:
    says: The deals and the amount that a bond needs for its traded yield to count
    columns: [min_trades, min_amount_cr, method]
    value: min_trades
