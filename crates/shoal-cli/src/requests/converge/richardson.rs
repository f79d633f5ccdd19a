//! Observed order, Richardson extrapolation and Roache's grid convergence index.

/// Changes below this, relative to the value or to 1, are round-off.
const ROUND_OFF: f64 = 1e-12;

/// What a quantity's values on ever finer meshes say about its limit.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Estimate {
    pub trend: &'static str,
    /// The observed order.
    pub order: Option<f64>,
    pub extrapolated: Option<f64>,
    /// How far the finest value may be from the limit. Over that value, it is the index.
    pub uncertainty: Option<f64>,
}

/// From values on meshes each half as wide as the one before.
///
/// With the last change `Δ` and order `p`, the limit is `f + Δ / (2ᵖ - 1)`, and the uncertainty
/// is a safety factor times `|Δ| / (2ᵖ - 1)`. An order above `best_order` is luck, and is not used.
pub(super) fn estimate(values: &[f64], best_order: f64) -> Estimate {
    let changes: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (Some(&finest), Some(&change)) = (values.last(), changes.last()) else {
        return Estimate {
            trend: "needs 3 levels",
            ..Estimate::default()
        };
    };
    let is_settled = |change: &f64| change.abs() <= ROUND_OFF * finest.abs().max(1.0);
    let remainder = |order: f64| change / (order.min(best_order).exp2() - 1.0);
    let [.., before, _] = changes[..] else {
        return Estimate {
            trend: "order 1 assumed",
            uncertainty: Some(3.0 * change.abs()),
            ..Estimate::default()
        };
    };
    let order = (before / change).abs().log2();
    let (trend, order, extrapolated, uncertainty) = if is_settled(&change) {
        ("settled", None, Some(finest), Some(change.abs()))
    } else if order <= 0.0 {
        ("not converging", None, None, None)
    } else if before * change > 0.0 {
        (
            "monotone",
            Some(order),
            Some(finest + remainder(order)),
            Some(1.25 * remainder(order).abs()),
        )
    } else {
        // The limit lies between the values, but no power law leads to it.
        (
            "oscillating",
            Some(order),
            None,
            Some(3.0 * remainder(order.min(1.0)).abs()),
        )
    };
    Estimate {
        trend,
        order,
        extrapolated,
        uncertainty,
    }
}

#[cfg(test)]
mod tests {
    use super::estimate;

    #[test]
    fn a_power_law_gives_its_order_and_limit() {
        let found = estimate(&[99.0, 23.0, 11.0, 8.0], 3.0);
        assert_eq!(
            (found.order, found.extrapolated, found.uncertainty),
            (Some(2.0), Some(7.0), Some(1.25))
        );
    }

    /// The worked example in NASA's "Examining Spatial (Grid) Convergence".
    #[test]
    fn the_published_example_is_reproduced() {
        let found = estimate(&[0.96178, 0.96854, 0.97050], 2.0);
        assert!((found.order.unwrap() - 1.786170).abs() < 1e-6);
        assert!((found.extrapolated.unwrap() - 0.97130).abs() < 1e-5);
        assert!((100.0 * found.uncertainty.unwrap() / 0.97050 - 0.103083).abs() < 1e-5);
    }

    #[test]
    fn no_limit_is_made_up() {
        for (values, trend) in [
            (&[1.0, 2.0, 4.0][..], "not converging"),
            (&[1.0, 3.0, 2.0], "oscillating"),
            (&[1.0, 2.0], "order 1 assumed"),
        ] {
            let found = estimate(values, 3.0);
            assert_eq!((found.trend, found.extrapolated), (trend, None));
        }
        assert_eq!(estimate(&[0.0; 3], 3.0).trend, "settled");
    }
}
