//! Conditions whose flux is the low-order one against an outer state, which keeps the depth positive.

use shoal_kernels::{Physics, Point, Record, Triple, flux};

use super::characteristic::Normal;
use super::law::Law;
use super::site::Site;
use crate::accounts::exact_sum::ExactSum;
use crate::discretisation::sampling::one_sided;
use crate::error::Allowed;
use crate::stepping::timing::StageContext;
use crate::{Boundary, Error, Field};

/// An `Open`, `Wave`, `Level` or `State` boundary.
pub(super) struct Ghost {
    label: String,
    condition: Boundary,
    /// The mean speed of the net inflow through a held level, or 0.
    mean_inflow: f64,
    /// The last time and value of each field that is the same all along the boundary.
    known: [[f64; 2]; 3],
}

impl Ghost {
    pub fn new(label: &str, condition: &Boundary) -> Self {
        Self {
            label: label.to_owned(),
            condition: condition.clone(),
            mean_inflow: 0.0,
            known: [[f64::NAN; 2]; 3],
        }
    }
}

impl Law for Ghost {
    fn couples(&self) -> bool {
        matches!(self.condition, Boundary::Level { .. })
    }

    fn prepare(&mut self, sites: &[Site], state: &[Record], context: &StageContext) {
        let total = |term: fn(&Record, [f64; 2]) -> f64| {
            let terms = sites
                .iter()
                .map(|site| site.width * term(&state[site.node], site.normal));
            terms.collect::<ExactSum>().total(context.communicator)
        };
        let outflow = total(|node, [nx, ny]| node[1] * nx + node[2] * ny);
        self.mean_inflow = (-outflow / total(|node, _| node[0]).max(f64::MIN_POSITIVE)).max(0.0);
    }

    fn flux(
        &mut self,
        _: usize,
        site: &Site,
        inner: &Point<f64>,
        time: f64,
        context: &StageContext,
    ) -> Result<Record, Error> {
        let Physics {
            gravity, dry_depth, ..
        } = context.physics;
        let mut value = |index: usize, what: &str, allowed: Allowed, field: &Field| {
            let time = field.time_within_step(time, context.timing.stage == 0);
            if field.varies_in_space || self.known[index][0] != time {
                self.known[index] = [time, one_sided(field, site.position, site.middle, time)];
            }
            let spot = || context.grid.spot(site.node, Some(time));
            allowed.check(
                format_args!("the {what} of {}", self.label),
                self.known[index][1],
                spot,
            )
        };
        let celerity = |surface: f64| (gravity * (surface - inner.b).max(0.0)).sqrt();
        let own = Normal::new(inner, site.normal);
        let conserved = |outer: Normal| match outer == own {
            true => [inner.h, inner.q[0], inner.q[1]],
            false => outer.conserved(site.normal, gravity),
        };
        let [h, qx, qy] = match &self.condition {
            Boundary::Wave { surface } => {
                let c = celerity(value(0, "surface", Allowed::Finite, surface)?);
                conserved(own.radiating(site.initial.with_incident(c)))
            }
            Boundary::Level { surface } => {
                let c = celerity(value(0, "surface", Allowed::Finite, surface)?);
                conserved(own.held(c, self.mean_inflow))
            }
            Boundary::State { depth, u, v } => {
                let h = value(0, "depth", Allowed::NonNegative, depth)?;
                [
                    h,
                    h * value(1, "u", Allowed::Finite, u)?,
                    h * value(2, "v", Allowed::Finite, v)?,
                ]
            }
            _ => conserved(own.radiating(site.initial)),
        };
        let outer = Point::new([h, qx, qy, inner.b], gravity);
        let s = site.normal.map(|component| component * site.scale);
        let d = flux::viscosity(inner, &outer, s, site.scale);
        let [Triple(mass, x, y), _] = flux::hydrostatic(gravity, dry_depth, inner, &outer, s, d);
        Ok([mass, x, y, d])
    }
}
