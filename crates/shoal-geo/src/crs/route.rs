//! The way from one system's datum to another's, around a place.

use shoal_mesh::Place;

use super::Crs;
use super::datum::{Datum, Shift};
use super::system::{apart, on_ellipsoid};
use crate::plane::{Point, distance};

/// The shifts in two definitions are kept where they differ from the register's by less than its
/// stated accuracy, held within these metres. A mesh then stays as it is when the register grows.
const AGREEMENT: [f64; 2] = [1.0, 5.0];

/// How a system's longitudes and latitudes come to those of the datum in the middle.
#[derive(Clone, Debug, PartialEq)]
enum Leg {
    /// They are the same.
    None,
    /// They are taken to be those of WGS 84, as the ellipsoid is a sphere or that of GPS.
    Assumed,
    /// By the `+towgs84` of its definition.
    Defined,
    Registered(Shift),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Route {
    /// From each of the two systems to the middle.
    legs: [Leg; 2],
    /// Whether proj4rs goes the whole way, by the two definitions alone.
    is_by_definitions: bool,
}

impl Leg {
    fn to_wgs84(crs: &Crs, place: Point) -> Option<Self> {
        let shift = |&hub: &Datum| crs.datum()?.shift_to(hub, place);
        let registered = || {
            Datum::LIKE_WGS84
                .iter()
                .find_map(shift)
                .map(Self::Registered)
        };
        match () {
            _ if crs.states_its_shift() => Some(Self::Defined),
            _ if crs.datum() == Some(Datum::WGS84) => Some(Self::None),
            _ => registered()
                .or(crs.has_shift().then_some(Self::Defined))
                .or(crs.is_geocentric().then_some(Self::Assumed)),
        }
    }

    fn outward(&self, crs: &Crs, point: Point) -> Option<Point> {
        let degrees = crs.unproject(point, *self == Self::Defined)?;
        match self {
            Self::Registered(shift) => shift.apply(degrees, false),
            _ => Some(degrees),
        }
    }

    fn inward(&self, crs: &Crs, degrees: Point) -> Option<Point> {
        let degrees = match self {
            Self::Registered(shift) => shift.apply(degrees, true)?,
            _ => degrees,
        };
        crs.project(degrees, *self == Self::Defined)
    }
}

impl Route {
    /// Each datum is shifted as its definition says, and neither if one says nothing.
    pub const BY_DEFINITIONS: Self = Self {
        legs: [Leg::None, Leg::None],
        is_by_definitions: true,
    };

    /// No datum is shifted.
    pub const UNSHIFTED: Self = Self {
        legs: [Leg::None, Leg::None],
        is_by_definitions: false,
    };

    /// The best that is known at a longitude and latitude.
    pub fn new(systems @ [from, to]: [&Crs; 2], place: Point) -> Result<Self, String> {
        let direct = || from.datum()?.shift_to(to.datum()?, place);
        let legs = if from.shares_datum_with(to, place) {
            [Leg::None, Leg::None]
        } else if let Some(shift) =
            direct().filter(|_| !from.states_its_shift() && !to.states_its_shift())
        {
            [Leg::Registered(shift), Leg::None]
        } else {
            let [first, second] = systems.map(|crs| {
                Leg::to_wgs84(crs, place).ok_or_else(|| format!(
                    "the shift from the datum of {crs} to others is not known at {} in degrees, and places could be hundreds of metres out; give `crs` by an EPSG code, or as a PROJ string with +towgs84, which may be 0,0,0",
                    Place(place.map(|angle| (100.0 * angle).round() / 100.0))
                ))
            });
            [first?, second?]
        };
        let mut route = Self {
            legs,
            is_by_definitions: false,
        };
        route.is_by_definitions = route.misfit(systems, place).is_some_and(|misfit| {
            let shifts = route
                .legs
                .iter()
                .any(|leg| matches!(leg, Leg::Registered(_)));
            let stated = route
                .accuracy()
                .unwrap_or(0.0)
                .clamp(AGREEMENT[0], AGREEMENT[1]);
            misfit < if shifts { stated } else { 1e-3 }
        });
        Ok(route)
    }

    /// The metres by which the definitions alone would differ from it.
    fn misfit(&self, systems @ [from, to]: [&Crs; 2], place: Point) -> Option<f64> {
        let start = from.project(place, false)?;
        let [own, plain] = [self, &Self::BY_DEFINITIONS].map(|route| route.forth(systems, start));
        Some(match to.unit() {
            Some(metres) => metres * distance(own?, plain?),
            None => apart(on_ellipsoid(own?), on_ellipsoid(plain?)),
        })
    }

    fn accuracy(&self) -> Option<f64> {
        let stated = self.legs.iter().filter_map(|leg| match leg {
            Leg::Registered(shift) => Some(shift.accuracy),
            _ => None,
        });
        stated.sum()
    }

    pub fn forth(&self, [from, to]: [&Crs; 2], point: Point) -> Option<Point> {
        self.along([(from, &self.legs[0]), (to, &self.legs[1])], point)
    }

    pub fn back(&self, [from, to]: [&Crs; 2], point: Point) -> Option<Point> {
        self.along([(to, &self.legs[1]), (from, &self.legs[0])], point)
    }

    fn along(&self, [(from, out), (to, home)]: [(&Crs, &Leg); 2], point: Point) -> Option<Point> {
        match self.is_by_definitions {
            true => from.convert_by_definitions(to, point),
            false => home.inward(to, out.outward(from, point)?),
        }
    }

    /// What is done to the datums, unless they are the same.
    pub fn describe(&self, systems: [&Crs; 2]) -> Option<String> {
        let step = |(leg, crs): (&Leg, &Crs)| match leg {
            Leg::None => None,
            Leg::Assumed => Some(format!(
                "the datum of {crs} is taken as WGS 84, with no stated accuracy"
            )),
            Leg::Defined => Some(format!(
                "the datum of {crs} is shifted by its +towgs84, with no stated accuracy"
            )),
            Leg::Registered(Shift { name, accuracy, .. }) => Some(match accuracy {
                Some(metres) => format!("datum shift `{name}`, accurate to {metres} m"),
                None => format!("datum shift `{name}`, with no stated accuracy"),
            }),
        };
        let steps: Vec<String> = self.legs.iter().zip(systems).filter_map(step).collect();
        let is_unnamed = systems.iter().any(|crs| crs.datum().is_none());
        match steps.is_empty() {
            false => Some(steps.join("; ")),
            true => is_unnamed.then(|| {
                "the two are taken to share a datum, as they share an ellipsoid".to_owned()
            }),
        }
    }
}
