//! The counts and accounts of a run.

/// The stored form has no word to spare, so the top of a count says how the last step was taken, and
/// how many steps are still to pass before the last redone one is forgotten.
const LOCAL: u64 = 1 << 63;
const ONE_WARY: u64 = 1 << 56;
const WARY: u64 = 63 * ONE_WARY;

/// All that a run needs besides its nodes in order to go on, bit for bit. The same on every rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Progress {
    pub(crate) time: f64,
    /// The inverse of the Euler step that the next step expects to be allowed.
    pub(crate) rate: f64,
    pub(crate) steps: u64,
    /// The steps redone, and [`LOCAL`] and [`WARY`].
    pub(crate) rejections: u64,
    pub(crate) stages: u64,
    pub(crate) stepping_seconds: f64,
    pub(crate) min_depth: f64,
    pub(crate) max_speed: f64,
    pub(crate) volume_initial: f64,
    /// A sum and its lost low bits, so that millions of steps lose nothing.
    pub(crate) volume_in: [f64; 2],
    pub(crate) volume_clipped: f64,
}

impl Progress {
    /// The length of the stored form.
    pub const WORDS: usize = 12;

    /// The stored form. Checkpoints hold it, so the fields keep their order and meaning.
    pub fn to_words(&self) -> [u64; Self::WORDS] {
        bytemuck::cast(*self)
    }

    /// The inverse of [`Progress::to_words`].
    pub fn from_words(words: [u64; Self::WORDS]) -> Self {
        bytemuck::cast(words)
    }

    pub(crate) fn rejected_steps(&self) -> u64 {
        self.rejections % ONE_WARY
    }

    /// Whether the last step was a local one.
    pub(crate) fn is_local(&self) -> bool {
        self.rejections & LOCAL != 0
    }

    /// Whether no step has been redone of late.
    pub(crate) fn is_calm(&self) -> bool {
        self.rejections & WARY == 0
    }

    pub(crate) fn reject(&mut self) {
        self.rejections = (self.rejections + 1) | WARY;
    }

    pub(crate) fn accept(&mut self, is_local: bool) {
        let wary = (self.rejections & WARY).saturating_sub(ONE_WARY);
        self.rejections = self.rejected_steps() | wary | if is_local { LOCAL } else { 0 };
        self.steps += 1;
    }
}

/// A run so far, over all ranks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of elements.
    pub elements: usize,
    /// The number of nodes.
    pub nodes: usize,
    /// The time reached.
    pub time: f64,
    /// The steps taken.
    pub steps: u64,
    /// The steps begun again with a smaller `dt`.
    pub rejected_steps: u64,
    /// The Euler stages computed, rejected ones included.
    pub stages: u64,
    /// The Euler updates of single elements that held water before or after, rejected ones included.
    pub element_updates: u64,
    /// The elements in a SIMD batch, on this rank.
    pub lanes: usize,
    /// The wall-clock time spent inside steps.
    pub stepping_seconds: f64,
    /// The least nodal depth, at the start or after any step.
    pub min_depth: f64,
    /// The greatest nodal speed, at the start or after any step.
    pub max_speed: f64,
    /// Where and when that was: `[x, y, t]`.
    pub max_speed_at: [f64; 3],
    /// The volume at the start.
    pub volume_initial: f64,
    /// The volume now.
    pub volume_final: f64,
    /// The net volume that boundaries and sources have added.
    pub volume_in: f64,
    /// The volume that they have brought in.
    pub volume_entered: f64,
    /// The volume that they have taken out; positive.
    pub volume_left: f64,
    /// The volume added by raising round-off below zero to zero.
    pub volume_clipped: f64,
    /// A hash of every node's bits, independent of threads and ranks.
    pub state_hash: u64,
}
