"""tbcurve on a million synthetic deals as they are downloaded, beside the same as clean CSV."""

import sys
from pathlib import Path

import duckdb
from many_deals import create_deals
from timing import RATESPEC, Ratio, in_turn

DEALS, DAYS = 1_000_000, 250
_DAY_FIRST = "strftime({}, '%d/%m/%Y')"
_TRADED, _MATURES = map(_DAY_FIRST.format, ("trade_date", "maturity_date"))
_RUPEES = "format('{:,}', paise // 100) || format('.{:02}', paise % 100)"
# Nearly every amount is different, which is the hardest case.
_DEALS = """
SELECT *, (amount_cr * 1e9)::BIGINT + rowid * 7 AS paise,
       TIME '09:00' + to_seconds(rowid % 28000) AS clock
FROM deals
"""
FORMS = {
    "clean": "trade_date, clock AS trade_time, maturity_date, paise / 1e9 AS amount_cr, yield",
    "day-first dates and rupees with commas": f"""
        {_TRADED} AS "Trade Date", clock AS "Time", {_MATURES} AS "Maturity Date",
        {_RUPEES} AS "Face Value (Rs)", yield AS "Yield" """,
    "in CCIL's layout": f"""
        {_TRADED} AS "Trade Date", clock AS "Trade Time",
        'IN002024X' || (maturity_date - DATE '2016-01-01') AS "ISIN",
        '364 DTB ' || strftime(maturity_date, '%d%m%Y') AS "Security Description",
        {_RUPEES} AS "Face Value", NULL AS "Trade Price", yield AS "YTM/Yield" """,
}


def write_deals(folder: Path) -> None:
    with duckdb.connect() as database:
        create_deals(database, folder, DEALS, DAYS)
        for number, columns in enumerate(FORMS.values()):
            (folder / str(number)).mkdir(exist_ok=True)
            path = folder / str(number) / "tbill_trades.csv"
            database.execute(f"COPY (SELECT {columns} FROM ({_DEALS})) TO '{path}'")


def measure(folder: Path) -> list[Ratio]:
    in_turn(1, (sys.executable, __file__, folder))
    outs = [folder / f"{number}.csv" for number in range(len(FORMS))]
    run = (*RATESPEC, "run", "tbcurve@v1", "--data")
    clean, *others = in_turn(3, *((*run, out.with_suffix(""), "--out", out) for out in outs))
    if len({out.read_text() for out in outs}) > 1:
        raise SystemExit("the files did not give the same rates")
    ratios = []
    for form, cost in zip([*FORMS][1:], others, strict=True):
        costs = f"{cost.seconds:.1f} s", f"{clean.seconds:.1f} s as clean CSV"
        times = cost.seconds / clean.seconds
        work = f"A million deals, {form}"
        ratios.append(Ratio(work, *costs, f"{times:.2f} times", "at most 2", times <= 2))
    return ratios


if __name__ == "__main__":
    write_deals(Path(sys.argv[1]))
