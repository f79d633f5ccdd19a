//! The most arithmetic that one core can do, in vectors of four lanes.

use std::hint::black_box;
use std::time::Instant;

use pulp::{Arch, Simd, WithSimd};

/// Enough independent sums to hide the latency, and few enough to stay in registers.
const CHAINS: usize = 12;

const ROUNDS: usize = 4_000_000;

struct MultiplyAdds;

impl WithSimd for MultiplyAdds {
    /// The operations done.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let [factor, term] = [
            simd.splat_f64s(black_box(0.5)),
            simd.splat_f64s(black_box(1.0)),
        ];
        // The compiler cannot see that the chains are equal, so it keeps them all.
        let mut sums = black_box([term; CHAINS]);
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, factor, term);
            }
        }
        black_box(sums);
        2 * CHAINS * ROUNDS * size_of::<S::f64s>() / size_of::<f64>()
    }
}

/// Counts a fused multiply-add as two operations in each lane.
pub fn nanoseconds_per_operation() -> f64 {
    let clock = Instant::now();
    #[cfg(target_arch = "x86_64")]
    let arch = pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let arch = Arch::new();
    let operations = arch.dispatch(MultiplyAdds);
    1e9 * clock.elapsed().as_secs_f64() / operations as f64
}
