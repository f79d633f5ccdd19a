//! The keys of OGC GeoTIFF 1.1, which give an image's coordinate system.

use tiff_reader::Ifd;

use crate::crs::{Datum, NEW_ZEALAND_MAP_GRID, epsg_definition};
use crate::{Crs, Declaration};

const DIRECTORY: u16 = 34735;
const REALS: u16 = 34736;
const TEXTS: u16 = 34737;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const TO_WGS84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const AZIMUTH: u16 = 3094;
const SKEW: u16 = 3096;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const GRAD: u16 = 9105;
const USER_DEFINED: u16 = 32767;

/// PROJ's name for each parameter, and the keys that writers use for it.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088, 3095]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k_0", &[3092, 3093]),
];

pub(super) struct Keys<'a> {
    /// Each is a key, the tag that holds its value or 0, a count, and the value or its place.
    entries: &'a [[u16; 4]],
    reals: Vec<f64>,
    texts: &'a str,
}

impl<'a> Keys<'a> {
    pub(super) fn of(image: &'a Ifd) -> Self {
        let directory = image
            .tag(DIRECTORY)
            .and_then(|tag| tag.value.as_u16_slice())
            .unwrap_or_default();
        Self {
            entries: directory.as_chunks().0.get(1..).unwrap_or_default(),
            reals: image
                .tag(REALS)
                .and_then(|tag| tag.value.as_f64_vec())
                .unwrap_or_default(),
            texts: image
                .tag(TEXTS)
                .and_then(|tag| tag.value.as_str())
                .unwrap_or_default(),
        }
    }

