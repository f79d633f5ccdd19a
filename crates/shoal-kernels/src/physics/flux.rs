//! Fluxes between two nodes `i` and `j`, as they enter `m_i dU_i/dt = -Σ_j F_ij`.
//!
//! `s` is the skew part of the operator between them or, on a face, half the weighted outward
//! normal. `g h_i² s` is left out of every pair: it sums to zero over a node's pairs, and without it
//! still water gives exactly zero.
//!
//! Wu, Trask and Chan (2021), section 2.4 for the high order and section 3.1 for the low order.

use super::{Physics, Point};
use crate::simd::{Real, Triple, dot};

/// The graph viscosity `d = max over both nodes of |u·s| + |s| c`, where `length = |s|`.
#[inline(always)]
pub fn viscosity<T: Real>(i: &Point<T>, j: &Point<T>, s: [T; 2], length: T) -> T {
    length
        .mul_add(i.c, dot(i.u, s).abs())
        .max(length.mul_add(j.c, dot(j.u, s).abs()))
}

/// The entropy-conservative flux of Wintermeyer et al. with its bed term: mass `M = s·(q_i + q_j)`,
/// momentum `M (u_i + u_j)/2 + g h_i (η_j - η_i) s`.
#[inline(always)]
pub fn high_order<T: Real>(gravity: f64, i: &Point<T>, j: &Point<T>, s: [T; 2]) -> Triple<T> {
    let mass = dot(s, [i.q[0] + j.q[0], i.q[1] + j.q[1]]);
    let (half, pressure) = (mass * 0.5, i.h * gravity * (j.eta - i.eta));
    Triple(
        mass,
        half.mul_add(i.u[0] + j.u[0], pressure * s[0]),
        half.mul_add(i.u[1] + j.u[1], pressure * s[1]),
    )
}

/// The paper's low-order flux: `(f(U_i) + f(U_j))·s + g h_i (b_j - b_i) s - d (U_j - U_i)`.
#[inline(always)]
pub fn low_order<T: Real>(gravity: f64, i: &Point<T>, j: &Point<T>, s: [T; 2], d: T) -> Triple<T> {
    let pressure = ((j.h - i.h) * (j.h + i.h) * 0.5 + i.h * (j.b - i.b)) * gravity;
    with_pressure(transport(i, j, [i.h, j.h], s, d), pressure, s)
}

/// The high-order flux with a Lax-Friedrichs penalty on `(depth_jump, q_j - q_i)`.
#[inline(always)]
pub(crate) fn penalised<T: Real>(
    gravity: f64,
    i: &Point<T>,
    j: &Point<T>,
    s: [T; 2],
    d: T,
    depth_jump: T,
) -> Triple<T> {
    Triple(depth_jump, j.q[0] - i.q[0], j.q[1] - i.q[1]).mul_add(-d, high_order(gravity, i, j, s))
}

/// `[F_ij, F_ji]` of the low-order flux on hydrostatically reconstructed depths (Chen and Noelle
/// 2017). Two dry nodes exchange nothing, so dry land can be skipped.
#[inline(always)]
pub fn hydrostatic<T: Real>(
    gravity: f64,
    dry_depth: f64,
    i: &Point<T>,
    j: &Point<T>,
    s: [T; 2],
    d: T,
) -> [Triple<T>; 2] {
    let zero = d.splat(0.0);
    let wet = d.splat(dry_depth).below(i.h.max(j.h));
    let sill = i.b.max(j.b).min(i.eta.min(j.eta));
    let h = [
        (i.eta - sill).min(i.h).only(wet),
        (j.eta - sill).min(j.h).only(wet),
    ];
    let carried = transport(i, j, h, s, d);
    let step = (h[1] - h[0]) * (h[1] + h[0]) * (0.5 * gravity);
    // Water above the sill is pushed by the drop of the bed beneath it.
    let fall = [h[0] * zero.min(sill - i.b), h[1] * zero.min(sill - j.b)];
    [
        with_pressure(carried, fall[0].mul_add(d.splat(2.0 * gravity), step), s),
        with_pressure(
            carried * d.splat(-1.0),
            fall[1].mul_add(d.splat(-2.0 * gravity), step),
            s,
        ),
    ]
}

/// Whether a face joins two wet nodes with nearly the same depth on an unbroken bed. The answer is
/// the same from both sides, so both use the same flux.
#[inline(always)]
pub(crate) fn is_gentle<T: Real>(dry_depth: f64, i: &Point<T>, j: &Point<T>) -> T::Mask {
    let jump = (j.b - i.b).abs().mul_add(i.h.splat(1e5), (j.h - i.h).abs());
    (jump + jump.splat(dry_depth)).below(i.h.min(j.h) * 0.1)
}

/// The shoreline scheme's flux on a face: the penalised one where it is gentle, else the hydrostatic.
pub fn shoreline_face(
    physics: Physics,
    i: &Point<f64>,
    j: &Point<f64>,
    s: [f64; 2],
) -> Triple<f64> {
    let d = viscosity(i, j, s, dot(s, s).sqrt());
    match is_gentle(physics.dry_depth, i, j) {
        true => penalised(physics.gravity, i, j, s, d, j.eta - i.eta),
        false => hydrostatic(physics.gravity, physics.dry_depth, i, j, s, d)[0],
    }
}

/// Rusanov's flux of mass and momentum between depths `h`, without the pressure.
#[inline(always)]
fn transport<T: Real>(i: &Point<T>, j: &Point<T>, h: [T; 2], s: [T; 2], d: T) -> Triple<T> {
    let (leaving, arriving) = ((dot(i.u, s) + d) * h[0], (dot(j.u, s) - d) * h[1]);
    Triple(
        leaving + arriving,
        leaving.mul_add(i.u[0], arriving * j.u[0]),
        leaving.mul_add(i.u[1], arriving * j.u[1]),
    )
}

#[inline(always)]
fn with_pressure<T: Real>(flux: Triple<T>, pressure: T, s: [T; 2]) -> Triple<T> {
    Triple(
        flux.0,
        pressure.mul_add(s[0], flux.1),
        pressure.mul_add(s[1], flux.2),
    )
}
