//! The volume that each boundary, source and structure has moved, in sums that do not depend on
//! their order.

use std::sync::{Mutex, PoisonError};

use bytemuck::{Pod, Zeroable};

use crate::Communicator;
use crate::accounts::exact_sum::ExactSum;

/// What one boundary, source or structure has moved so far.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Its name; `default` for the boundary without one.
    pub name: String,
    /// Whether it moves water within the domain, and so neither adds nor removes any.
    pub is_structure: bool,
    /// The volume that has come in or, through a structure, gone forwards.
    pub entered: f64,
    /// The volume that has gone out or backwards; positive.
    pub left: f64,
}

/// The volumes of one try at a step.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Account {
    entered: ExactSum,
    left: ExactSum,
}

impl Account {
    pub fn add(&mut self, volume: f64) {
        match volume {
            0.0 => {}
            0.0.. => self.entered.add(volume),
            _ => self.left.add(-volume),
        }
    }
}

/// A sum and its lost low bits, so that millions of steps lose nothing.
pub(crate) fn add_compensated([sum, lost]: [f64; 2], term: f64) -> [f64; 2] {
    let total = sum + term;
    let arrived = total - sum;
    [total, lost + ((sum - (total - arrived)) + (term - arrived))]
}

/// The name under which a restored run keeps what had crossed before, if it was not told how.
const EARLIER: &str = "before the restart";

#[derive(Default)]
pub(crate) struct Ledger {
    /// Each item's name, and whether it is a structure.
    items: Vec<(String, bool)>,
    pending: Vec<Mutex<Account>>,
    gathered: Vec<Account>,
    /// Entered and left, compensated, by item.
    totals: Vec<[[f64; 2]; 2]>,
    earlier: f64,
    pub element_updates: u64,
    /// `[x, y, t]`.
    pub max_speed_at: [f64; 3],
}

impl Ledger {
    /// Opens an account, and returns its index. A name that is taken gets a number.
    pub fn open(&mut self, name: &str, is_structure: bool) -> usize {
        let numbered = (2..).map(|number| format!("{name} {number}"));
        let mut names = [name.to_owned()].into_iter().chain(numbered);
        let free = names.find(|name| self.items.iter().all(|item| item.0 != *name));
        self.items.push((free.unwrap_or_default(), is_structure));
        self.pending.push(Mutex::default());
        self.totals.push([[0.0; 2]; 2]);
        self.gathered
            .resize(self.items.len() + 1, Account::default());
        self.items.len() - 1
    }

    /// Forgets the volumes of the last try.
    pub fn begin(&mut self) {
        self.pending.fill_with(Mutex::default);
    }

    pub fn post(&self, item: usize, account: &Account) {
        let mut pending = self.pending[item]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        pending.entered.merge(&account.entered);
        pending.left.merge(&account.left);
    }

    /// Collective: books the last try, with this rank's `clipped` volume and its count of `updates`.
    /// Returns the net inflow and the volume clipped.
    pub fn commit(
        &mut self,
        clipped: f64,
        updates: u64,
        communicator: &dyn Communicator,
    ) -> [f64; 2] {
        self.gathered.clear();
        let pending = self.pending.iter_mut();
        (self.gathered)
            .extend(pending.map(|own| *own.get_mut().unwrap_or_else(PoisonError::into_inner)));
        // These two ride along, so that a step needs one reduction.
        self.gathered.push(Account {
            entered: ExactSum::from_iter([clipped]),
            left: ExactSum::from_iter([updates as f64]),
        });
        communicator.sum(bytemuck::cast_slice_mut(&mut self.gathered));
        let mut inflow = ExactSum::default();
        for ((account, totals), (_, is_structure)) in
            self.gathered.iter().zip(&mut self.totals).zip(&self.items)
        {
            let [entered, left] = [account.entered.value(), account.left.value()];
            *totals = [
                add_compensated(totals[0], entered),
                add_compensated(totals[1], left),
            ];
            if !is_structure {
                inflow.add(entered);
                inflow.add(-left);
            }
        }
        let extra = self.gathered[self.items.len()];
        self.element_updates += extra.left.value() as u64;
        [inflow.value(), extra.entered.value()]
    }

    pub fn flows(&self) -> Vec<Flow> {
        let flow =
            |((name, is_structure), [entered, left]): (&(String, bool), &[[f64; 2]; 2])| Flow {
                name: name.clone(),
                is_structure: *is_structure,
                entered: entered[0] + entered[1],
                left: left[0] + left[1],
            };
        let earlier = (self.earlier != 0.0).then(|| Flow {
            name: EARLIER.to_owned(),
            is_structure: false,
            entered: self.earlier.max(0.0),
            left: (-self.earlier).max(0.0),
        });
        self.items
            .iter()
            .zip(&self.totals)
            .map(flow)
            .chain(earlier)
            .collect()
    }

    /// Starts afresh from a net inflow whose parts are not known.
    pub fn reset(&mut self, volume_in: f64) {
        self.totals.fill([[0.0; 2]; 2]);
        (self.earlier, self.element_updates) = (volume_in, 0);
    }

    pub fn to_words(&self) -> Vec<u64> {
        let totals = self.totals.as_flattened().as_flattened();
        let numbers = [self.earlier]
            .into_iter()
            .chain(self.max_speed_at)
            .chain(totals.iter().copied());
        [self.element_updates]
            .into_iter()
            .chain(numbers.map(f64::to_bits))
            .collect()
    }

    /// `None` if the words are another problem's.
    pub fn read_words(&mut self, words: &[u64]) -> Option<()> {
        let ([updates, earlier, place @ ..], totals) = words.split_first_chunk::<5>()?;
        let totals: &[[[f64; 2]; 2]] = bytemuck::try_cast_slice(totals).ok()?;
        (totals.len() == self.totals.len()).then(|| {
            self.totals.copy_from_slice(totals);
            (self.element_updates, self.earlier) = (*updates, f64::from_bits(*earlier));
            self.max_speed_at = place.map(f64::from_bits);
        })
    }
}
