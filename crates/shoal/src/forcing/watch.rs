//! What the boundaries, sources and structures ask a run to keep track of for them.

use super::events::Events;
use super::switch::Switches;

#[derive(Default)]
pub(crate) struct Watch {
    pub events: Events,
    pub switches: Switches,
}
