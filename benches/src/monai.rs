//! The race to match the laboratory's gauges and run-up in Monai valley.

use shoal_verify::studies::validation::Monai;

use crate::ladder::Trial;
use crate::log::Log;
use crate::races::Standings;
use crate::{Options, Result, command, peers};

const WORK: &str = "Monai, within the validation limits";
const PEER: &str = "ANUGA DE0";

pub fn run(options: &Options, log: &mut Log) -> Result {
    let Some(data) = &options.data else {
        log.skip(&Standings::figure(WORK, PEER), "needs --data");
        return Ok(());
    };
    let monai = Monai::read(data)?;
    // Coarser meshes pass the limits by chance, so these are the validation's own.
    let trial = |(degree, refinement)| -> Result<Trial> {
        let run = monai.run(degree, refinement)?;
        let error = run.rms_cm.into_iter().fold(0.0, f64::max);
        Ok(Trial::new(
            degree,
            format!("refinement={refinement}"),
            &run.summary,
            error,
            run.is_within_limits(),
        ))
    };
    let trials = [Monai::CHEAPEST, (2, 1.5)]
        .into_iter()
        .map(trial)
        .collect::<Result<_>>()?;

    let inner = Some(data.join("monai")).filter(|folder| folder.is_dir());
    let folder = std::path::absolute(inner.as_ref().unwrap_or(data))?;
    let mut peer_runs = Vec::new();
    for coarseness in options.pick(["6", "4"], ["2", "1"]) {
        if !options.no_peers {
            let mut driver = peers::driver(options, "run_anuga_monai.py")?;
            driver
                .arg(&folder)
                .args(["--alg", "DE0", "--coarseness", coarseness]);
            peer_runs.push(command::json(&mut driver)?);
        }
    }
    let standings = Standings {
        name: "monai",
        work: WORK.to_owned(),
        error: "worst gauge's RMS in cm",
        peer: PEER,
        trials,
        peer_runs,
    };
    standings.report(log)
}
