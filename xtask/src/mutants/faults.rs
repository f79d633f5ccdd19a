//! The faults: slips that someone coding the method could make. Each replaces one piece of source.

use crate::Result;

pub struct Fault {
    pub name: &'static str,
    pub description: &'static str,
    /// Relative to the top of the workspace.
    pub file: &'static str,
    /// Text that occurs once in the file.
    pub sound: &'static str,
    pub faulty: &'static str,
    /// The study to try first, to save time; the rest follow if it passes.
    pub study: &'static str,
}

impl Fault {
    /// The file's `text` with the fault in it.
    pub fn apply(&self, text: &str) -> Result<String> {
        let (
            text,
            Self {
                name, file, sound, ..
            },
        ) = (text.replace("\r\n", "\n"), self);
        match text.matches(sound).count() {
            1 => Ok(text.replace(sound, self.faulty)),
            count => Err(format!("{name}: {file} has `{sound}` {count} times, not once").into()),
        }
    }
}

const FLUX: &str = "crates/shoal-kernels/src/physics/flux.rs";
const SOURCES: &str = "crates/shoal-kernels/src/physics/sources.rs";
const FACES: &str = "crates/shoal-kernels/src/batched/faces.rs";
const PAPER: &str = "crates/shoal-kernels/src/batched/paper.rs";
const INTEGRATOR: &str = "crates/shoal/src/integrator.rs";
const STEPPING: &str = "crates/shoal/src/stepping.rs";

