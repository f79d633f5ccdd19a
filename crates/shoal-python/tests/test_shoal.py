"""The installed package. SHOAL_BINARY names a Rust build of the command, to compare it with."""

import doctest
import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import numpy as np
import pytest
import shoal
from numpy.testing import assert_allclose, assert_array_equal

ROOT = Path(__file__).parents[3]
SCRIPT = Path(sysconfig.get_path("scripts"), "shoal")
POND = {"end_time": 1, "mesh": {"rectangle": {"x": [0, 4], "y": [0, 2], "cells": [4, 2]}}}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(program, *arguments):
    return subprocess.run(
        [program, *map(str, arguments)], capture_output=True, text=True, check=False
    )


def final_hash(case, time=0.5, **flags):
    simulation = shoal.Simulation(case, **flags)
    simulation.advance_to(time)
    return simulation.summary()["state_hash"]


@pytest.mark.filterwarnings("ignore::shoal.InputWarning")
@pytest.mark.parametrize("case", [ROOT / "tests/cases/town.toml", "lake-at-rest", "thacker"])
def test_every_way_in_gives_the_bits_of_the_rust_binary(case):
    programs = [SCRIPT, *filter(None, [os.environ.get("SHOAL_BINARY")])]
    flags = ["run", case, "--end-time", 0.5, "--json"]
    summaries = [json.loads(command(program, *flags).stdout) for program in programs]
    summaries.append(shoal.run(case, end_time=0.5, threads=1))
    assert {own["state_hash"] for own in summaries} == {final_hash(case, end_time=0.5)}
    assert summaries[0].keys() == summaries[-1].keys() == shoal.Simulation(case).summary().keys()


def test_formulas_callables_and_arrays_give_the_same_run():
    def case(bed, depth, rate):
        inlet = {"left": {"type": "discharge", "rate": rate}}
        return {**POND, "bed": {"elevation": bed}, "initial": {"depth": depth}, "boundary": inlet}

    def by_mask(x, y):
        depth = np.zeros(len(x))
        depth[x < 2] = 1
        return depth

    written = case("0.1 * x * y", "if(x < 2, 1, 0)", "2 * t")
    start = shoal.Simulation(written)
    for other in [
        case(lambda x, y: 0.1 * x * y, lambda x: 1 if x < 2 else 0, lambda t: 2 * t),
        case(lambda y, x: np.float64(0.1 * x * y), by_mask, lambda seconds: 2 * seconds),
        case(start.bed, start.depth, "2 * t"),
        case(np.asfortranarray(start.bed), start.depth.max(axis=1).astype(int), "2 * t"),
    ]:
        assert final_hash(other) == final_hash(written)


