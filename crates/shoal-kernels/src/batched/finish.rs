//! The end of a stage: rotation, friction, dry nodes, and the way back to memory.

use shoal_macros::kernel;

use super::Element;
use super::batch::{Batch, Outcome};
use crate::physics::sources;
use crate::rules::ROUND_OFF;
use crate::simd::{Pack, Triple};
use crate::stage::{Blend, ElementJob, Record, Stage};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Raises round-off below zero to zero, and returns the volume that this adds.
    #[kernel]
    pub fn clip(&mut self) -> T {
        // Unlimited, a depth can be negative in earnest; it is left to stop the run.
        let floor = if self.stage.blend == Blend::High {
            -ROUND_OFF
        } else {
            f64::NEG_INFINITY
        };
        let mut clipped = self.zero;
        for i in 0..N {
            let h = self.high[i].0;
            let deficit = h.only(h.below(self.zero) & h.splat(floor).below(h));
            clipped = clipped - deficit * E::WEIGHTS[i];
            self.high[i].0 = h - deficit;
        }
        clipped * self.jacobian
    }

    /// Adds rotation and friction to `high`, and damps its dry nodes.
    #[kernel]
    pub fn apply_sources(&mut self) {
        let Stage {
            physics,
            manning,
            blend,
            ..
        } = self.stage;
        if physics.coriolis != 0.0 {
            for i in 0..N {
                self.high[i] =
                    sources::coriolis(&self.points[i], self.high[i], self.dt * physics.coriolis);
            }
        }
        if manning.is_some() {
            self.apply_friction();
        }
        let mut shallowest = self.high[0].0;
        for new in &self.high {
            shallowest = shallowest.min(new.0);
        }
        if !T::all(self.zero.splat(physics.dry_depth).below(shallowest)) {
            for new in &mut self.high {
                *new = match blend {
                    Blend::Shoreline => sources::stop_dry(*new, physics.dry_depth),
                    _ => sources::damp_dry(*new, physics.dry_depth),
                };
            }
        }
    }

    /// In three passes, as each is a long chain that only overlaps with other nodes' chains.
    #[kernel]
    fn apply_friction(&mut self) {
        let (dt_g, dry_depth) = (
            self.dt * self.stage.physics.gravity,
            self.stage.physics.dry_depth,
        );
        let mut drag = [self.zero; N];
        for i in 0..N {
            drag[i] = sources::drag(
                self.points[i].h,
                self.high[i].0,
                self.manning[i],
                dt_g,
                dry_depth,
            );
        }
        for i in 0..N {
            drag[i] = sources::explicit_friction(&self.points[i], &mut self.high[i], drag[i]);
        }
        for i in 0..N {
            self.high[i] = sources::implicit_friction(self.high[i], drag[i]);
        }
    }

    /// Writes every lane of `high`, and hands the `group` of `jobs` its `outcome`.
    #[kernel]
    pub fn store(
        &mut self,
        outcome: &Outcome<T>,
        jobs: &mut [ElementJob],
        group: &[u16],
        output: &mut [[Record; N]],
    ) {
        let (slots, mut deepest) = (self.slots, self.zero);
        for i in 0..N {
            let Triple(h, qx, qy) = self.high[i];
            deepest = deepest.max(h.abs());
            T::scatter([h, qx, qy, self.points[i].b], |lane, record| {
                output[slots[lane]][i] = record
            });
        }
        let findings = [deepest, outcome.rate, outcome.demand, outcome.clipped];
        T::scatter(findings, |lane, record| {
            if let Some(&index) = group.get(lane) {
                let job = &mut jobs[index as usize];
                [job.deepest, job.rate, job.demand, job.clipped] = record;
                job.is_limited = outcome.limited >> lane & 1 == 1;
            }
        });
    }
}
