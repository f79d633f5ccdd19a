//! All that is known of versions 1 and 2.
//!
//! They hold no mesh, and know their case only by a fingerprint in which what the user wrote is mixed
//! with what was made of it. So the case is read again by the rules of their time.

use shoal_case::Rules;

use super::format::{Layout, Stored};
use crate::Job;

const UNCONVERTED: &str = "the checkpoint was written with the case's files unconverted, and the run goes on so; start it again to convert them";
const UNSHIFTED: &str = "the checkpoint was written with other shifts between datums, and the run goes on with those; start it again for the best ones";
const UNCONFIRMED: &str = "the checkpoint is from a Shoal that may have read the case's units, dates or coordinates otherwise, so it cannot be confirmed that the case is unchanged; the run goes on with its mesh where it was, and its series as they are now read. Start it again for one reading throughout";

/// Whether the run began with one of them, and keeps its rules.
pub(super) fn is_released(stored: &Stored) -> bool {
    stored.version <= 2 || stored.trailer.identity.rules_of.is_some()
}

/// Their progress is a list of words, one of which also holds two flags.
#[allow(deprecated)]
pub(super) fn progress(words: &serde_json::Value) -> Option<shoal::Progress> {
    serde_json::from_value(words.clone())
        .ok()
        .map(shoal::Progress::from_words)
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

fn rules_of(version: u32) -> Rules {
    let mut rules = Rules::lenient();
    if version == 1 {
        (rules.converts, rules.thins, rules.wholly_hashed) = (false, false, u64::MAX);
    }
    rules
}

/// Makes the job what it was when the checkpoint was written, as far as that can be done.
pub(super) fn adopt(stored: &Stored, job: &mut Job) -> Option<&'static str> {
    let saved = &stored.trailer.identity;
    let own = job
        .provenance
        .as_ref()
        .filter(|_| job.fingerprint != saved.fingerprint)?;
    let read = |version| {
        let mut job = Job::from(own.case.read(rules_of(version)).ok()?);
        job.provenance.as_mut()?.rules_of = Some(version);
        Some(job)
    };
    // A run that began with version 1 kept its rules when it went on to write version 2.
    if let Some(earlier) = read(1).filter(|earlier| earlier.fingerprint == saved.fingerprint) {
        let is_converted = !own.conversions.is_empty();
        *job = earlier;
        return is_converted.then_some(UNCONVERTED);
    }
    let mut earlier = read(2).filter(|_| saved.rules_of.unwrap_or(stored.version) == 2)?;
    // Version 2 passed over some units and zones, which no rule brings back. The name, the mesh and
    // the method are still compared, and so is all that was written once a later version has it.
    let may_differ = match saved.digest() {
        Some(digest) => digest.written == own.digest.written,
        None => {
            earlier.name == saved.name && (!own.conversions.is_empty() || earlier.start.is_some())
        }
    };
    let warning = match earlier.fingerprint == saved.fingerprint {
        true => UNSHIFTED,
        false => may_differ.then_some(UNCONFIRMED)?,
    };
    earlier.fingerprint = saved.fingerprint;
    *job = earlier;
    Some(warning)
}
