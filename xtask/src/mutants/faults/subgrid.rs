//! Faults in the `subgrid` scheme: its tables, its steps and its maps.

use super::{Fault, fault};

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    fault("no-sills", "subgrid-levees", "an edge is not raised to where it joins the pools",
        "shoal/src/discretisation/subgrid/terrain.rs",
        "lattice.joining_levels(&heights)",
        "heights.clone()"),
    fault("no-added-inertia", "subgrid-lakes", "a small pool has only its own inertia",
        "shoal-kernels/src/subgrid/cells.rs",
        "sole_inertia.max(inertia) * margin",
        "margin * 0.0"),
    fault("unfollowed-pools", "subgrid-waves", "a small pool's step is never shortened",
        "shoal/src/stepping/subcycling/schedule.rs",
        "of_pool.min(most * spread)",
        "of_pool.min(most * 0.0)"),
    fault("rough-tables", "subgrid-channels", "a table's speeds are those of ground 10% rougher",
        "shoal-kernels/src/subgrid/table.rs",
        "speed * speed.sqrt()",
        "0.87 * speed * speed.sqrt()"),
    fault("lost-substeps", "subgrid-dams", "a coarse cell gets only its edges' last substep",
        "shoal-kernels/src/subgrid/mod.rs",
        "job.levels[side] < step.coarsest_begun",
        "false"),
    fault("hollows-shown", "subgrid-maps", "maps fill ground that water cannot reach",
        "shoal/src/discretisation/subgrid/surface.rs",
        "around.iter().any(|&k| joins[k] > heights[k])",
        "false"),
    fault("stepped-maps", "subgrid-maps", "maps show each cell level",
        "shoal/src/discretisation/subgrid/surface.rs",
        "level(cell) + excess / total",
        "level(cell)"),
];
