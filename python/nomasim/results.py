"""The tables of an output folder, as DataFrames."""

import os
import re
from pathlib import Path

import pandas as pd

from .errors import InputError

# These hold text even where it looks like a number, as the label "007" does.
_LABELS = ("strategy", "baseline", "population", "metric", "folder")
# The apostrophe that keeps a spreadsheet from running text as a formula.
_GUARD = re.compile(r"^'(?=\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r])")


def _unguarded(cell: object) -> object:
    return _GUARD.sub("", cell) if isinstance(cell, str) else cell


def _read_table(file: Path) -> pd.DataFrame:
    table = pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""])
    for name in table.columns:
        cells = table[name]
        numbers = pd.to_numeric(cells, errors="coerce")
        if name in _LABELS or numbers.count() < cells.count():
            table[name] = cells.map(_unguarded)
        else:
            # Python's own float keeps the last digit, which not every version of pandas does.
            table[name] = cells.map(float) if pd.api.types.is_float_dtype(numbers) else numbers
    return table


class Results:
    """Every table of a folder by its name: `results.summary`, or `results["population-summary"]`.

    All are read at once, so a later run into the same folder does not change them.
    """

    runs: pd.DataFrame
    summary: pd.DataFrame
    comparison: pd.DataFrame

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        if not (self.folder / "manifest.json").is_file():
            raise InputError(f"{folder} is not an output folder of nomasim: it has no manifest.json")

        self.tables: dict[str, pd.DataFrame] = {}
        self._unreadable: dict[str, str] = {}
        for file in sorted(self.folder.glob("*.csv")):
            name = file.stem.replace("-", "_")
            try:
                self.tables[name] = _read_table(file)
            except ValueError as error:
                # The folder may hold the user's own files too.
                self._unreadable[name] = f"{file} is not a table: {error}"

    def __getitem__(self, name: str) -> pd.DataFrame:
        key = name.removesuffix(".csv").replace("-", "_")
        if key in self._unreadable:
            raise InputError(self._unreadable[key])
        if key not in self.tables:
            raise KeyError(f"{self.folder} has no table {name!r}; it has {', '.join(self.tables)}")
        return self.tables[key]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __dir__(self) -> list[str]:
        return ["folder", "tables", *self.tables]

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {', '.join(self.tables)}>"
