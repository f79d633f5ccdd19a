"""Reads what `shoal run` writes with the real VTK, GDAL and xugrid.

Usage: readback.py COMMAND...    the command that starts shoal, under mpirun or not
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio
import xugrid
from numpy.testing import assert_allclose
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

LAGRANGE_CURVE, LAGRANGE_TRIANGLE = 68, 69


def run(case: str, folder: Path, *flags: str) -> Path:
    """Runs a case file's text, and returns its output folder."""
    (folder / "case.toml").write_text(case)
    out = folder / "out"
    command = [*sys.argv[1:], "run", str(folder / "case.toml"), "--out", str(out), "--overwrite"]
    subprocess.run([*command, *flags], check=True, stdout=subprocess.DEVNULL)
    return out


def frames(out: Path) -> dict[float, Any]:
    """VTK's grid for each time in the series."""
    grids = {}
    for entry in ElementTree.parse(out / "fields.pvd").iter("DataSet"):
        reader = vtkXMLGenericDataObjectReader()
        reader.SetFileName(str(out / entry.attrib["file"]))
        reader.Update()
        grids[float(entry.attrib["timestep"])] = reader.GetOutput()
    return grids


def array(grid: Any, name: str) -> Any:
    return vtk_to_numpy(grid.GetPointData().GetArray(name))


def inside_cells(grid: Any, name: str) -> Any:
    """Rows of x, y and VTK's own interpolation, at a point of each cell that is no node."""
    values, rows = array(grid, name), []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        ids = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
        position, weights = [0.0] * 3, [0.0] * len(ids)
        cell.EvaluateLocation(reference(0), [0.17, 0.29, 0.0], position, weights)
        rows.append([*position[:2], np.dot(weights, values[ids])])
    return np.array(rows)


def fields_keep_the_solutions_order(folder: Path) -> None:
    meshes = [
        ("interval = { x = [0, 2], cells = 4 }", LAGRANGE_CURVE, 4),
        ("rectangle = { x = [0, 2], y = [0, 1], cells = [2, 2] }", LAGRANGE_TRIANGLE, 8),
    ]
    for mesh, cell_type, cells in meshes:
        for degree in range(1, 5):
            depth = f"2 + (0.4 * x - 0.7 * y)^{degree}"
            case = f'mesh.{mesh}\nbed.elevation = "x"\ninitial = {{ depth = "{depth}", u = 3 }}'
            [grid] = frames(run(case, folder, "--degree", str(degree), "--end-time", "0")).values()
            assert [grid.GetCellType(k) for k in range(grid.GetNumberOfCells())] == [
                cell_type
            ] * cells
            x, y, found = inside_cells(grid, "depth").T
            assert_allclose(found, 2 + (0.4 * x - 0.7 * y) ** degree, rtol=1e-11)
            assert_allclose(inside_cells(grid, "bed")[:, 2], x, rtol=1e-11)
            assert_allclose(array(grid, "velocity") - [3, 0, 0], 0, atol=1e-11)


def dry_land_is_plainly_dry(folder: Path) -> None:
    series = frames(run((Path(__file__).parent / "cases/flood.toml").read_text(), folder))
    assert list(series) == [0, 1, 2, 3, 4]
    for grid in series.values():
        depth, bed = array(grid, "depth"), array(grid, "bed")
        x = vtk_to_numpy(grid.GetPoints().GetData())[:, 0]
        assert depth.min() == 0 and depth.max() > 0.04
        assert (x > 11).any() and not depth[x > 11].any()
        assert not array(grid, "velocity")[depth == 0].any()
        assert (array(grid, "surface") == bed + depth).all()


def rasters_lie_where_the_mesh_does(folder: Path) -> None:
    """A still lake on a bed that tilts both ways, in a triangle with UTM coordinates."""
    case = """
        end_time = 1
        mesh.polygon.outline = [[500000, 4100000], [500200, 4100000], [500000, 4100100]]
        mesh.polygon.size = 25
        bed.elevation = "0.01 * (x - 500000) + 0.003 * (y - 4100000)"
        initial.surface = 1
        output = { raster_cell = 2, epsg = 32633, every = 1 }
    """
    out = run(case, folder)
    wet, dry, outside = (500031, 4100045), (500161, 4100005), (500151, 4100091)
    expected: dict[str, list[float]] = {
        "max_depth": [1 - 0.31 - 0.135, 0, -9999],
        "max_speed": [0, 0, -9999],
        "arrival_time": [0, -9999, -9999],
    }
    for name, values in expected.items():
        with rasterio.open(out / f"{name}.tif") as raster:
            assert tuple(raster.bounds) == (500000, 4100000, 500200, 4100100)
            assert (raster.res, raster.crs.to_epsg(), raster.nodata) == ((2, 2), 32633, -9999)
            assert_allclose(np.ravel(list(raster.sample([wet, dry, outside]))), values, atol=1e-6)


