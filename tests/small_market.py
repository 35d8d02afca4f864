"""A synthetic market of four days, small enough to work by hand.

            30 Dec  31 Dec  1 Jan   2 Jan
T-bill 3M   6.50    6.54    6.52    6.60     three deals of 30 crore in all
T-bill 6M   6.70    6.76    (6.74)  6.80     three of 90 crore; on 1 Jan it moves as 3M did
"""

import datetime as dt

DAYS = [dt.date(2024, 12, 30) + dt.timedelta(n) for n in range(4)]
BILLS = {(90, 30): [6.50, 6.54, 6.52, 6.60], (180, 90): [6.70, 6.76, None, 6.80]}


def write_deals(path, deals):
    """Each deal is a day's number, its residual days, amount, yield and count."""
    lines = ["trade_date,settlement_date,maturity_date,amount_cr,yield,trades"]
    for day, days, amount, rate, count in deals:
        date = DAYS[day]
        lines.append(f"{date},{date},{date + dt.timedelta(days)},{amount},{rate},{count}")
    path.write_text("\n".join(lines) + "\n")


def write_small_market(folder, more_bills=()):
    deals = [
        (day, days, amount, rate, 3)
        for (days, amount), rates in BILLS.items()
        for day, rate in enumerate(rates)
        if rate
    ]
    write_deals(folder / "tbill_trades.csv", [*deals, *more_bills])
    return folder
