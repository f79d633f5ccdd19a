//! Writes a checkpoint.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use bytemuck::Pod;
use shoal::Simulation;

use super::format::{Layout, MAGIC, Trailer, VERSION, Written};
use super::identity::{Checksum, Identity};
use crate::error::{Error, Result};
use crate::maxima::{Maxima, Peak};
use crate::ranks::{agree, on_root};
use crate::rise::Rise;
use crate::staged::{Staged, sync_folder_of, unfinished};

pub(super) fn layout_of(simulation: &Simulation) -> Layout {
    Layout {
        nodes: simulation.operators().node_count(),
        peaks: size_of::<Peak>() / size_of::<f32>(),
        rises: size_of::<Rise>() / size_of::<f32>(),
        extras: simulation.memory_per_node(),
    }
}

/// The bytes of a record of `f32`.
fn singles(record: &impl Pod) -> impl Iterator<Item = u8> {
    let values: &[f32] = bytemuck::cast_slice(std::slice::from_ref(record));
    values.iter().flat_map(|value| value.to_le_bytes())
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
    let (mut checksum, has_begun) = (
        Checksum::starting_at(simulation.first_element()),
        simulation.time() > 0.0,
    );
    if has_begun {
        let outcome = write_nodes(&unfinished(path), simulation, maxima, &mut checksum);
        agree(ranks, outcome.map_err(|cause| Error::writing(path, cause)))?;
    }
    let mesh = (has_begun && staged.is_some()).then(|| simulation.mesh().to_bytes());
    let trailer = Trailer {
        identity: identity.clone(),
        time: simulation.time(),
        progress: simulation.progress().to_entries().into_iter().collect(),
        accounts: Some(simulation.accounts()),
        layout: Some(layout_of(simulation)),
        mesh: mesh
            .as_ref()
            .map(|bytes| (bytes.len() as u64, crc32fast::hash(bytes))),
        nodes_checksum: checksum.total(ranks),
        written,
    };
    let close = |file: &mut BufWriter<File>| {
        let json = serde_json::to_vec(&trailer)?;
        file.write_all(&[&MAGIC[..], &VERSION.to_le_bytes()].concat())?;
        file.seek(SeekFrom::Start(
            layout_of(simulation).offset(if has_begun { identity.elements } else { 0 }),
        ))?;
        file.write_all(mesh.as_deref().unwrap_or_default())?;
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
        layout_of(simulation).offset(simulation.first_element()),
    ))?;
    let (n, mut bytes) = (simulation.operators().node_count(), Vec::new());
    let elements = simulation.state().chunks(n).zip(maxima.peaks.chunks(n));
    let (extras, count) = (simulation.memory(), n * simulation.memory_per_node());
    for (index, ((nodes, peaks), rise)) in elements.zip(&maxima.rises).enumerate() {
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
        let own = extras[index * count..][..count].iter();
        bytes.extend(own.flat_map(|value| value.to_le_bytes()));
        checksum.add(&bytes);
        file.write_all(&bytes)?;
    }
    file.flush()?;
    file.get_ref().sync_data()
}
