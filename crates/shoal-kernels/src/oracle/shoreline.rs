//! The shoreline scheme.

use super::damping::damped;
use super::element::{Element, Nodal, greatest, least};
use super::shock;
use crate::physics::Point;
use crate::rules::{
    self, DEPTH_FLOOR, FRONT_MARGIN, NET_FLOW_SHARE, SHORE_RATIO, STABILITY_SLACK, THIN_RATIO,
};
use crate::simd::{Triple, dot};
use crate::stage::ElementJob;

pub(super) fn update(element: &Element, job: &mut ElementJob) -> Nodal<Triple<f64>> {
    let (points, operators, physics) = (
        element.points(),
        element.stage.operators,
        element.stage.physics,
    );
    let per_speed = rules::stiffness(operators) / element.geometry.jacobian();
    let depths = || points.iter().map(|p| p.h);
    if element.faces.gentle
        && least(depths()) > physics.dry_depth.max(SHORE_RATIO * greatest(depths()))
    {
        let mut high = damped(element, element.high_order(points), None);
        if element.keeps_half(&high) && shock::find(element, points).is_none() {
            element.finish(&mut high);
            job.rate = element.faces.speed * per_speed;
            (job.demand, job.clipped, job.is_limited) = (job.rate / STABILITY_SLACK, 0.0, false);
            return high;
        }
    }

    let low = element.low_order();
    conclude(element, job, &low, Limiter::new(element, low).update())
}

/// Finishes a limited update, and finds the step that it allows.
pub(super) fn conclude(
    element: &Element,
    job: &mut ElementJob,
    low: &Nodal<Triple<f64>>,
    mut new: Nodal<Triple<f64>>,
) -> Nodal<Triple<f64>> {
    let (points, operators, physics) = (
        element.points(),
        element.stage.operators,
        element.stage.physics,
    );
    let per_speed = rules::stiffness(operators) / element.geometry.jacobian();
    let clipped = element.finish(&mut new);
    let speed = greatest(
        new[..element.n]
            .iter()
            .map(|u| u.1.hypot(u.2) / u.0.max(physics.dry_depth)),
    );
    let normals =
        (0..operators.faces.len()).map(|face| element.geometry.normal(operators.dimension, face));
    let longest = greatest(normals.map(|[x, y]| x.hypot(y)));
    let stability = element.faces.speed.max(speed * longest * 0.5_f64.sqrt()) * per_speed;
    let draining = if element.dt > 0.0 {
        element.positivity_rate(|i, _| low[i].0 < 0.5 * points[i].h)
    } else {
        let outflows = element.low_sums();
        element.positivity_rate(|i, viscosity| {
            outflows[i].0.abs() > points[i].h * viscosity * NET_FLOW_SHARE
        })
    };
    job.rate = element.positivity_rate(|_, _| true).max(stability);
    job.demand = draining.max(stability / STABILITY_SLACK);
    (job.clipped, job.is_limited) = (clipped, true);
    new
}

struct Limiter<'a> {
    element: &'a Element<'a>,
    low: Nodal<Triple<f64>>,
    deepest: f64,
    /// The depths, without the thin nodes'.
    bulk: Vec<f64>,
}

impl<'a> Limiter<'a> {
    fn new(element: &'a Element<'a>, low: Nodal<Triple<f64>>) -> Self {
        let deepest = greatest(element.points().iter().map(|p| p.h));
        let thin = (THIN_RATIO * deepest).max(element.stage.physics.dry_depth);
        let bulk = element
            .points()
            .iter()
            .map(|p| if p.h > thin { p.h } else { 0.0 })
            .collect();
        Self {
            element,
            low,
            deepest,
            bulk,
        }
    }

    fn nodes(&self) -> std::ops::Range<usize> {
        0..self.element.n
    }

    fn is_wet(&self, i: usize) -> bool {
        self.low[i].0 > self.element.stage.physics.dry_depth
    }

