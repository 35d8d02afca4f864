"""The fast reader gives what the cell-by-cell reader gives, or gives up. All data is synthetic."""

import os
import random

import pytest

from ratespec.errors import RatespecError
from ratespec.inputs import distinct_cells, long_text
from ratespec.inputs import read as reading
from ratespec.inputs.column_reader import ColumnReader
from ratespec.inputs.formats import sheet
from ratespec.parsing.isins import standard_isin

SEEDS = int(os.environ.get("RATESPEC_SEEDS", 20))
CLEAN = {
    "trade_date": "2026-07-17",
    "maturity_date": "2026-10-16",
    "yield": "6.25",
    "amount_cr": "25",
    "trade_time": "10:30:15",
    "constituent": "yes",
    "deal_id": "D1",
}
ODD = {
    "trade_date": ["epoch", "infinity", "2026-7-17", "2026-07-17 (BC)"],
    "amount_cr": ["1_000", "0x10", "inf", "1e0001", "+-0", "\u00a025", f"{'0' * 90}5"],
    "trade_time": ["17:0", "24:00:00", "10:30:15+00", "10:30:5"],
    "deal_id": ["ine900a08011", "INE 900A 08011", '  "D1"', '"D1" ', "D1,", "D1,NA", "#N/A"],
}


def table(column="deal_id", cell="D1"):
    """The cell is in the last row, since the first rows are looked at before a reader is chosen."""
    rows = [CLEAN, *[CLEAN.values()] * 3, (CLEAN | {column: cell}).values()]
    return "".join(f"{','.join(row)}\n" for row in rows)


class GaveUp(Exception):
    pass


def give_up(*_):
    raise GaveUp


@pytest.fixture
def both(read, monkeypatch):
    """Check that the readers agree on a file, and say whether the fast one read it."""

    def outcome(name, file):
        try:
            return read(name, file).rows
        except RatespecError as error:
            return str(error)

    def both(file, name="tbill_trades"):
        with monkeypatch.context() as patch:
            patch.setattr(reading._TableReader, "_read_cells", give_up)
            try:
                fast = outcome(name, file)
            except GaveUp:
                return False
        with monkeypatch.context() as patch:
            patch.setattr(reading, "scan_group", lambda *_: None)
            assert fast == outcome(name, file), file
        return True

    return both


@pytest.fixture
def parquet(connection, tmp_path):
    def parquet(column, cell):
        cells = [f"?::{'DOUBLE' if n in ('yield', 'amount_cr') else 'TEXT'} {n}" for n in CLEAN]
        path = tmp_path / "deals.parquet"
        values = list((CLEAN | {column: cell}).values())
        connection.execute(f"COPY (SELECT {', '.join(cells)}) TO '{path}'", values)
        return path

    return parquet


def test_clean_files_take_the_fast_path(both, parquet):
    assert both(table())
    assert both("\ufeff" + table("deal_id", '"a, ""b"" c"').replace("\n", "\r\n") + "\r\n")
    assert both(table("deal_id", "ine900a08011").rstrip())
    assert both(parquet("deal_id", "in 0020230085"))


@pytest.mark.parametrize("column", ODD)
def test_odd_spellings(both, parquet, column):
    for cell in ODD[column]:
        both(table(column, cell))
        if column.startswith("trade_"):
            both(parquet(column, cell))


def test_cells_changed_at_random(both):
    for seed in range(SEEDS):
        chance = random.Random(seed)
        column = chance.choice(list(CLEAN))
        cell = list(CLEAN[column])
        for _ in range(chance.randint(1, 2)):
            place = chance.randint(0, len(cell))
            cell[place : place + chance.randint(0, 1)] = chance.choice('019_ \t.,:+-eETZx"\u00a0')
        both(table(column, "".join(cell)))


def test_a_total_in_a_table_without_dates(both, declared, monkeypatch):
    spread = declared["published_corpmatrix_spreads"]
    columns = {"name": declared["tbill_trades"].columns["deal_id"], **spread.columns}
    columns = {name: columns[name] for name in ("name", "spread_bp")}
    undated = type(spread)(columns=columns)
    monkeypatch.setitem(declared, "undated", undated)
    assert both("name,spread_bp\nA,1\nB,2\n", "undated")
    assert not both("name,spread_bp\nA,1\nB,2\nTotal,3\n", "undated")


HEADER = "trade_date,maturity_date,yield,amount_cr,remarks\n"
DEAL = "2018-06-20,2018-09-20,6.40,"


