//! The seam between the solver and a cluster.

/// The face values swapped with one other rank.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// The other rank.
    pub rank: usize,
    /// What it needs from this one.
    pub send: Vec<f64>,
    /// Room for what it sends, which is as long.
    pub receive: Vec<f64>,
}

impl Link {
    pub(crate) fn new(rank: usize, length: usize) -> Self {
        let (send, receive) = (vec![0.0; length], vec![0.0; length]);
        Self {
            rank,
            send,
            receive,
        }
    }
}

/// A group of ranks. Every rank makes the same calls in the same order, from the stepping thread.
pub trait Communicator: Send + Sync {
    /// This rank, from 0.
    fn rank(&self) -> usize;
    /// The number of ranks.
    fn size(&self) -> usize;
    /// Replaces each value, none of them NaN, by its maximum over the ranks.
    fn max(&self, values: &mut [f64]);
    /// Replaces each value by its wrapping sum over the ranks.
    fn sum(&self, values: &mut [i64]);
    /// Every rank's bytes, by rank.
    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>>;
    /// Starts every transfer, calls `meanwhile` once, and waits for the transfers.
    fn exchange(&self, links: &mut [Link], meanwhile: &mut dyn FnMut());
}

/// A single rank.
#[derive(Clone, Copy, Debug, Default)]
pub struct Serial;

/// Collective: gives every rank the values of which one rank holds each, and the others zero.
pub(crate) fn publish(communicator: &dyn Communicator, values: &mut [f64]) {
    communicator.sum(bytemuck::cast_slice_mut(values));
}

impl Communicator for Serial {
    fn rank(&self) -> usize {
        0
    }
    fn size(&self) -> usize {
        1
    }
    fn max(&self, _: &mut [f64]) {}
    fn sum(&self, _: &mut [i64]) {}
    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        vec![bytes.to_vec()]
    }
    fn exchange(&self, _: &mut [Link], meanwhile: &mut dyn FnMut()) {
        meanwhile();
    }
}
