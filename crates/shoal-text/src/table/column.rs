//! One column's values, and the first cell of each kind that a reader may object to.

use super::cell::Cell;
use super::header::Heading;
use crate::clock::Stamp;
use crate::quoted;

/// The rows whose numbers and dates are kept as written too, since they may be names.
const ROWS_AS_WRITTEN: usize = 10_000;

/// A row, and what its cell holds.
pub(super) type Objection = (usize, String);

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub heading: Heading,
    /// `NaN` where there is no number.
    pub values: Vec<f64>,
    /// By row, up to the last one.
    pub stamps: Vec<Option<Stamp>>,
    /// Each row at which the text changes. It is `None` where it is not kept.
    texts: Vec<(usize, Option<Box<str>>)>,
    pub is_filled: bool,
    pub first_gap: Option<Objection>,
    pub first_text: Option<Objection>,
    pub first_stamp: Option<Objection>,
    pub first_number: Option<usize>,
}

impl Column {
    pub(super) fn empty(rows: usize) -> Self {
        let mut column = Self::default();
        for _ in 0..rows {
            column.push("", Cell::Empty);
        }
        column
    }

    pub(super) fn of_numbers(heading: Heading, values: Vec<f64>) -> Self {
        let objection = |row: usize| (row, format!("holds {}, which is not finite", values[row]));
        let first_text = values
            .iter()
            .position(|value| !value.is_finite())
            .map(objection);
        Self {
            heading,
            values,
            is_filled: true,
            first_text,
            first_number: Some(0),
            ..Self::default()
        }
    }

    pub(super) fn text(&self, row: usize) -> Option<&str> {
        let after = self.texts.partition_point(|&(first, _)| first <= row);
        self.texts[..after].last()?.1.as_deref()
    }

    /// Those that are kept, each once for a run of rows.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().filter_map(|(_, text)| text.as_deref())
    }

    pub(super) fn push(&mut self, text: &str, cell: Cell) {
        let row = self.values.len();
        let kept = Some(text).filter(|_| row < ROWS_AS_WRITTEN || cell == Cell::Text);
        if self
            .texts
            .last()
            .is_none_or(|(_, last)| last.as_deref() != kept)
        {
            self.texts.push((row, kept.map(Box::from)));
        }
        self.is_filled |= cell != Cell::Empty;
        self.values.push(match cell {
            Cell::Number(value) => value,
            _ => f64::NAN,
        });
        let (first, complaint) = match cell {
            Cell::Number(_) => {
                self.first_number.get_or_insert(row);
                return;
            }
            Cell::Empty => {
                self.first_gap
                    .get_or_insert_with(|| (row, "is empty".to_owned()));
                return;
            }
            Cell::Stamp(stamp) => {
                self.stamps.resize(row, None);
                self.stamps.push(Some(stamp));
                (&mut self.first_stamp, "a date or time, not a number")
            }
            Cell::Missing => (&mut self.first_gap, "not a number"),
            Cell::Text if text.matches(['/', '.']).count() > 1 && text.contains(':') => (
                &mut self.first_text,
                "not a number; write dates as 2024-12-31 23:59",
            ),
            Cell::Text => (&mut self.first_text, "not a number"),
            Cell::Infinite => (&mut self.first_text, "not finite"),
            Cell::Ambiguous => (
                &mut self.first_text,
                "ambiguous: its comma may mark decimals or thousands; write it with a decimal point",
            ),
        };
        first.get_or_insert_with(|| (row, format!("holds {}, which is {complaint}", quoted(text))));
    }
}
