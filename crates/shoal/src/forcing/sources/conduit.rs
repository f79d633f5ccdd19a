//! Culverts and pumps in a run: each draws water from the elements at one end, and pours it at the other.
//!
//! A culvert's inlet control is after Boyd (1987), and its outlet control after Schall et al. (2012).

use std::sync::Arc;

use shoal_kernels::Record;

use super::footprint::{Footprint, Shares, draw, mouth, pour};
use super::nodal_values::NodalValues;
use super::source::{Books, Effect, ElementStep, Snapshot, Source, SourceSetup};
use crate::discretisation::polyline::Lines;
use crate::discretisation::sides::Sides;
use crate::error::Allowed;
use crate::forcing::rates::Span;
use crate::forcing::switch::Switch;
use crate::problem::conduit::Conduit;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::{Group, StageContext};
use crate::{Culvert, Error, Mesh, Problem, Pump};

/// The most of an end's water that one Euler step takes, and of the difference between the levels
/// that it evens out. The second keeps two ponds from chattering as they meet.
const MOST_DRAWN: f64 = 0.25;

/// If its two ends have more than this share of their elements in common, much of a structure's water
/// goes nowhere.
const MOST_IN_COMMON: f64 = 0.1;

impl Problem {
    /// Adds a culvert.
    pub fn culvert(self, name: &str, culvert: Culvert) -> Self {
        self.with_conduit("culvert", name, Conduit::Culvert(culvert))
    }

    /// Adds a pump.
    pub fn pump(self, name: &str, pump: Pump) -> Self {
        self.with_conduit("pump", name, Conduit::Pump(pump))
    }

    fn with_conduit(mut self, kind: &str, name: &str, conduit: Conduit) -> Self {
        let label = format!("the {kind} `{name}`");
        self.conduits.insert(name.to_owned(), conduit.clone());
        self.with_source(&format!("{kind}s.{name}"), move |setup| {
            let ends = Ends::new(&conduit, setup.problem, &setup.sides)
                .map_err(|fault| Error::input(format!("{label} {fault}")))?;
            Ok(Box::new(Transfer::new(setup, &label, &conduit, ends)?))
        })
    }
}

/// The name of each culvert or pump that the mesh does not honour, and why.
pub(crate) fn doubts(problem: &Problem, sides: &Sides) -> Vec<(String, String)> {
    let doubt = |(name, conduit): (&String, &Conduit)| {
        let [first, second] = Ends::new(conduit, problem, sides).ok()?.shares;
        let common = |&(element, share): &(usize, f64)| {
            let other = second.iter().find(|other| other.0 == element)?;
            Some(share.min(other.1))
        };
        (first.iter().filter_map(common).sum::<f64>() > MOST_IN_COMMON).then(|| {
            let advice = "has both ends in one element, so it pours back what it draws; refine the mesh, or put a weir or a wall between the ends";
            (name.clone(), advice.to_owned())
        })
    };
    problem.conduits.iter().filter_map(doubt).collect()
}

/// Where a structure opens. Every rank has all of it.
struct Ends {
    places: [[f64; 2]; 2],
    inverts: [f64; 2],
    shares: [Shares; 2],
}

impl Ends {
    /// A fault reads on from the structure's name.
    fn new(conduit: &Conduit, problem: &Problem, sides: &Sides) -> Result<Self, String> {
        let (places, inverts, [radius, height]) = match conduit {
            Conduit::Culvert(culvert) => (culvert.ends, culvert.inverts, culvert_size(culvert)?),
            Conduit::Pump(pump) => (pump.ends, None, pump_size(pump, problem.gravity)?),
        };
        if places[0] == places[1] {
            return Err("has the same place for both its ends".into());
        }
        let bed = |[x, y]: [f64; 2]| problem.bed.at(x, y, 0.0);
        let inverts = inverts.unwrap_or(places.map(bed));
        let shares = |end: usize| {
            let ([x, y], roof) = (places[end], inverts[end].max(bed(places[end])) + height);
            mouth(sides, [places[end], places[1 - end]], radius, |place| {
                bed(place) <= roof
            })
            .ok_or(format!("ends outside the mesh, at ({x}, {y})"))
        };
        let shares = [shares(0)?, shares(1)?];
        if !inverts.iter().all(|invert| invert.is_finite()) {
            return Err("has an invert that is not finite".into());
        }
        Ok(Self {
            places,
            inverts,
            shares,
        })
    }
}

