"""Three real floods in ANUGA: the plain on a mesh of its own, the others on Shoal's."""

import argparse
import contextlib
import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cases import report, user_cpu

# ANUGA talks on standard output, from its import on.
with contextlib.redirect_stdout(sys.stderr):
    import anuga

Array = NDArray[np.float64]


@dataclass
class Run:
    elements: int
    steps: int
    seconds: float
    times: Array
    surfaces: Array  # by time and point


def evolve(
    domain: Any, points: Iterable[Iterable[float]], every: float, end: float, skips_dry: bool
) -> Run:
    domain.g = 9.81
    domain.set_low_froude(0)
    domain.set_store(False)
    if skips_dry:
        domain.set_compute_mode("unified")
        domain.set_use_active_set(True)
    cells = [domain.get_triangle_containing_point(list(point)) for point in points]
    times, surfaces, steps, start = [], [], 0, 0.0
    for time in domain.evolve(yieldstep=every, finaltime=end):
        start = start or user_cpu()  # the set-up ends with the yield at t = 0
        steps += domain.number_of_steps
        times.append(time)
        surfaces.append(domain.quantities["stage"].centroid_values[cells])
    return Run(len(domain), steps, user_cpu() - start, np.array(times), np.array(surfaces))


def on_given_mesh(args: argparse.Namespace, origin: Array, surface: float) -> Any:
    mesh = json.loads(args.mesh.read_text())
    vertices, triangles = np.array(mesh["vertices"]) - origin, np.array(mesh["triangles"])
    tags = dict.fromkeys(anuga.Domain(vertices, triangles).boundary, "wall")
    # ANUGA numbers an edge by the corner opposite it.
    tags |= {(element, (face + 2) % 3): "open" for element, face in mesh["open"]}
    domain = anuga.Domain(vertices, triangles, tags)
    domain.set_flow_algorithm(args.alg)
    domain.set_quantity("elevation", np.array(mesh["bed"]), location="centroids")
    domain.set_quantity("stage", np.maximum(mesh["bed"], surface), location="centroids")
    return domain


def plain(args: argparse.Namespace) -> tuple[Run, float]:
    domain = anuga.rectangular_cross_domain(args.cells, 2 * args.cells, 1000, 2000)
    domain.set_flow_algorithm(args.alg)
    domain.set_quantity("friction", 0.05)
    wall = anuga.Reflective_boundary(domain)
    domain.set_boundary(dict.fromkeys(domain.get_boundary_tags(), wall))
    inflow = np.loadtxt(args.data / "Test4BC.csv", delimiter=",", skiprows=1)
    side = 600 / args.cells
    breach = [[0, 1000 - side], [side, 1000 - side], [side, 1000 + side], [0, 1000 + side]]
    anuga.Inlet_operator(
        domain,
        anuga.Region(domain, polygon=breach),
        lambda t: np.interp(t, 60 * inflow[:, 0], inflow[:, 1]),
    )
    # A point may be a vertex, so it is read from both sides.
    points = np.array([(100, 1000), (200, 1000), (300, 1000), (400, 1000), (300, 1300)])
    nudge = np.array([1e-3, 2e-3])
    run = evolve(domain, [*(points - nudge), *(points + nudge)], 1800, 12600, True)
    depths = run.surfaces.reshape(-1, 2, len(points)).mean(axis=1)
    fine = np.loadtxt(args.data / "lisflood_dg2_5m_depth.csv", delimiter=",", skiprows=1)
    errors = [
        depths[abs(run.times - time).argmin()] - fine[abs(fine[:, 0] - time).argmin(), 2:7]
        for time in (5400, 12600)
    ]
    return run, float(np.abs(errors).max())


def merewether(args: argparse.Namespace) -> tuple[Run, float]:
    creek = np.array([382265.0, 6354280.0])
    domain = on_given_mesh(args, creek, -np.inf)
    road = np.loadtxt(args.data / "RoadPolygon.csv", delimiter=",") - creek
    manning = np.full(len(domain), 0.04)
    manning[anuga.inside_polygon(domain.centroid_coordinates, road)] = 0.02
    domain.set_quantity("friction", manning, location="centroids")
    domain.set_boundary(
        {"wall": anuga.Reflective_boundary(domain), "open": anuga.Transmissive_boundary(domain)}
    )
    anuga.Inlet_operator(domain, anuga.Region(domain, center=(0, 0), radius=10), 19.7)
    marks = np.loadtxt(args.data / "ObservationPoints.csv", delimiter=",", skiprows=1)
    run = evolve(domain, marks[:, :2] - creek, 5, args.end, True)
    return run, float(np.sqrt(np.mean((run.surfaces.max(axis=0) - marks[:, 4]) ** 2)))


def shinnecock(args: argparse.Namespace) -> tuple[Run, float]:
    domain = on_given_mesh(args, np.zeros(2), 0.0)
    domain.set_quantity("friction", 0.022)
    sea = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
        domain, lambda t: float(0.48 * np.tanh(t / 10800) * np.cos(1.405189025e-4 * t))
    )
    domain.set_boundary({"wall": anuga.Reflective_boundary(domain), "open": sea})
    run = evolve(domain, [(-3377.8, 22264.1)], 300, args.end, False)
    return run, float(run.surfaces[-1, 0])


def main() -> None:
    floods = {flood.__name__: flood for flood in (plain, merewether, shinnecock)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flood", choices=floods)
    parser.add_argument("data", type=Path, help="the folder of the flood's files")
    parser.add_argument("--alg", default="DE_ader2", choices=["DE0", "DE1", "DE2", "DE_ader2"])
    parser.add_argument("--cells", type=int, default=20, help="squares across the plain")
    parser.add_argument("--mesh", type=Path, help="the mesh and bed, as the benchmark writes them")
    parser.add_argument("--end", type=float, default=1000.0, help="seconds; not for the plain")
    args = parser.parse_args()
    with contextlib.redirect_stdout(sys.stderr):
        run, error = floods[args.flood](args)
    report(anuga.__version__, run.elements, run.steps, run.seconds, error)


if __name__ == "__main__":
    main()
