"""Shallow water flow by high-order, entropy-stable discontinuous Galerkin methods.

A *case* is the path of a case file, a name from `shoal list`, or a dict with a case file's keys.
In a dict, a field may also be a function of x, y and t, or an array with a value at each node.

Keyword arguments are the command's flags: `degree=3` is `--degree 3`.

>>> dam = {
...     "mesh": {"interval": {"x": [0, 10], "cells": 50}},
...     "initial": {"depth": lambda x: 1 if x < 5 else 0},
... }
>>> simulation = Simulation(dam)
>>> simulation.advance_to(0.5)
>>> round(float((simulation.depth * simulation.weights).sum()), 12)
5.0
"""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shoal import _inputs, _native
from shoal._errors import Error, InputError, InputWarning, RunError
from shoal._inputs import Case, Prepared

__all__ = [
    "Answer",
    "Error",
    "InputError",
    "InputWarning",
    "RunError",
    "Simulation",
    "converge",
    "operators",
    "run",
    "score",
]
__version__: str = _native.VERSION


class Answer(dict[str, Any]):
    """The dict that a command gives with `--json`. It prints as the command does without."""

    text: str = ""

    def __str__(self) -> str:
        return self.text


def _answer(document: str, text: str) -> Answer:
    answer = Answer(json.loads(document))
    answer.text = text.rstrip()
    return answer


class Simulation:
    """A case that is stepped from Python, and writes no file.

    One `advance_to` the end gives the bits of `shoal run`; further stops change the steps.
    A dict needs no `end_time`.
    Each array is a read-only copy of shape (elements, nodes), with the elements in the mesh's order.
    """

    def __init__(self, case: Case, **flags: object) -> None:
        """Sets the case up. The flags are `degree`, `cells`, `scheme`, `threads` and the like."""
        if isinstance(case, Mapping) and "end_time" not in case:
            flags = {"end_time": 0, **flags}
        self._native = _native.Simulation(Prepared(case), flags)

    def advance_to(self, time: float) -> None:
        """Steps to this time, without the GIL. After Ctrl-C or an error, the last good step stands."""
        self._native.advance_to(time)

    def summary(self) -> Answer:
        """What `summary.json` would hold now."""
        return _answer(*self._native.summary())

    def _array(self, name: str) -> NDArray[np.float64]:
        nodes, values = self._native.array(name)
        return np.frombuffer(values, dtype=np.float64).reshape(-1, nodes)

    @property
    def time(self) -> float:
        """The time reached, in seconds."""
        return self._native.times()[0]

    @property
    def end_time(self) -> float:
        """The case's end time, or any later one that has been asked for."""
        return self._native.times()[1]

    @property
    def x(self) -> NDArray[np.float64]:
        """Each node's x."""
        return self._array("x")

    @property
    def y(self) -> NDArray[np.float64]:
        """Each node's y; 0 in 1D."""
        return self._array("y")

    @property
    def weights(self) -> NDArray[np.float64]:
        """The area, or length, that each node stands for: `(weights * depth).sum()` is the volume."""
        return self._array("weights")

    @property
    def bed(self) -> NDArray[np.float64]:
        """The bed's elevation."""
        return self._array("bed")

    @property
    def depth(self) -> NDArray[np.float64]:
        """The water's depth."""
        return self._array("depth")

    @property
    def u(self) -> NDArray[np.float64]:
        """The velocity along x; 0 where it is dry."""
        return self._array("u")

    @property
    def v(self) -> NDArray[np.float64]:
        """The velocity along y; 0 where it is dry."""
        return self._array("v")


def run(case: Case, out: str | os.PathLike[str] | None = None, **flags: object) -> Answer:
    """Does `shoal run`, and returns its summary.

    Without `out`, only a case file writes a folder. Ctrl-C leaves a checkpoint in it, from which
    `resume=True` goes on.
    """
    return _answer(*_native.run(Prepared(case), {"out": out, **flags}))


def converge(case: Case, levels: int = 3, **flags: object) -> Answer:
    """Does `shoal converge`: runs the case on ever finer meshes, and returns `rows` and `gauges`."""
    return _answer(*_native.converge(Prepared(case), {"levels": levels, **flags}))


def score(case: Case, tables: Iterable[Any], end_time: float | None = None) -> Answer:
    """Grades any solver's results against a case's exact solution, and returns `rows`.

    There is a table for each resolution: a path, a DataFrame, or a dict of arrays `x`, `y` (in 2D)
    and `h`, and optionally `area`, `hu`, `hv` and `t`. Their shapes need only broadcast together.
    `end_time` is their time; by default that in `t`, or else the case's.
    """
    is_one = isinstance(tables, str | os.PathLike | np.ndarray) or hasattr(tables, "keys")
    given = enumerate([tables] if is_one else tables, 1)
    plain = [_inputs.table(table, f"table {number}") for number, table in given]
    return _answer(*_native.score(Prepared(case), plain, {"end_time": end_time}))


def operators(degree: int, **flags: object) -> Answer:
    """Does `shoal operators`: one degree's nodes, weights and matrices, as arrays.

    The flags are `nodes`, `quadrature`, `interval`, `wide` and `shoreline`.
    """
    answer = _answer(*_native.operators({"degree": degree, **flags}))
    answer.update({name: np.array(own) for name, own in answer.items() if isinstance(own, list)})
    return answer
