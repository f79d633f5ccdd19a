//! The way between a file's coordinates and a model's.

use shoal_mesh::Place;

use super::route::Route;
use super::system::spread_over;
use super::{Crs, Declaration};
use crate::plane::{Bounds, Point, distance};

/// Two systems that agree to this many metres are one.
const SAME_PLACE: f64 = 1e-3;

/// The way between a file's coordinates and a model's.
#[derive(Clone, Debug, PartialEq)]
pub struct Transform {
    /// The file's and the model's, unless only the unit differs.
    systems: Option<[Crs; 2]>,
    route: Route,
    /// From the file's numbers to its system's.
    scale: f64,
    /// If the file is in degrees, the middle of its longitudes, which may run from -180 or from 0.
    meridian: Option<f64>,
}

/// Which shifts between datums to take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shifts {
    /// The best in the EPSG register at this place in the model, or else at the file's middle.
    BestAt(Option<[f64; 2]>),
    /// Those in the two systems' definitions, and neither if one has none.
    Defined,
}

impl Transform {
    /// For a file that lies within `bounds`. `None` if its coordinates are the model's already.
    /// A shift between datums that is not known is left out.
    pub fn new(declared: &Declaration, model: Option<&Crs>, bounds: [[f64; 2]; 2]) -> Option<Self> {
        let with = |shifts| Self::with_shifts(declared, model, bounds, shifts);
        with(Shifts::BestAt(None))
            .or_else(|_| with(Shifts::Defined))
            .ok()
            .flatten()
    }

    /// The same, but it fails if a shift is not known.
    pub fn with_shifts(
        declared: &Declaration,
        model: Option<&Crs>,
        bounds: [[f64; 2]; 2],
        shifts: Shifts,
    ) -> Result<Option<Self>, String> {
        let own = declared
            .crs
            .as_ref()
            .and_then(|crs| crs.as_ref().ok())
            .zip(model);
        let unit = own.map_or(Some(1.0), |(own, _)| own.unit());
        // A heading that says feet means whichever foot its system has.
        let scale = declared
            .plan_unit
            .zip(unit)
            .map(|(stated, unit)| stated / unit)
            .filter(|scale| (scale - 1.0).abs() > 1e-5)
            .unwrap_or(1.0);
        let route = match (own, shifts) {
            (Some((own, model)), Shifts::BestAt(focus)) if own != model => {
                let middle = [0, 1].map(|k| 0.5 * scale * (bounds[0][k] + bounds[1][k]));
                let place = focus
                    .and_then(|focus| model.unproject(focus, false))
                    .or(own.unproject(middle, false));
                // What has no place on the Earth is refused point by point.
                place.map_or(Ok(Route::UNSHIFTED), |place| {
                    Route::new([own, model], place)
                })?
            }
            _ => Route::BY_DEFINITIONS,
        };
        let moves = |&(own, model): &(&Crs, &Crs)| {
            let stays = |point: Point| {
                route
                    .forth([own, model], point)
                    .is_some_and(|moved| distance(point, moved) < SAME_PLACE)
            };
            own != model && !spread_over(bounds.map(|corner| corner.map(|x| scale * x))).all(stays)
        };
        let systems = own
            .filter(moves)
            .map(|(own, model)| [own.clone(), model.clone()]);
        let meridian = unit.is_none().then(|| 0.5 * (bounds[0][0] + bounds[1][0]));
        // Tiles in degrees are one map as long as they keep to one range.
        let meridian = meridian.map(|middle| {
            if (-180.0..=180.0).contains(&bounds[0][0]) && bounds[1][0] <= 180.0 {
                0.0
            } else {
                middle
            }
        });
        Ok((systems.is_some() || scale != 1.0).then_some(Self {
            systems,
            route,
            scale,
            meridian,
        }))
    }

    /// How the datum is shifted, and how accurately; `None` if both systems are on one.
    pub fn datum_shift(&self) -> Option<String> {
        self.route.describe(self.systems.as_ref()?.each_ref())
    }

    /// The file's system and the model's, unless only the unit differs.
    pub fn systems(&self) -> Option<&[Crs; 2]> {
        self.systems.as_ref()
    }

    /// The place in the model of a point in the file; NaN if it has none.
    pub fn to_model(&self, point: [f64; 2]) -> [f64; 2] {
        let point = point.map(|x| x * self.scale);
        self.systems.as_ref().map_or(point, |[file, model]| {
            self.route
                .forth([file, model], point)
                .unwrap_or([f64::NAN; 2])
        })
    }

    /// The same for many points, all of which must have a place.
    pub fn all_to_model(&self, points: &[[f64; 2]]) -> Result<Vec<[f64; 2]>, String> {
        let place = |&point: &Point| match (self.to_model(point), &self.systems) {
            ([x, _], Some([file, model])) if x.is_nan() => Err(format!(
                "{} in {file} has no place in {model}; east or longitude comes first",
                Place(point)
            )),
            (place, _) => Ok(place),
        };
        points.iter().map(place).collect()
    }

    /// The way back.
    pub fn to_file(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.systems.as_ref().map_or(point, |[file, model]| {
            self.route
                .back([file, model], point)
                .unwrap_or([f64::NAN; 2])
        });
        let turns = self
            .meridian
            .map_or(0.0, |middle| ((middle - x) / 360.0).round());
        [(x + 360.0 * turns) / self.scale, y / self.scale]
    }

    /// The direction in the model, at a place in it, in which the file's `y` rises.
    pub fn north_at(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.to_file(point);
        let step = if self.meridian.is_some() {
            1e-4
        } else {
            10.0 / self.scale
        };
        let [south, north] = [y - step, y + step].map(|y| self.to_model([x, y]));
        [0, 1].map(|k| (north[k] - south[k]) / distance(south, north))
    }

    /// The metres in the file's unit along each of its axes, around a box in the model.
    pub(crate) fn metres_in_unit(&self, [low, high]: Bounds) -> [f64; 2] {
        let middle = self.to_file([0, 1].map(|k| 0.5 * (low[k] + high[k])));
        let step = 1e-3;
        [[step, 0.0], [0.0, step]].map(|[dx, dy]| {
            distance(
                self.to_model(middle),
                self.to_model([middle[0] + dx, middle[1] + dy]),
            ) / step
        })
    }
}
