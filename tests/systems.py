"""Compares Shoal's coordinates with PROJ's, for each way in which a file can name its system.

    python tests/systems.py target/release/shoal

Each map holds the metres east and north of a place, by its own coordinates. Under a tiny mesh at
that place, where PROJ puts it in the model's system, both must be near 0.
"""

import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np
import rasterio
from pyproj import CRS, Transformer

LIMIT = 10.0
LEAST_SHARE_READ = 0.9
CELLS = 5
CELL_METRES = 1000.0

# The file's system, the model's, and a longitude and latitude at which both are used.
PAIRS = [
    (4326, 27700, -1.5, 53.8),
    (27700, 32630, -2.2, 51.9),
    (27700, 3035, -0.1, 51.5),
    (29903, 2157, -6.3, 53.3),
    (29902, 32629, -8.5, 51.9),
    (23030, 25830, -3.7, 40.4),
    (23031, 25831, 2.2, 41.4),
    (23032, 25832, 9.5, 56.2),
    (4230, 32633, 14.3, 40.9),
    (3003, 6707, 11.3, 44.5),
    (3004, 32633, 16.9, 41.1),
    (27572, 2154, 2.3, 46.9),
    (27573, 2154, 4.8, 44.0),
    (31370, 3812, 4.4, 50.8),
    (28992, 25831, 4.9, 52.4),
    (4258, 28992, 5.9, 51.9),
    (31467, 25832, 9.2, 48.8),
    (31468, 25832, 11.6, 48.1),
    (2398, 25833, 12.4, 51.3),
    (21781, 2056, 7.4, 46.9),
    (4326, 2056, 8.5, 47.4),
    (31256, 25833, 16.4, 48.2),
    (31287, 3416, 13.0, 47.8),
    (5514, 25833, 14.4, 50.1),
    (23700, 25834, 19.0, 47.5),
    (4326, 3844, 26.1, 44.4),
    (2180, 32634, 21.0, 52.2),
    (2100, 32634, 23.7, 38.0),
    (2100, 2100, 23.0, 40.6),
    (3021, 3006, 18.1, 59.3),
    (2393, 3067, 25.5, 65.0),
    (20790, 3763, -9.1, 38.7),
    (28407, 32637, 37.6, 55.7),
    (2039, 32636, 34.8, 32.1),
    (22992, 32636, 31.2, 30.0),
    (26191, 32629, -7.6, 33.6),
    (21037, 32737, 36.8, -1.3),
    (26331, 32631, 3.4, 6.5),
    (2048, 32734, 18.5, -33.9),
    (24378, 32643, 77.2, 28.6),
    (24047, 32647, 100.5, 13.8),
    (3375, 32647, 101.7, 3.1),
    (3414, 32648, 103.8, 1.35),
    (3405, 32648, 105.8, 21.0),
    (3123, 32651, 121.0, 14.6),
    (2326, 32650, 114.2, 22.3),
    (3828, 3826, 121.5, 25.0),
    (5174, 5186, 127.0, 37.5),
    (30169, 6677, 139.7, 35.7),
    (4301, 32653, 135.5, 34.7),
    (20356, 7856, 151.2, -33.9),
    (28355, 7855, 145.0, -37.8),
    (20255, 28355, 147.3, -42.9),
    (3577, 7856, 153.0, -27.5),
    (27200, 2193, 174.8, -41.3),
    (4167, 2193, 172.6, -43.5),
    (2263, 32618, -74.0, 40.7),
    (2227, 6339, -122.4, 37.8),
    (26718, 26918, -75.2, 39.9),
    (32040, 6344, -95.4, 29.8),
    (5070, 26915, -90.1, 30.0),
    (3078, 26916, -85.7, 43.0),
    (4269, 3005, -123.1, 49.3),
    (2953, 32619, -66.6, 45.9),
    (3857, 32617, -80.2, 25.8),
    (6372, 32614, -99.1, 19.4),
    (21897, 3116, -74.1, 4.6),
    (24878, 32718, -77.0, -12.0),
    (29193, 31983, -46.6, -23.5),
    (22195, 5347, -58.4, -34.6),
    (3413, 32622, -51.7, 64.2),
    (3031, 32758, 166.7, -77.8),
]


