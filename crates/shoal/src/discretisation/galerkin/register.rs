//! A copy of the state, with a revision on each element so that dry land costs almost nothing.

use std::ops::{Index, IndexMut};

use memmap2::MmapMut;
use rayon::prelude::*;
use shoal_kernels::{Blend, Record};

use crate::{Error, ErrorKind};

/// The elements in a chunk.
pub(crate) const CHUNK: usize = 128;

/// Fewer chunks than this are not worth waking other threads for.
const FEWEST_PARALLEL_CHUNKS: usize = 4;

/// When an element was last computed, and whether it held water. Equal revisions mean equal nodes,
/// in any two registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    pub const UNSET: Self = Self(0);

    pub fn is_wet(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Makes the revisions of one operation.
#[derive(Clone, Copy)]
pub(crate) struct Reviser {
    tick: u64,
    /// Elements no deeper than this, among neighbours no deeper, do not change.
    frozen_depth: f64,
}

impl Reviser {
    pub fn new(blend: Blend, dry_depth: f64) -> Self {
        Self {
            tick: 0,
            frozen_depth: if blend == Blend::Shoreline {
                dry_depth
            } else {
                0.0
            },
        }
    }

    pub fn advance(&mut self) -> Self {
        self.tick += 2;
        *self
    }

    pub fn is_frozen(self, depth: f64) -> bool {
        depth.abs() <= self.frozen_depth
    }

    pub fn revision_of(self, is_wet: bool) -> Revision {
        Revision(self.tick | u64::from(is_wet))
    }

    pub fn revision(self, nodes: &[Record]) -> Revision {
        self.revision_of(!nodes.iter().all(|node| self.is_frozen(node[0])))
    }
}

/// The copies of the state that a step works in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RegisterName {
    /// The state that the step starts from, which it never writes.
    Start,
    /// An intermediate stage.
    Stage,
    /// Where the step leaves its result.
    Outcome,
    /// A second intermediate stage. Heun's method does without it.
    Spare,
}

/// The registers that have been made so far, in the order of their names.
#[derive(Default)]
pub(crate) struct Registers(pub Vec<Register>);

impl Index<RegisterName> for Registers {
    type Output = Register;

    fn index(&self, name: RegisterName) -> &Register {
        &self.0[name as usize]
    }
}

impl IndexMut<RegisterName> for Registers {
    fn index_mut(&mut self, name: RegisterName) -> &mut Register {
        &mut self.0[name as usize]
    }
}

#[derive(Default)]
pub(crate) struct Register {
    /// Whole pages, so no record straddles a cache line. `None` while the register is lent out.
    memory: Option<MmapMut>,
    pub revisions: Vec<Revision>,
}

/// The part of a register that one task writes.
pub(crate) struct Chunk<'a> {
    pub index: usize,
    pub records: &'a mut [Record],
    pub revisions: &'a mut [Revision],
}

impl Chunk<'_> {
    pub fn first_element(&self) -> usize {
        self.index * CHUNK
    }

    /// Makes element `k` of the chunk equal to the same element of `source`.
    pub fn copy(&mut self, k: usize, source: &Register, n: usize) {
        let element = self.first_element() + k;
        if self.revisions[k] != source.revisions[element] {
            self.revisions[k] = source.revisions[element];
            self.records[k * n..][..n].copy_from_slice(source.element(element, n));
        }
    }
}

impl Register {
    /// Zeros that take no memory until they are written.
    pub fn sparse(records: usize) -> Result<Self, Error> {
        let bytes = records.max(1) * size_of::<Record>();
        let memory = MmapMut::map_anon(bytes).map_err(|error| {
            Error::new(
                ErrorKind::Memory,
                format!(
                    "cannot allocate {} MB for the solution: {error}",
                    bytes >> 20
                ),
            )
        })?;
        Ok(Self {
            memory: Some(memory),
            revisions: Vec::new(),
        })
    }

    pub fn new(records: usize, elements: usize) -> Result<Self, Error> {
        let mut register = Self::sparse(records)?;
        // Only advice: a sweep over small pages is slower, and no less right.
        #[cfg(target_os = "linux")]
        let _ = register
            .memory
            .as_ref()
            .map(|memory| memory.advise(memmap2::Advice::HugePage));
        // A run that does not fit fails now, and not in its first step.
        register.records_mut().fill([0.0; 4]);
        register.revisions = vec![Revision::UNSET; elements];
        Ok(register)
    }

    pub fn records(&self) -> &[Record] {
        self.memory.as_deref().map_or(&[], bytemuck::cast_slice)
    }

    pub fn records_mut(&mut self) -> &mut [Record] {
        as_records(&mut self.memory)
    }

    pub fn parts_mut(&mut self) -> (&mut [Record], &mut [Revision]) {
        (as_records(&mut self.memory), &mut self.revisions)
    }

    pub fn element(&self, element: usize, n: usize) -> &[Record] {
        &self.records()[element * n..][..n]
    }

    /// Runs `task` on every chunk of [`CHUNK`] elements of `n` nodes, with that chunk's entry of `results`.
    pub fn for_each_chunk<R: Send>(
        &mut self,
        n: usize,
        results: &mut [R],
        task: impl Fn(Chunk, &mut R) + Sync,
    ) {
        let nodes = &mut as_records(&mut self.memory)[..self.revisions.len() * n];
        let run = |(index, ((records, revisions), result))| {
            task(
                Chunk {
                    index,
                    records,
                    revisions,
                },
                result,
            )
        };
        if results.len() < FEWEST_PARALLEL_CHUNKS || rayon::current_num_threads() == 1 {
            nodes
                .chunks_mut(CHUNK * n)
                .zip(self.revisions.chunks_mut(CHUNK))
                .zip(results)
                .enumerate()
                .for_each(run);
        } else {
            let chunks = nodes
                .par_chunks_mut(CHUNK * n)
                .zip(self.revisions.par_chunks_mut(CHUNK));
            chunks
                .zip(results)
                .enumerate()
                .with_max_len(8)
                .for_each(run);
        }
    }
}

fn as_records(memory: &mut Option<MmapMut>) -> &mut [Record] {
    memory
        .as_deref_mut()
        .map_or(&mut [], bytemuck::cast_slice_mut)
}
