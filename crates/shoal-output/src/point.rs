//! The solution at a point of an element, for gauges, fields and rasters alike.
//!
//! The surface is the degree-`N` projection of the nodal values, and the depth is that less the
//! ground. Where the nodes are not smooth, or some are dry, the projection would ring, so it is kept
//! within what the nodes allow.

use shoal::{Node, Operators, Simulation, projection_weights};

/// An element is near a shore if its least depth is under this share of its greatest.
const SHORE: f64 = 0.25;

/// Water shallower than this share of its surface's fall is a film. It follows the ground, and does
/// not fill the hollows between the nodes.
const FILM: f64 = 0.1;

/// A polynomial that misses no node by more than this share of their range may peak between them.
const MISFIT: f64 = 0.01;

/// What is written of a point. Dry land has no depth or velocity, and its surface is the bed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// Never negative.
    pub depth: f64,
    /// The bed's elevation.
    pub bed: f64,
    /// `[u, v]`.
    pub velocity: [f64; 2],
}

impl Reading {
    pub(crate) fn of(node: Node) -> Self {
        Self {
            depth: node.h,
            bed: node.bed,
            velocity: node.velocity(),
        }
    }

    /// The surface's elevation.
    pub fn surface(&self) -> f64 {
        self.bed + self.depth
    }
}

/// A point of the reference element.
#[derive(Debug)]
pub(crate) struct Point {
    pub position: [f64; 2],
    weights: Vec<f64>,
    /// The nearest nodes, as many as the element has corners, from the nearest.
    pub near_nodes: Vec<usize>,
}

impl Point {
    pub fn new(operators: &Operators, position @ [r, s]: [f64; 2]) -> Self {
        // Measured as in an equilateral triangle, so that no corner is favoured.
        let distance = |node: &usize| {
            let (dr, ds) = (operators.r[*node] - r, operators.s[*node] - s);
            dr * dr + dr * ds + ds * ds
        };
        let mut near_nodes: Vec<_> = (0..operators.node_count()).collect();
        near_nodes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        near_nodes.truncate(operators.dimension + 1);
        Self {
            position,
            weights: projection_weights(operators, position),
            near_nodes,
        }
    }

    /// The projection of nodal values. Working from the first of them keeps a constant exact.
    pub fn project(&self, mut values: impl Iterator<Item = f64>) -> f64 {
        let first = values.next().unwrap_or(0.0);
        first
            + values
                .zip(&self.weights[1..])
                .map(|(value, weight)| weight * (value - first))
                .sum::<f64>()
    }
}

/// The least and the greatest value.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let empty = Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
        };
        values.fold(empty, |range, value| Self {
            low: range.low.min(value),
            high: range.high.max(value),
        })
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }
}

/// One element's nodes, ready to be read at many points.
pub(crate) struct Element<'a> {
    operators: &'a Operators,
    nodes: &'a [Node],
    dry_depth: f64,
    depths: Range,
    /// Of the wet nodes.
    surfaces: Range,
}

impl<'a> Element<'a> {
    pub fn new(operators: &'a Operators, nodes: &'a [Node], dry_depth: f64) -> Self {
        let wet = nodes.iter().filter(|node| node.h > dry_depth);
        let depths = Range::of(nodes.iter().map(|node| node.h));
        Self {
            operators,
            nodes,
            dry_depth,
            depths,
            surfaces: Range::of(wet.map(Node::surface)),
        }
    }

    /// One of a rank's own elements, as it is now.
    pub fn of(simulation: &'a Simulation, local: usize) -> Self {
        let n = simulation.operators().node_count();
        Self::new(
            simulation.operators(),
            &simulation.state()[local * n..][..n],
            simulation.dry_depth(),
        )
    }

    /// The reading over the element's own bed.
    pub fn read(&self, point: &Point) -> Reading {
        self.read_over(point, self.bounded(point, |node| node.bed))
    }

    /// The reading over ground at the elevation `bed`.
    pub fn read_over(&self, point: &Point, bed: f64) -> Reading {
        let depth = self.depth_over(point, bed);
        let velocity = |k: usize| {
            if self.is_offshore() {
                return self.bounded(point, |node| node.velocity()[k]);
            }
            let discharge = point.project(self.nodes.iter().map(|node| [node.hu, node.hv][k]));
            let own_depth = point.project(self.nodes.iter().map(|node| node.h));
            Range::of(self.wet().map(|node| node.velocity()[k]))
                .clamp(discharge / own_depth.max(self.dry_depth))
        };
        Reading {
            depth,
            bed,
            velocity: [0, 1].map(|k| if depth > 0.0 { velocity(k) } else { 0.0 }),
        }
    }

