"""What all formulas share: their shape and their text."""

from __future__ import annotations

from typing import Any

# A formula prints this many levels deep, which also bounds the length of one that shares parts.
PRINTED_DEPTH = 8

COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
# How tightly each operator binds, and the sign that Python writes for it.
OPERATORS = {
    **{sign: (0, sign) for sign in COMPARISONS},
    "or": (1, "|"),
    "and": (2, "&"),
    "+": (3, "+"),
    "-": (3, "-"),
    "*": (4, "*"),
    "/": (4, "/"),
    "**": (6, "**"),
}
PREFIXES = {"negate": "-", "not": "~"}
PREFIX_BINDING = 5


class Formula:
    """A node of a tree. The compiled part reads its three fields, in `program.rs`."""

    __slots__ = ("_data", "_operands", "_operation")

    def __init__(
        self, operation: str, operands: tuple[Formula | float, ...], data: Any = None
    ) -> None:
        self._operation = operation
        self._operands = operands
        self._data = data

    def __repr__(self) -> str:
        return _text(self, PRINTED_DEPTH, 0)


def _text(part: Formula | float, depth: int, around: int) -> str:
    """`part` as Python, in brackets if it binds less tightly than `around`."""
    if not isinstance(part, Formula):
        return f"({part!r})" if part < 0 and around > PREFIX_BINDING else repr(part)
    operation, operands, data = part._operation, part._operands, part._data
    if operation in ("variable", "parameter", "bound"):
        return str(data[2 if operation == "variable" else 1])
    if operation in ("pi", "decimal", "interval"):
        return operation if data is None else str(data)
    if depth == 0:
        return "…"
    if operation in PREFIXES:
        binding = PREFIX_BINDING
        text = PREFIXES[operation] + _text(operands[0], depth - 1, binding)
    elif operation in OPERATORS and len(operands) > 1:
        binding, sign = OPERATORS[operation]
        first = _text(operands[0], depth - 1, binding + (sign == "**"))
        text = f" {sign} ".join([first, *(_text(o, depth - 1, binding + 1) for o in operands[1:])])
    else:
        shown = [_text(operand, depth - 1, 0) for operand in operands]
        if operation in ("forall", "exists"):
            shown = [data[1], *shown, _text(data[2], depth - 1, 0)]
        return f"{operation}({', '.join(shown)})"
    return f"({text})" if binding < around else text
