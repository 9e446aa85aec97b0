"""Programs, and the answers of their calls."""

import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias, final

from . import _native
from ._errors import LoadError
from ._terms import Term

Order: TypeAlias = Literal["dfs", "bfs", "ids", "fair"]
"""Depth first, breadth first, iterative deepening, or an order that also gets past a branch that loops."""


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one call may use, over all of its answers. To reach a limit raises `LimitError`."""

    max_heap: int | None = None
    """In bytes. The default is half of the memory."""
    max_stack: int | None = None
    """In bytes. The default is 1 GiB, or a third of the memory."""
    max_steps: int | None = None
    """Calls, evaluations of thunks, turns of loops and failures."""
    timeout: float | None = None
    """In seconds, counted from the call."""
    sandbox: bool = False
    """Allows no files, processes, network or environment."""

    def __post_init__(self) -> None:
        for name in ("max_heap", "max_stack", "max_steps"):
            limit = getattr(self, name)
            if limit is not None and not (isinstance(limit, int) and 0 <= limit < 2**64):
                raise ValueError(f"{name} must be an integer from 0 to 2**64 - 1, and is {limit!r}")
        if self.timeout is not None and not 0 <= self.timeout < math.inf:
            raise ValueError(f"timeout must be a number of seconds, and is {self.timeout!r}")


def _strings(items: Iterable[str], name: str) -> list[str]:
    if isinstance(items, str):
        raise TypeError(f"{name} must be a list of strings, and is one string")
    return list(items)


@final
class Answers(Iterator[Any]):
    """The answers of one call, each computed when it is asked for. An exception ends them.

    Other threads run while Curry does, and Ctrl-C interrupts it.
    """

    def __init__(self, native: _native.Answers, functions: dict[str, Callable[..., object]], prints: bool) -> None:
        self._native = native
        self._functions = functions
        self._prints = prints

    def __next__(self) -> Any:
        if self._prints and sys.stdout is not None and not getattr(sys.stdout, "closed", False):
            sys.stdout.flush()  # Curry writes past Python's buffer.
        answer = self._native.next(self._functions)
        if answer is None:
            raise StopIteration
        return answer

    def cancel(self) -> None:
        """Ends the call soon, with `CancelledError`. Any thread may call this."""
        self._native.cancel()

    def take_output(self) -> str:
        """What the call has written to standard output since the last time, if it captures that."""
        return self._native.take_output().decode(errors="surrogateescape")

    def take_errors(self) -> str:
        """The same for standard error."""
        return self._native.take_errors().decode(errors="surrogateescape")

    def close(self) -> None:
        """Gives up the remaining answers, and frees the call's memory and files now. Captured output can still be taken."""
        self._native.close()

    def __enter__(self) -> "Answers":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Program:
    """A verified program, from `load`, `from_bytes` or `compile`. Any number of threads may call it at once."""

    limits: Limits
    """Those of each call that is given none."""

    def __init__(self, native: _native.Program) -> None:
        if not isinstance(native, _native.Program):
            raise TypeError("a program comes from `Program.load`, `Program.from_bytes` or `Program.compile`")
        self._native = native
        self._functions: dict[str, Callable[..., object]] = {}
        self.limits = Limits()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Program":
        """Reads an artifact that `tadka build --export` has written."""
        try:
            return cls.from_bytes(Path(path).read_bytes())
        except LoadError as error:
            raise LoadError(f"cannot load `{os.fspath(path)}`: {error}") from None

    @classmethod
    def from_bytes(cls, artifact: bytes | bytearray | memoryview) -> "Program":
        return cls(_native.Program.from_bytes(memoryview(artifact).tobytes()))

    @classmethod
    def compile(cls, source: str, exports: Iterable[str], path: str | os.PathLike[str] = "Main.curry") -> "Program":
        """Compiles a module, and exports these functions of it. Imports are looked for beside `path`."""
        return cls(_native.Program.compile(os.fspath(path), source, _strings(exports, "exports")))

    @property
    def exports(self) -> dict[str, str]:
        """The type of each export. An artifact of version 1 records none."""
        return dict(self._native.exports())

    @property
    def host_functions(self) -> dict[str, str]:
        """The type of each `external` operation that the program can reach, and Tadka does not have."""
        return dict(self._native.host_functions())

    def define(self, name: str, function: Callable[..., Term]) -> None:
        """Supplies `name external` to the calls that start later.

        An exception of the function is an `IOError` in Curry. If the program does not catch that, the exception itself
        comes out of the answers. Unless the declared result is an `IO` action, the function should have no effect.
        """
        if not callable(function):
            raise TypeError(f"the function for `{name}` is not callable")
        self._native.declare(name)
        self._functions = {**self._functions, name: function}

    def call(
        self,
        name: str,
        /,
        *arguments: Term,
        limits: Limits | None = None,
        order: Order = "dfs",
        input: str | bytes | None = None,
        argv: Iterable[str] = (),
        capture_output: bool = False,
    ) -> Answers:
        """Starts a call of an export, which does no work until an answer is asked for. An `IO` action has one answer.

        `input` is all of standard input, and `argv` is what `getArgs` gives. With `capture_output`, standard output and
        standard error are kept for `Answers.take_output` and `Answers.take_errors`.
        """
        if isinstance(input, str):
            input = input.encode()
        limits = self.limits if limits is None else limits
        native = self._native.call(name, arguments, limits, order, input, _strings(argv, "argv"), capture_output)
        return Answers(native, self._functions, prints=not capture_output)
