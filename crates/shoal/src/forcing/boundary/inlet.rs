//! Shares a total discharge among a boundary's nodes and imposes it as a mass flux.
//!
//! Inflow goes as `depth^(3/2)` under one level for the whole boundary: its mean surface or, if
//! that is too shallow, the level at which critical flow carries the discharge. So a dry inlet
//! fills from its lowest point, and a local wave cannot draw more inflow to itself.

use shoal_kernels::{Point, Record};

use super::law::Law;
use super::site::Site;
use crate::accounts::exact_sum::ExactSum;
use crate::error::Allowed;
use crate::forcing::rates::{Span, stage_rates};
use crate::stepping::tableau::{MAX_STAGES, Tableau};
use crate::stepping::timing::StageContext;
use crate::{Communicator, Error, Field};

/// The whole cross-section, known to every rank in the same order.
pub(super) struct Inlet {
    label: String,
    rate: Field,
    /// The discharge in each stage of this step, and how the present one shares it.
    rates: [f64; MAX_STAGES],
    share: Share,
    lowest: f64,
    /// Each node's width, and its bed above `lowest`.
    section: Vec<[f64; 2]>,
}

enum Share {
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
    /// Collective.
    pub fn new(
        label: &str,
        rate: &Field,
        sites: &[Site],
        state: &[Record],
        communicator: &dyn Communicator,
    ) -> Result<Self, String> {
        if rate.varies_in_space {
            return Err("has a total discharge, so it cannot depend on x or y".into());
        }
        let own: Vec<_> = sites
            .iter()
            .map(|site| [site.width, state[site.node][3]])
            .collect();
        let bytes = communicator.all_gather(bytemuck::cast_slice(&own)).concat();
        let mut section: Vec<[f64; 2]> = bytes
            .chunks_exact(16)
            .map(bytemuck::pod_read_unaligned)
            .collect();
        let lowest = section
            .iter()
            .map(|[_, bed]| *bed)
            .reduce(f64::min)
            .ok_or("has a discharge but no edges")?;
        section.iter_mut().for_each(|[_, bed]| *bed -= lowest);
        Ok(Self {
            label: format!("the discharge of {label}"),
            rate: rate.clone(),
            rates: [0.0; MAX_STAGES],
            share: Share::Outflow { factor: 0.0 },
            lowest,
            section,
        })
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
    fn share(&self, rate: f64, sites: &[Site], state: &[Record], context: &StageContext) -> Share {
        let total = |term: &dyn Fn(f64, f64) -> f64| {
            let terms = sites
                .iter()
                .map(|site| site.width * term(state[site.node][0], state[site.node][3]));
            terms.collect::<ExactSum>().total(context.communicator)
        };
        let critical = context.physics.gravity.sqrt();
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

impl Law for Inlet {
    fn couples(&self) -> bool {
        true
    }

    fn begin_step(&mut self, tableau: &Tableau, span: Span) -> Result<(), Error> {
        self.rates = stage_rates(&self.label, Allowed::Finite, &self.rate, tableau, span)?;
        Ok(())
    }

    fn prepare(&mut self, sites: &[Site], state: &[Record], context: &StageContext) {
        self.share = self.share(self.rates[context.timing.stage], sites, state, context);
    }

    fn flux(
        &mut self,
        _: usize,
        site: &Site,
        inner: &Point<f64>,
        _: f64,
        context: &StageContext,
    ) -> Result<Record, Error> {
        let q = match self.share {
            Share::Inflow {
                lowest,
                level,
                factor,
            } => factor * conveyance(level - (inner.b - lowest)),
            Share::Outflow { factor } => -factor * conveyance(inner.h),
        };
        Ok(site.imposing(q, inner, context.physics.gravity))
    }
}
