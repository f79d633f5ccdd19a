//! The branches of the sources that a manufactured flow does not reach.

use shoal::{Field, Infiltration, Integrator, Mesh, Problem, Scheme, Settings, Simulation};

use super::{Branch, after, change, start};
use crate::cases::channel::root;
use crate::cases::common::{GRAVITY, doubly_periodic};
use crate::{Error, Frame};

pub fn all() -> Result<Vec<Branch>, Error> {
    let mut branches = winds()?;
    branches.extend(rotation()?);
    branches.extend(volumes()?);
    branches.push(soils()?);
    Ok(branches)
}

/// A square of this side, with no edge.
fn sea(side: f64, depth: f64) -> Result<Problem, Error> {
    let mesh = Mesh::rectangle([0.0, side], [0.0, side], [4, 4])?;
    Ok(Problem::new(doubly_periodic(mesh)?).depth(depth))
}

/// Garratt's stress over the water's density, below its cap.
fn stress(wind: f64) -> f64 {
    1.225e-6 * (0.75 + 0.067 * wind) * wind * wind
}

fn winds() -> Result<Vec<Branch>, Error> {
    const MANNING: f64 = 0.03;
    let sheltered = change(&sea(1.0, 0.02)?.wind(0.0, 20.0), 2, |_| 1.0)?;
    let drift = |name, side: f64, depth: f64, time: f64| {
        let friction = |u: f64| GRAVITY * (MANNING * u).powi(2) / depth.cbrt();
        let exact = root([0.0, 20.0], |u| friction(u) - stress(20.0 - u));
        let problem = sea(side, depth)?.manning(MANNING).wind(12.0, -16.0);
        let [u, v] = after(&problem, time)?.state()[0].velocity();
        Ok::<_, Error>(Branch::new(name, 0.6 * u - 0.8 * v, exact))
    };
    // Where friction is stiff, each Euler stage lands on the drift, and Heun's step is the mean of that and rest.
    let mut heun = Settings::new(Scheme::Shoreline, 2);
    heun.integrator = Some(Integrator::Heun);
    let mut gust = Simulation::new(&sea(4e7, 0.1)?.manning(MANNING).wind(20.0, 0.0), &heun)?;
    gust.step(f64::MAX)?;
    let stiff = drift("a drift against stiff friction", 4e7, 0.1, 1e8)?;
    let first = Branch::new(
        "one step from rest against stiff friction",
        gust.state()[0].velocity()[0],
        0.5 * stiff.exact,
    );
    Ok(vec![
        Branch::new(
            "the wind on sheltered water",
            sheltered,
            0.16 * stress(20.0),
        ),
        drift("a drift against mild friction", 400.0, 1.0, 1500.0)?.within(0.5),
        stiff.within(3.0),
        first.within(3.0),
    ])
}

/// A manufactured flow takes its forcing from the solver's own parameter, so it cannot see a wrong sign there.
fn rotation() -> Result<[Branch; 2], Error> {
    let current = sea(1.0, 1.0)?
        .velocity(0.6, 0.8)
        .varying_coriolis(|_, y| 0.1 + 1.2 * y);
    // The first moment of `f` about the middle is 1.2 / 12.
    let moment = |field| change(&current, field, |[_, y]| y - 0.5);
    Ok([
        Branch::new("varying rotation turns v into u", moment(1)?, 0.1 * 0.8),
        Branch::new("varying rotation turns u into -v", moment(2)?, -0.1 * 0.6),
    ])
}

fn volumes() -> Result<Vec<Branch>, Error> {
    let patch = |x: f64, width: f64| vec![[x, 1.1], [x + width, 1.1], [x + width, 1.3], [x, 1.3]];
    let springs = sea(4.0, 1.0)?.inflow("springs", vec![patch(0.3, 0.1), patch(2.3, 0.3)], 2.0);
    let sink = sea(4.0, 0.1)?.source("sink", |_, _, _| [-1.0, 0.0, 0.0]);
    // Infiltration acts last, so it takes the rain as it falls.
    let sand = sea(4.0, 0.0)?
        .infiltration(Infiltration::Rate(0.02.into()))
        .rain(0.01);
    Ok(vec![
        Branch::new(
            "an inflow shared by area",
            change(&springs, 0, |[x, _]| f64::from(x < 1.5))?,
            0.5,
        ),
        Branch::new(
            "a sink that runs dry",
            after(&sink, 1.0)?.summary().volume_left,
            1.6,
        ),
        Branch::new(
            "rain on thirsty ground",
            after(&sand, 10.0)?.summary().volume_left,
            1.6,
        ),
    ])
}

/// Green and Ampt's curve, where each of its three fields varies in its own way.
fn soils() -> Result<Branch, Error> {
    const TIME: f64 = 600.0;
    let conductivity = |x: f64, y: f64| 1e-6 * (1.0 + 0.004 * x + 0.001 * y);
    let suction = |x: f64, y: f64| 0.05 + 2e-7 * x * y;
    let deficit = |x: f64, y: f64| 0.2 + 1e-4 * (2.0 * y - x);
    let pond = sea(1000.0, 1.0)?.infiltration(Infiltration::GreenAmpt {
        conductivity: Field::of_space(conductivity),
        suction: Field::of_space(suction),
        deficit: Field::of_space(deficit),
    });
    let exact = Frame::of(&start(&pond)?).integral(|[x, y], _| {
        let head = suction(x, y) * deficit(x, y);
        root([0.0, 1.0], |f| {
            f - head * (f / head).ln_1p() - conductivity(x, y) * TIME
        })
    });
    let soaked = after(&pond, TIME)?.summary().volume_left;
    Ok(Branch::new("Green and Ampt in a varied soil", soaked, exact).within(0.3))
}
