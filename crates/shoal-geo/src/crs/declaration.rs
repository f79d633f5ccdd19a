//! What a file says of its own coordinates and values.

use std::path::{Path, PathBuf};

use shoal_text::{InputError, Table, Unit, decode, quoted, read_bytes};

use super::{Crs, wkt};

/// The largest file of notes beside another, which may hold histograms and tables.
const MAX_SIDECAR_BYTES: u64 = 64 << 20;

/// What a file says of its own coordinates and values. Nothing has been converted by it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Declaration {
    /// Its coordinate system, or why that cannot be used.
    pub crs: Option<Result<Crs, String>>,
    /// The metres in the unit of its coordinates, if it gives that apart from their system.
    pub plan_unit: Option<f64>,
    /// Whether it is of a kind that is usually in degrees, though it does not say so.
    pub suggests_degrees: bool,
    /// The unit of its values.
    pub unit: Option<String>,
    /// Whether that is only the end of a column's name, which may be chance.
    pub is_unit_doubtful: bool,
    /// What might bear on that unit, but was not understood.
    pub doubts: Vec<String>,
    /// Whether its heights count downwards.
    pub is_downward: bool,
}

impl Declaration {
    /// From the name of a coordinate system, which may have one for heights too.
    pub fn of_system(text: &str) -> Self {
        let crs = Crs::parse(text);
        let described = crs
            .as_ref()
            .ok()
            .and_then(Crs::wkt)
            .filter(|_| !text.contains('['));
        let (unit, is_downward) = wkt::heights(described.unwrap_or(text));
        let vertical = text
            .rsplit_once('+')
            .and_then(|(_, code)| code.parse().ok());
        let declared = Self {
            crs: Some(crs),
            unit,
            is_downward,
            ..Self::default()
        };
        vertical.map_or(declared.clone(), |code| declared.with_vertical_system(code))
    }

    /// Takes the unit and the direction of a system of heights in the EPSG register.
    pub(crate) fn with_vertical_system(mut self, code: u16) -> Self {
        self.unit = match code {
            5702 | 6358..=6360 | 8052 | 8053 => Some("ftUS".to_owned()),
            5614 | 5754 | 6130..=6132 | 8050 | 8051 | 8228 | 8897 => Some("ft".to_owned()),
            _ => Some("m".to_owned()),
        };
        self.is_downward = matches!(code, 5336 | 5612 | 5614 | 5706 | 5715 | 5734 | 5739 | 5789 | 5831 | 5861..=5867 | 5873 | 6357..=6359 | 7976 | 8051 | 8053 | 8358 | 8378 | 8897 | 9287 | 9288 | 9672 | 10150 | 10151 | 10349 | 10364 | 10370..=10379 | 10547..=10552 | 10649 | 10650 | 10678);
        self
    }

    /// From the headings of a table's columns of `x` and `y`.
    pub fn of_columns(table: &Table, columns: [usize; 2]) -> Result<Self, InputError> {
        let is_angle = |column: usize| {
            let label = table.label(column).to_lowercase();
            let mut words = label.split(|c: char| !c.is_alphabetic() && c != '°');
            words.any(|word| {
                ["lon", "long", "longitude", "lat", "latitude", "°"].contains(&word)
                    || word.starts_with("deg")
            })
        };
        if columns.into_iter().all(is_angle) {
            return Ok(Self {
                crs: Some(Ok(Crs::wgs84())),
                ..Self::default()
            });
        }
        let metres = |column: usize| {
            let length = |unit: &str| Unit::parse(unit)?.factor_to(Unit::METRE);
            match table.unit(column).filter(|&unit| unit != "-") {
                None => Ok(table.unit_in_name(column).as_deref().and_then(length)),
                Some(unit) => length(unit).map(Some).ok_or_else(|| {
                    table.error(format!("the unit {} of the coordinates is not known; write (m), (ft) or (km), or leave it out", quoted(unit)))
                }),
            }
        };
        match (metres(columns[0])?, metres(columns[1])?) {
            (Some(x), Some(y)) if x != y => Err(table.error("its x and y are in different units")),
            (x, y) => Ok(Self {
                plan_unit: x.or(y),
                ..Self::default()
            }),
        }
    }

