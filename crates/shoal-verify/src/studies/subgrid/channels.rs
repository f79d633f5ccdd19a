//! Uniform flow in a V that is narrower than a cell, at a slant to the mesh.

use shoal::Section;

use super::common::{on_subgrid, pools, weighted_mean};
use crate::cases::ditch::Ditch;
use crate::{Basis, Study, Tolerance};

pub fn study() -> Study {
    let about =
        "A ditch narrower than a cell runs at its normal depth, and a section finds its discharge";
    Study::new("subgrid-channels", about, |context, findings| {
        let (all, mut rows) = (
            [(0.25, 0.002), (0.1, 0.004), (0.0, 0.001), (0.35, 0.0005)],
            Vec::new(),
        );
        for &(slant, slope) in &all[..context.pick(1, 2, 4)] {
            let ditch = Ditch { slant, slope };
            let results = context.drive_all([on_subgrid(ditch.case())], |simulation, end| {
                simulation.advance_to(end)?;
                let reach = pools(simulation).filter(|(at, ..)| ditch.is_in_reach(*at));
                let depth = weighted_mean(
                    reach.map(|(at, node, volume)| (node.surface() - ditch.floor(at), volume)),
                );
                Ok([
                    depth,
                    Section::new(simulation, &Ditch::SECTION)?.discharge(simulation),
                ])
            })?;
            for (outcome, [depth, discharge]) in results {
                findings.physical(&outcome);
                findings.by(Basis::Theory("Manning's law")).near(
                    outcome.key("depth"),
                    depth,
                    Ditch::DEPTH,
                    Tolerance::Percent(5.0),
                );
                findings.reference(outcome.key("depth"), depth, Tolerance::Percent(1.0));
                let steady = Basis::Theory("steady flow passes what enters");
                findings.by(steady).near(
                    outcome.key("discharge"),
                    discharge,
                    ditch.discharge(),
                    Tolerance::Percent(0.5),
                );
                rows.push(
                    outcome
                        .row()
                        .with("depth_over_exact", depth / Ditch::DEPTH)
                        .with("discharge_over_exact", discharge / ditch.discharge()),
                );
            }
        }
        findings.table("A ditch 9 m wide on cells of 30 m", rows);
        Ok(())
    })
}
