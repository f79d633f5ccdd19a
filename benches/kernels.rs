//! Criterion benchmarks of the kernels, and of a whole stage against the scalar oracle. Throughput
//! counts nodes. Everything runs on one thread, on data that stays in the cache.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use shoal_kernels::{
    Across, Blend, ElementJob, Geometry, Kernel, Lanes, MAX_FACE_NODES, MAX_SWEEP, Part, Physics,
    Record, Stage,
};
use shoal_operators::{Family, Graph, Operators};
use std::time::{Duration, Instant};

/// A strip of unit squares, each cut in two, that closes on itself along both axes.
struct Strip {
    operators: &'static Operators,
    geometry: Vec<Geometry>,
    state: Vec<Record>,
}

impl Strip {
    /// The strip under water of `depth(x)`, with `x` from 0 to 1 along it.
    fn new(operators: &'static Operators, depth: fn(f64) -> f64) -> Self {
        let n = operators.node_count();
        let (mut geometry, mut state) = (Vec::new(), Vec::new());
        for element in 0..MAX_SWEEP {
            // The second triangle of a square is the first, turned half round.
            let (turn, beside) = if element % 2 == 0 {
                (0.5, MAX_SWEEP - 1)
            } else {
                (-0.5, 1)
            };
            let neighbours = [element ^ 1, element ^ 1, (element + beside) % MAX_SWEEP];
            let faces = operators.faces;
            geometry.push(Geometry {
                metric: [turn, 0.0, 0.0, turn],
                starts: [0, 1, 2].map(|face| (neighbours[face] * n + faces[face][0]) as u32),
                lasts: [0, 1, 2]
                    .map(|face| faces[face][faces[face].len() - 1] as i8 - faces[face][0] as i8),
                across: [Across::Face; 3],
            });
            state.extend(operators.r.iter().map(|r| {
                let h = depth(((element / 2) as f64 + 0.5 + turn * r) / (MAX_SWEEP / 2) as f64);
                [h, 0.3 * h, 0.1 * h, 0.0]
            }));
        }
        state.extend([[0.0; 4]; MAX_FACE_NODES]);
        Self {
            operators,
            geometry,
            state,
        }
    }

    fn stage(&self) -> Stage<'_> {
        Stage {
            hooks: None,
            operators: self.operators,
            graph: Graph::Sparse,
            blend: Blend::Shoreline,
            physics: Physics {
                gravity: 9.81,
                dry_depth: 1e-6,
                coriolis: 0.0,
            },
            geometry: &self.geometry,
            state: &self.state,
            manning: None,
            lanes: Lanes::up_to(8),
        }
    }
}

fn wave(x: f64) -> f64 {
    1.0 + 0.1 * (std::f64::consts::TAU * x).sin()
}

/// Every element has a shore.
fn puddles(x: f64) -> f64 {
    (std::f64::consts::TAU * x * (MAX_SWEEP / 2) as f64)
        .sin()
        .max(0.0)
}

fn triangles() -> impl Iterator<Item = &'static Operators> {
    let degrees =
        |family| (1..=4).filter_map(move |degree| shoal_operators::triangle(degree, family));
    Family::ALL
        .into_iter()
        .flat_map(degrees)
        .chain((1..=4).filter_map(shoal_operators::enriched))
}

fn label(operators: &Operators) -> String {
    format!("{}-{}", operators.kind(), operators.degree)
}

fn parts(criterion: &mut Criterion) {
    for (name, part, depth) in [
        ("volume", Part::Volume, wave as fn(f64) -> f64),
        ("faces", Part::Faces, wave),
        ("limiter", Part::Limiter, puddles),
    ] {
        let mut group = criterion.benchmark_group(name);
        for operators in triangles() {
            let (strip, kernel) = (Strip::new(operators, depth), Kernel::generated(operators));
            group.throughput(Throughput::Elements(
                (Lanes::up_to(8).count() * operators.node_count()) as u64,
            ));
            group.bench_function(label(operators), |bencher| {
                bencher.iter_custom(|repeats| {
                    let clock = Instant::now();
                    kernel.repeat(&strip.stage(), part, repeats);
                    clock.elapsed()
                });
            });
        }
    }
}

fn whole_stage(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("stage");
    let job = |element| ElementJob {
        element,
        slot: element,
        dt: 1e-3,
        ..ElementJob::default()
    };
    let mut jobs: Vec<_> = (0..MAX_SWEEP as u32).map(job).collect();
    for operators in triangles() {
        let strip = Strip::new(operators, wave);
        let mut output = vec![[0.0; 4]; MAX_SWEEP * operators.node_count()];
        group.throughput(Throughput::Elements(output.len() as u64));
        for (name, kernel) in [
            ("generated", Kernel::generated(operators)),
            ("scalar", Kernel::oracle(operators)),
        ] {
            kernel.sweep(&strip.stage(), &mut jobs, &mut output);
            assert!(
                jobs.iter().all(|job| !job.is_limited),
                "the wave must be smooth"
            );
            let mut sweep = || kernel.sweep(&strip.stage(), &mut jobs, &mut output);
            group.bench_function(BenchmarkId::new(label(operators), name), |bencher| {
                bencher.iter(&mut sweep)
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = parts, whole_stage
}
criterion_main!(benches);