/// The radius and the height of its mouths.
fn culvert_size(culvert: &Culvert) -> Result<[f64; 2], String> {
    let &Culvert {
        width,
        height,
        manning,
        entrance_loss,
        barrels,
        ..
    } = culvert;
    let is_sound = width.min(height) > 0.0
        && barrels > 0
        && manning.min(entrance_loss) >= 0.0
        && (width + height + manning + entrance_loss).is_finite();
    match is_sound {
        true => Ok([width * barrels as f64, height]),
        false => Err("needs a size above 0, and losses that are not negative".into()),
    }
}

/// The same: twice and once the depth `(Q²/g)^(1/5)`, through which its discharge can come slowly.
fn pump_size(Pump { rate, levels, .. }: &Pump, gravity: f64) -> Result<[f64; 2], String> {
    if rate.varies_in_space {
        return Err("has a rate that is a total, so it cannot depend on x or y".into());
    }
    if levels.is_some_and(|[on, off]| !(off <= on && (on - off).is_finite())) {
        return Err("needs a level `on` that is not below its level `off`".into());
    }
    let times = rate
        .knots
        .iter()
        .flat_map(|knots| &knots.turns)
        .chain(&[0.0]);
    let most = times.fold(0.0, |most, &time| rate.at(0.0, 0.0, time).max(most));
    let depth = (most * most / gravity).powf(0.2);
    Ok([2.0 * depth, depth])
}

/// What sets the discharge.
enum Drive {
    Head(Culvert),
    Motor {
        pump: Pump,
        rate: NodalValues,
        /// 1 while it runs, and else 0.
        runs: Switch,
    },
}

/// The water at one end, as means over its elements.
#[derive(Clone, Copy)]
struct EndWater {
    volume: f64,
    /// `-∞` if it is dry.
    surface: f64,
    wet_area: f64,
}

struct Transfer {
    drive: Drive,
    ends: Ends,
    mesh: Arc<Mesh>,
    mouths: [Footprint; 2],
    group: Group,
    /// In this stage: the discharge from the first end, and the mean volume of the elements it leaves.
    discharge: f64,
    held: f64,
}

/// The integral over an element's wet nodes of a function of the depth and the bed.
fn over_wet(now: &Snapshot, element: usize, density: impl Fn(f64, f64) -> f64) -> f64 {
    now.grid.integral(element, |i| {
        let [h, _, _, bed] = now.state[i];
        f64::from(h > now.physics.dry_depth) * density(h, bed)
    })
}

impl Transfer {
    fn new(setup: &SourceSetup, label: &str, conduit: &Conduit, ends: Ends) -> Result<Self, Error> {
        let drive = match conduit {
            Conduit::Culvert(culvert) => Drive::Head(culvert.clone()),
            Conduit::Pump(pump) => Drive::Motor {
                pump: pump.clone(),
                rate: NodalValues::new(
                    setup,
                    &format!("the rate of {label}"),
                    Allowed::NonNegative,
                    &pump.rate,
                )?,
                runs: setup.watch.borrow_mut().switches.add(0.0),
            },
        };
        let mouths = ends.shares.each_ref().map(|all| Footprint::new(setup, all));
        let own = mouths.iter().flat_map(|mouth| &mouth.shares);
        let mut elements: Vec<_> = own.map(|share| share.0).collect();
        elements.sort_unstable();
        elements.dedup();
        Ok(Self {
            drive,
            ends,
            mesh: setup.grid.mesh.clone(),
            mouths,
            group: Group { elements, level: 0 },
            discharge: 0.0,
            held: 0.0,
        })
    }

    /// Collective.
    fn waters(&self, now: &Snapshot) -> [EndWater; 2] {
        [0, 1].map(|end| {
            let mean = |density: &dyn Fn(f64, f64) -> f64| {
                self.mouths[end].mean(now.grid, |element| over_wet(now, element, density))
            };
            let (volume, invert) = (mean(&|h, _| h), self.ends.inverts[end]);
            let surface = mean(&|h, bed| h * (h + bed - invert)) / volume + invert;
            EndWater {
                volume,
                surface: if volume > 0.0 {
                    surface
                } else {
                    f64::NEG_INFINITY
                },
                wet_area: mean(&|_, _| 1.0),
            }
        })
    }

