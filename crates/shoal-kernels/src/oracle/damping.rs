//! The two dissipative terms that the shoreline scheme adds to the high-order update.

use super::element::{Element, Nodal, ZERO, least};
use super::shock::Shock;
use crate::rules::{self, GRADIENT_SHARE, UNRESOLVED_DAMPING};
use crate::simd::{Triple, dot};
use crate::stage::Across;

/// `high`, with the modes beyond the polynomials damped, and with the viscosity of any `shock`.
pub(super) fn damped(
    element: &Element,
    mut high: Nodal<Triple<f64>>,
    shock: Option<Shock>,
) -> Nodal<Triple<f64>> {
    let (operators, points) = (element.stage.operators, element.points());
    if operators.dimension == 1 {
        return high;
    }
    let shock =
        shock.filter(|_| operators.degree > 1 || !element.geometry.across.contains(&Across::Flux));
    let (stiffness, jacobian) = (rules::stiffness(operators), element.geometry.jacobian());
    let impulse = element.dt * least(points.iter().map(|p| p.h));

    let velocity = |i: usize| Triple(0.0, points[i].u[0], points[i].u[1]);
    let mut unresolved: Vec<_> = (0..element.n).map(velocity).collect();
    for mode in operators.modes {
        let part = (0..element.n).fold(ZERO, |sum, i| {
            sum + velocity(i) * (operators.weights[i] * mode[i])
        });
        (0..element.n).for_each(|i| unresolved[i] = unresolved[i] - part * mode[i]);
    }
    let epsilon = match (operators.degree, shock) {
        (1, None) => 0.0,
        (1, Some(shock)) => UNRESOLVED_DAMPING[1] * shock.mixing.max(shock.strength),
        (_, None) => UNRESOLVED_DAMPING[0],
        (_, Some(_)) => UNRESOLVED_DAMPING[1],
    };
    let rate = epsilon * element.faces.speed * stiffness / jacobian;
    (0..element.n).for_each(|i| high[i] = high[i] - unresolved[i] * (impulse * rate));

    let Some(Shock { mixing, .. }) = shock else {
        return high;
    };
    let normals = (0..3).map(|face| element.geometry.normal(2, face));
    let sides: f64 = normals.map(|normal| dot(normal, normal)).sum();
    let viscosity = mixing * rules::shock_viscosity(operators) * element.faces.speed * jacobian
        / (stiffness * sides);
    for k in 0..element.n {
        let [x, y] = element.velocity_gradient(k);
        let spin = (1.0 - GRADIENT_SHARE) * (x.2 - y.1);
        let stress = [
            x * GRADIENT_SHARE + Triple(0.0, 0.0, spin),
            y * GRADIENT_SHARE - Triple(0.0, spin, 0.0),
        ];
        for i in 0..element.n {
            let q = element
                .geometry
                .map([operators.q_r[k][i], operators.q_s[k][i]]);
            high[i] = high[i]
                - (stress[0] * q[0] + stress[1] * q[1]) * (impulse * viscosity / element.mass(i));
        }
    }
    high
}
