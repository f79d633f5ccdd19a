//! One Euler stage at a shore: what the high- and low-order updates would do, and what the limiter does.

use std::sync::{Arc, Mutex};

use shoal::{Custom, Field, Mesh, Node, Problem, Scheme, Settings, Simulation};
use shoal_plot::{Axis, Chart, Series};

use crate::{Result, canvas};

const SLOPE: f64 = 0.1;

/// The beach is plane, so a node's bed tells where it lies.
fn x_of(node: &Node) -> f64 {
    node.bed / SLOPE
}

/// `[x, dh/dt]` at each node of an element, by the high-order update and by the low-order one.
type Rates = [Vec<[f64; 2]>; 2];

/// Those of the element that holds the shore, as a limiter of one's own is given them.
fn unlimited_rates(run: &Simulation) -> Result<Rates> {
    let seen = Arc::new(Mutex::new(Rates::default()));
    let kept = seen.clone();
    let spy = Custom::new("spy").limiter(move |update, high| {
        if let (true, Ok(mut kept)) = (is_shore(update.old()), kept.lock()) {
            *kept = [&*high, update.low()].map(|new| {
                let rate =
                    |(old, new): (&Node, &[f64; 3])| [x_of(old), (new[0] - old.h) / update.dt()];
                update.old().iter().zip(new).map(rate).collect()
            });
        }
    });
    let mut twin = Simulation::new(run.problem(), &run.settings().clone().with_custom(spy))?;
    twin.restore(run.state(), run.progress())?;
    twin.rate_of_change()?;
    Ok(seen.lock().map_err(|error| error.to_string())?.clone())
}

fn is_shore(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| node.h > 1e-3) && nodes.iter().any(|node| node.h == 0.0)
}

pub fn draw() -> Result<String> {
    let beach = Problem::new(Mesh::interval([-5.4, 2.6], 8)?)
        .bed(Field::of_space(|x, _| SLOPE * x))
        .surface(Field::of_space(|x, _| 0.06 * (-(x + 2.0).powi(2)).exp()));
    let mut run = Simulation::new(&beach, &Settings::new(Scheme::Shoreline, 4))?;
    run.advance_to(1.0)?;
    let [high, low] = unlimited_rates(&run)?;
    let rates = run.rate_of_change()?;
    let n = run.operators().node_count();
    let shore = run
        .state()
        .chunks(n)
        .position(is_shore)
        .ok_or("no element holds the shore")?;
    let (nodes, rates) = (&run.state()[shore * n..][..n], &rates[shore * n..][..n]);

    let surface = |node: &Node| [x_of(node), node.surface()];
    let wet = run.state().iter().filter(|node| node.h > 0.0);
    let profile = Chart::new(
        "A wave climbs a beach",
        Axis::linear("x (m)").range(-2.4, 1.6),
        Axis::linear("elevation (m)").range(-0.06, 0.1),
    )
    .series(Series::line("bed", run.state().iter().map(|node| [x_of(node), node.bed])).grey())
    .series(
        Series::marked("surface", wet.map(surface))
            .colour(0)
            .radius(2.0),
    )
    .series(Series::points("the element at the shore", nodes.iter().map(surface)).black());
    let limited = nodes
        .iter()
        .zip(rates)
        .map(|(node, rate)| [x_of(node), rate[0]]);
    let change = Chart::new(
        "One stage in that element",
        Axis::linear("x (m)"),
        Axis::linear("rise of the water (m/s)"),
    )
    .series(Series::marked("high order", high).colour(1))
    .series(Series::marked("low order", low).colour(2))
    .series(Series::marked("limited", limited).black().dashed());
    canvas::panels(
        &[profile, change].map(|chart| chart.size(300.0, 180.0).svg()),
        2,
    )
}