def ugrid_holds_the_water_and_its_place(folder: Path) -> None:
    """Across a resume: the second run adds to the first one's file."""
    case = """
        end_time = 1
        crs = "EPSG:32633"
        start = 2024-03-01T06:00:00+01:00
        mesh.rectangle = { x = [500000, 500200], y = [4100000, 4100100], cells = [8, 4] }
        bed.elevation = "0.01 * (x - 500000)"
        initial = { surface = 1.1, v = -0.5 }
        sources.rain = 1e-3
        output = { every = 0.5, netcdf = true }
    """
    out = run(case, folder)
    resume = ["run", str(folder / "case.toml"), "--out", str(out), "--resume", "--end-time", "2"]
    subprocess.run([*sys.argv[1:], *resume], check=True, capture_output=True)
    fields = xugrid.open_dataset(out / "fields.nc")
    grid, seconds = fields.ugrid.grid, np.arange(5) / 2
    assert (grid.n_face, grid.bounds) == (64, (500000, 4100000, 500200, 4100100))
    assert grid.crs.to_epsg() == 32633
    since = fields["time"].values - np.datetime64("2024-03-01T05:00")
    assert_allclose(since / np.timedelta64(1, "s"), seconds)
    volumes = fields["depth"].values @ grid.area
    assert_allclose(volumes - volumes[0], 20 * seconds, rtol=1e-10)
    assert_allclose(volumes[0], 0.5 * 110 * 1.1 * 100, rtol=2e-3)
    assert_allclose(fields["bed"].values, 0.01 * (grid.face_x - 500000), rtol=1e-9)
    first = fields.isel(time=0)
    is_wet = first["depth"].values > 0
    assert_allclose(first["surface"].values, np.where(is_wet, 1.1, fields["bed"].values))
    assert_allclose([first["u"].values, first["v"].values], [0 * is_wet, -0.5 * is_wet])


def a_system_without_a_code_is_kept_too(folder: Path) -> None:
    system = "+proj=tmerc +lat_0=50 +lon_0=7 +datum=WGS84"
    mesh = "mesh.rectangle = { x = [0, 9], y = [0, 9], cells = [1, 1] }"
    with rasterio.open(
        run(f'end_time = 1\ncrs = "{system}"\n{mesh}', folder) / "max_depth.tif"
    ) as raster:
        assert (raster.crs.to_dict()["proj"], raster.crs.to_dict()["lon_0"]) == ("tmerc", 7)


def a_huge_terrain_is_read_only_under_the_mesh(folder: Path) -> None:
    """A valley crosses 20,000 x 20,000 cells from corner to corner. Every tile away from it is rubbish."""
    side, tile = 20_000, 256
    layout = {"tiled": True, "compress": "deflate", "sparse_ok": True, "crs": "EPSG:32633"}
    place = rasterio.transform.from_origin(500_000, 4_120_000, 1, 1)
    size = {"width": side, "height": side, "count": 1, "dtype": "float32", "transform": place}
    far = [(k, k // 2) for k in range(12, 78)]
    with rasterio.open(folder / "dem.tif", "w", **size, **layout) as raster:
        for (row, column), window in raster.block_windows():
            if abs(row - column) <= 3 or (column, row) in far:
                raster.write(np.full((1, window.height, window.width), 7, "float32"), window=window)
    with rasterio.open(folder / "dem.tif") as raster, (folder / "dem.tif").open("r+b") as file:
        for column, row in far:
            file.seek(int(raster.get_tag_item(f"BLOCK_OFFSET_{column}_{row}", "TIFF", bidx=1)))
            file.write(b"rubbish")
    corners = [(0, 0), (tile, 0), (side, side - tile), (side, side), (side - tile, side), (0, tile)]
    outline = [[500_000 + x, 4_120_000 - y] for x, y in corners]
    case = f"mesh.polygon = {{ size = 150, outline = {outline} }}\nbed.elevation.file = 'dem.tif'"
    [grid] = frames(run(case, folder, "--end-time", "0")).values()
    assert (array(grid, "bed") == 7).all()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for check in [
        fields_keep_the_solutions_order,
        dry_land_is_plainly_dry,
        rasters_lie_where_the_mesh_does,
        ugrid_holds_the_water_and_its_place,
        a_system_without_a_code_is_kept_too,
        a_huge_terrain_is_read_only_under_the_mesh,
    ]:
        with tempfile.TemporaryDirectory() as scratch:
            check(Path(scratch))
        print(f"{check.__name__}: ok")
