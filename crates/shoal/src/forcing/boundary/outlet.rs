//! Outlets, through which water leaves and none comes back.
//!
//! Each takes the flux of the exact Riemann problem at its face. The one wave that runs inwards joins
//! the inner state to a curve of others, and the outlet's law picks one: critical flow, Manning's
//! uniform flow, or the level at which the whole section passes its rated discharge.

use shoal_kernels::{Point, Record};

use super::characteristic::Normal;
use super::law::Law;
use super::site::Site;
use crate::accounts::exact_sum::ExactSum;
use crate::discretisation::grid::Grid;
use crate::stepping::timing::StageContext;
use crate::{Communicator, Error};

pub(super) enum Outlet {
    Overfall,
    /// `sqrt(slope) / n` at each site.
    Uniform(Vec<f64>),
    Rated {
        curve: Vec<[f64; 2]>,
        lowest_bed: f64,
        /// The level beyond it in this stage.
        tailwater: f64,
    },
}

impl Outlet {
    pub fn uniform(
        slope: f64,
        sites: &[Site],
        manning: &[f64],
        grid: &Grid,
    ) -> Result<Self, String> {
        if !(slope.is_finite() && slope > 0.0) {
            return Err(format!("needs a slope above 0, not {slope}"));
        }
        let conveyance = |site: &Site| match manning.get(site.node) {
            Some(&n) if n > 0.0 => Ok(slope.sqrt() / n),
            _ => Err(format!(
                "is `normal`, which needs friction, but Manning's n is 0 at {}",
                grid.place(site.node)
            )),
        };
        sites
            .iter()
            .map(conveyance)
            .collect::<Result<_, _>>()
            .map(Self::Uniform)
    }

    /// Collective.
    pub fn rated(
        curve: &[[f64; 2]],
        sites: &[Site],
        state: &[Record],
        communicator: &dyn Communicator,
    ) -> Result<Self, String> {
        if let Some(fault) = fault_of(curve) {
            return Err(format!("has a rating that {fault}"));
        }
        let mut deepest = [sites
            .iter()
            .map(|site| -state[site.node][3])
            .fold(f64::MIN, f64::max)];
        communicator.max(&mut deepest);
        Ok(Self::Rated {
            curve: curve.to_vec(),
            lowest_bed: -deepest[0],
            tailwater: 0.0,
        })
    }
}

impl Law for Outlet {
    fn couples(&self) -> bool {
        matches!(self, Self::Rated { .. })
    }

    fn prepare(&mut self, sites: &[Site], state: &[Record], context: &StageContext) {
        if let Self::Rated {
            curve,
            lowest_bed,
            tailwater,
        } = self
        {
            *tailwater = rated_level(curve, *lowest_bed, sites, state, context);
        }
    }

    fn flux(
        &mut self,
        index: usize,
        site: &Site,
        inner: &Point<f64>,
        _: f64,
        context: &StageContext,
    ) -> Result<Record, Error> {
        if inner.h <= context.physics.dry_depth {
            return Ok([0.0; 4]);
        }
        let approach = Approach::new(inner, site, context.physics.gravity);
        let at_face = match self {
            Self::Overfall => approach.falling(),
            Self::Uniform(conveyances) => approach.uniform(conveyances[index]),
            Self::Rated { tailwater, .. } => approach.under(*tailwater - inner.b),
        };
        Ok(approach.flux(at_face, site))
    }
}

/// The inner state at a face.
#[derive(Clone, Copy)]
struct Approach {
    h: f64,
    flow: Normal,
    gravity: f64,
}

impl Approach {
    pub fn new(inner: &Point<f64>, site: &Site, gravity: f64) -> Self {
        Self {
            h: inner.h,
            flow: Normal::new(inner, site.normal),
            gravity,
        }
    }

    /// The outward velocity behind the rarefaction or bore that takes the depth to `h`.
    fn velocity_behind(self, h: f64) -> f64 {
        let Normal { c, u, .. } = self.flow;
        if h <= self.h {
            u + 2.0 * (c - (self.gravity * h).sqrt())
        } else {
            u - (h - self.h) * (0.5 * self.gravity * (h + self.h) / (h * self.h)).sqrt()
        }
    }

    /// `[h, u]` at the face when the depth beyond it is `h`. Supercritical flow sweeps out any
    /// wave that is too weak to run against it, and a low tailwater draws critical flow.
    fn against(self, h: f64) -> [f64; 2] {
        let (own, u) = ([self.h, self.flow.u], self.velocity_behind(h));
        if h > self.h {
            return if h * u >= self.h * self.flow.u {
                own
            } else {
                [h, u]
            };
        }
        match self.flow.overfall() {
            _ if self.flow.u >= self.flow.c => own,
            Normal { c, .. } if c * c > self.gravity * h => [c * c / self.gravity, c],
            _ => [h, u],
        }
    }

    /// `[h, u]` at a brink.
    pub fn falling(self) -> [f64; 2] {
        self.against(0.0)
    }

    /// `[h, u]` where the flow beyond has `u = conveyance h^(2/3)`. With 0 this is a wall.
    pub fn uniform(self, conveyance: f64) -> [f64; 2] {
        let excess = |h: f64| conveyance * (h * h).cbrt() - self.velocity_behind(h);
        let [h, u] = self.against(rising_root(0.0, self.h, excess));
        [h, if conveyance > 0.0 { u.max(0.0) } else { 0.0 }]
    }

