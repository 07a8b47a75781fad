"""Tables of allowed rows."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Sequence
from typing import Self, SupportsIndex, TypeAlias

from . import _native
from ._array import elements
from ._errors import mistake
from ._formula import LARGEST_PLAIN_WHOLE, Constraint, Var, operand

Cell: TypeAlias = int | str
# The symbols of each column, in the order of the numbers that they stand for. Numbers have none.
Coding: TypeAlias = tuple[tuple[str, ...], ...]


class Relation:
    """A table of allowed rows, of whole numbers and strings. Call it to get a constraint.

    `stock = Relation("stock", [("steel", 2), ("brass", 5)], columns=["metal", "size"])` allows
    `model.add(stock(metal, size))`, where `metal` is a `Model.symbol` or a string.
    """

    def __init__(
        self,
        name: str,
        rows: Iterable[Iterable[SupportsIndex | str]],
        columns: Sequence[str] | None = None,
    ) -> None:
        cells = [tuple(map(_cell, row)) for row in rows]
        if not cells:
            raise mistake(f"`{name}` has no row")
        columns = [f"x{at + 1}" for at in range(len(cells[0]))] if columns is None else columns
        if any(len(row) != len(columns) for row in cells):
            raise mistake(f"each row of `{name}` must have {len(columns)} values")
        by_column = list(zip(*cells, strict=True))
        if any(len({type(cell) for cell in column}) > 1 for column in by_column):
            raise mistake(f"a column of `{name}` has both numbers and strings")
        coding = [dict.fromkeys(c for c in column if isinstance(c, str)) for column in by_column]
        self._adopt(name, columns, cells, tuple(map(tuple, coding)))

    @classmethod
    def read_csv(cls, path: str | os.PathLike[str]) -> Self:
        """Reads a table whose first row names its columns, unless that holds only numbers."""
        return cls._of(_native.Relation.read_csv(path))

    @classmethod
    def _of(cls, table: _native.Relation) -> Self:
        name, columns, rows = table.contents()
        coding = tuple(tuple(symbols) for _, symbols in columns)
        cells = [tuple(s[v] if s else v for s, v in zip(coding, row, strict=True)) for row in rows]
        relation = cls.__new__(cls)
        relation._adopt(name, [column for column, _ in columns], cells, coding)
        return relation

    def _adopt(
        self, name: str, columns: Sequence[str], rows: list[tuple[Cell, ...]], coding: Coding
    ) -> None:
        self.name = name
        self.columns = tuple(columns)
        self.rows = tuple(rows)
        self._coding = coding
        self._tables: dict[Coding, _native.Relation] = {}
        self._table(coding)

    def __call__(self, *values: object) -> Constraint:
        """The constraint that these values form one of its rows."""
        given = list(elements(values))
        if len(given) != len(self.columns):
            raise mistake(f"`{self.name}` takes {len(self.columns)} values, not {len(given)}")
        coded = [self._coded(column, value) for column, value in enumerate(given)]
        table = self._table(tuple(symbols for symbols, _ in coded))
        return Constraint("row", tuple(operand(value) for _, value in coded), table)

    def __repr__(self) -> str:
        return f"<Relation {self.name}({', '.join(self.columns)}) of {len(self.rows)} rows>"

    def rules(self, *, inclusion: bool = False, max_premise: int | None = None) -> list[str]:
        """Its minimal propagation rules, as text. An inclusion rule has sets in its premise."""
        return self._table(self._coding).rules(inclusion, max_premise)

    def _coded(self, column: int, value: object) -> tuple[tuple[str, ...], object]:
        """The symbols by which a column is to be numbered for `value`, and that as a number."""
        own, place = self._coding[column], f"`{self.columns[column]}` of `{self.name}`"
        theirs = value.symbols if isinstance(value, Var) else ()
        if isinstance(value, str):
            if value not in own:
                raise mistake(f"`{value}` does not occur in the column {place}")
            return own, own.index(value)
        if bool(own) != bool(theirs):
            raise mistake(f"the column {place} takes {'symbols' if own else 'numbers'}")
        # The variable's numbering counts, and the symbols that it lacks come after its own.
        return tuple(dict.fromkeys(theirs + own)), value

    def _table(self, coding: Coding) -> _native.Relation:
        if coding not in self._tables:
            codes = [{symbol: at for at, symbol in enumerate(symbols)} for symbols in coding]
            rows = [
                [codes[at][c] if isinstance(c, str) else c for at, c in enumerate(row)]
                for row in self.rows
            ]
            columns = list(zip(self.columns, map(list, coding), strict=True))
            self._tables[coding] = _native.Relation(self.name, columns, rows)
        return self._tables[coding]


def _cell(value: SupportsIndex | str) -> Cell:
    if isinstance(value, str):
        return str(value)
    whole = int(operator.index(value))
    if abs(whole) > LARGEST_PLAIN_WHOLE:
        raise mistake("a number in a relation must be at most 2**53 in size")
    return whole
