"""Constraints beyond comparisons: lists of conditions, quantifiers and `all_different`."""

from __future__ import annotations

import secrets
from collections.abc import Callable

from ._array import elements
from ._formula import Constraint, Expr, Operand, check_comparable, condition, operand


def new_identity() -> int:
    """A number that no other model, parameter or bound name has, in any process."""
    return secrets.randbits(63)


def all_of(*constraints: object) -> Constraint:
    """Every one of them holds. Each may be a constraint, or a list or an array of them."""
    return Constraint("and", tuple(map(condition, elements(constraints))))


def any_of(*constraints: object) -> Constraint:
    """At least one of them holds. Each may be a constraint, or a list or an array of them."""
    return Constraint("or", tuple(map(condition, elements(constraints))))


def all_different(*values: object) -> Constraint:
    """No two of these whole numbers are equal. Each may be an expression, a list or an array."""
    operands = list(map(operand, elements(values)))
    check_comparable(operands)
    return Constraint("all_different", tuple(operands))


def forall(name: str, lo: Operand, hi: Operand, body: Callable[[Expr], object]) -> Constraint:
    """`body(t)` is defined and holds for every `t` from `lo` to `hi`, which are finite constants.

    `body` is called once, on a symbol called `name`, and returns one constraint or several.
    """
    return _quantified("forall", name, (lo, hi), body)


def exists(name: str, lo: Operand, hi: Operand, body: Callable[[Expr], object]) -> Constraint:
    """`body(t)` is defined and holds for some `t` from `lo` to `hi`. See `forall`."""
    return _quantified("exists", name, (lo, hi), body)


def _quantified(
    quantifier: str, name: str, ends: tuple[Operand, Operand], body: Callable[[Expr], object]
) -> Constraint:
    identity = new_identity()
    inside = all_of(body(Expr("bound", (), (identity, name))))
    return Constraint(quantifier, tuple(map(operand, ends)), (identity, name, inside))
