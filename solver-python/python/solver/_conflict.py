"""Why a model has no solution."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Origin:
    """A constraint, and where it was added. A text has no `filename`."""

    text: str
    filename: str | None
    lineno: int

    def __str__(self) -> str:
        return f"{self.filename or '<text>'}:{self.lineno}: {self.text}"


@dataclass(frozen=True)
class Conflict:
    """Constraints that are proved unable to hold together, within the variables' ranges."""

    origins: list[Origin]
    """The constraints, in the order added."""
    is_minimal: bool
    """Whether each was dropped in turn, and no refutation of the rest was found."""
    values: list[dict[str, float]]
    """Values of the names that `forall` binds, at which the constraints already fail."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.origins))