@pytest.mark.parametrize(
    "ends",
    [["25,"] * 3 + ["1,250,"], ["25", "25", "1,250"], ["25,,", "25,,", "1,250.5,,"], ["1,250,"]],
)
def test_an_unquoted_thousands_comma_is_refused(refused, ends):
    message = refused("tbill_trades", HEADER + "".join(f"{DEAL}{end}\n" for end in ends))
    assert f"row {len(ends) + 1}" in message
    assert "If 1,250" in message


def test_a_spare_comma_that_splits_nothing_is_read(read):
    assert read("tbill_trades", f"{HEADER}{DEAL}25,,\n{DEAL}5,101,\n")("amount_cr") == [25, 5]
    assert read("tbill_trades", f"{HEADER}{DEAL}25,\n{DEAL}5,,\n")("amount_cr") == [25, 5]


def test_a_table_that_was_stored_leniently_is_read_as_it_was(read):
    for column, cell, value in [
        ("amount_cr", "1_000", 1000),
        ("trade_time", "17:0", "17:00:00"),
        ("deal_id", "ine900a08011,", "ine900a08011"),
    ]:
        assert read("tbill_trades", table(column, cell), strict_cells=False)(column)[-1] == value


def test_isins_are_made_standard_and_names_are_not():
    assert standard_isin("ine 900a 08011") == "INE900A08011"
    assert standard_isin("us0378331005") == "US0378331005"
    for name in ("us0378331006", "IndusInd 2031", "07.26 GS 2033", "ine900a0801"):
        assert standard_isin(name) == name


CCIL = {
    "Trade Date": "17/07/2026",
    "Trade Time": "10:30:15",
    "ISIN": "IN002026X123",
    "Security Description": "091 DTB 16102026",
    "Face Value": '"25,00,00,000.50"',
    "Trade Price": "98.45",
    "YTM/Yield": "6.25",
}
OWN = {
    "Deal Date": "17/07/2026",
    "Maturity": "16-Oct-2026",
    "Face Value (Rs lakh)": '"2,500"',
    "Yield": "6.25",
    "Time": "10:30",
    "Deal No": "D1",
}
NUMBERS = ["", "-", "NA", "0", "-0", "1e1", "nan", "inf", "1_0", " 7", "6.5%", '"6,25"', "x", "99"]
NUMBERS += ['"1,250"', '"01,250"', '"1,25,000.123456789012"', '"1,2345"', "Rs 5 cr", "+6.", "7.1e"]
OTHER_CELLS = {
    "Date": ["03/08/2026", "2026-07-20", "07/17/2026", "", "Total", "17/07/2026 10:30"],
    "Maturity": ["03/08/2026", "46300", "", "soon"],
    "Time": ["9:05", "4:30 PM", "24:00:00", "10:30:15.123456789", "17:0", ""],
    "Description": ["7.10 GS 2034", "7.5 MH SDL 2030", "182 DTB", "364 DTB 03122026", ""],
    "No": ["in 0020230085", " D  2", "n/a", "#N/A", '"a, ""b"""', "डील", '"two\nlines"'],
    "Value": NUMBERS,
    "Price": NUMBERS,
    "Yield": NUMBERS,
}
OTHER_ROWS = [
    "",
    "{commas}",
    "Total{commas}",
    "Note: a remark{commas}",
    "{header}",
    "{row},",
    "1,2",
]


@pytest.fixture
def both_ways(read, monkeypatch):
    """Check that a long file gives the same by its distinct cells as row by row.

    Says whether it was read by its distinct cells.
    """
    monkeypatch.setattr(long_text, "TAIL_LINES", 3)
    monkeypatch.setattr(long_text, "_BLOCK_BYTES", 400)  # a few rows
    monkeypatch.setattr(sheet, "HEAD_ROWS", 4)
    monkeypatch.setattr(distinct_cells, "_FIRST_ROWS", 2)
    read_distinct, readers = distinct_cells.read_distinct, []

    def watched(*arguments):
        readers.append(read_distinct(*arguments))
        return readers[-1]

    monkeypatch.setattr(distinct_cells, "read_distinct", watched)

    def outcome(file, long_bytes, options):
        monkeypatch.setattr(distinct_cells, "LONG_BYTES", long_bytes)
        try:
            return read("tbill_trades", file, first_file=2, **options)
        except RatespecError as error:
            return str(error)

    def both_ways(file, **options):
        readers.clear()
        assert outcome(file, 0, options) == outcome(file, 10**9, options), file
        return any(readers)

    return both_ways


def long_file(row, changes=(), *, top="", bottom=""):
    """Twenty rows. A change is a place, and either a whole line or a column with its cell."""
    lines = [",".join(row.values())] * 20
    for place, *change in changes:
        lines[place] = change[0] if len(change) == 1 else ",".join((row | dict([change])).values())
    return top + "\n".join([",".join(row), *lines]) + f"\n{bottom}"


