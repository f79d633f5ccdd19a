//! Takes a job, and then its simulation, back to a checkpoint.

use std::io::{self, ErrorKind};
use std::path::Path;

use bytemuck::Pod;
use shoal::{Communicator, Progress, Simulation};

use super::format::{Stored, Written, damaged};
use super::identity::{Checksum, Identity};
use super::released;
use super::write::layout_of;
use crate::Job;
use crate::error::{Error, Result};
use crate::maxima::Maxima;
use crate::ranks::agree;
use crate::rise::Rise;

const READ_OTHERWISE: &str = "this Shoal converts the case's files otherwise than the one that wrote the checkpoint; the run keeps its mesh and bed, and takes all else as it is now read. Start it again for one reading throughout";

fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot resume from {}: {cause}", path.display()))
}

fn unreadable(path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::UnexpectedEof => refusal(path, damaged()),
        _ => refusal(path, cause),
    }
}

/// Collective: if the checkpoint is of the job's own case, gives the job its mesh and nodes, whatever
/// the mesher, the readers and the defaults have become. Returns a warning if there is need of one.
pub(crate) fn adopt(
    path: &Path,
    job: &mut Job,
    ranks: &dyn Communicator,
) -> Result<Option<&'static str>> {
    let adopted = Stored::open(path).and_then(|stored| {
        let warning = match released::is_released(&stored) {
            true => released::adopt(&stored, job),
            false => adopt_mesh(&stored, job)?,
        };
        job.take_quadrature_of(&stored.trailer.identity.method);
        Ok(warning)
    });
    agree(ranks, adopted.map_err(|cause| unreadable(path, cause)))
}

fn adopt_mesh(stored: &Stored, job: &mut Job) -> io::Result<Option<&'static str>> {
    let identity = &stored.trailer.identity;
    let digests = job
        .provenance
        .as_ref()
        .map(|own| own.digest)
        .zip(identity.digest());
    let Some((own, saved)) = digests.filter(|(own, saved)| own.written == saved.written) else {
        return Ok(None);
    };
    let is_read_otherwise = own.conversions != saved.conversions;
    match stored.mesh()?.filter(|mesh| mesh != job.problem.mesh()) {
        Some(mesh) => job.problem = job.problem.clone().with_mesh(mesh),
        // Only a change to a file that is known by samples explains this.
        None if own.samples != saved.samples && !is_read_otherwise => return Ok(None),
        None => {}
    }
    job.fingerprint = identity.fingerprint;
    Ok(is_read_otherwise.then_some(READ_OTHERWISE))
}

/// Overwrites as much of a record of `f32` as `bytes` holds.
fn read_singles(bytes: &[u8], record: &mut impl Pod) {
    let values: &mut [f32] = bytemuck::cast_slice_mut(std::slice::from_mut(record));
    for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
        *value = f32::from_le_bytes(*bytes);
    }
}

/// Collective: takes a new simulation, and its maxima, to the checkpoint.
pub(crate) fn restore(
    path: &Path,
    identity: &Identity,
    simulation: &mut Simulation,
    maxima: &mut Maxima,
) -> Result<Written> {
    let ranks = &*simulation.communicator().clone();
    let unreadable = |cause| unreadable(path, cause);
    let stored = agree(ranks, Stored::open(path).map_err(unreadable))?;
    let trailer = &stored.trailer;
    let difference = identity.difference(&trailer.identity);
    agree(
        ranks,
        difference.map_or(Ok(()), |cause| Err(refusal(path, cause))),
    )?;
    let own = layout_of(simulation);
    let layout = trailer
        .layout
        .filter(|_| stored.version > 2)
        .or(released::layout(&stored, own));
    let layout = layout.ok_or_else(|| unreadable(damaged()))?;
    if trailer.time == 0.0 && stored.elements_end == layout.offset(0) {
        return Ok(Written::default());
    }
    if (layout.nodes, layout.extras) != (own.nodes, own.extras) {
        return Err(refusal(path, "it holds other values than this run needs"));
    }

    let first = simulation.first_element();
    let mut checksum = Checksum::starting_at(first);
    let (mut nodes, mut extras) = (Vec::new(), Vec::new());
    let places = first..first + maxima.rises.len();
    let read = stored.read_elements(layout, places, |index, element| {
        checksum.add(element.bytes);
        let peaks = &mut maxima.peaks[index * layout.nodes..][..layout.nodes];
        for ((node, bytes), peak) in element.nodes().zip(&mut *peaks) {
            nodes.push(node);
            read_singles(bytes, peak);
        }
        if peaks.iter().any(|peak| peak.arrival.is_finite()) {
            maxima.rises[index] = Rise::UNKNOWN;
        }
        let (rises, values) = element.rest();
        read_singles(rises, &mut maxima.rises[index]);
        extras.extend(values);
    });
    agree(ranks, read.map_err(unreadable))?;
    if checksum.total(ranks) != trailer.nodes_checksum {
        return Err(unreadable(damaged()));
    }

    let progress = Progress::from_entries(|name| trailer.progress[name].as_u64())
        .or_else(|| released::progress(&trailer.progress));
    let restored = simulation.restore(&nodes, progress.ok_or_else(|| unreadable(damaged()))?);
    restored
        .and_then(|()| {
            trailer
                .accounts
                .iter()
                .try_for_each(|accounts| simulation.restore_accounts(accounts, &extras))
        })
        .map_err(|cause| refusal(path, cause))?;
    Ok(stored.trailer.written)
}
