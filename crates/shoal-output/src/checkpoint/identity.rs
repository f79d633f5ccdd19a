//! Which run a checkpoint belongs to.

use serde::{Deserialize, Serialize};
use shoal::{Communicator, Simulation};
use shoal_case::Digest;

use crate::Job;

#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Identity {
    pub(super) name: String,
    pub(super) elements: usize,
    mesh_checksum: i64,
    pub(super) method: String,
    pub(super) fingerprint: u64,
    /// The parts of a case file's [`Digest`], in order.
    digest: Option<[u64; 3]>,
    pub(super) rules_of: Option<u32>,
}

impl Identity {
    /// Collective.
    pub fn new(job: &Job, simulation: &Simulation) -> Self {
        let mesh = simulation.mesh();
        let mut checksum = Checksum::starting_at(simulation.first_element());
        for &element in simulation.elements() {
            let corners = mesh
                .corners(element as usize)
                .map(|corner| corner.map(f64::to_le_bytes));
            checksum.add(corners.as_flattened().as_flattened());
        }
        Self {
            name: job.name.clone(),
            elements: mesh.element_count(),
            mesh_checksum: checksum.total(&**simulation.communicator()),
            method: job.method(),
            fingerprint: job.fingerprint,
            rules_of: job.provenance.as_ref().and_then(|own| own.rules_of),
            digest: job.provenance.as_ref().map(|own| {
                let Digest {
                    written,
                    conversions,
                    samples,
                } = own.digest;
                [written, conversions, samples]
            }),
        }
    }

    pub(super) fn digest(&self) -> Option<Digest> {
        self.digest.map(|[written, conversions, samples]| Digest {
            written,
            conversions,
            samples,
        })
    }

    /// How a saved run differs from this one.
    pub(super) fn difference(&self, saved: &Self) -> Option<String> {
        let Self {
            name,
            elements,
            method,
            ..
        } = saved;
        Some(if *elements != self.elements {
            format!(
                "it is from another mesh, of {elements} elements and not {}",
                self.elements
            )
        } else if saved.mesh_checksum != self.mesh_checksum {
            "it is from another mesh with as many elements".to_owned()
        } else if *method != self.method {
            format!(
                "it is from another scheme ({method}) than this run's ({})",
                self.method
            )
        } else if saved.fingerprint == self.fingerprint {
            return None;
        } else if *name != self.name {
            format!("it is from another case, {name:?}")
        } else {
            format!("it is from another case: {name:?}, or a file that it reads, has changed since")
        })
    }
}

/// A sum of one CRC-32 for each element, seeded by its place, so that any partition gives the same.
pub(super) struct Checksum {
    place: u32,
    sum: i64,
}

impl Checksum {
    pub fn starting_at(place: usize) -> Self {
        Self {
            place: place as u32,
            sum: 0,
        }
    }

    pub fn add(&mut self, element: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.place);
        hasher.update(element);
        self.sum = self.sum.wrapping_add(hasher.finalize().into());
        self.place += 1;
    }

    /// Collective.
    pub fn total(self, ranks: &dyn Communicator) -> i64 {
        let mut sum = [self.sum];
        ranks.sum(&mut sum);
        sum[0]
    }
}
