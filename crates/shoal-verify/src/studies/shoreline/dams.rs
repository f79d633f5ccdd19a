//! Dam breaks: convergence at fronts and bores, and how far the depth rings beside them.

use shoal::Settings;
use shoal_plot::{Axis, Chart, Series};

use super::common::{affordable, check_front_rate, draw_case, elements, refined};
use crate::cases::channel::Channel;
use crate::cases::circular_dam;
use crate::cases::riemann::{self, Dam};
use crate::framework::norms::range;
use crate::framework::norms::{larger, largest};
use crate::{
    Basis, Context, Error, Findings, Frame, Norm, Outcome, Row, Size, Study, TestCase, TestRun,
    Value,
};

/// The share of the jump at the dam by which the depth may over- or undershoot: on the nodes that the
/// scheme takes by default, and on any others.
const RINGING: [f64; 2] = [0.025, 0.04];

/// The depths that the true solution spans on either side of a point between its two waves.
struct Envelope {
    split: f64,
    rarefaction: [f64; 2],
    bore: [f64; 2],
}

impl Envelope {
    fn of_dam(dam: Dam) -> Self {
        let riemann::Plateau { states, edges } = dam.plateau();
        Self {
            split: 0.5 * (dam.length + (edges[0] + edges[1]) * dam.end_time),
            rarefaction: [states[0][0], dam.upstream],
            bore: [dam.downstream, states[1][0]],
        }
    }

    /// Outwards, the depth falls to a trough, rises to the bore's crest, and drops.
    fn of_profile(profile: &[[f64; 2]]) -> Self {
        let crest = (1..profile.len()).rfind(|&k| profile[k - 1][1] < profile[k][1] - 1e-9);
        let crest = crest.unwrap_or(0);
        let inside = profile[..=crest].iter();
        let trough = inside.fold(profile[0], |low, &p| if p[1] < low[1] { p } else { low });
        Self {
            split: 0.5 * (trough[0] + profile[crest][0]),
            rarefaction: [trough[1], profile[0][1]],
            bore: [profile[profile.len() - 1][1], profile[crest][1]],
        }
    }

    /// Checks the nodal depths, each at `distance` along the profile, and gives a row of them.
    fn check(
        &self,
        findings: &mut Findings,
        outcome: &Outcome,
        distance: fn([f64; 2]) -> f64,
    ) -> Row {
        let Frame {
            nodes, positions, ..
        } = &outcome.frames[0];
        let (mut over, mut under) = (0.0, 0.0);
        for (node, &position) in nodes.iter().zip(positions) {
            let is_inner = distance(position) < self.split;
            let [low, high] = if is_inner {
                self.rarefaction
            } else {
                self.bore
            };
            // Where a rarefaction meets dry ground, its smeared tip is not an overshoot.
            let high = if high > 0.0 {
                high
            } else {
                self.rarefaction[1]
            };
            (over, under) = (larger(over, node.h - high), larger(under, low - node.h));
        }
        let jump = self.rarefaction[1] - self.bore[0];
        let settings = &outcome.case.settings;
        let usual = Settings::new(settings.scheme, settings.degree);
        let nodes = |settings: &Settings| (settings.chosen_family(), settings.chosen_quadrature());
        let limit = RINGING[usize::from(nodes(settings) != nodes(&usual))];
        findings.physical(outcome);
        findings
            .by(Basis::Regression)
            .at_most(outcome.key("overshoot"), over / jump, limit);
        findings
            .by(Basis::Regression)
            .at_most(outcome.key("undershoot"), under / jump, limit);
        let percent = |share: f64| Value::Rate(100.0 * share);
        let bore = self.bore[1] - self.bore[0];
        let of_bore = (bore > 0.0).then(|| percent(over.max(under) / bore));
        let row = outcome.row().with("overshoot", percent(over / jump));
        row.with("undershoot", percent(under / jump))
            .with_some("worse_over_bore", of_bore)
    }
}

const RINGING_TITLE: &str = "Ringing at the nodes, in percent of the jump at the dam";

fn ringing(
    context: &Context,
    findings: &mut Findings,
    dams: &[(String, Dam)],
) -> Result<(), Error> {
    let mut rows = Vec::new();
    for (channel, cells) in [(Channel::Line, 100), (Channel::Strip, 64)] {
        for (name, dam) in dams {
            let case = dam.case(name, "", channel).with_cells(cells);
            let mut runs = elements(context, &case, affordable(channel));
            if channel == Channel::Strip && context.size() == Size::Default {
                runs = (1..=4)
                    .map(|degree| TestRun::new(&case).degree(degree))
                    .collect();
            }
            let runs = runs.into_iter();
            for outcome in context.run_all(runs.map(|run| run.frames(&[dam.end_time])))? {
                rows.push(Envelope::of_dam(*dam).check(findings, &outcome, |[x, _]| x));
            }
        }
    }
    findings.table(RINGING_TITLE, rows);
    Ok(())
}

