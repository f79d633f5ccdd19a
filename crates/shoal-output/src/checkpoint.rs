//! Checkpoints: one file, the same whatever the number of ranks.
//!
//! All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 16 + 4 | [`MAGIC`] and [`VERSION`] |
//! | each element | in curve order, and none before the first step: |
//! | 48 a node | `h`, `hu`, `hv`, bed as `f64` and the [`Peak`] as four `f32`; version 1 has the first three |
//! | 64 | the [`Rise`] as `f32`; not in version 1 |
//! | 8 a node | the depth that has soaked in, as `f64`; only with Green-Ampt infiltration |
//! | any | the [`Trailer`] as JSON |
//! | 4 + 4 | the trailer's length and CRC-32 |

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};
use shoal::{Communicator, Node, Progress, Simulation};

use crate::Job;
use crate::error::{Error, Result};
use crate::fields::Frame;
use crate::log::Extent;
use crate::maxima::{Maxima, Peak};
use crate::ranks::{agree, on_root};
use crate::rise::Rise;
use crate::staged::{Staged, sync_folder_of, unfinished};

const MAGIC: &[u8; 16] = b"shoal checkpoint";
const VERSION: u32 = 2;
const PREAMBLE_BYTES: u64 = 20;

/// The bytes of a node's [`Peak`] and of an element's [`Rise`] in one version of the format.
#[derive(Clone, Copy)]
struct Layout {
    peak: usize,
    rise: usize,
}

impl Layout {
    const CURRENT: Self = Self {
        peak: size_of::<Peak>(),
        rise: size_of::<Rise>(),
    };

    fn of(version: u32) -> Option<Self> {
        match version {
            1 => Some(Self { peak: 12, rise: 0 }),
            VERSION => Some(Self::CURRENT),
            _ => None,
        }
    }

    fn element_bytes(self, simulation: &Simulation) -> usize {
        let soaked = if simulation.remembers() {
            size_of::<f64>()
        } else {
            0
        };
        simulation.operators().node_count() * (size_of::<Node>() + self.peak + soaked) + self.rise
    }

    /// Where the element at this place in the curve is stored.
    fn offset(self, simulation: &Simulation, place: usize) -> u64 {
        PREAMBLE_BYTES + (place * self.element_bytes(simulation)) as u64
    }
}

/// Which run a checkpoint belongs to.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Identity {
    name: String,
    elements: usize,
    mesh_checksum: i64,
    method: String,
    fingerprint: u64,
}

impl Identity {
    /// Collective.
    pub fn new(job: &Job, simulation: &Simulation) -> Self {
        let mesh = simulation.mesh();
        let mut checksum = Checksum::new(simulation);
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
        }
    }

    /// How a saved run differs from this one.
    fn difference(&self, saved: &Self) -> Option<String> {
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

/// What had been written when a checkpoint was.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Written {
    pub frames: Vec<Frame>,
    pub gauges: Extent,
    #[serde(default)]
    pub sections: Extent,
    #[serde(default)]
    pub playback: Extent,
    /// The bytes of `fields.nc`.
    #[serde(default)]
    pub ugrid: u64,
}

#[derive(Deserialize, Serialize)]
struct Trailer {
    identity: Identity,
    time: f64,
    progress: [u64; Progress::WORDS],
    /// Not in version 1.
    accounts: Option<Vec<u64>>,
    nodes_checksum: i64,
    written: Written,
}

/// A sum of one CRC-32 for each element, seeded by its place, so that any partition gives the same.
struct Checksum {
    place: u32,
    sum: i64,
}

impl Checksum {
    fn new(simulation: &Simulation) -> Self {
        Self {
            place: simulation.first_element() as u32,
            sum: 0,
        }
    }

    fn add(&mut self, element: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.place);
        hasher.update(element);
        self.sum = self.sum.wrapping_add(hasher.finalize().into());
        self.place += 1;
    }

    /// Collective.
    fn total(self, ranks: &dyn Communicator) -> i64 {
        let mut sum = [self.sum];
        ranks.sum(&mut sum);
        sum[0]
    }
}

/// The bytes of a record of `f32`.
fn singles(record: &impl Pod) -> impl Iterator<Item = u8> {
    let values: &[f32] = bytemuck::cast_slice(std::slice::from_ref(record));
    values.iter().flat_map(|value| value.to_le_bytes())
}

