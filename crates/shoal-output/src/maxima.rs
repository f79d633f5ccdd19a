//! The worst that each node has seen, and when the water reached it.

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use shoal::{Node, Simulation, SubgridCell};

use crate::point::{Element, Point, Range};
use crate::rise::Rise;

/// The elements that one task updates.
const CHUNK: usize = 1 << 12;

/// Speeds count where the depth is over this share of the arrival depth; thinner films do no harm.
const FILM: f64 = 0.1;

/// One node's record. Single precision is what the rasters hold.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Peak {
    pub depth: f32,
    /// Negative until the node has been wet.
    pub speed_squared: f32,
    /// Infinite until the water arrives.
    pub arrival: f32,
    /// The square of depth times speed.
    pub hazard_squared: f32,
}

/// What the maps show at one place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The terrain's elevation.
    pub ground: f64,
    /// The highest surface less the ground, or 0.
    pub depth: f64,
    /// The greatest speed.
    pub speed: f64,
    /// The greatest product of depth and speed.
    pub hazard: f64,
    /// When the depth first passed the arrival depth; NaN if it never did.
    pub arrival: f64,
}

/// The extremes of a simulation so far, from which the flood maps are drawn.
pub struct Maxima {
    pub(crate) peaks: Vec<Peak>,
    /// One for each element.
    pub(crate) rises: Vec<Rise>,
    arrival_depth: f64,
}

impl Maxima {
    /// Nothing seen yet. Water has arrived once it is deeper than `arrival_depth`.
    pub fn new(simulation: &Simulation, arrival_depth: f64) -> Self {
        let unseen = Peak {
            depth: 0.0,
            speed_squared: -1.0,
            arrival: f32::INFINITY,
            hazard_squared: 0.0,
        };
        Self {
            peaks: vec![unseen; simulation.state().len()],
            rises: vec![Rise::UNSEEN; simulation.elements().len()],
            arrival_depth,
        }
    }

    /// Takes in the present state. Call it at the start, and after every step.
    pub fn update(&mut self, simulation: &Simulation) {
        let (time, arrival_depth) = (simulation.time() as f32, self.arrival_depth);
        let film = simulation.dry_depth().max(FILM * arrival_depth);
        let update = |((peaks, rise), nodes): ((&mut [Peak], &mut Rise), &[Node])| {
            for (peak, node) in peaks.iter_mut().zip(nodes).filter(|(_, node)| node.h > 0.0) {
                peak.depth = peak.depth.max(node.h as f32);
                if node.h > film {
                    let discharge_squared = node.hu * node.hu + node.hv * node.hv;
                    let speed_squared = discharge_squared / (node.h * node.h);
                    peak.speed_squared = peak.speed_squared.max(speed_squared as f32);
                    peak.hazard_squared = peak.hazard_squared.max(discharge_squared as f32);
                }
                if node.h > arrival_depth && peak.arrival > time {
                    peak.arrival = time;
                }
            }
            rise.update(nodes, arrival_depth, time);
        };
        let n = simulation.operators().node_count();
        let cells =
            (0..simulation.elements().len()).map_while(|local| simulation.subgrid_cell(local));
        let pools: Vec<_> = cells.map(|cell| cell.pool()).collect();
        let nodes = if pools.is_empty() {
            simulation.state()
        } else {
            &pools
        };
        (self.peaks.par_chunks_mut(n).zip(&mut self.rises))
            .zip(nodes.par_chunks(n))
            .with_min_len(CHUNK)
            .for_each(update);
    }

    /// The extremes at `[r, s]` in an element, by its index in [`Simulation::elements`].
    pub fn at(
        &self,
        simulation: &Simulation,
        local_element: usize,
        reference: [f64; 2],
    ) -> Extremes {
        self.reader(simulation, local_element)(&Point::new(simulation.operators(), reference))
    }

