"""From Python's arguments to a command's."""

import datetime
import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shoal import _fields
from shoal._errors import DICT_NAME, InputError

Case = str | os.PathLike[str] | Mapping[str, Any]

# The keys under which a list is a field's values, and not points or ranges.
_FIELD_KEYS = {
    *("elevation", "manning", "depth", "surface", "u", "v", "value", "rate", "crest"),
    *("rain", "infiltration", "pressure", "conductivity", "suction", "deficit"),
}
_SECTIONS_WITH_FIELDS = ("bed.", "initial.", "boundary.", "sources.", "structures.", "exact.")
_MOST_LEVELS = 30


@dataclass
class Call:
    """A command, with what it would otherwise read from files."""

    arguments: list[str]
    case: str | None = None
    fields: list[_fields.Array | _fields.Function] = field(default_factory=list)
    tables: list[tuple[str, list[tuple[str, bytes]]]] = field(default_factory=list)
    threads: int | None = None

    def add_flags(self, flags: Mapping[str, object]) -> None:
        """`end_time=5` is `--end-time 5`, and `threads` is kept apart."""
        for name, value in flags.items():
            flag = "--" + name.replace("_", "-")
            if name == "threads" and value is not None:
                if not isinstance(value, int | np.integer) or not 1 <= value <= 1024:
                    raise InputError("`threads` must be a whole number from 1 to 1024")
                self.threads = int(value)
            elif value is True:
                self.arguments.append(flag)
            elif value is not None and value is not False:
                self.arguments.append(
                    f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}"
                )

    def add_case(self, case: Case) -> None:
        """After the flags: what follows is no flag, whatever it starts with."""
        if isinstance(case, Mapping):
            self.case = json.dumps(self._plain(case, "", 0))
            case = DICT_NAME
        elif not isinstance(case, str | os.PathLike):
            raise InputError(f"a case is a name, a path or a dict, and not {type(case).__name__}")
        self.arguments += ["--", os.fspath(case)]

    def add_table(self, table: Any) -> None:
        """A path, or anything that has columns by name."""
        name = f"table {len(self.tables) + 1}"
        if isinstance(table, str | os.PathLike):
            self.arguments.append(os.fspath(table))
            return
        labels = (
            table.dtype.names
            if isinstance(table, np.ndarray)
            else table.keys()
            if hasattr(table, "keys")
            else None
        )
        if labels is None:
            raise InputError(f"{name}: expected a path, or a dict of arrays such as x, y and h")
        columns = {
            str(label): _fields.numbers(table[label], f"{name}: `{label}`") for label in labels
        }
        try:
            arrays = np.broadcast_arrays(*columns.values())
        except ValueError:
            shapes = ", ".join(f"`{label}` has {values.shape}" for label, values in columns.items())
            raise InputError(f"{name}: the shapes of its columns differ: {shapes}") from None
        self.tables.append(
            (
                name,
                [(label, values.tobytes()) for label, values in zip(columns, arrays, strict=True)],
            )
        )
        self.arguments.append(name)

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
        if isinstance(value, str | int | float):
            return value
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, datetime.date):
            return value.isoformat()
        is_list = isinstance(value, list | tuple) or hasattr(value, "__array__")
        is_field = key.startswith(_SECTIONS_WITH_FIELDS) and key.rsplit(".", 1)[-1] in _FIELD_KEYS
        if is_field and (is_list or callable(value)):
            self.fields.append(
                _fields.array(value, key) if is_list else _fields.function(value, key)
            )
            return {"given": len(self.fields) - 1}
        if is_list:
            items = value if isinstance(value, list | tuple) else np.asarray(value)
            return [self._plain(item, key, level + 1) for item in items]
        raise InputError(f"`{key}`: a case cannot hold a {type(value).__name__} here")
