//! Shares a total discharge among a boundary's nodes and imposes it as a mass flux.
//!
//! Inflow goes as `depth^(3/2)` under one level for the whole boundary: its mean surface or, if
//! that is too shallow, the level at which critical flow carries the discharge. So a dry inlet
//! fills from its lowest point, and a local wave cannot draw more inflow to itself.

use shoal_kernels::{Point, Record};

use super::characteristic::Normal;
use super::site::{Moment, Site};
use crate::Communicator;
use crate::exact_sum::ExactSum;

/// The whole cross-section, known to every rank in the same order.
pub(super) struct Inlet {
    lowest: f64,
    /// Each node's width, and its bed above `lowest`.
    section: Vec<[f64; 2]>,
}

pub(super) enum Share {
    /// `q = factor (level - (bed - lowest))^(3/2)`.
    Inflow {
        lowest: f64,
        level: f64,
        factor: f64,
    },
    /// `q = -factor h^(3/2)`.
    Outflow { factor: f64 },
}

fn conveyance(depth: f64) -> f64 {
    depth.max(0.0) * depth.max(0.0).sqrt()
}

impl Inlet {
    /// Collective. `None` if no rank has a node on the boundary.
    pub fn new(sites: &[Site], state: &[Record], communicator: &dyn Communicator) -> Option<Self> {
        let own: Vec<_> = sites
            .iter()
            .map(|site| [site.width, state[site.node][3]])
            .collect();
        let bytes = communicator.all_gather(bytemuck::cast_slice(&own)).concat();
        let mut section: Vec<[f64; 2]> = bytes
            .chunks_exact(16)
            .map(bytemuck::pod_read_unaligned)
            .collect();
        let lowest = section.iter().map(|[_, bed]| *bed).reduce(f64::min)?;
        section.iter_mut().for_each(|[_, bed]| *bed -= lowest);
        Some(Self { lowest, section })
    }

    fn sum(&self, level: f64, of_depth: impl Fn(f64) -> f64) -> f64 {
        self.section
            .iter()
            .map(|[width, bed]| width * of_depth((level - bed).max(0.0)))
            .sum()
    }

    /// The level with this total conveyance. Newton's method descends to it, as the sum is convex.
    fn level_for(&self, wanted: f64) -> f64 {
        let alone = |[width, bed]: &[f64; 2]| bed + (wanted / width).powf(2.0 / 3.0);
        let mut level = self.section.iter().map(alone).fold(f64::INFINITY, f64::min);
        for _ in 0..50 {
            let excess = self.sum(level, conveyance) - wanted;
            if excess <= 1e-10 * wanted {
                break;
            }
            level -= excess / (1.5 * self.sum(level, f64::sqrt));
        }
        level
    }

    /// Collective.
    pub fn share(&self, rate: f64, sites: &[Site], state: &[Record], moment: &Moment) -> Share {
        let total = |term: &dyn Fn(f64, f64) -> f64| {
            let terms = sites
                .iter()
                .map(|site| site.width * term(state[site.node][0], state[site.node][3]));
            terms.collect::<ExactSum>().total(moment.communicator)
        };
        let critical = moment.physics.gravity.sqrt();
        if rate <= 0.0 {
            let factor = if rate == 0.0 {
                0.0
            } else {
                (-rate / total(&|h, _| conveyance(h))).min(critical)
            };
            return Share::Outflow { factor };
        }
        let mut level =
            (total(&|h, bed| h * (h + (bed - self.lowest))) / total(&|h, _| h)).max(0.0);
        if critical * self.sum(level, conveyance) < rate {
            level = self.level_for(rate / critical);
        }
        let factor = rate / self.sum(level, conveyance).max(f64::MIN_POSITIVE);
        Share::Inflow {
            lowest: self.lowest,
            level,
            factor,
        }
    }
}

impl Share {
    /// `[F_mass, F_x, F_y, d]`. With no discharge this is the wall's flux.
    pub fn flux(&self, site: &Site, inner: &Point<f64>, gravity: f64) -> Record {
        let q = match *self {
            Self::Inflow {
                lowest,
                level,
                factor,
            } => factor * conveyance(level - (inner.b - lowest)),
            Self::Outflow { factor } => -factor * conveyance(inner.h),
        };
        let Normal { c, u, along } = Normal::new(inner, site.normal);
        let depth = inner.h.max((q * q / gravity).cbrt());
        let entry_speed = if depth > 0.0 { q / depth } else { 0.0 };
        let penalty = 2.0 * (u.abs() + c) * (inner.h * u + q);
        let normal =
            2.0 * q * entry_speed + gravity * (depth - inner.h) * (depth + inner.h) + penalty;
        let tangential = -2.0 * q.min(0.0) * along;
        let d = (u.abs() + c - entry_speed.min(0.0)).max(entry_speed + (gravity * depth).sqrt());
        site.record([-2.0 * q, normal, tangential], d)
    }
}