    /// `[h, u]` under a tailwater of depth `h`, which may stop the flow but not reverse it.
    pub fn under(self, h: f64) -> [f64; 2] {
        match self.against(h.max(0.0)) {
            [h, u] if u > 0.0 => [h, u],
            _ => self.uniform(0.0),
        }
    }

    /// `[F_mass, F_x, F_y, d]` of the state `[h, u]` at the face.
    pub fn flux(self, [h, u]: [f64; 2], site: &Site) -> Record {
        let (mass, Normal { c, u: own, along }) = (2.0 * h * u, self.flow);
        let normal = mass * u + self.gravity * (h - self.h) * (h + self.h);
        // The second bound keeps the inner depth positive.
        let d = (own.abs() + c).max(mass / self.h - own);
        site.record([mass, normal, mass * along], d)
    }
}

/// The level beyond a section at which it passes the discharge of its rating `curve`. Collective.
fn rated_level(
    curve: &[[f64; 2]],
    lowest_bed: f64,
    sites: &[Site],
    state: &[Record],
    context: &StageContext,
) -> f64 {
    let wet = || {
        let inner = |site: &Site| Point::new(state[site.node], context.physics.gravity);
        let points = sites.iter().map(move |site| (site, inner(site)));
        points.filter(|(_, inner)| inner.h > context.physics.dry_depth)
    };
    let mut highest = [wet().fold(lowest_bed, |most, (_, inner)| most.max(inner.eta))];
    context.communicator.max(&mut highest);
    let shortfall = |depth: f64| {
        let passed = wet().map(|(site, inner)| {
            let approach = Approach::new(&inner, site, context.physics.gravity);
            let [h, u] = approach.against((depth + (lowest_bed - inner.b)).max(0.0));
            site.width * h * u.max(0.0)
        });
        rated(curve, lowest_bed, lowest_bed + depth)
            - passed.collect::<ExactSum>().total(context.communicator)
    };
    lowest_bed + rising_root(0.0, highest[0] - lowest_bed, shortfall)
}

/// The discharge at `level`: linear between the curve's points, on from its last two, and down to
/// nothing at the bed below its first.
fn rated(curve: &[[f64; 2]], lowest_bed: f64, level: f64) -> f64 {
    let after = curve.partition_point(|point| point[0] <= level);
    let [[from, low], [to, high]] = match after.min(curve.len() - 1) {
        0 => [[lowest_bed, 0.0], curve[0]],
        k => [curve[k - 1], curve[k]],
    };
    low + (high - low) * (level - from) / (to - from)
}

/// The root above `low` of a rising function, or `low` if it has none there. The Illinois method
/// closes on it, once `guess` has been doubled past it.
fn rising_root(low: f64, guess: f64, f: impl Fn(f64) -> f64) -> f64 {
    let (mut a, mut b) = ([low, f(low)], [guess, f(guess)]);
    if a[1] >= 0.0 && b[1] > 0.0 {
        return low;
    }
    for _ in 0..64 {
        if b[1] >= 0.0 {
            break;
        }
        (a, b) = (b, [2.0 * b[0], f(2.0 * b[0])]);
    }
    for _ in 0..64 {
        let x = b[0] - b[1] * (b[0] - a[0]) / (b[1] - a[1]);
        if !x.is_finite() || (x - b[0]).abs() <= 1e-13 * b[0] {
            break;
        }
        let next = [x, f(x)];
        a = if next[1] * b[1] < 0.0 {
            b
        } else {
            [a[0], 0.5 * a[1]]
        };
        b = next;
    }
    b[0]
}

/// Why a rating curve cannot be used, if it cannot.
fn fault_of(curve: &[[f64; 2]]) -> Option<String> {
    let is_sound = |&[level, flow]: &[f64; 2]| level.is_finite() && flow.is_finite() && flow >= 0.0;
    let falls = |pair: &&[[f64; 2]]| pair[1][0] <= pair[0][0] || pair[1][1] < pair[0][1];
    if curve.len() < 2 || !curve.iter().all(is_sound) {
        return Some("needs two or more finite points, with no negative discharge".into());
    }
    let pair = curve.windows(2).find(falls)?;
    Some(format!(
        "must rise, but goes from {:?} to {:?}",
        pair[0], pair[1]
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn approach(h: f64, u: f64) -> Approach {
        let c = (9.81 * h).sqrt();
        Approach {
            h,
            flow: Normal { c, u, along: 0.0 },
            gravity: 9.81,
        }
    }

    #[test]
    fn still_water_falls_at_four_ninths_of_its_depth() {
        let [h, u] = approach(0.9, 0.0).falling();
        assert!((h - 0.4).abs() < 1e-15 && (u * u - 9.81 * h).abs() < 1e-14);
    }

    #[test]
    fn a_jet_is_held_back_only_by_more_than_its_conjugate_depth() {
        let jet = approach(0.1, 3.0 * (9.81_f64 * 0.1).sqrt());
        let conjugate = 0.05 * (73.0_f64.sqrt() - 1.0);
        assert_eq!(jet.under(0.99 * conjugate)[0], 0.1);
        assert_eq!(jet.under(1.01 * conjugate)[0], 1.01 * conjugate);
        assert_eq!(jet.under(10.0)[1], 0.0);
    }

    #[test]
    fn a_rating_goes_on_past_both_its_ends() {
        let at = |level| rated(&[[2.0, 4.0], [3.0, 10.0]], 1.0, level);
        assert_eq!([1.0, 1.5, 2.5, 4.0].map(at), [0.0, 2.0, 7.0, 16.0]);
    }
}
