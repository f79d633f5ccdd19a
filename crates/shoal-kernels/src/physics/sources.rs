//! What acts on a node alone: friction, rotation, and the damping of dry nodes.

use super::Point;
use crate::simd::{Real, Triple, dot};

/// Adds `dt f (hv, -hu)`.
#[inline(always)]
pub(crate) fn coriolis<T: Real>(old: &Point<T>, new: Triple<T>, dt_f: T) -> Triple<T> {
    Triple(new.0, new.1 + old.q[1] * dt_f, new.2 - old.q[0] * dt_f)
}

/// `dt k` in Manning's friction `dq/dt = -k |q| q`, where `k = g n² / h^(7/3)`.
#[inline(always)]
pub(crate) fn drag<T: Real>(old_depth: T, new_depth: T, manning: T, dt_g: T, dry_depth: f64) -> T {
    // An explicit term takes the old depth; a stiff one must see a node that has just drained.
    let depth = old_depth.within(new_depth * 0.5, new_depth * 2.0);
    let root = depth.max(depth.splat(dry_depth)).inverse_cbrt();
    let cube = root * root * root;
    manning * manning * dt_g * (cube * cube * root)
}

/// Applies the explicit share of the friction, and returns the `drag` that is left.
///
/// The implicit share is `O(z²)` in the stiffness `z = dt k |q|`, so mild friction keeps the
/// integrator's order, and 1 from `z = 1/2`, so thin water slows without reversing. For any share
/// a steady state is independent of `dt`.
#[inline(always)]
pub(crate) fn explicit_friction<T: Real>(old: &Point<T>, new: &mut Triple<T>, drag: T) -> T {
    let (one, old_squared) = (drag.splat(1.0), dot(old.q, old.q));
    let implicit = (drag * drag * 4.0 * old_squared.max(dot(new.tail(), new.tail()))).min(one);
    let explicit = (implicit - one) * drag * old_squared.sqrt();
    (new.1, new.2) = (
        explicit.mul_add(old.q[0], new.1),
        explicit.mul_add(old.q[1], new.2),
    );
    implicit * drag
}

/// The root of `q' (1 + drag |q'|) = q`.
#[inline(always)]
pub(crate) fn implicit_friction<T: Real>(new: Triple<T>, drag: T) -> Triple<T> {
    let (half, size) = (drag.splat(0.5), dot(new.tail(), new.tail()).sqrt());
    let damping = drag.splat(1.0) / (half + drag.mul_add(size, drag.splat(0.25)).sqrt());
    Triple(new.0, new.1 * damping, new.2 * damping)
}

/// The paper's schemes: below the dry depth, `q = h u` with `u = 2 h q / (h² + dry²)`.
#[inline(always)]
pub(crate) fn damp_dry<T: Real>(state: Triple<T>, dry_depth: f64) -> Triple<T> {
    let (squared, dry) = (state.0 * state.0, state.0.splat(dry_depth));
    let factor = T::select(
        state.0.below(dry),
        squared * 2.0 / dry.mul_add(dry, squared),
        dry.splat(1.0),
    );
    Triple(state.0, state.1 * factor, state.2 * factor)
}

/// The shoreline scheme: a dry node is at rest.
#[inline(always)]
pub(crate) fn stop_dry<T: Real>(state: Triple<T>, dry_depth: f64) -> Triple<T> {
    let wet = state.0.splat(dry_depth).below(state.0);
    Triple(state.0, state.1.only(wet), state.2.only(wet))
}
