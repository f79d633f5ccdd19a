//! One coordinate system. The projections are proj4rs's.

use std::fmt;
use std::sync::Arc;

use proj4rs::Proj;
use shoal_text::quoted;

use super::wkt;
use crate::plane::{Bounds, Point};

/// Datums that proj4rs would shift by grids, which are not at hand, and their mean shifts instead.
const GRIDLESS: [(&str, &str); 3] = [
    ("+datum=NAD27", "+ellps=clrk66 +towgs84=-8,160,176"),
    (
        "+datum=potsdam",
        "+ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
    ),
    (
        "+datum=nzgd49",
        "+ellps=intl +towgs84=59.47,-5.04,187.44,0.47,-0.1,1.024,-4.5993",
    ),
];

/// A system of coordinates on the Earth. East or longitude always comes first.
#[derive(Clone)]
pub struct Crs(Arc<System>);

struct System {
    projection: Proj,
    parameters: String,
    name: String,
    epsg: Option<u16>,
    wkt: Option<String>,
}

impl Crs {
    /// From `EPSG:32756`, an OGC URN, a PROJ string, or well-known text as OGC or Esri write it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.contains('[') {
            return match wkt::read(text)? {
                (_, _, Some(code)) if Self::from_epsg(code).is_ok() => Self::from_epsg(code),
                (parameters, name, _) => Self::new(&parameters, name, None, Some(text)),
            };
        }
        if text.contains("+proj=") {
            return Self::from_parameters(text);
        }
        let name = text.to_uppercase();
        if ["CRS84", "WGS84", "WGS 84"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            return Ok(Self::wgs84());
        }
        // A system of heights may follow a plus.
        let code = name
            .split('+')
            .next()
            .and_then(|plan| plan.rsplit([':', '/', ' ']).next()?.parse().ok());
        match code.filter(|_| name.contains("EPSG") || name.parse::<u16>().is_ok()) {
            Some(code) => Self::from_epsg(code),
            None => Err(format!(
                "{} is not a coordinate system; write one as \"EPSG:32756\", a PROJ string or WKT",
                quoted(text)
            )),
        }
    }

    /// By its code in the EPSG register.
    pub fn from_epsg(code: u16) -> Result<Self, String> {
        let known = wkt::epsg_definition(code).ok_or_else(|| format!("EPSG:{code} is not known; give its PROJ string, which `projinfo EPSG:{code}` prints"))?;
        Self::new(
            known.proj4,
            format!("EPSG:{code}"),
            Some(code),
            Some(known.wkt),
        )
    }

    pub(crate) fn from_parameters(parameters: &str) -> Result<Self, String> {
        let projection = parameters
            .split_whitespace()
            .find(|word| word.starts_with("+proj="));
        Self::new(
            parameters,
            quoted(projection.unwrap_or_default()),
            None,
            None,
        )
    }

    /// Longitude and latitude.
    pub fn wgs84() -> Self {
        Self::from_epsg(4326).expect("WGS 84 is in the register")
    }

    fn new(
        parameters: &str,
        name: String,
        epsg: Option<u16>,
        wkt: Option<&str>,
    ) -> Result<Self, String> {
        let words = parameters
            .split_whitespace()
            .filter(|word| !word.starts_with("+nadgrids=") || word.ends_with("=@null"));
        let words = words.map(|word| {
            GRIDLESS
                .iter()
                .find(|(datum, _)| *datum == word)
                .map_or(word, |(_, shift)| shift)
        });
        let parameters = words.collect::<Vec<_>>().join(" ");
        let projection = Proj::from_proj_string(&parameters)
            .map_err(|cause| format!("{name} cannot be used: {cause}"))?;
        if projection.is_geocent() || !projection.has_inverse() {
            return Err(format!("{name} is not a system for maps"));
        }
        Ok(Self(Arc::new(System {
            projection,
            parameters,
            name,
            epsg,
            wkt: wkt.map(str::to_owned),
        })))
    }

    /// The same with another unit of length, of so many metres.
    pub(crate) fn with_unit(&self, metres: f64) -> Result<Self, String> {
        if self
            .unit()
            .is_none_or(|own| (own / metres - 1.0).abs() < 1e-9)
        {
            return Ok(self.clone());
        }
        let words = self
            .0
            .parameters
            .split(' ')
            .filter(|word| !word.starts_with("+units=") && !word.starts_with("+to_meter="));
        let parameters = format!("{} +to_meter={metres}", words.collect::<Vec<_>>().join(" "));
        Self::new(
            &parameters,
            format!("{self} in units of {metres} m"),
            None,
            None,
        )
    }

    /// The UTM zone that holds the middle of a box in this system.
    pub fn utm_around(&self, [low, high]: [[f64; 2]; 2]) -> Option<Self> {
        let [longitude, latitude] = self.to_degrees([0, 1].map(|k| 0.5 * (low[k] + high[k])))?;
        let zone = 1 + ((longitude + 180.0).rem_euclid(360.0) / 6.0) as u16;
        Self::from_epsg(if latitude < 0.0 { 32700 } else { 32600 } + zone).ok()
    }

    /// Its EPSG code, if it was given by one.
    pub fn epsg(&self) -> Option<u16> {
        self.0.epsg
    }

    /// Its well-known text, unless it was given as parameters.
    pub fn wkt(&self) -> Option<&str> {
        self.0.wkt.as_deref()
    }

    /// Its PROJ string.
    pub fn parameters(&self) -> &str {
        &self.0.parameters
    }

    /// The metres in its unit of length; `None` if it is in degrees.
    pub fn unit(&self) -> Option<f64> {
        (!self.0.projection.is_latlong()).then(|| self.0.projection.to_meter())
    }

    /// `degrees`, `feet` or the like, unless it is in metres.
    pub fn foreign_unit(&self) -> Option<&'static str> {
        match self.unit() {
            None => Some("degrees"),
            Some(1.0) => None,
            Some(0.304..0.305) => Some("feet"),
            Some(_) => Some("a unit other than metres"),
        }
    }

    /// Whether its datum can be shifted to others'. Spheres and the ellipsoid of GPS need no shift.
    pub fn has_known_datum(&self) -> bool {
        let (major, minor) = self.0.projection.ellipse_parameters();
        major == minor
            || major == 6_378_137.0
            || ["+datum=", "+towgs84="]
                .iter()
                .any(|key| self.0.parameters.contains(key))
    }

    /// A point in another system, if it has a place there.
    pub fn convert(&self, to: &Self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [from, to] = [self, to].map(|crs| &crs.0.projection);
        if from.is_latlong() && (point[1].abs() > 90.0 || point[0].abs() > 540.0) {
            return None;
        }
        let [x, y] = if from.is_latlong() {
            point.map(f64::to_radians)
        } else {
            point
        };
        let (x, y) = proj4rs::adaptors::transform_xy(from, to, x, y).ok()?;
        let point = if to.is_latlong() {
            [x, y].map(f64::to_degrees)
        } else {
            [x, y]
        };
        point
            .iter()
            .all(|x| x.abs() <= crate::MAX_COORDINATE)
            .then_some(point)
    }

    /// A point's longitude and latitude.
    pub fn to_degrees(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        static WGS84: std::sync::LazyLock<Crs> = std::sync::LazyLock::new(Crs::wgs84);
        self.convert(&WGS84, point)
    }

    /// The greatest share by which it stretches or shrinks lengths within a box.
    pub fn distortion(&self, bounds: [[f64; 2]; 2]) -> f64 {
        let stretch = |point: Point, step: Point| {
            let [a, b] = [point, [point[0] + step[0], point[1] + step[1]]]
                .map(|point| self.to_degrees(point).map(on_ellipsoid));
            let (a, b) = (a?, b?);
            let distance = (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
            Some((step[0].hypot(step[1]) * self.unit()? / distance - 1.0).abs())
        };
        let steps = [[10.0, 0.0], [0.0, 10.0], [7.0, 7.0], [7.0, -7.0]];
        spread_over(bounds)
            .flat_map(|point| steps.map(|step| stretch(point, step)))
            .flatten()
            .fold(0.0, f64::max)
    }
}

/// A box's corners, its middle and those of its sides.
pub(super) fn spread_over([low, high]: Bounds) -> impl Iterator<Item = Point> {
    let along = move |k: usize, step: u8| low[k] + 0.5 * f64::from(step) * (high[k] - low[k]);
    (0..9).map(move |index| [along(0, index % 3), along(1, index / 3)])
}

/// From the Earth's centre, in metres.
fn on_ellipsoid(degrees: Point) -> [f64; 3] {
    const RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
    let [(sin_lon, cos_lon), (sin, cos)] = degrees.map(|angle| angle.to_radians().sin_cos());
    let normal = RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    [
        cos * cos_lon,
        cos * sin_lon,
        (1.0 - ECCENTRICITY_SQUARED) * sin,
    ]
    .map(|part| normal * part)
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.0.parameters == other.0.parameters
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.parameters)
    }
}
