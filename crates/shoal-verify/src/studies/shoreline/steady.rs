//! Rivers settle to their steady profiles, from rest or from a dry bed.

use super::common::{draw_case, elements, refined};
use crate::cases::channel::Channel;
use crate::cases::{macdonald, steady_bump};
use crate::{Context, Error, Findings, Norm, Size, Study, TestCase};

/// A flow, and the rate that it must reach at a degree.
type Flow = (fn(Channel) -> TestCase, fn(f64) -> f64);

/// A jump is caught to first order, with an error that depends on where in its element it falls.
/// At a critical point a wave stands still, so errors there are not carried away.
const FLOWS: [Flow; 5] = [
    (steady_bump::subcritical, |degree| degree),
    (steady_bump::transcritical, |_| 1.0),
    (steady_bump::jump, |_| 0.75),
    (macdonald::friction, |degree| degree),
    (macdonald::rain, |degree| degree),
];

pub fn study() -> Study {
    let about = "Flow over a bump, and MacDonald's channels with friction and rain";
    Study::new("steady-flow", about, run)
}

fn run(context: &Context, findings: &mut Findings) -> Result<(), Error> {
    for (case, least_rate) in FLOWS {
        for channel in Channel::BOTH {
            let meshes = match (channel, context.size()) {
                (Channel::Line, Size::Quick | Size::Default) => &[25, 50, 100][..],
                (Channel::Line, Size::Full) => &[25, 50, 100, 200],
                (Channel::Strip, Size::Full) => &[25, 50],
                (Channel::Strip, _) => continue,
            };
            let case = case(channel);
            let runs = elements(context, &case, Size::Full);
            let outcomes = context.run_all(refined(runs, meshes))?;
            findings.store_errors(&outcomes, Norm::L1Depth)?;
            let title = format!("Error of {}", case.name);
            let curves = findings.convergence(&title, &outcomes, Norm::L1Depth)?;
            for curve in curves {
                let name = curve.key("rate");
                findings.at_least(name, curve.fitted_rate(), least_rate(curve.degree as f64));
            }
            for series in outcomes.chunks(meshes.len()) {
                let finest = &series[meshes.len() - 1];
                let share = Norm::L1Depth.of(finest)? / finest.summary.volume_final;
                findings.at_most(finest.key("l1_h over the volume"), share, 0.02);
            }
        }
        draw_case(context, findings, &case(Channel::Line).with_cells(50))?;
    }
    Ok(())
}
