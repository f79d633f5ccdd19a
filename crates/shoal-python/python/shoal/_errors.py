"""Exceptions and warnings, which carry the command's messages."""

import re
import warnings

DICT_NAME = "<dict>"

# A dict's lines are those of a text that its author never saw.
_PLACE_IN_DICT = re.compile(rf"^{DICT_NAME}(:\d+)*: (line \d+: )?", re.MULTILINE)


class Error(Exception):
    """Whatever Shoal refuses or cannot finish.

    Where the solver itself stopped, `kind` is "input", "unsound", "collapse" or "memory", and
    `place` and `time` say where and when, if they are known.
    """

    kind: str | None = None
    place: tuple[float, float] | None = None
    time: float | None = None


class InputError(Error, ValueError):
    """A fault in the case, its files or the arguments. The command would exit with 2."""


class RunError(Error, RuntimeError):
    """A run that failed. The command would exit with 1."""


class InputWarning(UserWarning):
    """A doubt about the case that does not stop it."""


def exception(
    is_input: bool,
    message: str,
    kind: str | None,
    place: tuple[float, float] | None,
    time: float | None,
) -> Error:
    error = (InputError if is_input else RunError)(_PLACE_IN_DICT.sub("", message))
    error.kind, error.place, error.time = kind, place, time
    return error


def warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(_PLACE_IN_DICT.sub("", message), InputWarning, stacklevel=3)
