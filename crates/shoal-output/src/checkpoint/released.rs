//! All that is known of versions 1 and 2.
//!
//! They hold no mesh, and know their case only by a fingerprint in which what the user wrote is mixed
//! with what was made of it. So the case is read again by the rules of their time.

use shoal_case::Rules;

use super::format::{Layout, Stored};
use crate::Job;

const UNCONVERTED: &str = "the checkpoint was written with the case's files unconverted, and the run goes on so; start it again to convert them";
const UNCONFIRMED: &str = "the checkpoint is from a Shoal that may have read the case's units, dates or coordinates otherwise, so it cannot be confirmed that the case is unchanged; the run goes on with the files as they are now read. Start it again for one reading throughout";

/// Whether the run began with one of them, and keeps its rules.
pub(super) fn is_released(stored: &Stored) -> bool {
    stored.version <= 2 || stored.trailer.identity.rules_of.is_some()
}

/// They do not state their layout, which has as many nodes and extra values as the run's `own`.
pub(super) fn layout(stored: &Stored, own: Layout) -> Option<Layout> {
    let (peaks, rises) = match stored.version {
        _ if stored.trailer.layout.is_some() => return None,
        1 => (3, 0),
        2 => (4, 16),
        _ => return None,
    };
    Some(Layout {
        peaks,
        rises,
        ..own
    })
}

/// A run that began with version 1 kept its rules when it went on to write version 2.
fn rules_of_version_1() -> Rules {
    let mut rules = Rules::default();
    (rules.converts, rules.thins, rules.wholly_hashed) = (false, false, u64::MAX);
    rules
}

/// Makes the job what it was when the checkpoint was written, as far as that can be done.
pub(super) fn adopt(stored: &Stored, job: &mut Job) -> Option<&'static str> {
    let fingerprint = stored.trailer.identity.fingerprint;
    let own = job
        .provenance
        .as_ref()
        .filter(|_| job.fingerprint != fingerprint)?;
    let is_converted = !own.conversions.is_empty();
    if let Ok(case) = own.case.read(rules_of_version_1())
        && case.fingerprint == fingerprint
    {
        *job = case.into();
        job.provenance.as_mut()?.rules_of = Some(1);
        return is_converted.then_some(UNCONVERTED);
    }
    // Version 2 passed over some units and zones. Its name, mesh and method are still compared.
    let may_differ = stored.version == 2 && (is_converted || job.start.is_some());
    (may_differ && job.name == stored.trailer.identity.name).then(|| {
        job.fingerprint = fingerprint;
        UNCONFIRMED
    })
}