    /// The depth over ground at the elevation `bed`.
    pub fn depth_over(&self, point: &Point, bed: f64) -> f64 {
        let depth = if self.surfaces.is_empty() {
            0.0
        } else if !self.is_offshore() {
            self.depth_near_shore(point, bed)
        } else if self.depths.high < FILM * (self.surfaces.high - self.surfaces.low) {
            self.bounded(point, |node| node.h)
        } else {
            self.bounded(point, Node::surface) - bed
        };
        if depth > self.dry_depth { depth } else { 0.0 }
    }

    fn is_offshore(&self) -> bool {
        self.depths.low > self.dry_depth.max(SHORE * self.depths.high)
    }

    fn is_wet(&self, node: &Node) -> bool {
        node.h > self.dry_depth
    }

    fn wet(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(|node| self.is_wet(node))
    }

    /// The projection of a nodal value, which leaves the nodes' range only where they are smooth.
    fn bounded(&self, point: &Point, value: impl Fn(&Node) -> f64) -> f64 {
        let values = || self.nodes.iter().map(&value);
        let (projected, range) = (point.project(values()), Range::of(values()));
        if range.contains(projected) {
            return projected;
        }
        let mut misfits: Vec<f64> = values().map(|value| value - range.low).collect();
        let may_peak = if self.operators.dimension == 1 {
            // Any nodes fit a line's polynomial, but those that only rise or fall hold no peak.
            !(misfits.is_sorted() || misfits.iter().rev().is_sorted())
        } else {
            for mode in self.operators.modes {
                let terms = misfits.iter().zip(*mode).zip(self.operators.weights);
                let coefficient: f64 = terms.map(|((value, p), w)| value * p * w).sum();
                (misfits.iter_mut().zip(*mode)).for_each(|(value, p)| *value -= coefficient * p);
            }
            let allowed = MISFIT * (range.high - range.low);
            misfits.iter().all(|misfit| misfit.abs() <= allowed)
        };
        if may_peak {
            projected
        } else {
            range.clamp(projected)
        }
    }

    fn depth_near_shore(&self, point: &Point, bed: f64) -> f64 {
        let near = || point.near_nodes.iter().map(|&node| &self.nodes[node]);
        let is_wet_here = self.is_wet(&self.nodes[point.near_nodes[0]]);
        // Lower than the water and yet dry: a front has still to come, or a bank holds it back.
        let awaits = |node: &Node| {
            !self.is_wet(node) && node.bed < self.surfaces.high - 2.0 * self.dry_depth
        };
        if !is_wet_here && near().any(awaits) {
            return 0.0;
        }
        // The nodes nearby decide: a pool further off must not swell a film.
        let wet = || near().filter(|node| self.is_wet(node));
        let (surfaces, deepest) = match Range::of(wet().map(Node::surface)) {
            none if none.is_empty() => (self.surfaces, self.depths.high),
            surfaces => (surfaces, Range::of(wet().map(|node| node.h)).high),
        };
        let lowest = Range::of(self.nodes.iter().map(Node::surface)).low;
        if deepest < FILM * (surfaces.high - lowest) {
            let depth = point.project(self.nodes.iter().map(|node| node.h));
            return f64::from(is_wet_here) * Range::of(near().map(|node| node.h)).clamp(depth);
        }
        // The surface goes on level under higher land, so that a lake projects to itself.
        let extended = |node: &Node| match self.is_wet(node) {
            true => node.surface(),
            false => node.bed.min(surfaces.high),
        };
        let level =
            Range::of(near().map(extended)).clamp(point.project(self.nodes.iter().map(extended)));
        (level - bed).min(deepest + (surfaces.low - bed).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use shoal::Family;

    use super::*;

    const DRY: f64 = 1e-6;

    fn points() -> impl Strategy<Value = (&'static Operators, Point)> {
        (1..=4_usize, 0..4_usize, 0.0..=1.0, 0.0..=1.0).prop_map(
            |(degree, kind, a, b): (_, _, f64, f64)| {
                let (operators, s) = match Family::ALL.get(kind) {
                    Some(&family) => (
                        shoal_operators::triangle(degree, family),
                        2.0 * b * (1.0 - a) - 1.0,
                    ),
                    None if kind == 2 => {
                        (shoal_operators::enriched(degree), 2.0 * b * (1.0 - a) - 1.0)
                    }
                    None => (shoal_operators::interval(degree), 0.0),
                };
                (
                    operators.unwrap(),
                    Point::new(operators.unwrap(), [2.0 * a - 1.0, s]),
                )
            },
        )
    }

    /// Nodes from `(r, s)` to depth and bed, moving at `[2, -1]`.
    fn nodes(operators: &Operators, state: impl Fn(f64, f64) -> [f64; 2]) -> Vec<Node> {
        let states = operators
            .r
            .iter()
            .zip(operators.s)
            .map(|(&r, &s)| state(r, s));
        states
            .map(|[h, bed]| Node {
                h,
                hu: 2.0 * h,
                hv: -h,
                bed,
            })
            .collect()
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_global_rejects: 20_000, ..Config::with_cases(2000) })]