    fn value(&self, key: u16, tag: u16) -> Option<u16> {
        self.entries
            .iter()
            .find(|entry| entry[..2] == [key, tag])
            .map(|entry| entry[3])
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.value(key, 0)
            .filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn real(&self, key: u16) -> Option<f64> {
        self.reals
            .get(usize::from(self.value(key, REALS)?))
            .copied()
    }

    pub(super) fn is_point_registered(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub(super) fn has_heights(&self) -> bool {
        self.value(VERTICAL_SYSTEM, 0).is_some()
    }

    pub(super) fn epsg(&self) -> Option<u16> {
        self.code(PROJECTED_SYSTEM)
    }

    pub(super) fn declaration(&self) -> Declaration {
        // ArcGIS writes a system that has no code as text.
        let of_esri = self
            .texts
            .split_once("ESRI PE String = ")
            .and_then(|(_, rest)| rest.split('|').next());
        let mut declared = match (of_esri.map(Declaration::of_system), self.epsg()) {
            (Some(declared), None) if matches!(declared.crs, Some(Ok(_))) => declared,
            (other, _) => Declaration {
                crs: self.system(),
                ..other.unwrap_or_default()
            },
        };
        if let Some(code) = self.code(VERTICAL_SYSTEM) {
            declared = declared.with_vertical_system(code);
        }
        let unit = self.code(VERTICAL_UNIT).map(|code| {
            unit(code).map_or(format!("EPSG unit {code}"), |(name, _)| name.to_owned())
        });
        Declaration {
            unit: unit.or(declared.unit),
            ..declared
        }
    }

    fn system(&self) -> Option<Result<Crs, String>> {
        let metres = self
            .code(LINEAR_UNIT)
            .and_then(unit)
            .map(|(_, metres)| metres)
            .or(self.real(LINEAR_UNIT_SIZE));
        let crs = match (self.code(MODEL_TYPE), self.epsg()) {
            (Some(2), _) => self
                .code(GEOGRAPHIC_SYSTEM)
                .and_then(|code| Crs::from_epsg(code).ok())
                .map_or_else(|| self.on_its_datum("+proj=longlat"), Ok),
            (_, Some(code)) => Crs::from_epsg(code),
            (Some(1), None) => self.own_projection(metres.unwrap_or(1.0)),
            _ if metres.is_some_and(|metres| metres != 1.0) => {
                Err("it has no projection".to_owned())
            }
            _ => return None,
        };
        Some(match metres {
            Some(metres @ 0.304..0.305) => crs
                .and_then(|crs| crs.with_unit(metres))
                .map_err(|cause| format!("its coordinates are in feet, but {cause}")),
            Some(metres) => crs.and_then(|crs| crs.with_unit(metres)),
            None => crs,
        })
    }

    /// A projection on the datum that the keys name, or with the shift that they give.
    fn on_its_datum(&self, projection: &str) -> Result<Crs, String> {
        let named = self
            .code(GEOGRAPHIC_SYSTEM)
            .and_then(|code| Crs::from_epsg(code).ok()?.datum());
        let cited = || {
            self.texts
                .split('|')
                .find_map(|part| Datum::named(part.trim().strip_prefix("Datum = ")?))
        };
        let datum = named
            .or(self.code(DATUM).and_then(Datum::of_code))
            .or_else(cited);
        let entry = self
            .entries
            .iter()
            .find(|entry| entry[..2] == [TO_WGS84, REALS]);
        let shift =
            entry.and_then(|entry| self.reals.get(entry[3].into()..)?.get(..entry[2].into()));
        let (ellipsoid, shift) = (
            self.ellipsoid(),
            shift.filter(|shift| [3, 7].contains(&shift.len())),
        );
        // The first of two shifts counts.
        let stated = shift.map(|shift| {
            format!(
                " +towgs84={}",
                Vec::from_iter(shift.iter().map(f64::to_string)).join(",")
            )
        });
        let crs = Crs::from_parameters(&format!(
            "{projection}{} {ellipsoid}",
            stated.unwrap_or_default()
        ))?;
        Ok(crs.on(datum, shift.is_some()))
    }

    fn ellipsoid(&self) -> String {
        // A datum's code is 2000 more than that of its system in degrees.
        let code = self
            .code(GEOGRAPHIC_SYSTEM)
            .or(self.code(DATUM).map(|code| code.saturating_sub(2000)));
        let known =
            code.and_then(|code| epsg_definition(code)?.proj4.strip_prefix("+proj=longlat"));
        match (
            known,
            self.real(SEMI_MAJOR_AXIS),
            self.real(INVERSE_FLATTENING),
        ) {
            (Some(known), ..) => known.to_owned(),
            (_, Some(a), Some(rf)) if rf > 0.0 => format!("+a={a} +rf={rf}"),
            (_, Some(a), _) => format!("+a={a} +b={}", self.real(SEMI_MINOR_AXIS).unwrap_or(a)),
            _ => "+datum=WGS84".to_owned(),
        }
    }

    /// A projection that is spelt out, in metres.
    fn own_projection(&self, metres: f64) -> Result<Crs, String> {
        let degrees = if self.code(ANGULAR_UNIT) == Some(GRAD) {
            0.9
        } else {
            1.0
        };
        let parameter = |name: &str| {
            PARAMETERS
                .iter()
                .find(|known| known.0 == name)?
                .1
                .iter()
                .find_map(|&key| self.real(key))
                .map(|value| {
                    if name.starts_with('l') {
                        degrees * value
                    } else {
                        value
                    }
                })
        };
        let latitude = parameter("lat_0").unwrap_or(0.0);
        let mut words = match (self.code(PROJECTION), self.code(METHOD)) {
            (Some(code @ 16001..=16060), _) => format!("+proj=utm +zone={}", code - 16000),
            (Some(code @ 16101..=16160), _) => format!("+proj=utm +south +zone={}", code - 16100),
            (_, Some(1)) => "+proj=tmerc".to_owned(),
            (_, Some(7)) => parameter("lat_1").map_or("+proj=merc".to_owned(), |parallel| {
                format!("+proj=merc +lat_ts={parallel}")
            }),
            (_, Some(8)) => "+proj=lcc".to_owned(),
            (_, Some(9)) => format!("+proj=lcc +lat_1={latitude}"),
            (_, Some(10)) => "+proj=laea".to_owned(),
            (_, Some(11)) => "+proj=aea".to_owned(),
            (_, Some(15)) => format!(
                "+proj=stere +lat_ts={latitude} +lat_0={}",
                90.0_f64.copysign(latitude)
            ),
            (_, Some(14)) => "+proj=stere".to_owned(),
            (_, Some(16)) => "+proj=sterea".to_owned(),
            (_, Some(18)) => "+proj=cass".to_owned(),
            (_, Some(22)) => "+proj=poly".to_owned(),
            (_, Some(26)) => return Crs::from_epsg(NEW_ZEALAND_MAP_GRID),
            (_, Some(27)) => "+proj=tmerc +axis=wsu".to_owned(),
            // Hotine's counts its eastings from the natural origin, and the other from the centre.
            (_, Some(method @ (3 | 9815))) => {
                let azimuth = self.real(AZIMUTH).unwrap_or(90.0);
                let (skew, centre) = (
                    self.real(SKEW).unwrap_or(azimuth),
                    parameter("lon_0").unwrap_or(0.0),
                );
                match (method, azimuth == 90.0 && skew == 90.0) {
                    (9815, true) => "+proj=somerc".to_owned(),
                    _ => format!(
                        "+proj=omerc +lonc={centre} +alpha={azimuth} +gamma={skew}{}",
                        if method == 3 { " +no_uoff" } else { "" }
                    ),
                }
            }
            _ => return Err("its projection is not one that Shoal knows".to_owned()),
        };
        for (name, _) in PARAMETERS {
            if let Some(value) = parameter(name).filter(|_| !words.contains(name)) {
                words += &format!(
                    " +{name}={}",
                    if name.starts_with(['x', 'y']) {
                        metres * value
                    } else {
                        value
                    }
                );
            }
        }
        self.on_its_datum(&words)
    }
}

/// A unit of length in the EPSG register: its name, and the metres in it.
fn unit(code: u16) -> Option<(&'static str, f64)> {
    Some(match code {
        9001 => ("m", 1.0),
        9002 => ("ft", 0.3048),
        9003 => ("ftUS", 1200.0 / 3937.0),
        1025 => ("mm", 0.001),
        1033 => ("cm", 0.01),
        9036 => ("km", 1000.0),
        _ => return None,
    })
}
