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

const ACCOUNT_WORDS: usize = size_of::<Account>() / size_of::<i64>();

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
    /// This rank's share of the present try's clipped volume, and of the present step's updates.
    pub clipped: f64,
    pub updates: u64,
    /// Room for all of those, so that a step needs one reduction.
    gathered: Vec<i64>,
    /// Entered and left, compensated, by item.
    totals: Vec<[[f64; 2]; 2]>,
    earlier: f64,
    pub element_updates: u64,
    /// `[x, y, t]`.
    pub max_speed_at: [f64; 3],
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            gathered: Vec::with_capacity(ACCOUNT_WORDS),
            ..Self::default()
        }
    }

    /// Opens an account, and returns its index. A name that is taken gets a number.
    pub fn open(&mut self, name: &str, is_structure: bool) -> usize {
        let numbered = (2..).map(|number| format!("{name} {number}"));
        let mut names = [name.to_owned()].into_iter().chain(numbered);
        let free = names.find(|name| self.items.iter().all(|item| item.0 != *name));
        self.items.push((free.unwrap_or_default(), is_structure));
        self.pending.push(Mutex::default());
        self.totals.push([[0.0; 2]; 2]);
        self.gathered
            .reserve(self.items.len() * ACCOUNT_WORDS + ACCOUNT_WORDS);
        self.items.len() - 1
    }

    /// Forgets the volumes of the last try.
    pub fn begin(&mut self) {
        self.pending.fill_with(Mutex::default);
        self.clipped = 0.0;
    }

    pub fn post(&self, item: usize, account: &Account) {
        let mut pending = self.pending[item]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        pending.entered.merge(&account.entered);
        pending.left.merge(&account.left);
    }

    /// Collective: books the last try. Returns the net inflow and the volume clipped.
    pub fn commit(&mut self, communicator: &dyn Communicator) -> [f64; 2] {
        self.gathered.clear();
        for pending in &mut self.pending {
            let own = pending.get_mut().unwrap_or_else(PoisonError::into_inner);
            self.gathered
                .extend(bytemuck::cast_slice::<_, i64>(&[*own]));
        }
        self.gathered.push(self.updates as i64);
        let clipped = [ExactSum::from_iter([self.clipped])];
        self.gathered
            .extend(bytemuck::cast_slice::<_, i64>(&clipped));
        communicator.sum(&mut self.gathered);
        let (accounts, rest) = self.gathered.split_at(self.items.len() * ACCOUNT_WORDS);
        let accounts: &[Account] = bytemuck::cast_slice(accounts);
        let (updates, clipped) = (rest[0], bytemuck::cast_slice::<_, ExactSum>(&rest[1..])[0]);
        let mut inflow = ExactSum::default();
        for ((account, totals), (_, is_structure)) in
            accounts.iter().zip(&mut self.totals).zip(&self.items)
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
        self.element_updates += updates as u64;
        [inflow.value(), clipped.value()]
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
