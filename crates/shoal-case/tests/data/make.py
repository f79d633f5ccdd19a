"""Remakes the files in this folder with GDAL, PROJ, libnetcdf and pyshp.

Every terrain is the plane z = 10 + 0.01 x + 0.02 y, in metres from a corner in UTM zone 18.
"""

import json
import os
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import rasterio
import shapefile
from pyproj import CRS, Transformer
from rasterio.enums import ColorInterp
from rasterio.transform import from_origin

UTM, CORNER, SIDE = "EPSG:32618", np.array([700_000.0, 4_520_000.0]), 200
FOOT = 1200 / 3937
ALBERS = "+proj=aea +lat_0=23.5 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=NAD83"
LAMBERT = "+proj=lcc +lat_0=38.5 +lon_0=-97.5 +lat_1=38.5 +lat_2=38.5 +R=6371229"


def moved(points: Any, crs: str) -> Any:
    """From metres beyond the corner."""
    x, y = (np.array(points) + CORNER).T
    return np.array(Transformer.from_crs(UTM, crs, always_xy=True).transform(x, y)).T


def plane(crs: str, count: int = 12) -> tuple[Any, Any, Any]:
    """Centres along x, centres along y from the north, and heights."""
    box = moved(
        [[-30, -30], [SIDE + 30, -30], [-30, SIDE + 30], [SIDE + 30, SIDE + 30]], crs
    )
    (west, south), (east, north) = box.min(0), box.max(0)
    x, y = np.linspace(west, east, count), np.linspace(north, south, count)
    e, n = Transformer.from_crs(crs, UTM, always_xy=True).transform(*np.meshgrid(x, y))
    return x, y, 10 + 0.01 * (e - CORNER[0]) + 0.02 * (n - CORNER[1])


def raster(name: str, x: Any, y: Any, bands: list[Any], **options: Any) -> Any:
    dx, dy = x[1] - x[0], y[0] - y[1]
    place = from_origin(x[0] - dx / 2, y[0] + dy / 2, dx, dy)
    size = {"width": len(x), "height": len(y), "count": len(bands)}
    file = rasterio.open(
        name, "w", **size, **{"dtype": "float32", "transform": place, **options}
    )
    file.write(np.array(bands))
    return file


def rasters() -> None:
    x, y, z = plane(UTM)
    for packing in ["zstd", "lerc", "lerc_zstd"]:
        raster(f"{packing}.tif", x, y, [z], crs=UTM, compress=packing).close()
    raster("bands.tif", x, y, [0 * z, z], crs=UTM, interleave="band").close()
    raster("world.tif", x, y, [z], profile="BASELINE", tfw="YES").close()
    Path("world.tif.aux.xml").unlink(missing_ok=True)
    with raster("aux.tif", x, y, [z * 200 - 100], crs=UTM, profile="BASELINE") as file:
        file.scales, file.offsets, file.units = [0.5], [50], ["cm"]

    # A void, under which the file holds rubbish.
    shown = np.full(z.shape, 255, np.uint8)
    shown[5, 5] = 0
    spoilt = np.where(shown > 0, z, 0)
    for name, is_internal in [("mask.tif", True), ("outer-mask.tif", False)]:
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal),
            raster(name, x, y, [spoilt], crs=UTM) as file,
        ):
            file.write_mask(shown)
    with raster("alpha.tif", x, y, [spoilt, shown], crs=UTM, alpha="YES") as file:
        file.colorinterp = [ColorInterp.gray, ColorInterp.alpha]
    voided = np.where(shown > 0, z, np.nan)
    raster("lerc-void.tif", x, y, [voided], crs=UTM, compress="lerc").close()

    for name, crs, unit in [
        ("degrees", "EPSG:4269", 1),
        ("mercator", "EPSG:3857", 1),
        ("feet", "EPSG:2263+6360", FOOT),
        ("albers", ALBERS, 1),
        ("depths", "EPSG:26918+5866", -1),
    ]:
        x, y, z = plane(crs.split("+")[0] or crs)
        raster(f"{name}.tif", x, y, [z / unit], crs=crs).close()
    x, y, z = plane("EPSG:2263")
    y = y[0] - (x[1] - x[0]) * np.arange(len(y))
    e, n = Transformer.from_crs("EPSG:2263", UTM, always_xy=True).transform(
        *np.meshgrid(x, y)
    )
    z = 10 + 0.01 * (e - CORNER[0]) + 0.02 * (n - CORNER[1])
    raster("feet.asc", x, y, [z / FOOT], driver="AAIGrid", significant_digits=8).close()
    Path("feet.prj").write_text(CRS("EPSG:2263+6360").to_wkt("WKT1_ESRI"))


