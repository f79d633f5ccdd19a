//! Structures that take water from one place to another: culverts and pumps.

use crate::Field;

/// A straight barrel between two places, through which water flows either way. It passes the lesser of
/// what its inlet admits (Boyd 1987) and what the head across it drives through it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Culvert {
    /// Its ends. Flow from the first to the second counts as positive.
    pub ends: [[f64; 2]; 2],
    /// The elevation of its floor at each end; by default the bed's.
    pub inverts: Option<[f64; 2]>,
    /// The barrel's Manning's `n`; by default 0.013, for concrete.
    pub manning: f64,
    /// The share of the velocity head that the entrance takes; by default 0.5, for a square edge.
    pub entrance_loss: f64,
    /// How many such barrels lie side by side; by default 1.
    pub barrels: usize,
    /// Whether a flap lets water pass from the first end only.
    pub flap: bool,
    pub(crate) width: f64,
    pub(crate) height: f64,
    is_round: bool,
}

impl Culvert {
    /// A round pipe.
    pub fn pipe(ends: [[f64; 2]; 2], diameter: f64) -> Self {
        Self {
            is_round: true,
            ..Self::rectangular(ends, diameter, diameter)
        }
    }

    /// A box.
    pub fn rectangular(ends: [[f64; 2]; 2], width: f64, height: f64) -> Self {
        Self {
            ends,
            inverts: None,
            manning: 0.013,
            entrance_loss: 0.5,
            barrels: 1,
            flap: false,
            width,
            height,
            is_round: false,
        }
    }

    /// What the inlet admits under a head above its floor, whether it is drowned or not.
    fn inlet_control(&self, head: f64, gravity: f64) -> f64 {
        let (filled, size) = (
            head / self.height,
            self.width * gravity.sqrt() * self.height.powf(1.5),
        );
        size * match self.is_round {
            true => (0.421 * filled.powf(1.63)).min(0.530 * filled.powf(0.63)),
            false => (0.544 * filled.powf(1.5)).min(0.702 * filled.powf(0.61)),
        }
    }

    /// What a `drop` of the surface drives through the barrel, filled to `depth`.
    fn outlet_control(&self, depth: f64, drop: f64, gravity: f64) -> f64 {
        let (area, perimeter) = if self.is_round {
            let angle = 2.0 * (1.0 - 2.0 * depth / self.height).acos();
            (
                self.height.powi(2) / 8.0 * (angle - angle.sin()),
                0.5 * angle * self.height,
            )
        } else {
            let roof = f64::from(depth >= self.height) * self.width;
            (self.width * depth, self.width + 2.0 * depth + roof)
        };
        let [[x, y], [to_x, to_y]] = self.ends;
        let friction = 2.0 * gravity * self.manning.powi(2) * (to_x - x).hypot(to_y - y)
            / (area / perimeter).powf(4.0 / 3.0);
        area * (2.0 * gravity * drop / (1.0 + self.entrance_loss + friction)).sqrt()
    }

    /// The discharge from the first of two surfaces to the second, over these inverts.
    pub(crate) fn discharge(&self, [from, to]: [f64; 2], inverts: [f64; 2], gravity: f64) -> f64 {
        // A barrel that climbs is held to the head over its higher end.
        let head = from - inverts[0].max(inverts[1]);
        let depth = head.min(self.height);
        let drop = from - to.max(inverts[1] + 2.0 / 3.0 * depth);
        if !(depth > 1e-6 * self.height && drop > 0.0) {
            return 0.0;
        }
        let outlet = self.outlet_control(depth, drop, gravity);
        self.barrels as f64 * self.inlet_control(head, gravity).min(outlet)
    }
}

/// Lifts water from one place to another at a given rate, whatever the head, as far as there is any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pump {
    /// Where it draws, and where it pours.
    pub ends: [[f64; 2]; 2],
    /// Its volume per time while it runs; a function of time alone, and not negative.
    pub rate: Field,
    /// `[on, off]`: it starts when the surface at its first end has risen to `on`, and stops when that has
    /// fallen to `off`. Without them it always runs.
    pub levels: Option<[f64; 2]>,
}

impl Pump {
    /// A pump that always runs.
    pub fn new(ends: [[f64; 2]; 2], rate: impl Into<Field>) -> Self {
        Self {
            ends,
            rate: rate.into(),
            levels: None,
        }
    }

    /// Whether it runs at this surface, given whether it did.
    pub(crate) fn runs(&self, surface: f64, has_run: bool) -> bool {
        self.levels
            .is_none_or(|[on, off]| surface >= on || (has_run && surface > off))
    }
}

#[derive(Clone)]
pub(crate) enum Conduit {
    Culvert(Culvert),
    Pump(Pump),
}
