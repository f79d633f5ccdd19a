//! Carrying values to the ranks that now hold their elements.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use crate::{Communicator, Link};

/// Carries values that belong to elements to the ranks that now hold them.
pub struct Migration {
    /// Where each rank's part of the curve starts, before and after.
    cuts: [Vec<usize>; 2],
    communicator: Arc<dyn Communicator>,
}

impl Migration {
    pub(crate) fn new(cuts: [Vec<usize>; 2], communicator: Arc<dyn Communicator>) -> Self {
        Self { cuts, communicator }
    }

    /// The elements that go from one rank to another.
    fn moved(&self, from: usize, to: usize) -> Range<usize> {
        let [old, new] = &self.cuts;
        let start = old[from].max(new[to]);
        start..old[from + 1].min(new[to + 1]).max(start)
    }

    /// Collective: turns `values`, of which each element that this rank held has `per_element`,
    /// into those of the elements that it holds now.
    pub fn carry<T: Pod>(&self, values: &[T], per_element: usize) -> Vec<T> {
        let (own, size) = (self.communicator.rank(), per_element * size_of::<T>());
        if size == 0 {
            return Vec::new();
        }
        let part = |elements: Range<usize>| match elements.is_empty() {
            true => &[][..],
            false => &bytemuck::cast_slice::<T, u8>(values)
                [(elements.start - self.cuts[0][own]) * size..][..elements.len() * size],
        };
        let ranks = 0..self.communicator.size();
        let mut links = Vec::new();
        for other in ranks.clone().filter(|&other| other != own) {
            let longest = self
                .moved(own, other)
                .len()
                .max(self.moved(other, own).len())
                * size;
            if longest > 0 {
                let (link, bytes) = (
                    links.push_mut(Link::new(other, longest.div_ceil(8))),
                    part(self.moved(own, other)),
                );
                bytemuck::cast_slice_mut(&mut link.send)[..bytes.len()].copy_from_slice(bytes);
            }
        }
        self.communicator.exchange(&mut links, &mut || {});
        let mut carried = Vec::new();
        for other in ranks {
            let bytes = match links.iter().find(|link| link.rank == other) {
                Some(link) => {
                    &bytemuck::cast_slice(&link.receive)[..self.moved(other, own).len() * size]
                }
                None => part(self.moved(other, own)),
            };
            carried.extend(
                bytes
                    .chunks(size_of::<T>())
                    .map(bytemuck::pod_read_unaligned::<T>),
            );
        }
        carried
    }
}
