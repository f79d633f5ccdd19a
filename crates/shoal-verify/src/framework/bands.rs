//! The bands of the built-in references, each a small multiple of a measured spread.

use crate::Tolerance;

/// A band is this many times the spread, rounded up to 1, 2 or 5.
const MULTIPLE: f64 = 3.0;

/// The least band of a value, in percent, and of a rate. Seven digits are stored.
const FLOORS: [f64; 2] = [1e-3, 1e-4];

/// How far round-off moves one study's references of one case.
#[derive(Debug)]
pub struct Band {
    pub study: &'static str,
    pub case: &'static str,
    /// Of the values, in percent, and of the rates.
    pub spreads: [f64; 2],
}

pub fn tolerance(bands: &[Band], study: &str, case: &str, is_rate: bool) -> Tolerance {
    let kind = usize::from(is_rate);
    let band = bands
        .iter()
        .find(|band| band.study == study && band.case == case);
    let least = FLOORS[kind].max(band.map_or(0.0, |band| MULTIPLE * band.spreads[kind]));
    let round = (-4..4).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}")));
    let width = round
        .filter_map(|text| text.parse().ok())
        .find(|&width| width >= least);
    [Tolerance::Percent, Tolerance::Absolute][kind](width.unwrap_or(least))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_is_three_to_eight_spreads_of_its_own_case() {
        let bands = [Band {
            study: "a",
            case: "dam",
            spreads: [0.5, 0.003],
        }];
        assert_eq!(
            tolerance(&bands, "a", "dam", false),
            Tolerance::Percent(2.0)
        );
        assert_eq!(
            tolerance(&bands, "a", "dam", true),
            Tolerance::Absolute(0.01)
        );
        assert_eq!(
            tolerance(&bands, "b", "dam", false),
            Tolerance::Percent(0.001)
        );
    }
}
