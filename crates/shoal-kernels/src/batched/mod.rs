//! The fast path: kernels specialised for each element, with one mesh element in each SIMD lane.

mod batch;
mod faces;
mod finish;
mod graph;
mod paper;
mod parts;
mod scratch;
mod shoreline;
mod sweep;
mod volume;

use shoal_operators::Graph;

pub use self::parts::Part;
use crate::Kernel;
use crate::simd::{Real, Triple};

/// Two nodes and the skew entries `(S_r, S_s)` between them.
struct Pair {
    i: usize,
    j: usize,
    high: [f64; 2],
    low: [f64; 2],
}

/// Every pair with a non-zero entry; the first `edge_count` form the low-order graph.
struct Pairs {
    edge_count: usize,
    all: &'static [Pair],
}

impl Pairs {
    fn edges(&self) -> &'static [Pair] {
        &self.all[..self.edge_count]
    }
}

/// What `kernels!` supplies for a reference element of `N` nodes.
trait Element<const N: usize> {
    const DIMENSION: usize;
    const DEGREE: usize;
    const NODES: [[f64; 2]; N];
    const WEIGHTS: [f64; N];
    const FACES: &'static [&'static [usize]];
    const FACE_WEIGHTS: &'static [f64];
    const SPARSE: Pairs;
    const WIDE: Pairs;
    /// The edges of the shoreline scheme's graph.
    const SYMMETRIC: &'static [Pair];
    /// Rows that give the coefficients of the orthonormal modes of degree `DEGREE`.
    const TOP_MODES: &'static [[f64; N]];
    /// The orthonormal modes that the nodes hold beyond the polynomials of degree `DEGREE`.
    const UNRESOLVED: &'static [[f64; N]];
    /// Nodes that swap with `r` and `s`. Folding replaces them by their sum and difference.
    const MIRRORED: &'static [[usize; 2]];
    /// The nodes on the line `r = s`.
    const UNMIRRORED: &'static [usize];
    /// The non-zero entries of the two folded matrices.
    const PRODUCTS: usize;

    /// `[Q₊ x, Q₋ x]` with `Q± = Q_r ± Q_s`, between foldings. Empty rows are not written.
    fn gradient<T: Real>(zero: T, input: &[[Triple<T>; N]; 1], output: &mut [[Triple<T>; N]; 2]);

    /// `-Q₊ᵀ x₊ - Q₋ᵀ x₋`, between foldings.
    fn divergence<T: Real>(zero: T, input: &[[Triple<T>; N]; 2], output: &mut [[Triple<T>; N]; 1]);

    fn pairs(graph: Graph) -> Pairs {
        if graph == Graph::Wide {
            Self::WIDE
        } else {
            Self::SPARSE
        }
    }
}

shoal_macros::kernels! {
    Line1 = interval(1);
    Line2 = interval(2);
    Line3 = interval(3);
    Line4 = interval(4);
    Legendre1 = triangle(1, legendre);
    Legendre2 = triangle(2, legendre);
    Legendre3 = triangle(3, legendre);
    Legendre4 = triangle(4, legendre);
    Lobatto1 = triangle(1, lobatto);
    Lobatto2 = triangle(2, lobatto);
    Lobatto3 = triangle(3, lobatto);
    Lobatto4 = triangle(4, lobatto);
    Enriched1 = triangle(1, enriched);
    Enriched2 = triangle(2, enriched);
    Enriched3 = triangle(3, enriched);
    Enriched4 = triangle(4, enriched);
}

impl Kernel {
    const fn new<E: Element<N>, const N: usize>(kind: &'static str) -> Self {
        // Six vectors meet each matrix entry, in a multiplication and an addition; 18 are folded.
        let volume = 12 * E::PRODUCTS + 36 * E::MIRRORED.len() + 41 * N;
        let faces = 52 * E::FACES.len() * E::FACE_WEIGHTS.len();
        let points_and_update = 13 * N;
        Self {
            element: (kind, E::DEGREE),
            sweep: sweep::dispatch::<E, N>,
            repeat: parts::dispatch::<E, N>,
            flops: volume + faces + points_and_update,
        }
    }
}

pub(crate) fn find(element: (&str, usize)) -> Kernel {
    let kernel = KERNELS.iter().find(|kernel| kernel.element == element);
    *kernel.expect("every reference element is listed above")
}

#[cfg(test)]
mod tests {
    use super::sweep::Sweep;
    use super::*;
    use crate::lanes::run_on;
    use crate::simd::Portable;
    use crate::{Across, Blend, ElementJob, Geometry, Lanes, Physics, Record, Stage};

    /// Other processors' packs, which no x86 build runs otherwise, and any guess at the limiter.
    #[test]
    fn the_portable_pack_gives_the_same_bits_at_any_width() {
        let (Some(four), Some(eight)) = (Portable::<4>::detect(), Portable::<8>::detect()) else {
            return;
        };
        let element = |k: u32| Geometry {
            metric: [0.5, 0.1, 0.0, 0.4],
            starts: [k; 3],
            lasts: [0; 3],
            across: [Across::Wall; 3],
        };
        // Two elements in three have a shore.
        let node = |k: u32| {
            let wave = f64::from(k).sin();
            let h = if (k / 7).is_multiple_of(3) {
                1.0 + 1e-4 * wave
            } else {
                wave.max(0.0)
            };
            [h, 1e-3 * h * wave, 1e-3 * h, 0.0]
        };
        let geometry: Vec<_> = (0..21).map(element).collect();
        let state: Vec<Record> = (0..21 * 7).map(node).collect();
        let stage = Stage {
            hooks: None,
            operators: shoal_operators::enriched(1).unwrap(),
            graph: Graph::Sparse,
            blend: Blend::Shoreline,
            physics: Physics {
                gravity: 9.81,
                dry_depth: 1e-6,
                coriolis: 0.1,
            },
            geometry: &geometry,
            state: &state,
            manning: Some(&[0.03; 21 * 7]),
            lanes: Lanes::up_to(8),
        };
        let result = |is_limited, sweep: &dyn Fn(&mut [ElementJob], &mut [Record])| {
            let job = |element| ElementJob {
                element,
                slot: element,
                dt: 1e-3,
                is_limited,
                ..ElementJob::default()
            };
            let (mut jobs, mut output) = ((0..21).map(job).collect::<Vec<_>>(), state.clone());
            sweep(&mut jobs, &mut output);
            assert_eq!(jobs.iter().filter(|job| job.is_limited).count(), 14);
            (output, jobs.iter().map(|job| job.rate).collect::<Vec<_>>())
        };
        let native = result(false, &|jobs, output| {
            sweep::dispatch::<Enriched1, 7>(&stage, jobs, output)
        });
        for guess in [false, true] {
            let narrow = result(guess, &|jobs, output| {
                run_on(four, Sweep::<Enriched1, 7>::new(&stage, jobs, output))
            });
            let wide = result(guess, &|jobs, output| {
                run_on(eight, Sweep::<Enriched1, 7>::new(&stage, jobs, output))
            });
            assert!(narrow == native && wide == native);
        }
    }
}
