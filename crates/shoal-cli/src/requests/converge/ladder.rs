//! One case on ever finer meshes.

use shoal::{Problem, Settings, Simulation};
use shoal_case::Gauge;
use shoal_mesh::MAX_ELEMENTS;
use shoal_verify::cases;

use crate::requests::Listener;
use crate::requests::case::{CaseRequest, Loaded};
use crate::{Failure, Result, memory};

pub(super) struct Ladder {
    /// From the coarsest; a built-in case has its number of cells.
    pub levels: Vec<(Option<usize>, Problem)>,
    pub settings: Settings,
    pub end_time: f64,
    pub gauges: Vec<Gauge>,
}

impl Ladder {
    pub fn new(request: &CaseRequest, count: usize, listener: &mut dyn Listener) -> Result<Self> {
        match request.load()? {
            Loaded::BuiltIn(case) => Self::built_in(&case, request.cells, count),
            Loaded::File(case) => {
                for warning in &case.warnings {
                    listener.warn(warning);
                }
                Self::from_file(*case, count)
            }
        }
    }

    /// Starts from `cells`, or else one level below the case's own resolution.
    fn built_in(case: &cases::Case, cells: Option<usize>, count: usize) -> Result<Self> {
        let coarsest = cells.unwrap_or(if case.cells.is_multiple_of(4) {
            case.cells / 2
        } else {
            case.cells
        });
        check_size(&case.problem(coarsest)?, &case.settings, count)?;
        let level = |level: usize| Ok((Some(coarsest << level), case.problem(coarsest << level)?));
        let levels = (0..count).map(level).collect::<Result<_>>()?;
        Ok(Self {
            levels,
            settings: case.settings.clone(),
            end_time: case.end_time,
            gauges: Vec::new(),
        })
    }

    /// Starts from the case's own mesh.
    fn from_file(case: shoal_case::Case, count: usize) -> Result<Self> {
        check_size(&case.problem, &case.settings, count)?;
        let mut levels = vec![(None, case.problem)];
        for level in 1..count {
            let coarser = &levels[level - 1].1;
            levels.push((
                None,
                coarser
                    .clone()
                    .with_mesh(coarser.mesh().refined().map_err(Failure::bad_input)?),
            ));
        }
        Ok(Self {
            levels,
            settings: case.settings,
            end_time: case.end_time,
            gauges: case.output.gauges,
        })
    }
}

/// Refuses at the start a last level that could not be run.
fn check_size(coarsest: &Problem, settings: &Settings, count: usize) -> Result {
    let mesh = coarsest.mesh();
    let growth = 1_u64 << (mesh.dimension() * (count - 1));
    let elements = growth * mesh.element_count() as u64;
    if elements > MAX_ELEMENTS as u64 {
        return Err(Failure::bad_input(format!(
            "level {count} would have {elements} elements; the limit is {MAX_ELEMENTS}"
        )));
    }
    memory::require(growth * Simulation::memory_estimate(mesh, settings))
}