        #[test]
        fn deep_water_keeps_its_polynomial((operators, point) in points()) {
            let depth = |r: f64, s: f64| 2.0 + (0.5 * r + 0.3 * s).powi(operators.degree as i32);
            let reading = Element::new(operators, &nodes(operators, |r, s| [depth(r, s), r]), DRY).read(&point);
            prop_assert!((reading.depth - depth(point.position[0], point.position[1])).abs() < 1e-13);
            prop_assert!((reading.velocity[0] - 2.0).abs() < 1e-13);
        }

        #[test]
        fn a_still_surface_is_flat_up_to_a_rough_shore((operators, point) in points(), level in -1.0..2.0) {
            let bed = |r: f64, s: f64| r + 0.4 * (7.0 * s + 3.0 * r).sin();
            let lake = nodes(operators, |r, s| [f64::max(level - bed(r, s), 0.0), bed(r, s)]);
            prop_assume!(lake.iter().any(|node| node.h > DRY));
            let reading = Element::new(operators, &lake, DRY).read(&point);
            prop_assert!((reading.surface() - reading.bed.max(level)).abs() < 1e-13);
        }

        #[test]
        fn a_wall_inside_an_element_digs_no_pit((operators, point) in points(), wall in -0.9..0.7_f64, level in 0.3..9.0_f64) {
            let bed = |r: f64| 5.0 * f64::from(r > wall);
            let lake = nodes(operators, |r, _| [f64::max(level - bed(r), 0.0), bed(r)]);
            prop_assume!(lake.iter().any(|node| node.bed == 0.0));
            let element = Element::new(operators, &lake, DRY);
            let reading = element.read(&point);
            prop_assert!(reading.depth <= level + 1e-13 && (0.0..=5.0).contains(&reading.bed));
            let ground = bed(point.position[0]);
            prop_assert!((element.depth_over(&point, ground) - (level - ground).max(0.0)).abs() < 1e-13);
        }

        #[test]
        fn a_bore_in_deep_water_does_not_overshoot((operators, point) in points(), front in -0.9..0.7) {
            let bore = nodes(operators, |r, _| [1.0 + f64::from(r < front), 0.0]);
            prop_assert!((1.0..=2.0).contains(&Element::new(operators, &bore, DRY).read(&point).depth));
        }

        #[test]
        fn a_film_fills_no_hollow_between_the_nodes((operators, point) in points()) {
            let film = nodes(operators, |r, _| [1e-3, r]);
            let depth = Element::new(operators, &film, DRY).depth_over(&point, point.position[0] - 0.3);
            prop_assert!((depth - 1e-3).abs() < 1e-13);
        }

        #[test]
        fn a_front_neither_overshoots_nor_runs_ahead((operators, point) in points(), front in -0.9..0.7) {
            let bore = nodes(operators, |r, _| [f64::from(r < front), 0.0]);
            let reading = Element::new(operators, &bore, DRY).read(&point);
            prop_assert!((0.0..=1.0).contains(&reading.depth));
            prop_assert!(reading.depth == 0.0 || bore[point.near_nodes[0]].h > 0.0);
            prop_assert_eq!(reading.velocity, if reading.depth > 0.0 { [2.0, -1.0] } else { [0.0; 2] });
        }

        #[test]
        fn a_pool_does_not_swell_the_film_above_it((operators, point) in points(), level in -0.9..0.0) {
            let bank = nodes(operators, |r, _| [f64::max(level - r, 1e-3), r]);
            prop_assume!(point.near_nodes.iter().all(|&node| bank[node].h == 1e-3));
            prop_assume!(point.near_nodes.iter().any(|&node| bank[node].bed <= point.position[0]));
            prop_assert!(Element::new(operators, &bank, DRY).read(&point).depth <= 1e-3 + 1e-13);
        }

        #[test]
        fn a_film_on_a_slope_stays_thin((operators, point) in points(), edge in -0.9..1.1) {
            let film = nodes(operators, |r, _| [1e-3 * f64::from(r < edge), 5.0 * r]);
            prop_assert!(Element::new(operators, &film, DRY).read(&point).depth <= 1e-3 + 1e-13);
        }
    }
}
