//! Sums that do not depend on the order of their terms, and so not on the partition.

use crate::Communicator;

/// 32-bit digits that span every `f64`, with room for carries.
const DIGITS: usize = 68;

/// A fixed-point accumulator in units of `2^-1074`. The last entry counts terms that are not finite.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct ExactSum([i64; DIGITS + 1]);

impl Default for ExactSum {
    fn default() -> Self {
        Self([0; DIGITS + 1])
    }
}

impl ExactSum {
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.0[DIGITS] += 1;
            return;
        }
        let (exponent, fraction) = (
            (term.to_bits() >> 52 & 0x7ff) as usize,
            term.to_bits() & ((1 << 52) - 1),
        );
        let (shift, mantissa) = if exponent == 0 {
            (0, fraction)
        } else {
            (exponent - 1, fraction | 1 << 52)
        };
        let (wide, sign) = (
            u128::from(mantissa) << (shift % 32),
            if term < 0.0 { -1 } else { 1 },
        );
        for k in 0..3 {
            self.0[shift / 32 + k] += sign * i64::from((wide >> (32 * k)) as u32);
        }
    }

    /// Collective: the sum over all ranks, to the last bit or so.
    pub fn total(mut self, communicator: &dyn Communicator) -> f64 {
        communicator.sum(&mut self.0);
        self.value()
    }

    pub fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(own, other)| *own += other);
    }

    /// This rank's own sum.
    pub fn value(mut self) -> f64 {
        if self.0[DIGITS] != 0 {
            return f64::NAN;
        }
        let negative = carry(&mut self.0[..DIGITS]);
        if negative {
            self.0.iter_mut().for_each(|digit| *digit = -*digit);
            carry(&mut self.0[..DIGITS]);
        }
        let top = self
            .0
            .iter()
            .rposition(|&digit| digit != 0)
            .unwrap_or(0)
            .max(2);
        let leading = self.0[top - 2..=top]
            .iter()
            .rev()
            .fold(0, |sum, &digit| sum << 32 | digit as u128);
        // In two factors, as the power of two alone may be out of range.
        let exponent = 32 * (top as i32 - 2) - 1074;
        let size = leading as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
        if negative { -size } else { size }
    }
}

/// Brings all digits but the last into `0..2^32`. Returns whether the number is negative.
fn carry(digits: &mut [i64]) -> bool {
    for k in 0..digits.len() - 1 {
        digits[k + 1] += digits[k] >> 32;
        digits[k] &= 0xffff_ffff;
    }
    digits[digits.len() - 1] < 0
}

impl FromIterator<f64> for ExactSum {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn total(terms: &[f64]) -> f64 {
        terms
            .iter()
            .copied()
            .collect::<ExactSum>()
            .total(&crate::Serial)
    }

    #[test]
    fn one_term_comes_back_unchanged() {
        for term in [0.0, 1.0, -0.1, 5e-324, -3e-310, f64::MAX, f64::MIN_POSITIVE] {
            assert_eq!(total(&[term]), term);
        }
    }

    #[test]
    fn cancellation_loses_nothing() {
        assert_eq!(total(&[1e100, -0.3, -1e100]), -0.3);
        assert_eq!(total(&[0.1; 10]), 1.0);
        assert!(total(&[1.0, f64::INFINITY]).is_nan());
    }
}