class Site:
    """A small grid around a place, in a file's system."""

    def __init__(self, crs: CRS, x: float, y: float, latitude: float) -> None:
        self.crs = crs
        unit = crs.axis_info[0].unit_conversion_factor
        degree = 111_195.0
        self.metres = (
            (degree * np.cos(np.radians(latitude)), degree) if crs.is_geographic else (unit, unit)
        )
        self.step = CELL_METRES / self.metres[1]
        offsets = self.step * (np.arange(CELLS) - CELLS // 2)
        self.xs, self.ys = x + offsets, (y + offsets)[::-1]
        self.bands = np.array(
            np.meshgrid(self.metres[0] * (self.xs - x), self.metres[1] * (self.ys - y))
        )


def as_text(site: Site, folder: Path) -> list[str]:
    header = f"ncols {CELLS}\nnrows {CELLS}\nxllcenter {site.xs[0]}\nyllcenter {site.ys[-1]}\ncellsize {site.step}"
    for band in range(2):
        np.savetxt(folder / f"{band}.asc", site.bands[band], header=header, comments="")
    return [f'file = "{band}.asc"' for band in range(2)]


def by_code(site: Site, folder: Path) -> list[str]:
    return [f'{keys}, crs = "{site.crs.to_string()}"' for keys in as_text(site, folder)]


def by_prj(site: Site, folder: Path) -> list[str]:
    for band in range(2):
        (folder / f"{band}.prj").write_text(site.crs.to_wkt("WKT1_ESRI"))
    return as_text(site, folder)


def by_geotiff_keys(site: Site, folder: Path) -> list[str]:
    # Without the system's own code, GDAL spells its projection out.
    text = re.sub(r',AUTHORITY\["EPSG","\d+"\]\]$', "]", site.crs.to_wkt("WKT1_GDAL"))
    text = re.sub(r'^PROJCS\["[^"]*"', 'PROJCS["unnamed"', text)
    corner = (site.xs[0] - site.step / 2, site.ys[0] + site.step / 2)
    placement = rasterio.Affine(site.step, 0, corner[0], 0, -site.step, corner[1])
    with rasterio.open(
        folder / "a.tif", "w", "GTiff", CELLS, CELLS, 2, text, placement, "float64"
    ) as file:
        file.write(site.bands)
    return [f'file = "a.tif", band = {band + 1}' for band in range(2)]


def by_cf_attributes(site: Site, folder: Path) -> list[str]:
    with warnings.catch_warnings(action="ignore"):
        attributes = site.crs.to_cf()
    # CF has no names for some projections, which only the text can give.
    if "grid_mapping_name" in attributes:
        del attributes["crs_wkt"]
    units = (
        ["degrees_east", "degrees_north"]
        if site.crs.is_geographic
        else [site.crs.axis_info[0].unit_name] * 2
    )
    with netCDF4.Dataset(folder / "a.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createVariable("crs", "i4").setncatts(attributes)
        for name, values, unit in zip("xy", [site.xs, site.ys], units, strict=True):
            file.createDimension(name, CELLS)
            file.createVariable(name, "f8", (name,)).units = unit
            file[name][:] = values
        for band in range(2):
            file.createVariable(f"v{band}", "f8", ("y", "x")).grid_mapping = "crs"
            file[f"v{band}"][:] = site.bands[band]
    return [f'file = "a.nc", variable = "v{band}"' for band in range(2)]


Form = Callable[[Site, Path], list[str]]
FORMS: list[Form] = [by_code, by_prj, by_geotiff_keys, by_cf_attributes]


def miss(shoal: str, form: Form, pair: tuple[int, int, float, float]) -> float | str:
    """The metres by which Shoal differs from PROJ, or its refusal."""
    own, model, longitude, latitude = pair
    place = Transformer.from_crs(4326, own, always_xy=True).transform(longitude, latitude)
    x, y = Transformer.from_crs(own, model, always_xy=True).transform(*place)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        east, north = form(Site(CRS(own), place[0], place[1], latitude), folder)
        (folder / "case.toml").write_text(
            f'end_time = 1\ncrs = "EPSG:{model}"\nscheme.degree = 1\n'
            f"mesh.rectangle = {{ x = [{x}, {x + 0.01}], y = [{y}, {y + 0.01}], cells = [1, 1] }}\n"
            f'bed.elevation = {{ {east}, unit = "m" }}\ninitial.surface = {{ {north}, unit = "m" }}\n'
        )
        done = subprocess.run(
            [shoal, "check", folder / "case.toml", "--json"],
            capture_output=True,
            text=True,
            check=False,
        )
    if done.returncode == 2:
        return done.stderr.splitlines()[0]
    assert done.returncode == 0, done.stderr
    ranges = [read["range"] for read in json.loads(done.stdout)["inputs"] if read["range"]]
    return float(np.hypot(ranges[0][0], ranges[1][0]))


def main(shoal: str) -> None:
    faults = []
    for form in FORMS:
        misses = {pair[:2]: miss(shoal, form, pair) for pair in PAIRS}
        read = {pair: found for pair, found in misses.items() if isinstance(found, float)}
        print(
            f"{form.__name__}: {len(read)} of {len(PAIRS)} read, the worst within {max(read.values()):.1f} m"
        )
        for pair, found in misses.items():
            if pair not in read:
                print(f"  {pair} is refused: {found}")
        faults += [
            f"{form.__name__}: {pair} is {found:.0f} m out"
            for pair, found in read.items()
            if not found < LIMIT
        ]
        if len(read) < LEAST_SHARE_READ * len(PAIRS):
            faults.append(f"{form.__name__}: too few are read")
    assert not faults, "\n".join(faults)


if __name__ == "__main__":
    main(sys.argv[1])
