//! `shoal run`, with its ranks and signals.

use std::sync::Arc;

use crate::cluster::Cluster;
use crate::console::{self, Terminal};
use crate::requests::{Listener, RunRequest};
use crate::{Failure, Result, signals};

pub(crate) fn run(request: &RunRequest, as_json: bool, cluster: &Cluster) -> Result {
    // Only the root speaks.
    let listener: &mut dyn Listener = match cluster.is_root() {
        true => &mut Terminal,
        false => &mut Vec::new(),
    };
    cluster.agree(signals::survive_file_limit().map_err(Failure::failed))?;
    let mut session = request.start(cluster.ranks(), listener)?;
    let stop = Arc::default();
    if session.has_folder() {
        cluster.agree(signals::catch(&stop).map_err(Failure::failed))?;
    }
    session.advance(&stop, listener)?;
    let traffic = cluster.traffic().map(|sent| ("traffic".to_owned(), sent));
    let answer = session.finish(&stop, traffic.into_iter().collect())?;
    if cluster.is_root() {
        console::print_answer(&answer, as_json)
    } else {
        Ok(())
    }
}