/// Overwrites as much of a record of `f32` as `bytes` holds.
fn read_singles(bytes: &[u8], record: &mut impl Pod) {
    let values: &mut [f32] = bytemuck::cast_slice_mut(std::slice::from_mut(record));
    for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
        *value = f32::from_le_bytes(*bytes);
    }
}

/// Collective: replaces the checkpoint, or leaves the last one whole.
pub(crate) fn save(
    path: &Path,
    identity: &Identity,
    simulation: &Simulation,
    maxima: &Maxima,
    written: Written,
) -> Result {
    let ranks = &**simulation.communicator();
    let staged = on_root(ranks, || Staged::create(path))?;
    let (mut checksum, has_begun) = (Checksum::new(simulation), simulation.time() > 0.0);
    if has_begun {
        let outcome = write_nodes(&unfinished(path), simulation, maxima, &mut checksum);
        agree(ranks, outcome.map_err(|cause| Error::writing(path, cause)))?;
    }
    let trailer = Trailer {
        identity: identity.clone(),
        time: simulation.time(),
        progress: simulation.progress().to_words(),
        accounts: Some(simulation.accounts()),
        nodes_checksum: checksum.total(ranks),
        written,
    };
    let close = |file: &mut BufWriter<File>| {
        let json = serde_json::to_vec(&trailer)?;
        file.write_all(&[&MAGIC[..], &VERSION.to_le_bytes()].concat())?;
        file.seek(SeekFrom::Start(Layout::CURRENT.offset(
            simulation,
            if has_begun { identity.elements } else { 0 },
        )))?;
        file.write_all(&json)?;
        file.write_all(
            [json.len() as u32, crc32fast::hash(&json)]
                .map(u32::to_le_bytes)
                .as_flattened(),
        )
    };
    agree(
        ranks,
        staged.map_or(Ok(()), |staged| {
            staged.commit(close).and_then(|()| sync_folder_of(path))
        }),
    )
}

fn write_nodes(
    path: &Path,
    simulation: &Simulation,
    maxima: &Maxima,
    checksum: &mut Checksum,
) -> io::Result<()> {
    let mut file = BufWriter::with_capacity(1 << 20, OpenOptions::new().write(true).open(path)?);
    file.seek(SeekFrom::Start(
        Layout::CURRENT.offset(simulation, simulation.first_element()),
    ))?;
    let (n, mut bytes) = (simulation.operators().node_count(), Vec::new());
    let elements = simulation.state().chunks(n).zip(maxima.peaks.chunks(n));
    let mut soaked = simulation.infiltrated().iter();
    for ((nodes, peaks), rise) in elements.zip(&maxima.rises) {
        bytes.clear();
        for (node, peak) in nodes.iter().zip(peaks) {
            bytes.extend(
                [node.h, node.hu, node.hv, node.bed]
                    .map(f64::to_le_bytes)
                    .as_flattened(),
            );
            bytes.extend(singles(peak));
        }
        bytes.extend(singles(rise));
        bytes.extend(
            soaked
                .by_ref()
                .take(n)
                .flat_map(|depth| depth.to_le_bytes()),
        );
        checksum.add(&bytes);
        file.write_all(&bytes)?;
    }
    file.flush()?;
    file.get_ref().sync_data()
}

/// Collective: takes a new simulation, and its maxima, to the checkpoint.
pub(crate) fn restore(
    path: &Path,
    identity: &Identity,
    simulation: &mut Simulation,
    maxima: &mut Maxima,
) -> Result<Written> {
    let ranks = &*simulation.communicator().clone();
    let refuse =
        |cause: String| Error::input(format!("cannot resume from {}: {cause}", path.display()));
    let unreadable = |cause: io::Error| match cause.kind() {
        ErrorKind::UnexpectedEof => refuse(damaged().to_string()),
        _ => refuse(cause.to_string()),
    };
    let (trailer, nodes_end, layout) = agree(ranks, read_trailer(path).map_err(unreadable))?;
    agree(
        ranks,
        identity
            .difference(&trailer.identity)
            .map(refuse)
            .map_or(Ok(()), Err),
    )?;
    let has_begun = trailer.time > 0.0;
    if nodes_end != layout.offset(simulation, if has_begun { identity.elements } else { 0 }) {
        return Err(unreadable(damaged()));
    }
    if !has_begun {
        return Ok(Written::default());
    }
    let mut checksum = Checksum::new(simulation);
    let (nodes, soaked) = agree(
        ranks,
        read_nodes(path, layout, simulation, maxima, &mut checksum).map_err(unreadable),
    )?;
    if checksum.total(ranks) != trailer.nodes_checksum {
        return Err(unreadable(damaged()));
    }
    let restored = simulation.restore(&nodes, Progress::from_words(trailer.progress));
    restored
        .and_then(|()| {
            trailer
                .accounts
                .iter()
                .try_for_each(|accounts| simulation.restore_accounts(accounts, &soaked))
        })
        .map(|()| trailer.written)
        .map_err(|cause| refuse(cause.to_string()))
}

