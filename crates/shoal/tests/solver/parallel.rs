//! Threads and ranks change no bit.

use std::sync::{Arc, Barrier, Mutex};

use shoal::{Communicator, Link, Problem, Scheme, Serial, Settings, Simulation, Summary};

use crate::setups::{flood, local, town};

/// The result, and whether the ranks shared out their elements again.
pub fn run(
    problem: &Problem,
    settings: &Settings,
    communicator: Arc<dyn Communicator>,
) -> (Summary, bool) {
    let mut simulation = Simulation::distributed(problem, settings, communicator).unwrap();
    let mut has_moved = false;
    while simulation.time() < 0.6 {
        simulation.step(0.6).unwrap();
        has_moved |= simulation.rebalance().unwrap().is_some();
    }
    (simulation.summary(), has_moved)
}

pub fn bits(summary: Summary) -> ([u64; 3], [u64; 5]) {
    let floats = [
        summary.volume_in,
        summary.volume_left,
        summary.volume_final,
        summary.max_speed,
        summary.max_speed_at[0],
    ];
    (
        [summary.state_hash, summary.stages, summary.element_updates],
        floats.map(f64::to_bits),
    )
}

#[test]
fn one_two_and_three_threads_give_the_same_bits() {
    let shared = [Scheme::Shoreline, Scheme::PaperNode, Scheme::PaperElement]
        .map(|scheme| (flood([32, 13]), Settings::new(scheme, 2)));
    for (problem, settings) in shared.into_iter().chain([(town([32, 13]), local(1))]) {
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            bits(pool.install(|| run(&problem, &settings, Arc::new(Serial)).0))
        });
        assert_eq!([one, one], [two, three], "{settings:?}");
    }
}

#[test]
fn every_width_of_lanes_gives_the_same_bits() {
    let [one, four, eight] = [1, 4, 8].map(|lanes| {
        let mut settings = local(2);
        settings.lanes = Some(lanes);
        bits(run(&town([12, 5]), &settings, Arc::new(Serial)).0)
    });
    assert_eq!([one, one], [four, eight]);
}

/// Checks every rank against a single one, and says whether they shared out their elements again.
pub fn agrees_on_ranks(problem: &Problem, settings: &Settings, size: usize) -> bool {
    let serial = bits(run(problem, settings, Arc::new(Serial)).0);
    let shared = Arc::new((Barrier::new(size), Mutex::new(vec![Vec::new(); size])));
    let results: Vec<_> = std::thread::scope(|scope| {
        let start = |rank| {
            let communicator = Arc::new(ThreadRank {
                rank,
                size,
                shared: shared.clone(),
            });
            scope.spawn(move || run(problem, settings, communicator))
        };
        let ranks: Vec<_> = (0..size).map(start).collect();
        ranks.into_iter().map(|rank| rank.join().unwrap()).collect()
    });
    for &(summary, _) in &results {
        assert_eq!(bits(summary), serial, "{size} ranks, {settings:?}");
    }
    results[0].1
}

#[test]
fn any_number_of_ranks_gives_the_same_bits() {
    // The last mesh has fewer elements than there are ranks.
    for (cells, size) in [([16, 7], 2), ([16, 7], 3), ([1, 3], 7)] {
        agrees_on_ranks(&flood(cells), &Settings::new(Scheme::Shoreline, 2), size);
    }
}

#[test]
fn ranks_that_share_out_their_work_again_keep_the_bits_of_local_steps() {
    for size in [2, 3] {
        assert!(agrees_on_ranks(&town([16, 7]), &local(1), size));
    }
}

/// A rank that is a thread of this process.
struct ThreadRank {
    rank: usize,
    size: usize,
    shared: Arc<(Barrier, Mutex<Vec<Vec<u8>>>)>,
}

impl ThreadRank {
    fn reduce<V: bytemuck::Pod>(&self, values: &mut [V], combine: fn(V, V) -> V) {
        let all = self.all_gather(bytemuck::cast_slice(values));
        for (k, value) in values.iter_mut().enumerate() {
            let each = all
                .iter()
                .map(|bytes| bytemuck::pod_read_unaligned(&bytes[8 * k..][..8]));
            *value = each.reduce(combine).unwrap();
        }
    }
}

impl Communicator for ThreadRank {
    fn rank(&self) -> usize {
        self.rank
    }
    fn size(&self) -> usize {
        self.size
    }
    fn max(&self, values: &mut [f64]) {
        self.reduce(values, f64::max);
    }
    fn sum(&self, values: &mut [i64]) {
        self.reduce(values, i64::wrapping_add);
    }
    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let (barrier, slots) = &*self.shared;
        slots.lock().unwrap()[self.rank] = bytes.to_vec();
        barrier.wait();
        let all = slots.lock().unwrap().clone();
        barrier.wait();
        all
    }
    fn exchange(&self, links: &mut [Link], meanwhile: &mut dyn FnMut()) {
        meanwhile();
        for receiver in 0..self.size {
            let message = links.iter().find(|link| link.rank == receiver);
            let all = self.all_gather(message.map_or(&[], |link| bytemuck::cast_slice(&link.send)));
            for link in links.iter_mut().filter(|_| receiver == self.rank) {
                bytemuck::cast_slice_mut(&mut link.receive).copy_from_slice(&all[link.rank]);
            }
        }
    }
}