/// Faults in one crate stand together and the kernels' come last, so that mending one fault never
/// rebuilds more than the next does anyway.
pub const FAULTS: &[Fault] = &[
    Fault {
        name: "printed-vortex",
        description: "the vortex's velocity as the paper prints it",
        file: "crates/shoal-verify/src/cases/vortex.rs",
        sound: "1.0 - swirl * y, swirl * x]",
        faulty: "1.0 - swirl * swirl / 0.796 * y, swirl * swirl / 0.796 * x]",
        study: "vortex",
    },
    Fault {
        name: "forward-euler",
        description: "forward Euler for Heun's method",
        file: INTEGRATOR,
        sound: "other: 0,\n        share: 0.5,",
        faulty: "other: 1,\n        share: 1.0,",
        study: "time-order",
    },
    Fault {
        name: "wrong-stage-share",
        description: "a wrong coefficient in the fourth-order integrator",
        file: INTEGRATOR,
        sound: "other: 0, share: 0.1,",
        faulty: "other: 0, share: 0.11,",
        study: "time-order",
    },
    Fault {
        name: "frozen-boundary",
        description: "every stage sees the boundaries of the step's start",
        file: STEPPING,
        sound: "span.at(plan.times[stage])",
        faulty: "span.start",
        study: "time-order",
    },
    Fault {
        name: "unchecked-stage",
        description: "a stage that finds the step too long does not redo it",
        file: STEPPING,
        sound: "let too_long = dt * demand > 1.0;",
        faulty: "let too_long = dt * demand > 1e9;",
        study: "limiting",
    },
    Fault {
        name: "transposed-metric",
        description: "the affine map's inverse is transposed",
        file: "crates/shoal/src/grid.rs",
        sound: "-j.m12, -j.m21",
        faulty: "-j.m21, -j.m12",
        study: "entropy",
    },
    Fault {
        name: "dry-stays-dry",
        description: "a dry element is skipped although its neighbour is wet",
        file: "crates/shoal/src/engine.rs",
        sound: "Across::Face(_) => stamps",
        faulty: "Across::Face(_) => false && stamps",
        study: "limiting",
    },
    Fault {
        name: "weak-incident-wave",
        description: "an incident wave carries half its velocity",
        file: "crates/shoal/src/boundary/characteristic.rs",
        sound: "self.u - 2.0 * (c - self.c)",
        faulty: "self.u - (c - self.c)",
        study: "boundary-waves",
    },
    Fault {
        name: "x-slope-for-y",
        description: "b_x for b_y in the y-momentum, as the paper prints it",
        file: "crates/shoal-kernels/src/batched/volume.rs",
        sound: "dot([a0, b0], [plus[1], minus[1]])",
        faulty: "dot([a0, b0], [plus[0], minus[0]])",
        study: "entropy",
    },
    Fault {
        name: "dropped-penalty",
        description: "no Lax-Friedrichs penalty on the faces",
        file: FLUX,
        sound: ".mul_add(-d, high_order(",
        faulty: ".mul_add(d * 0.0, high_order(",
        study: "entropy",
    },
    Fault {
        name: "one-sided-speed",
        description: "the wave speed of one node, not the larger of two",
        file: FLUX,
        sound: "length.mul_add(j.c, dot(j.u, s).abs())",
        faulty: "length.mul_add(i.c, dot(i.u, s).abs())",
        study: "entropy",
    },
    Fault {
        name: "low-order-flat-bed",
        description: "no bed term in the low-order flux",
        file: FLUX,
        sound: " + i.h * (j.b - i.b))",
        faulty: ")",
        study: "parabolic-bowl",
    },
    Fault {
        name: "half-viscosity",
        description: "half the graph viscosity",
        file: "crates/shoal-kernels/src/batched/graph.rs",
        sound: "        (s, d)\n",
        faulty: "        (s, d * 0.5)\n",
        study: "limiting",
    },
    Fault {
        name: "unsymmetric-limiter",
        description: "l_ji is not l_ij",
        file: PAPER,
        sound: "(excess * bed - gain).mul_add(factor,",
        faulty: "(excess * bed - gain).mul_add(least,",
        study: "limiting",
    },
    Fault {
        name: "greedy-limiter",
        description: "each pair may take all that a node can spare",
        file: PAPER,
        sound: "(1.0 - PAPER_FLOOR) / (N - 1) as f64",
        faulty: "1.0 - PAPER_FLOOR",
        study: "limiting",
    },
    Fault {
        name: "reversed-face",
        description: "a neighbour's face nodes in the wrong order",
        file: FACES,
        sound: "E::FACES[face][count - 1 - k]",
        faulty: "E::FACES[face][k]",
        study: "entropy",
    },
    Fault {
        name: "soft-wall",
        description: "a wall stops the normal velocity and does not mirror it",
        file: FACES,
        sound: "dot(q, normal) * -2.0",
        faulty: "dot(q, normal) * -1.0",
        study: "entropy",
    },
    Fault {
        name: "no-reconstruction",
        description: "the shoreline flux measures depth from the lower bed",
        file: FLUX,
        sound: "let sill = i.b.max(j.b)",
        faulty: "let sill = i.b.min(j.b)",
        study: "still-water",
    },
    Fault {
        name: "no-shock-capturing",
        description: "the shock indicator never fires",
        file: "crates/shoal-kernels/src/rules.rs",
        sound: "COMPRESSION: f64 = 0.08",
        faulty: "COMPRESSION: f64 = 8.0",
        study: "stoker",
    },
    Fault {
        name: "manning-exponent",
        description: "h^2 for h^(7/3) in Manning's friction",
        file: SOURCES,
        sound: "(cube * cube * root)",
        faulty: "(cube * cube)",
        study: "rain",
    },
    Fault {
        name: "coriolis-sign",
        description: "the Coriolis force turns the wrong way",
        file: SOURCES,
        sound: "new.1 + old.q[1] * dt_f, new.2 - old.q[0] * dt_f",
        faulty: "new.1 - old.q[1] * dt_f, new.2 + old.q[0] * dt_f",
        study: "coriolis",
    },
    Fault {
        name: "wrong-weight",
        description: "a quadrature weight wrong in its sixth digit",
        file: "crates/shoal-operators/src/generated/legendre_2.rs",
        sound: "0.08333333333333333, 0.9],",
        faulty: "0.08333333333333333, 0.900001],",
        study: "operators",
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fault_still_fits_the_source() {
        let misfits = FAULTS.iter().filter_map(|fault| {
            let text = std::fs::read_to_string(crate::root().join(fault.file));
            fault.apply(&text.unwrap_or_default()).err()
        });
        let misfits: Vec<_> = misfits.map(|error| error.to_string()).collect();
        assert!(misfits.is_empty(), "{}", misfits.join("\n"));
    }

    #[test]
    fn faults_have_names_of_their_own() {
        let names: std::collections::BTreeSet<_> = FAULTS.iter().map(|fault| fault.name).collect();
        assert_eq!(names.len(), FAULTS.len());
    }
}