    /// Reads one of a rank's own elements at many points.
    pub(crate) fn reader(
        &self,
        simulation: &Simulation,
        local: usize,
    ) -> impl Fn(&Point) -> Extremes {
        let (operators, n) = (simulation.operators(), simulation.operators().node_count());
        let (peaks, nodes) = (
            &self.peaks[local * n..][..n],
            &simulation.state()[local * n..][..n],
        );
        // The highest water everywhere, as if at one time, has its shore found like any other.
        let flood: Vec<_> = (peaks.iter().zip(nodes))
            .map(|(peak, node)| Node {
                h: peak.depth.into(),
                bed: node.bed,
                ..Node::default()
            })
            .collect();
        let list = |value: fn(&Peak) -> f32| peaks.iter().map(|peak| value(peak).into()).collect();
        let speeds: Vec<f64> = list(|peak| peak.speed_squared.sqrt());
        let hazards: Vec<f64> = list(|peak| peak.hazard_squared.sqrt());
        let arrivals: Vec<f64> = list(|peak| peak.arrival);
        let cell = simulation.subgrid_cell(local);
        move |point| {
            if let Some(cell) = &cell
                && cell.has_been_wet()
            {
                return self.in_cell(cell, local, point);
            }
            let ground = simulation.bed_at(local, point.position);
            let depth =
                Element::new(operators, &flood, simulation.dry_depth()).depth_over(point, ground);
            let where_wet = |values| {
                let value = between(point, values, |known| known.low).filter(|_| depth > 0.0);
                value.unwrap_or(0.0)
            };
            let speed = where_wet(&speeds);
            let arrival = (depth > self.arrival_depth)
                .then(|| self.arrival(local, nodes, &arrivals, point, ground));
            Extremes {
                ground,
                depth,
                speed,
                hazard: where_wet(&hazards).min(depth * speed),
                arrival: arrival.flatten().unwrap_or(f64::NAN),
            }
        }
    }

    /// The extremes at a point of a `subgrid` cell, whose record is that of its pool's deepest point.
    fn in_cell(&self, cell: &SubgridCell, local: usize, point: &Point) -> Extremes {
        let pixel = cell.pixel(point.position);
        let (high, peak) = (cell.at_highest(&pixel), &self.peaks[local]);
        let (mut speed, mut hazard, mut arrival) =
            (high.speed, high.speed * high.depth, high.wetted);
        if high.is_own {
            let deepest = cell.highest_level() - cell.pool().bed;
            let share = |squared: f32| high.speed_share * f64::from(squared.max(0.0).sqrt());
            speed = speed.max(share(peak.speed_squared));
            hazard = hazard
                .max(share(peak.hazard_squared) * (high.depth / deepest).min(1.0))
                .min(speed * high.depth);
            let needed = deepest - high.rise.min(high.depth - self.arrival_depth);
            let risen = self.rises[local].time_at(needed as f32, self.arrival_depth);
            if risen.is_finite() {
                arrival = risen.into();
            }
        }
        Extremes {
            ground: pixel.ground(),
            depth: high.depth,
            speed,
            hazard,
            arrival: if high.depth > self.arrival_depth {
                arrival
            } else {
                f64::NAN
            },
        }
    }

    /// Where the nodes nearby were reached in order of height, the time at which the waterline rose
    /// to the `ground`. Where a front ran over them, the time between theirs.
    fn arrival(
        &self,
        local: usize,
        nodes: &[Node],
        times: &[f64],
        point: &Point,
        ground: f64,
    ) -> Option<f64> {
        let rise = &self.rises[local];
        let is_dry_at_first =
            |bed: f64| rise.began_below((bed + self.arrival_depth - nodes[0].bed) as f32);
        let nearest = point.near_nodes[0];
        let is_in_pool = times[nearest] == 0.0 || is_dry_at_first(nodes[nearest].bed);
        if is_in_pool && !is_dry_at_first(ground) {
            return Some(0.0);
        }
        let among = |is_higher: bool| {
            let near = point.near_nodes.iter().copied();
            Range::of(
                near.filter(|&i| (nodes[i].bed > ground) == is_higher)
                    .map(|i| times[i]),
            )
        };
        let (lower, higher) = (among(false), among(true));
        let level = (ground + self.arrival_depth - nodes[0].bed) as f32;
        let risen = f64::from(rise.time_at(level, self.arrival_depth));
        if !lower.is_empty() && risen.is_finite() && (lower.high..=higher.low).contains(&risen) {
            return Some(risen);
        }
        // Water that was there from the start says nothing of when land was reached.
        let later: Vec<f64> = times
            .iter()
            .map(|&t| if t > 0.0 { t } else { f64::NAN })
            .collect();
        let stand_in = if times.contains(&0.0) {
            |known: Range| known.low
        } else {
            |known: Range| known.high
        };
        between(point, &later, stand_in).or(between(point, times, stand_in))
    }
}

/// The projection of nodal values, within the range of the finite ones. The others take `stand_in`.
fn between(point: &Point, values: &[f64], stand_in: fn(Range) -> f64) -> Option<f64> {
    let known = Range::of(values.iter().copied().filter(|value| value.is_finite()));
    let filled = values.iter().map(|&value| {
        if value.is_finite() {
            value
        } else {
            stand_in(known)
        }
    });
    (!known.is_empty()).then(|| known.clamp(point.project(filled)))
}
