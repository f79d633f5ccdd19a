//! Faults in the way to and from a user's own fluxes, limiter and source.

use super::{Fault, fault};

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    fault("ignored-volume-hook", "hooks", "a user's volume flux is not called",
        "shoal-kernels/src/oracle/element.rs",
        "call(own, gravity, i, j, s)",
        "flux::high_order(gravity, i, j, s)"),
    fault("swapped-face-hook", "hooks", "a user's face flux gets its two sides swapped",
        "shoal-kernels/src/oracle/element.rs",
        "call(own, gravity, inner, outer, s)",
        "call(own, gravity, outer, inner, s)"),
    fault("hook-antidiffusion", "hooks", "3% in the antidiffusion that a user's limiter sees",
        "shoal-kernels/src/oracle/custom.rs",
        "element.antidiffusion(i, j)",
        "element.antidiffusion(i, j) * 1.03"),
    fault("hook-jacobian", "hooks", "a user's limiter sees twice the nodes' areas",
        "shoal-kernels/src/oracle/custom.rs",
        "element.geometry.jacobian()",
        "2.0 * element.geometry.jacobian()"),
    fault("hook-old-nodes", "hooks", "a user's limiter sees the first element's nodes",
        "shoal-kernels/src/oracle/custom.rs",
        "element.index * n",
        "0"),
    fault("ignored-limiter-hook", "hooks", "a user's limiter is not called",
        "shoal-kernels/src/oracle/custom.rs",
        "limiter(&updates, &mut new[..n])",
        "()"),
    fault("source-overdraws", "formulas", "a user's source takes water that is not there",
        "shoal/src/forcing/sources/user.rs",
        "-node[0]",
        "-1.5 * node[0]"),
];
