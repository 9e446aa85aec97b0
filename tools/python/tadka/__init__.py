"""Runs Curry from Python: load an artifact, call a function that it exports, and take its answers one by one.

>>> import tadka
>>> program = tadka.Program.compile("coin n = n ? n + 1", ["coin"])
>>> list(program.call("coin", 41))
[41, 42]
"""

from ._errors import CallError, CancelledError, CurryError, Error, ExitError, LimitError, LoadError
from ._native import __version__
from ._program import Answers, Limits, Order, Program
from ._terms import Char, Constructor, Opaque, Term, Variable

__all__ = [
    "Answers",
    "CallError",
    "CancelledError",
    "Char",
    "Constructor",
    "CurryError",
    "Error",
    "ExitError",
    "LimitError",
    "Limits",
    "LoadError",
    "Opaque",
    "Order",
    "Program",
    "Term",
    "Variable",
    "__version__",
]
