//! `initial.from`: starting from the checkpoint in an earlier run's folder.

use std::path::Path;

use shoal::{EarlierState, Problem};
use shoal_case::Case;

use crate::checkpoint::state::SavedState;
use crate::error::{Error, Result};
use crate::names::CHECKPOINT;

/// Makes a case's problem start from the run that its `initial.from` names, if it has not been done.
pub fn load_earlier_run(case: &mut Case) -> Result {
    if let Some(folder) = case.earlier_run.take() {
        case.conversions
            .push(start_from(&folder, &mut case.problem)?);
    }
    Ok(())
}

/// Returns a note of what was done.
pub(crate) fn start_from(folder: &Path, problem: &mut Problem) -> Result<String> {
    let path = match folder.is_dir() {
        true => folder.join(CHECKPOINT),
        false => folder.to_owned(),
    };
    let refuse = |cause: &dyn std::fmt::Display| {
        Error::input(format!(
            "`initial.from`: cannot start from {}: {cause}",
            path.display()
        ))
    };
    let saved = SavedState::read(&path).map_err(|cause| refuse(&cause))?;
    let operators = (saved.operators)
        .ok_or_else(|| refuse(&format_args!("its scheme ({}) is not known", saved.method)))?;
    let state = EarlierState::new(saved.mesh, operators, saved.nodes, saved.memory);
    *problem = problem
        .clone()
        .starting_from(state.map_err(|cause| refuse(&cause))?);
    Ok(format!(
        "{}: the state at t = {} s ({}) is that of time 0",
        path.display(),
        saved.time,
        saved.method
    ))
}
