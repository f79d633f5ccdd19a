//! The hashes by which a checkpoint knows its case.

use std::collections::BTreeSet;

const FNV_BASIS: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a of a length and some bytes. It is the same on every machine and in every version.
fn fnv(hash: u64, bytes: &[u8]) -> u64 {
    let length = (bytes.len() as u64).to_le_bytes();
    length.iter().chain(bytes).fold(hash, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// What the user wrote, kept apart from what Shoal made of it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest {
    /// The case's values and its files' bytes. No mesher or reader bears on it.
    pub written: u64,
    /// The figures by which its files were converted.
    pub conversions: u64,
    /// Values on the mesh, of whatever cannot be hashed whole.
    pub samples: u64,
}

/// The part of the [`Digest`] that some bytes belong to.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Value,
    Conversion,
    Sample,
    /// They count only in the fingerprint.
    None,
}

#[derive(Clone)]
pub(crate) struct Hashes {
    /// Of everything, in the order in which it was met.
    pub fingerprint: u64,
    values: u64,
    /// Sets, so that neither the order of reading nor a second reading counts.
    files: BTreeSet<u64>,
    conversions: BTreeSet<u64>,
    samples: BTreeSet<u64>,
}

impl Default for Hashes {
    fn default() -> Self {
        Self {
            fingerprint: FNV_BASIS,
            values: FNV_BASIS,
            files: BTreeSet::new(),
            conversions: BTreeSet::new(),
            samples: BTreeSet::new(),
        }
    }
}

impl Hashes {
    pub fn add(&mut self, part: Part, bytes: &[u8]) {
        self.fingerprint = fnv(self.fingerprint, bytes);
        match part {
            Part::Value => self.values = fnv(self.values, bytes),
            Part::Conversion => _ = self.conversions.insert(fnv(FNV_BASIS, bytes)),
            Part::Sample => _ = self.samples.insert(fnv(FNV_BASIS, bytes)),
            Part::None => {}
        }
    }

    /// Adds to what was written alone. The name tells two files whose contents were swapped.
    pub fn add_file(&mut self, name: &str, checksum: u32) {
        let named = fnv(FNV_BASIS, name.as_bytes());
        self.files.insert(fnv(named, &checksum.to_le_bytes()));
    }

    pub fn digest(&self) -> Digest {
        let fold = |start, set: &BTreeSet<u64>| {
            set.iter()
                .fold(start, |hash, item| fnv(hash, &item.to_le_bytes()))
        };
        Digest {
            written: fold(self.values, &self.files),
            conversions: fold(FNV_BASIS, &self.conversions),
            samples: fold(FNV_BASIS, &self.samples),
        }
    }
}
