"""The Curry values that Python has no type for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, final


@dataclass(frozen=True, init=False)
class Constructor:
    """A constructor with its fields, as in `Constructor("Just", 1)`. It matches `case Constructor("Just", [value])`."""

    name: str
    fields: tuple[Any, ...]

    def __init__(self, name: str, *fields: "Term") -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "fields", fields)

    def __repr__(self) -> str:
        return f"Constructor({', '.join(map(repr, (self.name, *self.fields)))})"


@dataclass(frozen=True)
class Variable:
    """A free variable. Within one answer, or the arguments of one call, equal numbers are the same variable."""

    number: int = 0


@dataclass(frozen=True)
class Opaque:
    """A function or an `IORef` in an answer. It cannot be given back."""


@final
class Char(str):
    """A character, also where no type says that it is not a string."""

    __slots__ = ()

    def __new__(cls, character: str) -> "Char":
        if len(character) != 1:
            raise ValueError(f"{character!r} is not one character")
        return super().__new__(cls, character)


Term: TypeAlias = bool | int | float | str | None | Constructor | Variable | Sequence["Term"]
"""What can be given to Curry. A sequence is a list or a tuple, and `None` is `()`."""