fn first_order(
    context: &Context,
    findings: &mut Findings,
    case: fn(Channel) -> TestCase,
) -> Result<(), Error> {
    let line = &[100, 200, 400, 800, 1600][..context.pick(3, 4, 5)];
    for (channel, meshes) in [(Channel::Line, line), (Channel::Strip, &[32, 64, 128])] {
        let case = case(channel);
        let mut runs = refined(elements(context, &case, affordable(channel)), meshes);
        if channel == Channel::Line && runs.len() > meshes.len() {
            // Degree 1 would cross the coarsest mesh in seven steps, too few to show its rate.
            for (run, cells) in runs.iter_mut().zip(meshes) {
                *run = run.clone().cells(2 * cells);
            }
        }
        let outcomes = context.run_all(runs)?;
        findings.store_errors(&outcomes, Norm::L1Depth)?;
        let title = format!("Error of {}", case.name);
        for curve in findings.convergence(&title, &outcomes, Norm::L1Depth)? {
            check_front_rate(findings, &curve);
        }
    }
    draw_case(context, findings, &case(Channel::Line))
}

pub fn ritter() -> Study {
    Study::new("ritter", "A front over dry ground", |context, findings| {
        first_order(context, findings, riemann::ritter)?;
        ringing(context, findings, &[("ritter".to_owned(), Dam::RITTER)])
    })
}

pub fn stoker() -> Study {
    let about = "A bore, for depth ratios from 2 to 100";
    Study::new("stoker", about, |context, findings| {
        first_order(context, findings, riemann::stoker)?;
        let all = [2.0, 100.0, 5.0, 20.0, 3.0, 10.0, 50.0];
        let mut ratios = all[..context.pick(2, 4, 7)].to_vec();
        ratios.sort_by(f64::total_cmp);
        let dam = |&ratio: &f64| (format!("stoker-{ratio}"), Dam::stoker(ratio));
        ringing(
            context,
            findings,
            &ratios.iter().map(dam).collect::<Vec<_>>(),
        )
    })
}

pub fn circular() -> Study {
    let about = "A bore that crosses the mesh in every direction";
    Study::new("circular-dam-break", about, |context, findings| {
        let mut rows = Vec::new();
        for ratio in [2.0, 10.0, 100.0] {
            let profile = circular_dam::radial_profile(ratio, 2000);
            let case = circular_dam::with_ratio(&format!("circular-{ratio}"), ratio);
            let case = case.with_cells(context.pick(32, 32, 48));
            let runs = elements(context, &case, Size::Full).into_iter();
            let outcomes = context.run_all(runs.map(|run| run.frames(&[case.end_time])))?;
            let depth = |[x, y]: [f64; 2]| {
                let ring = (x.hypot(y) * profile.len() as f64) as usize;
                profile[ring.min(profile.len() - 1)][1]
            };
            for outcome in &outcomes {
                let row =
                    Envelope::of_profile(&profile).check(findings, outcome, |[x, y]| x.hypot(y));
                let gap = outcome.frames[0].integral(|at, node| (node.h - depth(at)).abs());
                let share = gap / outcome.summary.volume_initial;
                // Smearing alone would pass the checks on ringing.
                let name = outcome.key("share of the volume misplaced");
                findings
                    .by(Basis::Regression)
                    .at_most(name.clone(), share, 0.1);
                findings.store(name, share);
                rows.push(row.with("volume_misplaced", share));
            }
            let shown = &outcomes[outcomes.len().min(2) - 1];
            findings.figure(&shown.label, || radial_chart(&shown.frames[0], &profile));
        }
        findings.table(RINGING_TITLE, rows);
        Ok(())
    })
}

fn radial_chart(frame: &Frame, profile: &[[f64; 2]]) -> String {
    let nodes = frame.positions.iter().zip(&frame.nodes);
    let points = nodes.map(|([x, y], node)| [x.hypot(*y), node.h]);
    let points = points.filter(|point| point[0] < 1.0);
    let points = points.step_by(frame.nodes.len() / 2000 + 1);
    Chart::new("", Axis::linear("radius (m)"), Axis::linear("depth (m)"))
        .series(Series::points("nodes", points).radius(1.0))
        .series(Series::line("radial solution", profile.iter().copied().step_by(4)).black())
        .svg()
}

/// The equations do not say what happens at a step. The exact solution assumes that no head is
/// lost there, and a scheme need not converge to it, so this checks nearness and not a rate.
pub fn step() -> Study {
    let about = "A dam break at a jump in the bed";
    Study::new("bed-step", about, |context, findings| {
        let [before, after] = Dam::STEP.plateau().states;
        let mut rows = Vec::new();
        for (channel, cells) in [(Channel::Line, 200), (Channel::Strip, 64)] {
            let case = riemann::step(channel).with_cells(cells);
            let runs = elements(context, &case, affordable(channel)).into_iter();
            for outcome in context.run_all(runs.map(|run: TestRun| run.frames(&[case.end_time])))? {
                let frame = &outcome.frames[0];
                findings.physical(&outcome);
                let mut row = outcome.row();
                for (side, x, [h, _]) in [("before", 8.0, before), ("after", 12.5, after)] {
                    let nodes = frame.positions.iter().zip(&frame.nodes);
                    let near = nodes.filter(|(position, _)| (position[0] - x).abs() < 0.5);
                    let depths = range(near.map(|(_, node)| node.h));
                    let error = largest(depths.map(|depth| depth / h - 1.0));
                    let name = outcome.key(format!("depth {side} the step, relative error"));
                    findings.by(Basis::Regression).at_most(name, error, 0.03);
                    row = row.with(side, Value::Rate(100.0 * error));
                }
                rows.push(row);
            }
        }
        findings.table("Error of the depth beside the step, in percent", rows);
        draw_case(context, findings, &riemann::step(Channel::Line))
    })
}