def test_downloads_are_read_by_their_distinct_cells(both_ways):
    others = [(n, "Security Description", "7.5 MH SDL 2030") for n in (1, 8, 9, 10, 19)]
    others += [(7, "Security Description", "7.10 GS 2034"), (11, "Security Description", "CP")]
    others += [(12, "YTM/Yield", "99"), (13, "Total,,,,,,"), (14, "YTM/Yield", "6.5%")]
    assert both_ways(long_file(CCIL, others, top="NDS-OM deals\n\n", bottom="\nSource: CCIL\n"))
    assert both_ways("\ufeff" + long_file(OWN).replace("\n", ",\r\n"))
    assert both_ways(long_file(OWN, [(9, "Yield", "")]), skip_bad_rows=True)


def test_a_cell_that_sql_converts_is_still_seen_by_a_rule_and_by_another_column(both_ways, write):
    layout = """
headers: [Dealt, Ref, Level]
tables:
  tbill_trades:
    leave_out: {tests: {from: Ref, matches: ^TEST}}
    columns:
      trade_date: Dealt
      maturity_date: Due
      deal_id: Ref
      yield: Level
      amount_cr: {from: Level, pattern: '^(\\d)', unit: crore}
"""
    folders = (write("layouts/desk.yaml", layout).parent,)
    row = {"Dealt": "17/07/2026", "Due": "15/10/2026", "Ref": "DEAL1", "Level": "5.25"}
    changes = [(9, "Ref", "TEST1"), (11, "Level", "6.25")]
    assert both_ways(long_file(row, changes), layout_folders=folders)


def test_what_depends_on_the_order_of_rows_is_left_to_the_reader(both_ways):
    doubtful = OWN | {"Deal Date": "03/08/2026"}
    assert not both_ways(long_file(doubtful, [(0, "Deal Date", "04/08/2026")]))
    assert not both_ways(long_file(OWN | {"Yield": "6"}, [(9, "Yield", "6.25")]))
    assert not both_ways(long_file(OWN, [(12, "Note: later deals,,,,,")], bottom="End:\n" * 3))
    commas = [(n, "Yield", f'"6,{n}0 x"') for n in range(10, 15)]
    commas += [(n, "Yield", f'"6,{n} x"') for n in range(5, 10)]
    assert not both_ways(long_file(OWN, commas), skip_bad_rows=True)


def test_each_sql_form_gives_what_the_reader_gives(connection, declared):
    chance, columns = random.Random(1), declared["tbill_trades"].columns
    cells = [cell.strip('"') for kind in (OTHER_CELLS | ODD).values() for cell in kind]
    for _ in range(50 * SEEDS):
        amount = f"{chance.randrange(10 ** chance.randint(1, 13)):,}.{chance.randrange(10**9)}"
        cell = list(chance.choice([amount, amount.replace(",", ""), "6.25", "10:30:15", "D1"]))
        for _ in range(chance.randint(0, 2)):
            place = chance.randint(0, len(cell))
            cell[place : place + chance.randint(0, 1)] = chance.choice("019_ \t.,:+-eEx\u00a0")
        cells.append("".join(cell))
    units = [("amount_cr", unit, "crore") for unit in (None, "rupees", "lakh", "billion")]
    for name, *unit in [*units, ("yield", "bp", "percent"), ("trade_time",), ("deal_id",)]:
        reader = ColumnReader(columns[name], *unit, decimal=".")
        value = distinct_cells._if_allowed(f"({distinct_cells._form('c', reader)})", columns[name])
        query = f"SELECT c, {value} AS v FROM unnest(string_split(?, '|')) t(c) WHERE v IS NOT NULL"
        found = connection.execute(query, ["|".join(cells)]).fetchall()
        assert len(found) > 20
        assert found == [(cell, reader.read(cell)) for cell, _ in found]


def test_long_files_changed_at_random(both_ways):
    fast = 0
    for seed in range(SEEDS):
        chance = random.Random(seed)
        row, changes = chance.choice([CCIL, OWN]), []
        parts = {"commas": "," * (len(row) - 1), "header": ",".join(row)}
        for place in chance.sample(range(20), 3):
            column = chance.choice(list(row))
            kinds = [cells for word, cells in OTHER_CELLS.items() if word in column]
            line = chance.choice(OTHER_ROWS).format(**parts, row=",".join(row.values()))
            is_cell = kinds and chance.random() < 0.9
            changes.append((place, column, chance.choice(kinds[0])) if is_cell else (place, line))
        fast += both_ways(long_file(row, changes), skip_bad_rows=chance.random() < 0.8)
    assert fast > SEEDS / 3
