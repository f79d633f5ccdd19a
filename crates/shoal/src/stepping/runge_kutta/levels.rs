//! Gives each element the level that its rate needs, and lists what each stage must compute.
//! Everything here is collective, and the same on any number of ranks.

use crate::Link;
use crate::discretisation::galerkin::Galerkin;
use crate::discretisation::galerkin::register::RegisterName;
use crate::discretisation::galerkin::sweep::larger;
use crate::stepping::control::StepControl;
use crate::stepping::timing::{ElementLevel, Group, LEVELS, LOCAL_STAGES};

/// The share of its allowed step that an element takes. It is below the shared step's, as many
/// elements are near their limit at once, and a long step is dear to redo.
const SAFETY: f32 = 0.85;

/// On an interval the steps are longer beside the waves that are resolved, which SSP(3, 2) amplifies.
const INTERVAL_SAFETY: f32 = 0.5;

/// An element is ready for this share of its neighbours' speed, and a dry one for all of it, as a
/// bore or a front may reach it within a step. The speeds are passed on over so many faces.
const FORESIGHT: f32 = 0.9;
const FORESIGHT_FACES: usize = 3;

/// Costs, in sixteenths of an element's update: of passing over a dry element, of planning for any,
/// and of starting a stage.
const DRY_COST: i64 = 1;
const WET_COST: i64 = 16;
const PLANNING_COST: i64 = 6;
const STAGE_COST: i64 = 16 * WET_COST;

/// Planning costs about this many steps of every element.
const PLANNING_STEPS: f64 = 0.5;

/// A long step sees the flow less often and is dear to redo, so one that is shorter is taken if it
/// costs at most this much more; less if no step has been redone of late.
const PREMIUM: f64 = 1.3;
const CALM_PREMIUM: f64 = 1.08;

/// The levels' edges are tried at this many places in each factor of two.
const BINS: usize = 8;

#[derive(Default)]
pub(crate) struct Levels {
    pub of: Vec<ElementLevel>,
    pub finest: usize,
    /// For each stage and level, the elements whose stage is computed when that level begins a step.
    /// Level 0's would be all, and is left empty.
    lists: [[Vec<u32>; LEVELS]; LOCAL_STAGES],
    /// Each element's least height, its least rate, and the rate that it is planned for.
    sizes: Vec<f32>,
    floors: Vec<f32>,
    rates: Vec<f32>,
    /// A value for each element and each other rank's neighbour, and room for the next.
    values: [Vec<f32>; 2],
    links: Vec<Link>,
}

fn cost(galerkin: &Galerkin, element: usize) -> i64 {
    if galerkin.registers[RegisterName::Start].revisions[element].is_wet() {
        WET_COST
    } else {
        DRY_COST
    }
}

/// The first bin whose upper edge is not below `rate`.
fn bin(rate: f32) -> usize {
    (rate
        .clamp(1e-30, 1e30)
        .to_bits()
        .div_ceil((1 << 23) / BINS as u32)) as usize
}

fn edge(bin: usize) -> f64 {
    f32::from_bits(bin as u32 * ((1 << 23) / BINS as u32)).into()
}

/// The least `l` for which `2^l ≥ ratio`.
fn halvings(ratio: f32) -> usize {
    let exponent = ((ratio.to_bits() + (1 << 23) - 1) >> 23).saturating_sub(127);
    (exponent as usize).min(LEVELS - 1)
}

impl Levels {
    pub fn new(galerkin: &Galerkin, control: &StepControl) -> Self {
        let (grid, dimension) = (&galerkin.grid, galerkin.grid.operators.dimension);
        let size = |geometry: &shoal_kernels::Geometry| {
            let sides = (0..=dimension).map(|face| geometry.normal(dimension, face));
            (geometry.jacobian() / sides.map(|[x, y]| x.hypot(y)).fold(0.0, f64::max)) as f32
        };
        let floors = grid
            .geometry
            .iter()
            .map(|geometry| control.floor_of(dimension, geometry.jacobian()) as f32);
        let count = grid.elements.len();
        Self {
            of: vec![ElementLevel::default(); count],
            sizes: grid.geometry.iter().map(size).collect(),
            floors: floors.collect(),
            rates: vec![0.0; count],
            values: [(); 2].map(|()| vec![0.0; count + grid.halo_faces]),
            links: grid.links(1),
            ..Self::default()
        }
    }

    /// The elements that a stage computes when level `due` begins a step, if not all.
    pub fn list(&self, stage: usize, due: usize) -> Option<&[u32]> {
        (due > 0).then(|| &self.lists[stage][due][..])
    }

    /// Raises each value to the `share(element)` of its neighbours' greatest.
    fn spread(&mut self, galerkin: &Galerkin, share: impl Fn(usize) -> f32) {
        let [old, new] = &mut self.values;
        galerkin.grid.share(old, &mut self.links);
        for (element, (new, around)) in new.iter_mut().zip(&galerkin.grid.neighbours).enumerate() {
            let [a, b, c] = around.map(|other| old[other as usize]);
            *new = larger(old[element], share(element) * larger(a, larger(b, c)));
        }
        self.values.swap(0, 1);
    }