/// The [`Job::method`] that a checkpoint was written with and its fingerprint, if it can be read.
pub(crate) fn method(path: &Path) -> Option<(String, u64)> {
    let Identity {
        method,
        fingerprint,
        ..
    } = read_trailer(path).ok()?.0.identity;
    Some((method, fingerprint))
}

fn damaged() -> io::Error {
    io::Error::other("the checkpoint is damaged or cut short")
}

/// The trailer, where it starts, and the layout of what lies before it.
fn read_trailer(path: &Path) -> io::Result<(Trailer, u64, Layout)> {
    let mut file = File::open(path)?;
    let word = |file: &mut File| {
        let mut bytes = [0; 4];
        file.read_exact(&mut bytes)
            .map(|()| u32::from_le_bytes(bytes))
    };
    let mut magic = [0; MAGIC.len()];
    file.read_exact(&mut magic)?;
    if magic != *MAGIC {
        return Err(io::Error::other(
            "it is damaged, or is not a Shoal checkpoint",
        ));
    }
    let version = word(&mut file)?;
    let Some(layout) = Layout::of(version) else {
        return Err(io::Error::other(format!(
            "its format has version {version}, and this Shoal reads 1 to {VERSION}"
        )));
    };
    let end = file.seek(SeekFrom::End(-8))?;
    let (length, crc) = (word(&mut file)?, word(&mut file)?);
    let start = end.checked_sub(length.into()).ok_or_else(damaged)?;
    let mut json = vec![0; length as usize];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut json)?;
    let trailer = serde_json::from_slice(&json)
        .ok()
        .filter(|_| crc32fast::hash(&json) == crc);
    Ok((trailer.ok_or_else(damaged)?, start, layout))
}

fn read_nodes(
    path: &Path,
    layout: Layout,
    simulation: &Simulation,
    maxima: &mut Maxima,
    checksum: &mut Checksum,
) -> io::Result<(Vec<Node>, Vec<f64>)> {
    let mut file = BufReader::with_capacity(1 << 20, File::open(path)?);
    file.seek(SeekFrom::Start(
        layout.offset(simulation, simulation.first_element()),
    ))?;
    let n = simulation.operators().node_count();
    let (mut nodes, mut soaked) = (Vec::with_capacity(maxima.peaks.len()), Vec::new());
    let mut bytes = vec![0; layout.element_bytes(simulation)];
    for (peaks, rise) in maxima.peaks.chunks_mut(n).zip(&mut maxima.rises) {
        file.read_exact(&mut bytes)?;
        checksum.add(&bytes);
        for (record, peak) in bytes
            .chunks(size_of::<Node>() + layout.peak)
            .zip(&mut *peaks)
        {
            let (doubles, singles) = record.split_at(size_of::<Node>());
            let [h, hu, hv, bed] =
                [0, 1, 2, 3].map(|k| f64::from_le_bytes(doubles.as_chunks().0[k]));
            nodes.push(Node { h, hu, hv, bed });
            read_singles(singles, peak);
        }
        if peaks.iter().any(|peak| peak.arrival.is_finite()) {
            *rise = Rise::UNKNOWN;
        }
        let (own, rest) = bytes[n * (size_of::<Node>() + layout.peak)..].split_at(layout.rise);
        read_singles(own, rise);
        soaked.extend(rest.as_chunks().0.iter().copied().map(f64::from_le_bytes));
    }
    Ok((nodes, soaked))
}
