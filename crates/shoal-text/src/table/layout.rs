//! Works out how a table is written and where its data start.

use super::cell::Cell;
use super::split::{Line, Separator};
use crate::number::DecimalMark;

pub(super) const MAX_COLUMNS: usize = 1000;

/// The layout is judged from this many lines at the end, where there are no titles.
const SAMPLE_LINES: usize = 100;

pub(super) struct Layout<'a> {
    pub separator: Separator,
    pub mark: Option<DecimalMark>,
    /// The titles, comments and headers above the data.
    pub preamble: Vec<Line<'a>>,
    first_line: usize,
    text: &'a str,
}

impl<'a> Layout<'a> {
    /// `None` if there is no row of numbers.
    pub(super) fn detect(text: &'a str) -> Option<Self> {
        let from_end = text.lines().rev().filter_map(|line| Line::new(0, line));
        let sample = from_end.filter(|line| !line.is_comment).take(SAMPLE_LINES);
        let sample: Vec<&str> = sample.map(|line| line.text).collect();
        let separator = Separator::detect(&sample);
        let numeric = numeric_columns(&sample, separator);
        let leading = *numeric.first()?;

        let cells = |line: &Line<'a>| separator.cells(line.text).collect::<Vec<_>>();
        let is_full_row = |line: &Line<'a>| {
            let cells = cells(line);
            let holds_value =
                |&column: &usize| cells.get(column).is_some_and(|c| Cell::is_value(c));
            !line.is_comment && numeric.iter().all(holds_value)
        };
        let first = lines(text).find(is_full_row)?;
        let mut preamble: Vec<Line> = lines(text)
            .take_while(|l| l.number < first.number)
            .collect();

        // A damaged first row must be reported, not passed over as a title.
        let mut first_line = first.number;
        let above = || preamble.iter().rev().filter(|line| !line.is_comment);
        let mut higher = above().skip(1);
        for line in above() {
            let row = cells(line);
            let values = row.iter().filter(|cell| Cell::is_value(cell)).count();
            let same_width = row.len() == cells(&first).len();
            let under_header = higher
                .next()
                .is_some_and(|line| cells(line).len() == row.len());
            let leads_with_digits = row.get(leading).is_some_and(|cell| {
                Cell::is_value(cell) || cell.contains(|c: char| c.is_ascii_digit())
            });
            let is_row = values > 0 && same_width && (leads_with_digits || under_header);
            if !(is_row || (values > 1 && values == row.len())) {
                break;
            }
            first_line = line.number;
        }
        preamble.retain(|line| line.number < first_line);
        let mut layout = Self {
            separator,
            mark: None,
            preamble,
            first_line,
            text,
        };
        layout.mark = layout.decimal_mark();
        Some(layout)
    }

    /// The lines of data.
    pub(super) fn rows(&self) -> impl Iterator<Item = Line<'a>> {
        lines(self.text).filter(|line| !line.is_comment && line.number >= self.first_line)
    }

    /// The mark that the cells show, if they agree.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        let cells = || self.rows().flat_map(|line| self.separator.cells(line.text));
        let commas_possible = if self.separator == Separator::Comma {
            '"'
        } else {
            ','
        };
        let has_comma = |cell: &str| cell.contains(',') && Cell::is_value(cell);
        if !self.text.contains(commas_possible) || !cells().any(has_comma) {
            return Some(DecimalMark::Point);
        }
        let mut shown = cells().filter_map(DecimalMark::shown_by);
        match shown.next() {
            Some(first) => shown.all(|mark| mark == first).then_some(first),
            // Spreadsheets write semicolons because the comma is taken.
            None if self.separator == Separator::Semicolon => cells()
                .all(|cell| !cell.contains('.'))
                .then_some(DecimalMark::Comma),
            None => None,
        }
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines()
        .zip(1..)
        .filter_map(|(line, number)| Line::new(number, line))
}

/// The columns that hold values more than half as often as the fullest one.
fn numeric_columns(sample: &[&str], separator: Separator) -> Vec<usize> {
    let mut counts = vec![0; MAX_COLUMNS];
    for line in sample {
        for (count, cell) in counts.iter_mut().zip(separator.cells(line)) {
            *count += usize::from(Cell::is_value(cell));
        }
    }
    let most = counts.iter().copied().max().unwrap_or(0);
    (0..MAX_COLUMNS)
        .filter(|&column| 2 * counts[column] > most)
        .collect()
}