    /// The mean over the water.
    fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.element.integral(|i| self.bulk[i] * value(i))
            / (self.element.integral(|i| self.bulk[i]) + 1e-300)
    }

    /// The linear function with mean 0 whose product with `bulk` has the first moments of `density`.
    fn linear_part(&self, density: impl Fn(usize) -> f64) -> Vec<f64> {
        let (element, operators) = (self.element, self.element.stage.operators);
        let centred = |x: &[f64]| {
            let centre = self.mean(|i| x[i]);
            x.iter().map(|x| x - centre).collect::<Vec<_>>()
        };
        let (r, s) = (centred(operators.r), centred(operators.s));
        let second = |a: &[f64], b: &[f64], ridge: f64| {
            element.integral(|i| self.bulk[i] * (a[i] * b[i] + ridge))
        };
        let (rr, rs, ss) = (
            second(&r, &r, THIN_RATIO),
            second(&r, &s, -0.5 * THIN_RATIO),
            second(&s, &s, THIN_RATIO),
        );
        let [mr, ms] = [&r, &s].map(|x| element.integral(|i| density(i) * x[i]));
        let determinant = (rr * ss - rs * rs).max(1e-300);
        self.nodes()
            .map(|i| ((ss * mr - rs * ms) * r[i] + (rr * ms - rs * mr) * s[i]) / determinant)
            .collect()
    }

    fn extended_points(&self, datum: f64) -> Vec<Point<f64>> {
        let mut points = self.element.points().to_vec();
        let level = self.mean(|i| points[i].eta - datum);
        let tilt = self.linear_part(|i| self.bulk[i] * (points[i].eta - datum - level));
        let reach = shock::relief(&points);
        for (i, point) in points.iter_mut().enumerate() {
            if self.bulk[i] == 0.0 {
                point.eta = (datum + level + tilt[i])
                    .max(point.eta - reach)
                    .min(point.eta);
            }
        }
        points
    }

    /// Clips `values` to `bounds`, then restores their integral to `total`. `most` caps a rise.
    fn fit(
        &self,
        values: Vec<f64>,
        bounds: &[[f64; 2]],
        most: impl Fn(usize) -> f64,
        total: f64,
    ) -> Vec<f64> {
        let clipped: Vec<_> = self
            .nodes()
            .map(|i| values[i].max(bounds[i][0]).min(bounds[i][1]))
            .collect();
        let missing = total - self.element.integral(|i| clipped[i]);
        let room = |i: usize| match missing > 0.0 {
            true => (bounds[i][1] - clipped[i]).min(most(i)),
            false => bounds[i][0] - clipped[i],
        };
        let share = (missing / self.element.integral(room)).abs().min(1.0);
        self.nodes().map(|i| clipped[i] + share * room(i)).collect()
    }

    fn depths(&self, high: &[Triple<f64>], in_shock: bool) -> Vec<f64> {
        let (points, low) = (self.element.points(), |i: usize| self.low[i].0);
        let surfaces = || {
            self.nodes()
                .filter(|&i| self.bulk[i] > 0.0)
                .flat_map(|i| [points[i].eta, low(i) + points[i].b])
        };
        let [lowest, highest] = match in_shock {
            true => [least(surfaces()), greatest(surfaces())],
            false => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let bound = |i: usize| match self.is_wet(i) {
            true => [
                (DEPTH_FLOOR * low(i)).max(lowest - points[i].b).min(low(i)),
                (highest - points[i].b).max(low(i)),
            ],
            false => [low(i); 2],
        };
        let floored = |i: usize| {
            if self.is_wet(i) {
                high[i].0.max(DEPTH_FLOOR * low(i))
            } else {
                low(i)
            }
        };
        let tilt = self.linear_part(|i| high[i].0 - floored(i));
        let tilted = self
            .nodes()
            .map(|i| floored(i) + self.bulk[i] * tilt[i])
            .collect();
        let bounds: Vec<_> = self.nodes().map(bound).collect();
        self.fit(
            tilted,
            &bounds,
            |i| low(i).max(0.0),
            self.element.integral(low),
        )
    }

    fn momenta(
        &self,
        (axis, front_margin): ([f64; 2], f64),
        high: &[Triple<f64>],
        h: &[f64],
    ) -> Vec<f64> {
        let (low, gravity) = (&self.low, self.element.stage.physics.gravity);
        let own = |i: usize| dot(axis, low[i].tail()) / low[i].0;
        let mean = self.element.integral(|i| dot(axis, low[i].tail()))
            / self.element.integral(|i| low[i].0);
        let velocities = || {
            let counts = |&i: &usize| self.is_wet(i) && self.bulk[i] > 0.0;
            self.nodes().filter(counts).map(own).chain([mean])
        };
        let points = self.element.points();
        let shallowest = least(points.iter().map(|p| p.h));
        let margin =
            (gravity * shallowest).sqrt() * (shallowest / self.deepest - SHORE_RATIO).max(0.0);
        let ahead = |i: usize| match low[i].0 > points[i].h {
            true => margin.max(front_margin * (gravity * low[i].0).sqrt()),
            false => margin,
        };
        let bound = |i: usize| match self.is_wet(i) {
            true => [
                h[i] * own(i).min(least(velocities()) - margin),
                h[i] * own(i).max(greatest(velocities()) + ahead(i)),
            ],
            false => [dot(axis, low[i].tail()); 2],
        };
        let wanted =
            |i: usize| dot(axis, high[i].tail()) + dot(axis, points[i].u) * (h[i] - high[i].0);
        let bounds: Vec<_> = self.nodes().map(bound).collect();
        let total = self.element.integral(|i| dot(axis, high[i].tail()));
        self.fit(
            self.nodes().map(wanted).collect(),
            &bounds,
            |_| f64::INFINITY,
            total,
        )
    }

    fn update(&self) -> Nodal<Triple<f64>> {
        let (element, points, low) = (self.element, self.element.points(), &self.low);
        let datum = points
            .iter()
            .rfind(|p| p.h == self.deepest)
            .map_or(0.0, |p| p.eta);
        let extended = self.extended_points(datum);
        let found = shock::find(element, &extended);
        let high = damped(element, element.high_order(&extended), found);
        let shock = found.map_or(0.0, |found| found.strength);
        let depths = self.depths(&high, shock > 0.0);

        let flow = [
            element.integral(|i| low[i].1),
            element.integral(|i| low[i].2),
        ];
        let [x, y] = match flow[0].hypot(flow[1]) {
            size if size > 1e-150 => flow.map(|component| component / size),
            _ => [1.0, 0.0],
        };
        let [along, across] =
            [([x, y], FRONT_MARGIN), ([-y, x], 0.0)].map(|axis| self.momenta(axis, &high, &depths));
        let mut new = high;
        for i in self.nodes() {
            new[i] = Triple(
                depths[i],
                along[i] * x - across[i] * y,
                along[i] * y + across[i] * x,
            );
        }

        let energy = |points: &[Point<f64>], to: &[Triple<f64>], from: &[Triple<f64>]| {
            let gravity = element.stage.physics.gravity;
            element.integral(|i| {
                points[i]
                    .entropy_variables(gravity, datum)
                    .dot(to[i] - from[i])
            })
        };
        let faces_alone = element.advance(element.faces.flux);
        let budget =
            (energy(&extended, &high, &faces_alone) - energy(points, low, &faces_alone)).max(0.0);
        let affordable = match energy(points, &new, low) {
            added if added > budget => budget / added,
            _ => 1.0,
        };
        let factor = affordable.min(1.0 - rules::shock_damping(element.stage.operators) * shock);
        for i in self.nodes() {
            new[i] = low[i] + (new[i] - low[i]) * factor;
        }
        new
    }
}
