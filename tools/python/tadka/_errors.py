"""The exceptions. The native module raises them by name."""


class Error(Exception):
    """The base of all that Tadka raises."""


class LoadError(Error):
    """The source has errors, or the artifact does not pass the verifier."""


class CallError(Error, TypeError):
    """There is no such export, or the arguments do not fit its type."""


class CurryError(Error):
    """The program raised an error and did not catch it."""


class LimitError(Error):
    """The heap, the stack, the steps, the time or the captured output has reached its limit."""


class CancelledError(Error):
    """`Answers.cancel` has ended the call."""


class ExitError(Error):
    """The program called `exitWith`."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code

    def __str__(self) -> str:
        return f"the program ended with code {self.code}"
