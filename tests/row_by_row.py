"""A data folder written row by row, for hand-worked tests."""

import csv
from collections import defaultdict

import ratespec


class SmallMarket:
    def __init__(self, folder):
        self.folder = folder
        self.tables = defaultdict(list)

    def add(self, table, **row):
        self.tables[table].append({name.rstrip("_"): cell for name, cell in row.items()})

    def write(self):
        for table, rows in self.tables.items():
            with (self.folder / f"{table}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, dict.fromkeys(name for row in rows for name in row))
                writer.writeheader()
                writer.writerows(rows)
        return self.folder

    def run(self, spec, table, date=None, **parameters):
        return ratespec.run(
            spec, self.write(), tables=[table], start=date, end=date, parameters=parameters
        )

    def lookup(self, spec, table, date, keys, *columns, **parameters):
        """One day's rows as {key: value}, with tuples where there are several of either."""

        def cells(row, names):
            return row[names[0]] if len(names) == 1 else tuple(row[name] for name in names)

        rows = self.run(spec, table, date, **parameters).table().rows()
        return {cells(row, keys.split()): cells(row, columns) for row in rows}
