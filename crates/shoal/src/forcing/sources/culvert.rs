//! A pipe or a box that joins two places. It passes the lesser of what its inlet admits (Boyd 1987)
//! and what the head across it drives through its barrel.

use std::f64::consts::TAU;

use shoal_kernels::Record;

use super::footprint::{Footprint, draw, pour};
use crate::forcing::sources::source::{Books, Effect, ElementStep, Source, SourceSetup};
use crate::stepping::timing::{Group, StageContext};
use crate::{Error, Problem};

/// The most of an end's water that one Euler step takes, and of the difference between the levels
/// that it evens out. The second keeps two ponds from chattering as they meet.
const MOST_DRAWN: f64 = 0.25;

/// A straight barrel between two places, through which water flows either way.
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
    width: f64,
    height: f64,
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
    fn discharge(&self, [from, to]: [f64; 2], inverts: [f64; 2], gravity: f64) -> f64 {
        // A barrel that climbs is held to the head over its higher end.
        let head = from - inverts[0].max(inverts[1]);
        let depth = head.min(self.height);
        let drop = from - to.max(inverts[1] + 2.0 / 3.0 * depth);
        if !(depth > 1e-6 * self.height && drop > 0.0) {
            return 0.0;
        }
        self.inlet_control(head, gravity)
            .min(self.outlet_control(depth, drop, gravity))
    }
}

impl Problem {
    /// Adds a culvert.
    pub fn culvert(self, name: &str, culvert: Culvert) -> Self {
        let label = format!("the culvert `{name}`");
        self.with_source(&format!("culverts.{name}"), move |setup| {
            let barrel = Barrel::new(setup, &culvert);
            Ok(Box::new(barrel.map_err(|fault| {
                Error::input(format!("{label} {fault}"))
            })?))
        })
    }
}

struct Barrel {
    culvert: Culvert,
    inverts: [f64; 2],
    mouths: [Footprint; 2],
    group: Group,
    /// In this stage: the discharge from the first end, and the mean volume of the elements it leaves.
    discharge: f64,
    held: f64,
}

impl Barrel {
    fn new(setup: &SourceSetup, culvert: &Culvert) -> Result<Self, String> {
        let inverts = culvert
            .inverts
            .unwrap_or(culvert.ends.map(|[x, y]| setup.bed.at(x, y, 0.0)));
        let Culvert {
            width,
            height,
            manning,
            entrance_loss,
            ..
        } = *culvert;
        if !(width.min(height) > 0.0
            && manning >= 0.0
            && entrance_loss >= 0.0
            && (width + height + manning + entrance_loss).is_finite())
        {
            return Err("needs a size above 0, and losses that are not negative".into());
        }
        let mouth = |[x, y]: [f64; 2]| {
            let rim = (0..16).map(|k| (TAU * f64::from(k) / 16.0).sin_cos());
            let outline = rim.map(|(sin, cos)| [x + 0.5 * width * cos, y + 0.5 * width * sin]);
            Footprint::new(setup, &[outline.collect()])
                .ok_or(format!("ends outside the mesh, at ({x}, {y})"))
        };
        let mouths = [mouth(culvert.ends[0])?, mouth(culvert.ends[1])?];
        if !inverts.iter().all(|invert| invert.is_finite()) {
            return Err("has an invert that is not finite".into());
        }
        let mut elements: Vec<_> = mouths
            .iter()
            .flat_map(|mouth| &mouth.shares)
            .map(|share| share.0)
            .collect();
        elements.sort_unstable();
        elements.dedup();
        let (culvert, group) = (culvert.clone(), Group { elements, level: 0 });
        Ok(Self {
            culvert,
            inverts,
            mouths,
            group,
            discharge: 0.0,
            held: 0.0,
        })
    }
}

impl Source for Barrel {
    fn books(&self) -> Books {
        Books::Structure
    }

    fn group(&self) -> Option<&Group> {
        Some(&self.group)
    }

    fn group_mut(&mut self) -> Option<&mut Group> {
        Some(&mut self.group)
    }

    fn prepare(&mut self, context: &StageContext, state: &[Record]) {
        let dry_depth = context.physics.dry_depth;
        // The mean volume, surface and wet area at each end.
        let ends = [0, 1].map(|end| {
            let mean = |density: &dyn Fn(f64, f64) -> f64| {
                let wet =
                    |node: &Record| f64::from(node[0] > dry_depth) * density(node[0], node[3]);
                self.mouths[end].mean(context, |element| {
                    context.grid.integral(element, |i| wet(&state[i]))
                })
            };
            let volume = mean(&|h, _| h);
            let surface =
                mean(&|h, bed| h * (h + bed - self.inverts[end])) / volume + self.inverts[end];
            [
                volume,
                if volume > 0.0 {
                    surface
                } else {
                    f64::NEG_INFINITY
                },
                mean(&|_, _| 1.0),
            ]
        });
        let from = usize::from(ends[1][1] > ends[0][1]);
        let ([volume, upper, area], [_, lower, other_area]) = (ends[from], ends[1 - from]);
        let inverts = [self.inverts[from], self.inverts[1 - from]];
        let wanted = self
            .culvert
            .discharge([upper, lower], inverts, context.physics.gravity);
        let [weight, other_weight] = [from, 1 - from].map(|end| self.mouths[end].greatest);
        let to_level = (upper - lower) / (weight / area + other_weight / other_area);
        let most =
            MOST_DRAWN * (volume / weight).min(to_level) / context.timing.dts[self.group.level];
        (self.discharge, self.held) = (
            wanted.min(most) * if from == 0 { 1.0 } else { -1.0 },
            volume,
        );
    }

    fn apply(&self, step: &ElementStep, new: &mut [Record]) -> Result<Effect, Error> {
        let (from, volume) = (
            usize::from(self.discharge < 0.0),
            step.dt * self.discharge.abs(),
        );
        if volume == 0.0 {
            return Ok(Effect::Added(0.0));
        }
        let [leaving, arriving] =
            [from, 1 - from].map(|end| volume * self.mouths[end].share_of(step.element));
        let is_wet = |i: usize| f64::from(step.old[i][0] > step.context.physics.dry_depth);
        let wanted = leaving * step.integral(|i| is_wet(i) * step.old[i][0]) / self.held;
        if draw(step, new, wanted) < wanted {
            return Ok(Effect::RanShort);
        }
        pour(step, new, arriving);
        Ok(Effect::Added(arriving.copysign(self.discharge)))
    }
}