    /// Plans for the rates in the elements' histories. Returns the greatest, and the Euler step of level 0.
    pub fn choose_step(&mut self, galerkin: &Galerkin, is_calm: bool) -> [f64; 2] {
        for ((speed, history), size) in self.values[0]
            .iter_mut()
            .zip(&galerkin.histories)
            .zip(&self.sizes)
        {
            *speed = history.rate * size;
        }
        let revisions = &galerkin.registers[RegisterName::Start].revisions;
        for _ in 0..FORESIGHT_FACES {
            self.spread(galerkin, |element| {
                if revisions[element].is_wet() {
                    FORESIGHT
                } else {
                    1.0
                }
            });
        }
        let mut fastest = 0.0_f32;
        for (element, rate) in self.rates.iter_mut().enumerate() {
            *rate = larger(
                self.values[0][element] / self.sizes[element],
                self.floors[element],
            );
            fastest = larger(*rate, fastest);
        }
        let mut fastest = [f64::from(fastest)];
        galerkin.grid.communicator.max(&mut fastest);

        // The cost of the elements by how many bins their rate lies below the highest step tried.
        let top = bin(fastest[0] as f32) + BINS - 1;
        let mut costs = [0; BINS * (LEVELS + 1)];
        for (element, &rate) in self.rates.iter().enumerate() {
            costs[(top - bin(rate)).min(costs.len() - 1)] += cost(galerkin, element);
        }
        galerkin.grid.communicator.sum(&mut costs);
        // The work in a second, if the finest level is ready for `shift` bins below the top.
        let work = |(shift, finest): (usize, usize)| {
            let (rate, coarsest) = (edge(top - shift), edge(top - shift - BINS * finest));
            let stepping = |(below, &cost): (usize, &i64)| {
                let own = rate / f64::from(1 << (below.saturating_sub(shift) / BINS).min(finest));
                cost as f64 * (own + coarsest * PLANNING_STEPS)
            };
            costs.iter().enumerate().map(stepping).sum::<f64>() + rate * STAGE_COST as f64
        };
        let best = |finest| {
            (0..BINS)
                .map(|shift| (work((shift, finest)), shift))
                .fold((f64::INFINITY, 0), |a, b| if b.0 < a.0 { b } else { a })
        };
        let safety = [INTERVAL_SAFETY, SAFETY][galerkin.grid.operators.dimension - 1];
        let affordable = best(LEVELS - 1).0 * if is_calm { CALM_PREMIUM } else { PREMIUM };
        let finest = (0..LEVELS - 1)
            .find(|&finest| best(finest).0 <= affordable)
            .unwrap_or(LEVELS - 1);
        [
            fastest[0],
            f64::from(safety) / edge(top - best(finest).1 - BINS * finest),
        ]
    }

    /// Sets the levels for an Euler step of `dt` at level 0. Each of the `groups` takes one level.
    pub fn assign(&mut self, galerkin: &Galerkin, dt: f64, groups: &mut [&mut Group]) {
        let scale = dt as f32 / SAFETY * (1.0 - 1e-6);
        for (level, rate) in self.of.iter_mut().zip(&self.rates) {
            level.own = halvings(rate * scale) as u8;
        }
        loop {
            for (value, level) in self.values[0].iter_mut().zip(&self.of) {
                *value = level.own.into();
            }
            for stage in 0..LOCAL_STAGES {
                self.spread(galerkin, |_| 1.0);
                for (level, &value) in self.of.iter_mut().zip(&self.values[0]) {
                    level.cadences[stage] = value as u8;
                }
            }
            if !self.tie(galerkin, groups) {
                break;
            }
        }
        let mut finest = [self
            .of
            .iter()
            .map(|level| level.own)
            .max()
            .unwrap_or(0)
            .into()];
        galerkin.grid.communicator.max(&mut finest);
        self.finest = finest[0] as usize;
    }

    /// Raises each group to the finest level near it. Returns whether that changed any.
    fn tie(&mut self, galerkin: &Galerkin, groups: &mut [&mut Group]) -> bool {
        let mut has_changed = false;
        for group in groups {
            let mut most = [0.0, f64::MIN];
            for level in group
                .elements
                .iter()
                .map(|&element| self.of[element as usize])
            {
                let (near, own) = (
                    f64::from(level.cadences[LOCAL_STAGES - 1]),
                    f64::from(level.own),
                );
                most = [near.max(most[0]), (-own).max(most[1])];
            }
            galerkin.grid.communicator.max(&mut most);
            group.level = most[0] as usize;
            has_changed |= -most[1] < most[0];
            for &element in &group.elements {
                let own = &mut self.of[element as usize].own;
                *own = (*own).max(group.level as u8);
            }
        }
        has_changed
    }

    /// What a step costs with these levels, and what one shared stage does.
    pub fn costs(&self, galerkin: &Galerkin) -> [f64; 2] {
        let mut sums = [0, 0];
        for (element, level) in self.of.iter().enumerate() {
            let stages: i64 = level.cadences.iter().map(|&cadence| 1 << cadence).sum();
            sums[0] += cost(galerkin, element) * (stages + 1) + PLANNING_COST;
            sums[1] += cost(galerkin, element);
        }
        galerkin.grid.communicator.sum(&mut sums);
        let stages = (LOCAL_STAGES << self.finest) as i64;
        [sums[0] + stages * STAGE_COST, sums[1] + STAGE_COST].map(|cost| cost as f64)
    }

    pub fn make_lists(&mut self) {
        self.lists
            .as_flattened_mut()
            .iter_mut()
            .for_each(Vec::clear);
        for (element, level) in (0..).zip(&self.of) {
            for (lists, &cadence) in self.lists.iter_mut().zip(&level.cadences) {
                lists[1..=usize::from(cadence)]
                    .iter_mut()
                    .for_each(|list| list.push(element));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_rounded_up_to_a_power_of_two() {
        let ratios = [0.0, 0.3, 1.0, 1.001, 2.0, 2.5, 1e30];
        assert_eq!(ratios.map(halvings), [0, 0, 0, 1, 1, 2, LEVELS - 1]);
    }
}
