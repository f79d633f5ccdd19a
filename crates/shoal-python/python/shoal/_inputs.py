"""Cases and tables, in the plain forms that the native module takes."""

import datetime
import math
import os
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from shoal import _fields, _native
from shoal._errors import DICT_NAME, InputError

Case = str | os.PathLike[str] | Mapping[str, Any]
Table = tuple[str, list[tuple[str, bytes]] | None]

_MOST_LEVELS = 30


def table(given: Any, name: str) -> Table:
    """A path, or the columns of anything that has them by name."""
    if isinstance(given, str | os.PathLike):
        return os.fspath(given), None
    if isinstance(given, np.ndarray) and given.dtype.names is not None:
        labels = given.dtype.names
    elif hasattr(given, "keys"):
        labels = given.keys()
    else:
        raise InputError(f"{name}: expected a path, or a dict of arrays such as x, y and h")
    columns = {str(label): _fields.numbers(given[label], f"{name}: `{label}`") for label in labels}
    try:
        arrays = np.broadcast_arrays(*columns.values())
    except ValueError:
        shapes = ", ".join(f"`{label}` has {values.shape}" for label, values in columns.items())
        raise InputError(f"{name}: the shapes of its columns differ: {shapes}") from None
    return name, [(label, values.tobytes()) for label, values in zip(columns, arrays, strict=True)]


class Prepared:
    """A case's name, and a dict's keys with its arrays and functions set apart."""

    def __init__(self, case: Case) -> None:
        self.fields: list[_fields.Array | _fields.Function] = []
        self.keys: object = None
        if isinstance(case, Mapping):
            self.name, self.keys = DICT_NAME, self._plain(case, "", 0)
        elif isinstance(case, str | os.PathLike):
            self.name = os.fspath(case)
        else:
            raise InputError(f"a case is a name, a path or a dict, and not {type(case).__name__}")

    def _plain(self, value: Any, key: str, level: int) -> object:
        """The value as a case file could hold it."""
        if level > _MOST_LEVELS:
            raise InputError(f"`{key.split('.')[0]}` is nested too deeply, or holds itself")
        if isinstance(value, Mapping):
            prefix = f"{key}." if key else ""
            return {
                str(name): self._plain(own, f"{prefix}{name}", level + 1)
                for name, own in value.items()
                if own is not None
            }
        if isinstance(value, np.generic) or isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"`{key}`: expected a finite number, found `{value}`")
        if isinstance(value, int) and abs(value) > sys.float_info.max:
            raise InputError(f"`{key}`: the number is out of range")
        if isinstance(value, str | int | float):
            return value
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, datetime.date):
            return value.isoformat()
        is_list = isinstance(value, list | tuple) or hasattr(value, "__array__")
        if (is_list or callable(value)) and _native.takes_field(key):
            self.fields.append(
                _fields.array(value, key) if is_list else _fields.function(value, key)
            )
            return {"given": len(self.fields) - 1}
        if is_list:
            items = value if isinstance(value, list | tuple) else np.asarray(value)
            return [self._plain(item, key, level + 1) for item in items]
        raise InputError(f"`{key}`: a case cannot hold a {type(value).__name__} here")
