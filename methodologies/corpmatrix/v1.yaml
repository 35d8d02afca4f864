format: 1
benchmark: corpmatrix
version: v1
status: in_force
effective_from: 2019-01-01
title: Corporate bond yield and spread matrices
says: Yields by segment, rating and tenor from fortnightly polls and daily trades, and their spreads over G-secs
source: FIMMDA, methodologies for the fortnightly and the daily corporate bond yield matrix (January 2019)
calendar: mumbai
covers: [bond_polls, bond_trades]

include:
  - inputs/bonds.yaml
  - corpmatrix/parts/cells.yaml          # segments, ratings and tenors
  - corpmatrix/parts/polls.yaml          # the polled matrix
  - corpmatrix/parts/traded_bonds.yaml   # each ISIN's traded yield and rating
  - corpmatrix/parts/market_moves.yaml   # between polling days
  - corpmatrix/parts/matrix.yaml         # traded yields replace cells; lower ratings; spreads

outputs:
  yields:
    says: The annualised yield of each cell
    columns: [segment, rating, tenor_years, yield, method]
    value: yield
    unit: percent
    min: 0.5
    max: 50
    max_move_bp: 100
    assumption: The source sets no limit on a day's move; 100 bp is ours.
    grid: {across: tenor_years, down: rating, marks: {traded: "*"}}
  spreads:
    says: Each cell's spread over the annualised G-sec par yield
    columns: [segment, rating, tenor_years, spread_bp, method]
    value: spread_bp
    unit: bp
    reason: reason
    grid: {across: tenor_years, down: rating, marks: {traded: "*"}}
  polled:
    says: Each polled cell on a polling day
    columns: [segment, rating, tenor_years, yield, polls, polls_dropped]
    value: yield
    unit: percent
    min: 0.5
    max: 50
    reason: reason
  traded_bonds:
    says: Each traded ISIN's yield and price, and whether it counted in the matrix
    columns:
      [isin, trades, amount_cr, yield, price, recomputed_yield, yield_flagged, segment, rating, tenor_years,
       gap_bp, counted, reason]
    value: yield
    unit: percent
