//! Cuts a table's text into lines and cells.
//!
//! The csv crate cannot do this: it takes one known byte between cells, and so neither runs of spaces,
//! nor a space before a quote, nor the trial of several separators on one line.

use super::cell::Cell;

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    /// Without comment marks, or a comment at its end.
    pub text: &'a str,
    pub is_comment: bool,
    /// The comment at its end.
    pub remark: &'a str,
}

impl<'a> Line<'a> {
    pub(super) fn new(number: usize, line: &'a str) -> Option<Self> {
        let line = line.trim_start_matches('\u{feff}');
        let content = line.trim();
        let filler = |c: char| c.is_whitespace() || ",;|\"-=:\u{1a}".contains(c);
        if content.chars().all(filler) || content.starts_with("```") {
            return None;
        }
        if starts_comment(content) {
            let text = content.trim_start_matches(['#', '%', '!', '/']).trim();
            return Some(Self {
                number,
                text,
                is_comment: true,
                remark: "",
            });
        }
        let remark = line.match_indices('#').map(|(at, _)| at).find(|&at| {
            line[..at].ends_with([' ', '\t'])
                && starts_comment(&line[at..])
                && !is_number_sign(&line[..at], &line[at + 1..])
                && line[..at].matches('"').count().is_multiple_of(2)
        });
        Some(Self {
            number,
            text: &line[..remark.unwrap_or(line.len())],
            is_comment: false,
            remark: &line[remark.unwrap_or(line.len())..],
        })
    }
}

/// Whether a `#` between two texts is part of a name, as in `Gauge #1` and `Site #,Flow`.
fn is_number_sign(before: &str, after: &str) -> bool {
    const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
    let follows_name = before
        .trim_end_matches(' ')
        .ends_with(|c: char| c.is_alphabetic() || SEPARATORS.contains(&c));
    let leads_on = after.starts_with(|c: char| c.is_ascii_digit())
        || after.contains(['(', '['])
        || after.contains(SEPARATORS);
    follows_name && leads_on && !after.starts_with(' ')
}

fn starts_comment(text: &str) -> bool {
    let spreadsheet_errors = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
    ];
    (text.starts_with(['#', '%', '!']) || text.starts_with("//"))
        && !spreadsheet_errors
            .iter()
            .any(|error| text.starts_with(error))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Semicolon,
    Tab,
    Bar,
    Comma,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// In order of preference: a decimal comma can stand between the first three.
    pub(super) const ALL: [Self; 5] = [
        Self::Semicolon,
        Self::Tab,
        Self::Bar,
        Self::Comma,
        Self::Spaces,
    ];

    /// The separator that leaves the most digits inside values.
    pub(super) fn detect(sample: &[&str]) -> Self {
        let mut votes = [0; Self::ALL.len()];
        for line in sample {
            let digits = Self::ALL.map(|separator| separator.digits_in_values(line));
            let most = digits.into_iter().max().unwrap_or(0);
            for (vote, digits) in votes.iter_mut().zip(digits) {
                *vote += if digits == most { most } else { 0 };
            }
        }
        // Numbers in titles vote for spaces, so a preferred separator need not come first.
        let best = votes.into_iter().max().unwrap_or(0);
        let chosen = votes.iter().position(|&vote| 2 * vote > best);
        chosen.map_or(Self::Spaces, |index| Self::ALL[index])
    }

    fn digits_in_values(self, line: &str) -> usize {
        if self != Self::Spaces && !line.bytes().any(|byte| self.matches(byte)) {
            return 0;
        }
        // Cut at its spaces, `Day 1 of 7,0.5` would give the number 1.
        let is_torn = |cell: &str| {
            cell.contains([',', ';'])
                && cell.contains(|c: char| c.is_ascii_digit())
                && !Cell::is_value(cell)
        };
        if self == Self::Spaces && self.cells(line).any(is_torn) {
            return 0;
        }
        let values = self.cells(line).filter(|cell| Cell::is_value(cell));
        values
            .flat_map(str::bytes)
            .filter(u8::is_ascii_digit)
            .count()
    }

    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Semicolon => byte == b';',
            Self::Tab => byte == b'\t',
            Self::Bar => byte == b'|',
            Self::Comma => byte == b',',
            Self::Spaces => byte == b' ' || byte == b'\t',
        }
    }

    /// A line's cells, trimmed and unquoted.
    pub(super) fn cells(self, line: &str) -> impl Iterator<Item = &str> {
        // Rows typed into a tab-separated file often have spaces instead.
        let separator = if self == Self::Tab && !line.contains('\t') {
            Self::Spaces
        } else {
            self
        };
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text = match separator {
                Self::Spaces => Some(rest?.trim_start()).filter(|text| !text.is_empty())?,
                _ => rest?.trim_start_matches(' '),
            };
            let mut in_quotes = false;
            let end = text.bytes().position(|byte| {
                in_quotes ^= byte == b'"' && text.starts_with('"');
                !in_quotes && separator.matches(byte)
            });
            rest = end.map(|end| &text[end + 1..]);
            let cell = text[..end.unwrap_or(text.len())].trim();
            let unquoted = cell
                .strip_prefix('"')
                .and_then(|cell| cell.strip_suffix('"'));
            Some(unquoted.map_or(cell, str::trim))
        })
    }
}

/// Joins the lines of each quoted cell that runs over several. Empty lines follow, so that later
/// ones keep their numbers.
pub(super) fn join_quoted_lines(text: &str) -> std::borrow::Cow<'_, str> {
    const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
    const MOST_LINES: usize = 20;
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    let opens = |line: &str| {
        is_odd(line)
            && line
                .rsplit_once('"')
                .is_some_and(|(before, _)| before.is_empty() || before.ends_with(SEPARATORS))
    };
    let closes = |line: &str| {
        line.split_once('"')
            .is_some_and(|(_, after)| after.is_empty() || after.starts_with(SEPARATORS))
    };
    if !text.contains('"') || !text.lines().any(opens) {
        return text.into();
    }
    let (lines, mut joined) = (text.lines().collect::<Vec<_>>(), String::new());
    let mut rest = &lines[..];
    while let Some(first) = rest.first() {
        let last = (1..rest.len().min(MOST_LINES)).find(|&k| is_odd(rest[k]));
        let count = 1 + last
            .filter(|&k| opens(first) && closes(rest[k]))
            .unwrap_or(0);
        joined += &(rest[..count].join(" ") + &"\n".repeat(count));
        rest = &rest[count..];
    }
    joined.into()
}
