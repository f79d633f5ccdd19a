"""Callables and arrays as a case's fields."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shoal._errors import InputError

Array = tuple[tuple[int, ...], bytes]
Function = tuple[bool, bool, Callable[[float, float, float], float]]


def numbers(values: object, name: str) -> NDArray[np.float64]:
    """Real numbers, in which a masked value is NaN."""
    try:
        if np.iscomplexobj(values):  # type: ignore[arg-type]
            raise TypeError("they are complex")
        return np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{name}: expected an array of real numbers: {cause}") from None


def array(values: object, key: str) -> Array:
    converted = numbers(values, f"`{key}`")
    return converted.shape, converted.tobytes()


def _variables(callable_: Callable[..., Any], key: str) -> str:
    """Which of x, y and t it takes, in order: by their names, or else by their number."""
    try:
        parameters = list(inspect.signature(callable_).parameters.values())
    except ValueError:
        parameters = [inspect.Parameter("only", inspect.Parameter.POSITIONAL_ONLY)]
    if isinstance(callable_, np.ufunc):
        names = [""] * callable_.nin
    elif any(own.kind is own.VAR_POSITIONAL for own in parameters):
        names = ["x", "y"]
    else:
        positional = [own for own in parameters if own.kind < own.VAR_POSITIONAL]
        names = [own.name for own in positional if own.default is own.empty or own.name == "t"]
    if all(name in ("x", "y", "t") for name in names):
        return "".join(names)
    if len(names) > 3:
        raise InputError(f"`{key}`: a function takes x, y and t, or some of them")
    is_forcing = key.startswith(("boundary.", "sources.")) or key.endswith(".rate")
    return ["t" if is_forcing else "x", "xy", "xyt"][len(names) - 1]


def function(callable_: Callable[..., Any], key: str) -> Function:
    """It is given numbers, or arrays of one number if it will take only those."""
    variables = _variables(callable_, key)
    places = ["xyt".index(name) for name in variables]
    needs_arrays = False

    def at(*point: float) -> float:
        nonlocal needs_arrays
        if not needs_arrays:
            try:
                value = callable_(*[point[place] for place in places])
            except (TypeError, AttributeError, IndexError):
                needs_arrays = True
        if needs_arrays:
            value = callable_(*[np.array([point[place]]) for place in places])
        if type(value) is float:
            return value
        found = np.asarray(value)
        if found.size != 1 or found.dtype.kind not in "biuf":
            raise InputError(f"`{key}`: the function gave {value!r}, which is not a number")
        return float(found.item())

    return "x" in variables or "y" in variables, "t" in variables, at