    /// Adds the unit in the heading of a table's column of values.
    #[must_use]
    pub fn with_values(mut self, table: &Table, column: usize) -> Self {
        let stated = table.unit(column).map(str::to_owned);
        let of_length = table.stated_unit(column, &|unit| unit.factor_to(Unit::METRE).is_some());
        let (of_length, doubts) = of_length.map_or_else(
            |fault| (None, vec![fault.to_string()]),
            |found| (found.unit, found.doubts),
        );
        self.doubts = doubts;
        if let Some(unit) = stated.clone().or(table.unit_in_name(column)).or(of_length) {
            (self.unit, self.is_unit_doubtful) = (Some(unit), stated.is_none());
        }
        self
    }

    /// From the `.prj` file beside a file, if there is one.
    pub(crate) fn in_prj_beside(path: &Path) -> Result<Option<Self>, InputError> {
        let Some((_, text)) = Self::beside(path, "prj")? else {
            return Ok(None);
        };
        Ok(Some(
            if text.contains('[') || text.contains([':', '+']) && text.trim().lines().count() == 1 {
                Self::of_system(&text)
            } else {
                Self::of_keywords(&text)
            },
        ))
    }

    /// The path of the file with another extension, in either case, if there is one.
    pub(crate) fn path_beside(path: &Path, extension: &str) -> Option<PathBuf> {
        let paths = [extension.to_owned(), extension.to_uppercase()]
            .map(|extension| path.with_extension(extension));
        paths.into_iter().find(|other| {
            other != path
                && other
                    .metadata()
                    .is_ok_and(|file| file.is_file() && file.len() > 0)
        })
    }

    /// Its path and its text.
    pub(crate) fn beside(
        path: &Path,
        extension: &str,
    ) -> Result<Option<(PathBuf, String)>, InputError> {
        let read = |path: PathBuf| {
            let text = decode(&read_bytes(&path, MAX_SIDECAR_BYTES)?, &path)?.into_owned();
            Ok((path, text))
        };
        Self::path_beside(path, extension).map(read).transpose()
    }

    /// ArcInfo's older form, of lines such as `Zone 56`. Only UTM and degrees are understood.
    fn of_keywords(text: &str) -> Self {
        let text = text.to_uppercase();
        let value = |key: &str| {
            text.lines()
                .find_map(|line| Some(line.trim().strip_prefix(key)?.trim()))
        };
        let number = |key| value(key).and_then(|value| value.parse::<f64>().ok());
        let datum = match value("DATUM") {
            Some("NAD27") => Some("+datum=NAD27"),
            Some("WGS84" | "NAD83" | "GDA94" | "GDA2020" | "ETRS89") => Some("+datum=WGS84"),
            _ => None,
        };
        let in_feet = value("UNITS") == Some("FEET");
        let crs = match (value("PROJECTION"), number("ZONE"), datum) {
            (Some("GEOGRAPHIC"), _, Some(datum)) => {
                Crs::from_parameters(&format!("+proj=longlat {datum}"))
            }
            (Some("UTM"), Some(zone), Some(datum)) if !in_feet => {
                let is_south = zone < 0.0 || number("YSHIFT") == Some(1e7);
                match value("DATUM") {
                    Some("WGS84") if (1.0..=60.0).contains(&zone.abs()) => {
                        Crs::from_epsg(if is_south { 32700 } else { 32600 } + zone.abs() as u16)
                    }
                    _ => Crs::from_parameters(&format!(
                        "+proj=utm +zone={} {datum}{}",
                        zone.abs(),
                        if is_south { " +south" } else { "" }
                    )),
                }
            }
            _ if in_feet => {
                Err("its .prj file gives a system in feet that is not understood".to_owned())
            }
            _ => Err("its .prj file is not understood".to_owned()),
        };
        let unit = value("ZUNITS")
            .filter(|unit| !["NO", "NONE"].contains(unit))
            .map(str::to_lowercase);
        Self {
            crs: Some(crs),
            unit,
            ..Self::default()
        }
    }
}