    /// The end that the water leaves, and its discharge. `rate` is a pump's while it runs.
    fn flow(&self, waters: [EndWater; 2], rate: f64, now: &Snapshot) -> (usize, f64) {
        let weights = self.mouths.each_ref().map(|mouth| mouth.greatest);
        let (from, wanted, to_level) = match &self.drive {
            Drive::Motor { pump, runs, .. } => {
                let is_on = pump.runs(waters[0].surface, runs.get() > 0.0);
                (0, f64::from(is_on) * rate, f64::INFINITY)
            }
            Drive::Head(culvert) => {
                let from = usize::from(waters[1].surface > waters[0].surface && !culvert.flap);
                let surfaces = [from, 1 - from].map(|end| waters[end].surface);
                let inverts = [from, 1 - from].map(|end| self.ends.inverts[end]);
                let give = weights[0] / waters[0].wet_area + weights[1] / waters[1].wet_area;
                (
                    from,
                    culvert.discharge(surfaces, inverts, now.physics.gravity),
                    (surfaces[0] - surfaces[1]).max(0.0) / give,
                )
            }
        };
        let most = MOST_DRAWN * (waters[from].volume / weights[from]).min(to_level);
        (
            from,
            if most > 0.0 {
                wanted.min(most / now.dt)
            } else {
                0.0
            },
        )
    }

    /// How often the way from the first end's element to that end, or from the second end to its element,
    /// passes the lines from left to right.
    fn turns_at(&self, lines: &Lines, end: usize, element: usize) -> f64 {
        let way = [self.mesh.centroid(element), self.ends.places[end]];
        turns(lines, [way[end], way[1 - end]])
    }
}

fn turns(lines: &Lines, way: [[f64; 2]; 2]) -> f64 {
    lines.cut(&way).map_or(0.0, |cut| cut.turns.into())
}

impl Source for Transfer {
    fn books(&self) -> Books {
        Books::Structure
    }

    fn group(&self) -> Option<&Group> {
        Some(&self.group)
    }

    fn group_mut(&mut self) -> Option<&mut Group> {
        Some(&mut self.group)
    }

    fn begin_step(&mut self, level: usize, tableau: &Tableau, span: Span) -> Result<(), Error> {
        match &mut self.drive {
            Drive::Motor { rate, .. } if level == self.group.level => {
                rate.begin_step(level, tableau, span)
            }
            _ => Ok(()),
        }
    }

    fn prepare(&mut self, context: &StageContext, state: &[Record]) {
        let (level, timing) = (self.group.level, context.timing);
        let now = Snapshot {
            grid: context.grid,
            physics: context.physics,
            state,
            time: timing.times[level],
            dt: timing.dts[level],
        };
        let (waters, mut pumped) = (self.waters(&now), 0.0);
        if let Drive::Motor { pump, rate, runs } = &self.drive {
            runs.set(pump.runs(waters[0].surface, runs.get() > 0.0).into());
            pumped = rate.uniform(level, timing.stage).unwrap_or(0.0);
        }
        let (from, discharge) = self.flow(waters, pumped, &now);
        (self.discharge, self.held) = ([discharge, -discharge][from], waters[from].volume);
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

    fn passes(&self, lines: &Lines) -> bool {
        let is_cut = |end: usize| {
            let mut elements = self.ends.shares[end].iter();
            elements.any(|&(element, _)| self.turns_at(lines, end, element) != 0.0)
        };
        turns(lines, self.ends.places) != 0.0 || is_cut(0) || is_cut(1)
    }

    fn discharge_across(&self, lines: &Lines, now: &Snapshot) -> f64 {
        let rate = match &self.drive {
            Drive::Motor { pump, .. } => pump.rate.at(0.0, 0.0, now.time),
            Drive::Head(_) => 0.0,
        };
        let waters = self.waters(now);
        let (from, discharge) = self.flow(waters, rate, now);
        if discharge == 0.0 {
            return 0.0;
        }
        // A line may run through a mouth, whose elements give by the water that they hold.
        let at_end = |end: usize| {
            self.mouths[end].mean(now.grid, |local| {
                let given = over_wet(now, local, |h, _| h) / waters[from].volume;
                self.turns_at(lines, end, now.grid.elements[local] as usize)
                    * if end == from { given } else { 1.0 }
            })
        };
        [discharge, -discharge][from] * (at_end(0) + turns(lines, self.ends.places) + at_end(1))
    }
}
