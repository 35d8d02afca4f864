from dataclasses import dataclass

import duckdb
import pytest

from ratespec.errors import RatespecError
from ratespec.inputs.options import ReadOptions
from ratespec.inputs.read import read_table
from ratespec.shipped import SHIPPED
from ratespec.spec.input_table import InputTable
from ratespec.spec.library import Library
from ratespec.syntax.fields import validated
from ratespec.syntax.tree import parse_tree, read_tree

# Tables like those that the engine declares for itself.
OTHERS = """
holidays:
  columns: {date: {type: date}}
published_tbcurve:
  date_column: date
  columns:
    date: {type: date}
    tenor: {type: text, spelling: tenor, one_of: [14D, 1M, 2M, 3M, 6M, 9M, 12M]}
    rate: {type: number, unit: percent, optional: true}
published_gsec: &prices
  date_column: date
  columns:
    {date: {type: date}, security: {type: text}, price: {type: number}, yield: {type: number}}
published_gsec_prices: *prices
published_gsec_curve:
  date_column: date
  columns:
    date: {type: date}
    tenor_years: {type: number}
    par_yield: {type: number}
    par_yield_annualised: {type: number, optional: true}
    zero_rate: {type: number, optional: true}
published_corpmatrix_spreads:
  date_column: date
  columns:
    date: {type: date}
    segment: {type: text, one_of: [psu, nbfc, corporate]}
    rating: {type: text, one_of: [AAA, AA+, AA, AA-, A+, A, A-, BBB+, BBB, BBB-]}
    tenor_years: {type: number}
    spread_bp: {type: number}
"""


@pytest.fixture(scope="session")
def declared():
    trees = parse_tree(OTHERS, "others")
    for path in (SHIPPED / "inputs").glob("*.yaml"):
        trees |= read_tree(path)["inputs"]
    return {name: validated(InputTable, tree) for name, tree in trees.items()}


@pytest.fixture
def corrected(declared, monkeypatch):
    """Make `read` use the tables of a version, such as corpmatrix@v1.1."""

    def use(benchmark, version):
        spec = Library().load(SHIPPED / benchmark / f"{version}.yaml").spec
        for name, table in spec.inputs.items():
            monkeypatch.setitem(declared, name, table)

    return use


@dataclass
class Read:
    rows: list
    absent: frozenset
    warnings: str
    notes: str

    def __call__(self, *names):
        """The named columns of each row, with dates and times as text."""
        cells = [[row[name] for name in names] for row in self.rows]
        cells = [[str(c) if hasattr(c, "isoformat") else c for c in row] for row in cells]
        return [tuple(row) if len(names) > 1 else row[0] for row in cells]


@pytest.fixture(scope="session")
def connection():
    return duckdb.connect()


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(declared, connection, write):
    """Read a table from paths, or from text that is first written to a file."""

    def read(table, *files, extras=False, first_file=0, **options):
        paths = [
            write(f"file{number}.csv", file) if isinstance(file, str | bytes) else file
            for number, file in enumerate(files, 1)
        ]
        found = read_table(
            connection, "t", table, declared[table], paths, ReadOptions(**options),
            extras=extras, first_file=first_file,
        )  # fmt: skip
        result = connection.execute("FROM t ORDER BY _row, COLUMNS(*)")
        names = [column[0] for column in result.description]
        rows = [dict(zip(names, row, strict=True)) for row in result.fetchall()]
        return Read(rows, found.absent, "\n".join(found.warnings), "\n".join(found.remarks))

    return read


@pytest.fixture
def refused(read):
    def refused(*arguments, **options):
        with pytest.raises(RatespecError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return refused
