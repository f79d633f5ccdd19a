//! Steady flow over a bump without friction (Goutal and Maurel 1997, as in SWASHES). A run
//! starts from still water, but for the two smooth flows on a strip.

use shoal::{Boundary, Field, Problem};

use super::channel::{Channel, root};
use super::common::GRAVITY;
use crate::{TestCase, starting_from};

const LENGTH: f64 = 25.0;
const CREST: f64 = 10.0;

fn bed(x: f64) -> f64 {
    (0.2 - 0.05 * (x - CREST).powi(2)).max(0.0)
}

/// A discharge per width that comes in, and the level held at the outlet.
#[derive(Clone, Copy)]
struct Flow {
    discharge: f64,
    outlet: f64,
}

impl Flow {
    fn critical_depth(self) -> f64 {
        (self.discharge.powi(2) / GRAVITY).cbrt()
    }

    /// Bernoulli's head above the bed.
    fn head(self, h: f64) -> f64 {
        h + (self.discharge / h).powi(2) / (2.0 * GRAVITY)
    }

    /// The momentum flux, which a jump keeps.
    fn thrust(self, h: f64) -> f64 {
        self.discharge.powi(2) / h + 0.5 * GRAVITY * h * h
    }

    /// The crest sets the head if the outlet's is too low to pass it. Beyond the crest the flow is
    /// then supercritical for as long as its thrust exceeds that of the outlet's water.
    fn depth(self, x: f64) -> f64 {
        let critical = self.critical_depth();
        let at_head = |head: f64, bound| root([critical, bound], |h| self.head(h) + bed(x) - head);
        let (crest, outlet) = (bed(CREST) + self.head(critical), self.head(self.outlet));
        if x <= CREST || outlet >= crest {
            return at_head(crest.max(outlet), 10.0 * critical);
        }
        let (fast, slow) = (
            at_head(crest, 0.1 * critical),
            at_head(outlet, 10.0 * critical),
        );
        let slow_exists = outlet > bed(x) + self.head(critical);
        if slow_exists && self.thrust(slow) > self.thrust(fast) {
            slow
        } else {
            fast
        }
    }

    fn case(self, name: &str, description: &str, channel: Channel) -> TestCase {
        let pose = move |mesh| {
            let rate = (self.discharge * channel.width(LENGTH)).into();
            let surface = self.outlet.into();
            Ok(Problem::new(mesh)
                .bed(Field::of_space(|x, _| bed(x)))
                .surface(self.outlet)
                .boundary("left", Boundary::Discharge { rate })
                .boundary("right", Boundary::Level { surface })
                .exact(move |x, _, _| {
                    let h = self.depth(x);
                    [h, self.discharge / h, 0.0]
                }))
        };
        channel.case(name, description, LENGTH, pose)
    }
}

/// `case`, started from its exact solution.
pub fn settled(case: &TestCase) -> TestCase {
    let cold = case.clone();
    let build = move |cells| {
        let problem = cold.problem(cells)?;
        Ok(match problem.exact_solution().cloned() {
            Some(exact) => starting_from(problem, move |x, y, t| exact(x, y, t)),
            None => problem,
        })
    };
    TestCase::new(&case.name, &case.description, build)
        .with_cells(case.cells)
        .with_end_time(case.end_time)
}

/// A sudden start would ring a strip's first wave across the channel. That wave does not travel along
/// it, so nothing carries it out, and the finer the mesh, the longer it lasts.
fn without_ringing(case: TestCase, channel: Channel) -> TestCase {
    match channel {
        Channel::Line => case,
        Channel::Strip => settled(&case),
    }
}

pub fn subcritical(channel: Channel) -> TestCase {
    let (discharge, outlet) = (4.42, 2.0);
    let about = "Steady flow over a bump, subcritical throughout";
    let case = Flow { discharge, outlet }.case("bump-subcritical", about, channel);
    without_ringing(case.with_end_time(300.0), channel)
}

pub fn transcritical(channel: Channel) -> TestCase {
    let (discharge, outlet) = (1.53, 0.66);
    let about = "Steady flow over a bump, supercritical past the crest";
    let case = Flow { discharge, outlet }.case("bump-transcritical", about, channel);
    without_ringing(case.with_end_time(200.0), channel)
}

pub fn jump(channel: Channel) -> TestCase {
    let (discharge, outlet) = (0.18, 0.33);
    let about = "Steady flow over a bump, with a hydraulic jump";
    Flow { discharge, outlet }
        .case("bump-jump", about, channel)
        .with_end_time(400.0)
}
