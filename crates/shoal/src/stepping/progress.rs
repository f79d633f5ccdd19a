//! The counts that a run carries from step to step.

/// A redone step is remembered for so many steps.
const WARY_STEPS: u32 = 63;

/// A run may redo so many steps, as a sudden start needs, and then one in so many.
const FREE_REJECTIONS: u64 = 8;
const STEPS_PER_REJECTION: u64 = 40;

/// The words of a [`Progress`] before its flags, in order.
const WORD_NAMES: [&str; 12] = [
    "time",
    "rate",
    "steps",
    "rejected_steps",
    "stages",
    "stepping_seconds",
    "min_depth",
    "max_speed",
    "volume_initial",
    "volume_in",
    "volume_in_lost",
    "volume_clipped",
];

/// All that a run needs besides its nodes in order to go on, bit for bit. The same on every rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Progress {
    pub(crate) time: f64,
    /// The inverse of the Euler step that the next step expects to be allowed.
    pub(crate) rate: f64,
    pub(crate) steps: u64,
    pub(crate) rejected_steps: u64,
    pub(crate) stages: u64,
    pub(crate) stepping_seconds: f64,
    pub(crate) min_depth: f64,
    pub(crate) max_speed: f64,
    pub(crate) volume_initial: f64,
    /// A sum and its lost low bits, so that millions of steps lose nothing.
    pub(crate) volume_in: [f64; 2],
    pub(crate) volume_clipped: f64,
    /// The steps still to pass before the last redone one is forgotten.
    wary_steps: u32,
    /// 1 if the last step was a local one.
    was_local: u32,
}

#[allow(deprecated)]
impl Progress {
    /// The length of [`Progress::to_words`].
    #[doc(hidden)]
    #[deprecated = "the form of checkpoints before version 3"]
    pub const WORDS: usize = 12;

    /// Where the count of redone steps lies among those words, and where the flags lie in its top.
    const REJECTED_WORD: usize = 3;
    const WARY_BIT: u32 = 56;
    const LOCAL_BIT: u32 = 63;

    /// The form that checkpoints of versions 1 and 2 store. It has no word for the two flags, which share a count's.
    #[doc(hidden)]
    #[deprecated = "the form of checkpoints before version 3"]
    pub fn to_words(&self) -> [u64; Self::WORDS] {
        let all: [u64; Self::WORDS + 1] = bytemuck::cast(*self);
        let mut words = std::array::from_fn(|k| all[k]);
        words[Self::REJECTED_WORD] |= u64::from(self.wary_steps) << Self::WARY_BIT
            | u64::from(self.was_local) << Self::LOCAL_BIT;
        words
    }

    /// The inverse of [`Progress::to_words`].
    #[doc(hidden)]
    #[deprecated = "the form of checkpoints before version 3"]
    pub fn from_words(words: [u64; Self::WORDS]) -> Self {
        let packed = words[Self::REJECTED_WORD];
        let padded: [u64; Self::WORDS + 1] = std::array::from_fn(|k| *words.get(k).unwrap_or(&0));
        Self {
            rejected_steps: packed % (1 << Self::WARY_BIT),
            wary_steps: (packed >> Self::WARY_BIT) as u32 & WARY_STEPS,
            was_local: (packed >> Self::LOCAL_BIT) as u32,
            ..bytemuck::cast(padded)
        }
    }
}

impl Progress {
    /// Each part by name, as bits, for a checkpoint.
    #[doc(hidden)]
    pub fn to_entries(&self) -> Vec<(&'static str, u64)> {
        let words: [u64; WORD_NAMES.len() + 1] = bytemuck::cast(*self);
        let flags = [
            ("wary_steps", self.wary_steps.into()),
            ("was_local", self.was_local.into()),
        ];
        WORD_NAMES.into_iter().zip(words).chain(flags).collect()
    }

    /// The inverse of [`Progress::to_entries`]; `None` if a part is missing.
    #[doc(hidden)]
    pub fn from_entries(entry: impl Fn(&str) -> Option<u64>) -> Option<Self> {
        let mut words = [0; WORD_NAMES.len() + 1];
        for (word, name) in words.iter_mut().zip(WORD_NAMES) {
            *word = entry(name)?;
        }
        let flag = |name| u32::try_from(entry(name)?).ok();
        Some(Self {
            wary_steps: flag("wary_steps")?,
            was_local: flag("was_local")?,
            ..bytemuck::cast(words)
        })
    }

    /// Whether the last step was a local one.
    pub(crate) fn is_local(&self) -> bool {
        self.was_local == 1
    }

    /// Whether no step has been redone of late.
    pub(crate) fn is_calm(&self) -> bool {
        self.wary_steps == 0
    }

    /// Whether steps are being redone so often that speeds must be jumping from one stage to the next, as
    /// where rain falls off a wall between two nodes.
    pub(crate) fn is_thrashing(&self) -> bool {
        self.rejected_steps > FREE_REJECTIONS + self.steps / STEPS_PER_REJECTION
    }

    pub(crate) fn reject(&mut self) {
        self.rejected_steps += 1;
        self.wary_steps = WARY_STEPS;
    }

    pub(crate) fn accept(&mut self, is_local: bool) {
        self.wary_steps = self.wary_steps.saturating_sub(1);
        self.was_local = is_local.into();
        self.steps += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[allow(deprecated)]
    fn the_stored_form_keeps_the_flags_where_checkpoints_have_them() {
        let mut progress = Progress::default();
        progress.reject();
        progress.accept(true);
        assert_eq!(progress.to_words()[2..4], [1, 1 << 63 | 62 << 56 | 1]);
        assert_eq!(Progress::from_words(progress.to_words()), progress);
    }
}
