//! Datums, and the shifts between them that the EPSG register gives. The register is proj-core's.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use proj_core::{AreaOfInterest, Coord, CrsDef, GeographicCrsDef, SelectionOptions};

use crate::plane::Point;

/// A datum, by its code in the register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Datum(u32);

impl Datum {
    pub const WGS84: Self = Self(6326);
    /// It, and the regional datums that lie within a metre or two of it: ETRS89 and NAD83.
    pub const LIKE_WGS84: [Self; 3] = [Self::WGS84, Self(6258), Self(6269)];

    pub fn of_code(code: u16) -> Option<Self> {
        proj_core::lookup_datum_epsg(code.into()).map(|_| Self(code.into()))
    }

    /// That of a coordinate system.
    pub fn of_system(code: u16) -> Option<Self> {
        proj_core::lookup_datum_code_for_crs(code.into()).map(Self)
    }

    /// By any of its names, or Esri's. One that counts from another meridian is known by its twin at
    /// Greenwich, since the projections take care of that.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let bare = name
            .strip_prefix("GCS_")
            .or(name.strip_prefix("D_"))
            .unwrap_or(name);
        let twin = bare
            .rsplit_once(['(', '_'])
            .filter(|(_, city)| MERIDIANS.contains(&city.trim_end_matches(')')));
        let bare = twin.map_or(bare, |(twin, _)| twin);
        let spellings = [
            bare.to_owned(),
            format!("D_{bare}"),
            format!("{bare} ensemble"),
        ];
        spellings
            .iter()
            .find_map(|name| proj_core::lookup_datum_code_for_name(name))
            .map(Self)
    }

    /// The semi-major axis and the flattening.
    pub fn ellipsoid(self) -> Option<[f64; 2]> {
        let ellipsoid = proj_core::lookup_datum_epsg(self.0)?.ellipsoid();
        Some([ellipsoid.semi_major_axis(), ellipsoid.flattening()])
    }

    fn in_degrees(self) -> Option<CrsDef> {
        let datum = proj_core::lookup_datum_epsg(self.0)?.with_epsg(self.0);
        Some(CrsDef::Geographic(GeographicCrsDef::new(0, datum, "")))
    }

    /// The most accurate shift to another that holds at a place, and needs no grid.
    pub(super) fn shift_to(self, other: Self, [longitude, latitude]: Point) -> Option<Shift> {
        let (from, to) = (self.in_degrees()?, other.in_degrees()?);
        let place = Coord::new((longitude + 180.0).rem_euclid(360.0) - 180.0, latitude);
        let options =
            SelectionOptions::new().with_area_of_interest(AreaOfInterest::geographic_point(place));
        let ranked =
            proj_core::operation_candidates_between_with_selection_options(&from, &to, &options)
                .ok()?;
        ranked.into_iter().find_map(|operation| {
            let holds = operation
                .area_of_use
                .is_some_and(|area| area.contains_point(place));
            let id = operation
                .id
                .filter(|_| holds && !operation.uses_grids && !operation.deprecated)?;
            let options = SelectionOptions::new().with_operation(id);
            let forth =
                proj_core::Transform::from_crs_defs_with_selection_options(&from, &to, options)
                    .ok()?;
            let back = forth.inverse().ok()?;
            Some(Shift {
                name: operation.name,
                accuracy: operation.accuracy.map(|accuracy| accuracy.meters),
                ways: Arc::new(AssertUnwindSafe([forth, back])),
            })
        })
    }
}

const MERIDIANS: [&str; 12] = [
    "Paris",
    "Rome",
    "Ferro",
    "Lisbon",
    "Madrid",
    "Oslo",
    "Bern",
    "Brussels",
    "Stockholm",
    "Athens",
    "Bogota",
    "Jakarta",
];

/// One operation of the register, between longitudes and latitudes.
#[derive(Clone)]
pub(super) struct Shift {
    pub name: String,
    /// In metres, as stated.
    pub accuracy: Option<f64>,
    /// They are only read, so a panic leaves nothing half changed.
    ways: Arc<AssertUnwindSafe<[proj_core::Transform; 2]>>,
}

impl Shift {
    pub fn apply(&self, [x, y]: Point, is_back: bool) -> Option<Point> {
        self.ways[usize::from(is_back)]
            .convert((x, y))
            .ok()
            .map(Point::from)
    }
}

impl PartialEq for Shift {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