def test_arrays_follow_the_mesh_and_hold_the_water():
    noise = np.random.default_rng(1).uniform(1, 2, (16, 10))
    simulation = shoal.Simulation({**POND, "initial": {"depth": noise, "u": "y", "v": -1}})
    assert_array_equal(simulation.depth, noise)
    assert_allclose([simulation.u, simulation.v], [simulation.y, -np.ones((16, 10))], atol=1e-15)
    assert_allclose(np.floor(simulation.x.mean(axis=1)), np.arange(16) // 2 % 4)
    assert_allclose((simulation.weights * simulation.x).sum(), 16)
    before = simulation.depth
    simulation.advance_to(2)
    assert (simulation.time, simulation.end_time) == (2, 2)
    assert_array_equal(before, noise)
    assert_allclose(
        (simulation.weights * simulation.depth).sum(), (simulation.weights * noise).sum()
    )


def test_a_run_writes_its_folder_and_resumes():
    case = {**POND, "initial": {"depth": lambda x: 1 + 0.1 * x}, "output": {"every": 0.5}}
    shoal.run(case, out="out")
    later = shoal.run(case, Path("out"), resume=True, end_time=2)
    assert json.loads(Path("out/summary.json").read_text()) == later
    assert later["state_hash"] == final_hash(case, 2) and "volume error" in str(later)
    with pytest.raises(shoal.InputError, match="another case"):
        shoal.run({**case, "initial": {"depth": lambda x: 2 + x}}, "out", resume=True)


def test_a_file_raises_the_commands_message():
    Path("bad.toml").write_text("end_time = 1\nmesh.interval = { x = [0, 1], cels = 4 }\n")
    with pytest.raises(ValueError) as caught:
        shoal.Simulation("bad.toml")
    printed = command(SCRIPT, "run", "bad.toml")
    assert printed.returncode == 2
    assert printed.stderr.splitlines() == [
        f"error: {line}" for line in str(caught.value).splitlines()
    ]


@pytest.mark.parametrize(
    "more, flags, words",
    [
        ({"bed": {"maning": 1}}, {}, "^`bed.maning`: unknown key; did you mean `manning`"),
        ({"bed": {"elevation": np.ones((3, 3))}}, {}, r"the shape \(16, 10\)"),
        ({"bed": {"elevation": lambda x, y, t: t}}, {}, "cannot depend on `t`"),
        ({"bed": {"elevation": lambda x: None}}, {}, "gave None"),
        ({"bed": {"elevation": ["a"] * 16}}, {}, "real numbers"),
        ({"bed": {"elevation": np.ma.masked_all(16)}}, {}, "row 0 is not finite"),
        ({"initial": {"depth": -np.ones(16)}}, {}, "row 0 is negative"),
        ({"initial": {"depth": lambda x: -x}}, {}, "is negative"),
        ({"gravity": float("nan")}, {}, "`gravity`: expected a finite number"),
        ({"gravity": 10**400}, {}, "out of range"),
        ({"title": object()}, {}, "cannot hold a"),
        ({}, {"degree": 9}, "from 1 to 4"),
        ({}, {"degre": 2}, "--degree"),
        ({}, {"threads": 0}, "threads"),
        ({}, {"resume": "yes"}, "`resume` must be True or False"),
        ({}, {"resume": True, "overwrite": True}, "both resume and overwrite"),
    ],
)
def test_bad_input_names_its_cause(more, flags, words):
    with pytest.raises(shoal.InputError, match=words):
        shoal.Simulation({**POND, **more}, **flags)


def test_a_dict_keeps_its_order_and_its_lists_of_points():
    weir = {"type": "weir", "line": np.array([[2, 0], [2, 2]]), "crest": [3] * 16}
    case = {"constants": {"z": 2, "a": "z / 4"}, "initial": {"depth": "a"}}
    simulation = shoal.Simulation({**POND, **case, "structures": {"dam": weir}}, degree=np.int8(1))
    assert_array_equal(simulation.depth, 0.5)


def test_a_doubt_is_a_warning():
    with pytest.warns(shoal.InputWarning, match="^`bed.manning`: is 41"):
        shoal.Simulation({**POND, "bed": {"manning": 41}})


def test_a_failure_says_its_kind_place_and_time_and_keeps_the_last_step():
    rain = {"rain": lambda x, y, t: -1 if t > 0.3 and x > 3.9 else 0}
    simulation = shoal.Simulation({**POND, "initial": {"depth": 1}, "sources": rain})
    with pytest.raises(shoal.InputError, match="the rain is negative") as caught:
        simulation.advance_to(1)
    error = caught.value
    assert error.kind == "input" and error.place[0] > 3.9 and simulation.time <= 0.3 < error.time
    for time in [float("nan"), float("inf"), -1]:
        with pytest.raises(shoal.InputError):
            simulation.advance_to(time)


def test_a_callables_own_exception_comes_through():
    simulation = shoal.Simulation({**POND, "sources": {"rain": lambda t: 1 / (t < 0.3)}})
    with pytest.raises(ZeroDivisionError):
        simulation.advance_to(1)


def test_a_series_is_not_held_past_its_end():
    Path("rain.csv").write_text("t,rain\n0,1e-5\n2,1e-5\n")
    simulation = shoal.Simulation({**POND, "sources": {"rain": {"file": Path("rain.csv")}}})
    simulation.advance_to(2)
    with pytest.raises(shoal.InputError, match="rain.csv: the series ends at t = 2 s"):
        simulation.advance_to(3)


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C")
def test_stepping_frees_the_gil_and_heeds_ctrl_c():
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    simulation = shoal.Simulation("vortex", cells=16)
    for endless in [
        lambda: simulation.advance_to(1e9),
        lambda: shoal.run("vortex", cells=16, end_time=1e9),
        lambda: shoal.converge("vortex", cells=16, end_time=1e9),
    ]:
        # The timer's thread needs the GIL to send the signal.
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            endless()
    simulation.advance_to(simulation.time + 0.1)
    assert abs(simulation.summary()["volume_error"]) < 1e-12


def test_arrays_are_scored_as_files_are():
    def table(cells):
        x, y = np.meshgrid(
            *[
                (np.arange(n) + 0.5) * 20 / cells - half
                for n, half in [(cells, 10), (cells // 2, 5)]
            ]
        )
        swirl = 5 / (2 * np.pi) * np.exp(1 - (x - 0.5) ** 2 - y**2)
        return {"x": x, "y": y, "h": 1 - swirl**2 / 8 + 1 / cells**2, "t": 0.5}

    scored = shoal.score("vortex", [table(20), table(40)])
    assert_allclose([row["l2_h"] for row in scored["rows"]], np.sqrt(200) / [400, 1600])
    assert_allclose(scored["rows"][1]["rate"], 2)
    columns = np.column_stack([table(20)[name].ravel() for name in "xyh"])
    np.savetxt("a.csv", columns, header="x y h")
    assert shoal.score("vortex", "a.csv")["rows"][0]["l2_h"] == scored["rows"][0]["l2_h"]
    for tables, words in [
        ([{"x": [1], "y": [1], "area": [1]}], "table 1: has no column `h`"),
        ([{"x": [1, 2], "h": [1, 2, 3]}], "shapes"),
        ([7], "expected a path"),
        ([], "FILE"),
    ]:
        with pytest.raises(shoal.InputError, match=words):
            shoal.score("vortex", tables)


def test_converge_and_operators_give_the_commands_documents():
    printed = command(SCRIPT, "converge", "vortex", "--cells", 8, "--levels", 2, "--json").stdout
    assert shoal.converge("vortex", 2, cells=8) == json.loads(printed)
    own = shoal.operators(degree=3, nodes="lobatto")
    assert_allclose(own["q_r"] + own["q_r"].T, np.diag(own["b_r"]), atol=1e-14)
    assert_allclose(own["q_r"] @ own["r"] ** 3, 3 * own["weights"] * own["r"] ** 2, atol=1e-14)


def test_the_docs_run():
    assert doctest.testmod(shoal) == (0, 4)
    assert command(SCRIPT, "new", "river").returncode == 0
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL
    )
    assert len(blocks) == 3
    for block in blocks:
        assert command(sys.executable, "-c", block).returncode == 0, block
