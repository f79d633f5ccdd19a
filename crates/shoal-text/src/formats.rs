//! Formats that Shoal does not read, each with the way to one that it does.

use std::path::Path;

const RASTER: &str = "convert it with `gdal_translate FILE out.tif`";
const SHAPES: &str = "convert it with `ogr2ogr out.geojson FILE`";
const EITHER: &str = "convert a raster with `gdal_translate FILE out.tif`, or shapes with `ogr2ogr out.geojson FILE LAYER`";
const WEATHER: &str = "convert it with `cdo -f nc copy FILE out.nc`, or one map of it with `gdal_translate FILE out.tif`";
const POINTS: &str = "grid its ground points with `pdal translate FILE out.tif --writers.gdal.resolution=1`, or export them as text for `gdal_grid`";

/// How a file starts, what it then is, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 24] = [
    (
        b"PK\x03\x04",
        "a workbook or zip archive",
        "save it as CSV, or unpack it",
    ),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "save it as CSV"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it first"),
    (b"<VRTDataset", "a GDAL virtual raster (VRT)", RASTER),
    (b"<OGRVRTDataSource", "a GDAL virtual layer (VRT)", SHAPES),
    (b"EHFA_HEADER_TAG", "an Erdas Imagine raster (.img)", RASTER),
    (b"SQLite format", "a GeoPackage", EITHER),
    (b"GRIB\0", "a GRIB file", WEATHER),
    (b"\x0e\x03\x13\x01", "an HDF4 file", RASTER),
    (b"\0\0\0\x0cjP  ", "a JPEG 2000 image", RASTER),
    (b"\x89PNG", "a PNG image", RASTER),
    (b"\xff\xd8\xff", "a JPEG image", RASTER),
    (b"DSAA", "a Surfer grid", RASTER),
    (b"DSBB", "a Surfer grid", RASTER),
    (b"DSRB", "a Surfer grid", RASTER),
    (b"north:", "a GRASS ASCII grid", RASTER),
    (b"UHL1", "a DTED raster", RASTER),
    (b"LASF", "a LAS or LAZ point cloud", POINTS),
    (b"fgb\x03", "a FlatGeobuf file", SHAPES),
    (b"PAR1", "a Parquet file", SHAPES),
    (b"AC10", "an AutoCAD drawing (DWG)", SHAPES),
    (b"ZDSS", "a HEC-DSS file", "export its series as CSV"),
    (b"%PDF", "a PDF document", "copy its table into a CSV file"),
];

/// Formats that only their extension tells. Text is one of them only if it is marked `true`.
const EXTENSIONS: [(&str, bool, &str, &str); 14] = [
    ("flt", false, "an Esri float grid (.flt)", RASTER),
    (
        "bil bip bsq",
        false,
        "a raw raster (BIL, BIP or BSQ)",
        RASTER,
    ),
    (
        "hdr",
        true,
        "the header of a raw raster",
        "convert the raster beside it with `gdal_translate RASTER out.tif`",
    ),
    ("hgt", false, "an SRTM tile (.hgt)", RASTER),
    ("adf", false, "part of an ArcInfo grid", RASTER),
    (
        "img",
        false,
        "an Erdas Imagine or ENVI raster (.img)",
        RASTER,
    ),
    (
        "sdat rst ecw sid ers",
        false,
        "a SAGA, Idrisi, ECW, MrSID or ER Mapper raster",
        RASTER,
    ),
    ("grb grib grb2 grib2", false, "a GRIB file", WEATHER),
    ("vrt", true, "a GDAL virtual data set (VRT)", EITHER),
    ("dxf", true, "an AutoCAD drawing (DXF)", SHAPES),
    ("mif", true, "a MapInfo file", SHAPES),
    ("kml gml gpx osm", true, "XML, such as KML or GML", SHAPES),
    ("pbf", false, "an OpenStreetMap extract", SHAPES),
    (
        "dbf shx",
        false,
        "part of a shapefile",
        "give the .shp file, or convert a table with `ogr2ogr out.csv FILE`",
    ),
];

fn advice(path: &Path, name: &str, way: &str) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    format!("is {name}; {}", way.replace("FILE", &file))
}

/// What to say of a file that is in one of them.
pub(crate) fn unread(bytes: &[u8], path: &Path) -> Option<String> {
    if let [b'C', b'D', b'F', 1..=5, ..] | [0x89, b'H', b'D', b'F', ..] = bytes {
        return Some(
            "is a NetCDF or HDF file, which can give only terrain and weather on a grid".to_owned(),
        );
    }
    let start = &bytes[..bytes.len().min(4096)];
    let is_binary =
        start.contains(&0) || str::from_utf8(start).is_err_and(|fault| fault.error_len().is_some());
    // A table's first word may spell a signature of four letters.
    let is_word =
        |signature: &[u8]| signature.iter().all(u8::is_ascii_alphanumeric) && signature != b"DSAA";
    let signed = SIGNATURES
        .iter()
        .find(|(signature, ..)| start.starts_with(signature) && (is_binary || !is_word(signature)));
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let by_extension = || {
        EXTENSIONS.iter().find(|(own, is_text, ..)| {
            (*is_text || is_binary) && own.split(' ').any(|own| own == extension)
        })
    };
    let (name, way) = signed
        .map(|&(_, name, way)| (name, way))
        .or_else(|| by_extension().map(|&(.., name, way)| (name, way)))?;
    Some(advice(path, name, way))
}

/// The same for a folder, as a geodatabase and an ArcInfo grid are.
pub(crate) fn of_folder(path: &Path) -> String {
    let name = match path.extension().and_then(|extension| extension.to_str()) {
        Some("gdb") => "an Esri geodatabase",
        Some("zarr") => "a Zarr store",
        _ if path.join("hdr.adf").exists() => "an ArcInfo grid",
        _ => {
            return "cannot be read: it is a directory; name a file, or several as `tiles/*.tif`"
                .to_owned();
        }
    };
    advice(path, name, EITHER)
}

/// And for one that holds zero bytes, but is not known.
pub(crate) fn of_binary(path: &Path) -> String {
    advice(
        path,
        "not a text file, as it holds zero bytes, nor in a format that Shoal knows",
        &format!("if GDAL reads it, {EITHER}"),
    )
}
