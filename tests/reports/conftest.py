import pytest

# Not one of the shipped benchmarks: its grids and charts can only come from its declarations.
SPEC = """
format: 1
benchmark: loans
version: v1
status: in_force
effective_from: 2024-01-01
title: Loan rates
calendar: mumbai
covers: quotes
parameters: {margin: 0}
lists:
  desks: {rows: [{desk: west}, {desk: east}]}
  grades: {rows: [{grade: prime}, {grade: fair}]}
  terms: {rows: [{term_years: 2}, {term_years: 10}]}
inputs:
  quotes:
    date_column: date
    columns:
      date: {type: date}
      term_years: {type: number}
      quote: {type: number}
      lender: {type: text}
tables:
  rates:
    for_each: terms
    keys: term_years
    steps:
      quotes: {join: quotes, match: term_years, take: {quote: quote}}
      fallback:
        waterfall: rate
        round: 2
        levels:
          quoted: {value: quote + margin}
          carried: {value: previous(rate)}
  matrix:
    for_each: [desks, grades, terms]
    keys: [desk, grade, term_years]
    steps:
      base: {join: rates, match: term_years, take: {base: rate}}
      fallback:
        waterfall: rate
        round: 2
        levels:
          quoted: {value: base, when: desk = 'west' and grade = 'prime'}
          loaded: {value: base + 1, when: desk = 'west'}
          remote: {value: base + 2}
  lenders:
    from: quotes
    keys: term_years
outputs:
  rates:
    {columns: [term_years, rate, method], value: rate, unit: percent, grid: {across: term_years}}
  matrix:
    columns: [desk, grade, term_years, rate, method]
    value: rate
    unit: percent
    grid: {across: term_years, down: grade, marks: {quoted: "*"}}
  lenders: {columns: [term_years, lender, quote], value: quote}
"""
QUOTES = """date,term_years,quote,lender
2024-02-05,2,7.1,=1+1
2024-02-06,2,7.25,<b>Bold</b> & Co
2024-02-06,10,8,O'Neil
2024-02-07,10,8.5,https://example.invalid/a
"""


@pytest.fixture
def loans(cli, tmp_path):
    """Run the small benchmark above."""
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "quotes.csv").write_text(QUOTES)
    (tmp_path / "loans.yaml").write_text(SPEC)
    return lambda *more: cli("run", tmp_path / "loans.yaml", "--data", tmp_path / "data", *more)
