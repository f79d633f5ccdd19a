//! Esri's shapefile: shapes in `.shp`, and their attributes in `.dbf`.

use std::io::Cursor;
use std::path::Path;

use shapefile::dbase::{self, FieldValue};
use shapefile::{Shape, ShapeReader};
use shoal_text::{InputError, MAX_FILE_BYTES, read_bytes};

use super::code_page::CodePage;
use super::feature::{Feature, Geometry};
use crate::Declaration;
use crate::plane::{self, Point};

const HEADER_BYTES: usize = 100;

/// The file code, 9994.
pub(super) fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0, 0x27, 0x0a])
}

pub(super) fn read(
    bytes: &[u8],
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Vec<Feature>, InputError> {
    let damaged = |cause: &dyn std::fmt::Display| {
        InputError::new(path, format!("is damaged or cut short: {cause}"))
    };
    check_counts(bytes)
        .map_err(|record| damaged(&format_args!("shape {record} does not fit in the file")))?;
    let shapes = ShapeReader::new(Cursor::new(bytes))
        .and_then(ShapeReader::read)
        .map_err(|cause| damaged(&cause))?;
    let records = Declaration::path_beside(path, "dbf")
        .map(|table| attributes(&table, shapes.len(), warnings))
        .transpose()?;
    let mut features = Vec::new();
    for (index, shape) in shapes.iter().enumerate() {
        let Some(attributes) = records
            .as_ref()
            .map_or(Some(Vec::new()), |records| records[index].clone())
        else {
            continue;
        };
        let parts = parts(shape).ok_or_else(|| {
            InputError::new(
                path,
                "holds surfaces in three dimensions; export their footprints as polygons",
            )
        })?;
        features.extend(
            parts
                .into_iter()
                .enumerate()
                .map(|(part, geometry)| Feature {
                    heights: heights(shape, part),
                    number: index + 1,
                    geometry,
                    attributes: attributes.clone(),
                }),
        );
    }
    Ok(features)
}

/// Fails with the number of the first record whose counts cannot be true, before anything is allocated for them.
fn check_counts(bytes: &[u8]) -> Result<(), usize> {
    let word = |at: usize| bytes.get(at..)?.first_chunk().copied();
    let length = |at: usize| word(at).map(|word| 2 * u32::from_be_bytes(word) as usize);
    let count = |at: usize| word(at).map_or(usize::MAX, |word| u32::from_le_bytes(word) as usize);
    let end = length(24)
        .filter(|&end| end <= bytes.len())
        .ok_or(1_usize)?;
    let (mut start, mut record) = (HEADER_BYTES, 1);
    while start < end {
        let own = length(start + 4)
            .filter(|own| start + 8 + own <= end)
            .ok_or(record)?;
        let (parts, points) = match count(start + 8) {
            3 | 5 | 13 | 15 | 23 | 25 | 31 => (count(start + 44), count(start + 48)),
            8 | 18 | 28 => (0, count(start + 44)),
            _ => (0, 0),
        };
        let firsts = || {
            (0..parts)
                .map(|part| count(start + 52 + 4 * part))
                .chain([points])
        };
        if parts > own / 4 || points > own / 16 || !firsts().is_sorted_by(|a, b| a < b) {
            return Err(record);
        }
        (start, record) = (start + 8 + own, record + 1);
    }
    Ok(())
}

macro_rules! flat {
    ($points:expr) => {
        $points
            .iter()
            .map(|point| [point.x, point.y])
            .collect::<Vec<Point>>()
    };
}

fn parts(shape: &Shape) -> Option<Vec<Geometry>> {
    let points = |points: Vec<Point>| points.into_iter().map(Geometry::Point).collect();
    Some(match shape {
        Shape::NullShape => Vec::new(),
        Shape::Point(point) => points(flat!([point])),
        Shape::PointM(point) => points(flat!([point])),
        Shape::PointZ(point) => points(flat!([point])),
        Shape::Multipoint(all) => points(flat!(all.points())),
        Shape::MultipointM(all) => points(flat!(all.points())),
        Shape::MultipointZ(all) => points(flat!(all.points())),
        Shape::Polyline(all) => all
            .parts()
            .iter()
            .map(|part| Geometry::Line(flat!(part)))
            .collect(),
        Shape::PolylineM(all) => all
            .parts()
            .iter()
            .map(|part| Geometry::Line(flat!(part)))
            .collect(),
        Shape::PolylineZ(all) => all
            .parts()
            .iter()
            .map(|part| Geometry::Line(flat!(part)))
            .collect(),
        Shape::Polygon(all) => polygons(
            all.rings()
                .iter()
                .map(|ring| flat!(ring.points()))
                .collect(),
        ),
        Shape::PolygonM(all) => polygons(
            all.rings()
                .iter()
                .map(|ring| flat!(ring.points()))
                .collect(),
        ),
        Shape::PolygonZ(all) => polygons(
            all.rings()
                .iter()
                .map(|ring| flat!(ring.points()))
                .collect(),
        ),
        Shape::Multipatch(_) => return None,
    })
}

fn heights(shape: &Shape, part: usize) -> Vec<f64> {
    match shape {
        Shape::PointZ(point) => vec![point.z],
        Shape::MultipointZ(all) => vec![all.points()[part].z],
        Shape::PolylineZ(all) => all.parts()[part].iter().map(|point| point.z).collect(),
        _ => Vec::new(),
    }
}

/// Sorts rings into polygons by which lies in which, as writers do not all keep to the rule on direction.
fn polygons(mut rings: Vec<Vec<Point>>) -> Vec<Geometry> {
    rings.retain(|ring| !ring.is_empty());
    rings.sort_by(|a, b| plane::area(b).total_cmp(&plane::area(a)));
    let mut polygons: Vec<Vec<Vec<Point>>> = Vec::new();
    for ring in rings {
        // A hole may touch its outer ring at one point.
        let holds = |rings: &&mut Vec<Vec<Point>>| {
            let tried = || ring.iter().take(3);
            2 * tried()
                .filter(|&&point| {
                    plane::encloses(rings.iter().flat_map(|ring| plane::sides(ring)), point)
                })
                .count()
                > tried().count()
        };
        match polygons.iter_mut().find(holds) {
            Some(rings) => rings.push(ring),
            None => polygons.push(vec![ring]),
        }
    }
    polygons.into_iter().filter_map(Geometry::polygon).collect()
}

type Attributes = Vec<(String, String)>;

/// Those of each of `count` shapes; `None` for one that has been deleted.
fn attributes(
    path: &Path,
    count: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Option<Attributes>>, InputError> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    let damaged = |cause: &dyn std::fmt::Display| {
        InputError::new(path, format!("is damaged or cut short: {cause}"))
    };
    let size = |at: usize| {
        bytes
            .get(at..)?
            .first_chunk()
            .map(|&bytes| usize::from(u16::from_le_bytes(bytes)))
    };
    let (header, record) = size(8)
        .zip(size(10))
        .filter(|&(header, record)| header > 32 && record > 0)
        .ok_or_else(|| damaged(&"it has no header"))?;
    let rows = bytes
        .get(header..)
        .and_then(|rows| rows.get(..count * record))
        .ok_or_else(|| damaged(&"it has fewer rows than there are shapes"))?;
    let name = Declaration::beside(path, "cpg")?.map(|(_, name)| name);
    let (page, doubt) = CodePage::of(rows, name.as_deref(), bytes[29]);
    warnings.extend(doubt);
    let builder = dbase::ReaderBuilder::new()
        .with_encoding(dbase::encoding::EncodingRs::from(page.encoding()));
    let mut reader = builder
        .build(Cursor::new(&bytes[..]))
        .map_err(|cause| damaged(&cause))?;
    // The reader passes over deleted rows, whose shapes are still there.
    let mut records = reader.iter_records();
    let read = |row: &[u8]| {
        if row[0] == b'*' {
            return Ok(None);
        }
        let record = records
            .next()
            .ok_or_else(|| damaged(&"a row is missing"))?
            .map_err(|cause| damaged(&cause))?;
        let mut attributes: Attributes = record
            .into_iter()
            .filter_map(|(name, value)| Some((page.finish(name), page.finish(as_text(value)?))))
            .collect();
        attributes.sort();
        Ok(Some(attributes))
    };
    rows.chunks(record).map(read).collect()
}

fn as_text(value: FieldValue) -> Option<String> {
    match value {
        FieldValue::Character(text) => text,
        FieldValue::Numeric(number) => number.map(|number| number.to_string()),
        FieldValue::Float(number) => number.map(|number| number.to_string()),
        FieldValue::Integer(number) => Some(number.to_string()),
        FieldValue::Double(number) => Some(number.to_string()),
        FieldValue::Logical(flag) => flag.map(|flag| flag.to_string()),
        _ => None,
    }
}
