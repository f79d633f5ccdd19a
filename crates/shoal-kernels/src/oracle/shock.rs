//! The shoreline scheme's shock indicator.

use super::element::{Element, greatest, least};
use crate::physics::Point;
use crate::rules::{
    BREACH_OF_DEPTH, BREACH_OF_HEAD, CLIFF_OF_DEPTH, COMPRESSION_OF_EXPANSION, DIVERGENCE_SHARE,
    EDDY_WEIGHT, JET_OF_SURFACE, RIPPLE_OF_DEPTH, RIPPLE_OF_FALL, compression_share,
};
use crate::simd::dot;

/// The bed's range.
pub(super) fn relief(points: &[Point<f64>]) -> f64 {
    greatest(points.iter().map(|p| p.b)) - least(points.iter().map(|p| p.b))
}

/// A shock's strength, and the share of the full viscosity that acts; both from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Shock {
    pub strength: f64,
    pub mixing: f64,
}

/// `None` if the surface is too smooth for any shock.
pub(super) fn find(element: &Element, points: &[Point<f64>]) -> Option<Shock> {
    let (operators, physics) = (element.stage.operators, element.stage.physics);
    let height = |i: usize| points[i].eta - points[0].eta;
    let top_count = match (operators.degree, operators.dimension) {
        (1, _) => 0,
        (_, 1) => 1,
        (degree, _) => degree + 1,
    };
    let top_modes = operators.modes.iter().rev().take(top_count);
    let top: f64 = top_modes
        .map(|mode| element.integral(|i| mode[i] * height(i)).powi(2))
        .sum();
    let ripple = (2.0 * top).sqrt().max(element.faces.jump);

    let deepest = greatest(points.iter().map(|p| p.h));
    let head = greatest(points.iter().map(|p| dot(p.u, p.u))) / physics.gravity;
    let size = 2.0 * element.geometry.jacobian();
    let length = size.powf(1.0 / operators.dimension as f64);
    let roughest = element.stage.manning.map_or(0.0, |manning| {
        greatest(
            manning[element.index * element.n..][..element.n]
                .iter()
                .copied(),
        )
    });
    let loss = roughest.powi(2) * physics.gravity * head * length
        / deepest.max(physics.dry_depth).powf(4.0 / 3.0);
    let seen = physics.dry_depth.max(RIPPLE_OF_DEPTH * deepest);
    let bore = seen.max(RIPPLE_OF_FALL * relief(points).max(loss));
    let cliff = seen.max(CLIFF_OF_DEPTH * deepest);
    let is_supercritical = head > deepest.max(bore);
    if ripple
        <= if is_supercritical {
            seen
        } else {
            bore.min(cliff)
        }
    {
        return None;
    }

    let (mut compression, mut expansion, mut strain, mut turning) = (0.0, 0.0, 0.0, 0.0);
    for i in 0..element.n {
        let [x, y] = element.velocity_gradient(i);
        let weight = length * length * points[i].h * element.mass(i) / size;
        compression += weight * (x.1 + y.2).min(0.0).powi(2);
        expansion += weight * (x.1 + y.2).max(0.0).powi(2);
        strain += weight * (dot(x.tail(), x.tail()) + dot(y.tail(), y.tail()));
        turning += weight * (x.1 * y.2 - y.1 * x.2).abs();
    }
    let divergence = compression + expansion;
    let ramp = |value: f64, least: f64| match value > least {
        true => (value / least - 1.0).min(1.0),
        false => 0.0,
    };
    let exceeds = |least: f64| ramp(ripple * ripple, least * least);
    let is_wave = |kinetic: f64| {
        ramp(
            kinetic + element.faces.impact,
            physics.gravity * ripple * ripple,
        ) * ramp(divergence, DIVERGENCE_SHARE * strain)
    };
    let breach = bore.max(BREACH_OF_DEPTH * deepest + BREACH_OF_HEAD * head);
    let is_no_fan = ramp(
        compression + element.faces.impact,
        COMPRESSION_OF_EXPANSION * expansion,
    );
    let strength = greatest([
        exceeds(bore) * is_wave(compression) * is_no_fan,
        exceeds(breach) * is_wave(divergence),
        f64::from(is_supercritical)
            * ramp(compression, physics.gravity * deepest * deepest.max(bore)),
        exceeds(cliff),
    ]);
    let surfaces = || points.iter().map(|p| p.eta);
    let dip = physics.gravity * deepest * (greatest(surfaces()) - least(surfaces()));
    let jet = ramp(strain - EDDY_WEIGHT * turning, JET_OF_SURFACE * dip);
    let mixing = jet.max(ramp(
        compression,
        compression_share(operators.degree) * strain,
    ));
    Some(Shock { strength, mixing })
}