def netcdf(name: str, kind: str, axes: dict[str, tuple[Any, str]]) -> Any:
    file = netCDF4.Dataset(name, "w", format=kind)
    for axis, (values, unit) in axes.items():
        file.createDimension(axis, None if "time" in axis else len(values))
        file.createVariable(axis, "f8", axis).units = unit
        file[axis][:] = values
    return file


def grids() -> None:
    x, y, z = plane("EPSG:4326")
    axes = {"lon": (x + 360, "degrees_east"), "lat": (y, "degrees_north")}
    with netcdf("packed-4.nc", "NETCDF4", axes) as file:
        depth = file.createVariable(
            "topo", "i2", ("lat", "lon"), zlib=True, fill_value=-32767
        )
        depth.setncatts(
            {"units": "ft", "positive": "down", "scale_factor": 1e-3, "add_offset": -42}
        )
        depth[:] = -z / 0.3048
    x, y, z = plane(LAMBERT)
    with netcdf(
        "lambert-3.nc", "NETCDF3_CLASSIC", {"x": (x / 1e3, "km"), "y": (y / 1e3, "km")}
    ) as file:
        mapping = {
            key: value
            for key, value in CRS(LAMBERT).to_cf().items()
            if key != "crs_wkt"
        }
        file.createVariable("crs", "i4").setncatts(mapping)
        for name, values in [("error", 0 * z), ("elevation", z)]:
            file.createVariable(name, "f4", ("x", "y")).grid_mapping = "crs"
            file[name][:] = values.T


def weather() -> None:
    """Round the globe, from 06:00 to 09:00. The pressure rises by 1 hPa a degree eastwards, within 90
    degrees of Greenwich, and by 2 hPa an hour."""
    lon, lat, hours = np.arange(0, 360, 30), np.array([60, 50, 40, 30]), np.arange(4)
    axes = {
        "valid_time": (1_088_454 + hours, "hours since 1900-01-01 00:00:00.0"),
        "latitude": (lat, "degrees_north"),
        "longitude": (lon, "degrees_east"),
    }
    hour, _, east = np.meshgrid(hours, lat, (lon + 180) % 360 - 180, indexing="ij")
    with netcdf("weather.nc", "NETCDF4", axes) as file:
        for name, unit, values in [
            ("u10", "m s**-1", 0 * hour),
            ("v10", "knots", 0 * hour + 36),
            ("msl", "hPa", 1000 + east + 2 * hour),
            ("tp", "m", np.array([0.5, 0.001, 0.004, 0.002])[hour]),
            ("prate", "kg m-2 s-1", 1e-3 * hour),
            ("holed", "mm/h", np.where(hour == 2, np.nan, 1)),
        ]:
            file.createVariable(name, "f4", tuple(axes), zlib=True).units = unit
            file[name][:] = values


def square(low: float, high: float, crs: str) -> Any:
    return moved(
        [[low, low], [low, high], [high, high], [high, low], [low, low]], crs
    ).tolist()


def shapes() -> None:
    rings = [square(0, SIDE, "EPSG:4326"), square(20, 40, "EPSG:4326")]
    Path("site.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": rings})
    )
    feet = "EPSG:2263"
    with shapefile.Writer("houses", encoding="cp1252") as file:
        file.field("USE", "C", 8)
        for use, low, high in [
            ("café", 60, 80),
            ("shed", 90, 100),
            ("café", 190, 210),
            ("café", 300, 320),
        ]:
            file.polyz([[[*point, 5] for point in square(low, high, feet)]])
            file.record(use)
        file.polyz(
            [
                [[*point, 5] for point in ring]
                for ring in [square(120, 160, feet), square(130, 150, feet)[::-1]]
            ]
        )
        file.record("court")
    Path("houses.prj").write_text(CRS(feet).to_wkt("WKT1_ESRI"))
    with shapefile.Writer("stations") as file:
        file.field("NAME", "C", 12)
        for name, place in [("Quai d'été", [50, 100]), ("far", [5000, 0])]:
            file.point(*moved([place], "EPSG:4269")[0])
            file.record(name)
    Path("stations.prj").write_text(CRS("EPSG:4269").to_wkt("WKT1_ESRI"))


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    rasters()
    grids()
    weather()
    shapes()
    for index in Path().glob("*.shx"):
        index.unlink()
