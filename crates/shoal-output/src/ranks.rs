//! Keeping the ranks in step. Rank 0, the root, writes every file that exists only once.

use shoal::Communicator;

use crate::error::{Error, Result};

/// Collective: fails on every rank with the error of the lowest rank that has one.
pub fn agree<T>(ranks: &dyn Communicator, result: Result<T>) -> Result<T> {
    let mut any_failed = [f64::from(result.is_err())];
    ranks.max(&mut any_failed);
    if any_failed[0] == 0.0 {
        return result;
    }
    let errors = gather(ranks, &result.err());
    let first = errors
        .into_iter()
        .enumerate()
        .find_map(|(rank, error)| Some((rank, error?)));
    match first.expect("some rank has an error") {
        (0, error) => Err(error),
        (rank, error) => Err(Error::adding(error, format!("on rank {rank}"))),
    }
}

/// Collective: does `task` on the root, and shares its failure. The other ranks get `None`.
pub(crate) fn on_root<T>(
    ranks: &dyn Communicator,
    task: impl FnOnce() -> Result<T>,
) -> Result<Option<T>> {
    agree(ranks, (ranks.rank() == 0).then(task).transpose())
}

/// Collective: every rank's value, by rank.
pub(crate) fn gather<T>(ranks: &dyn Communicator, value: &T) -> Vec<T>
where
    T: serde::Serialize + serde::de::DeserializeOwned,
{
    let own = serde_json::to_vec(value).expect("plain data can be encoded");
    let decode =
        |bytes: &Vec<u8>| serde_json::from_slice(bytes).expect("all ranks run one program");
    ranks.all_gather(&own).iter().map(decode).collect()
}
