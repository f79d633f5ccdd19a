//! Finds the columns' names and units among the lines above the data.

use super::layout::Layout;
use super::split::Separator;

/// How many lines above the data are searched.
const REACH: usize = 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    /// As written.
    pub label: String,
    /// In lower case, without the unit.
    pub name: String,
    pub unit: Option<String>,
}

impl Heading {
    pub(super) fn new(label: &str) -> Self {
        let label = label.replace('（', "(").replace('）', ")");
        let label = label.trim().trim_matches(['"', '\'', ',']);
        let bracket = label
            .find(['(', '['])
            .filter(|_| label.ends_with([')', ']']));
        let (name, unit) = label.split_at(bracket.unwrap_or(label.len()));
        Self {
            label: label.to_owned(),
            name: name.trim().to_lowercase(),
            unit: bare_unit(unit).or_else(|| crate::units::of_usgs_column(name)),
        }
    }
}

fn bare_unit(text: &str) -> Option<String> {
    let unit = text.trim_matches(['(', ')', '[', ']', ' ']);
    (!unit.is_empty()).then(|| unit.to_lowercase())
}

/// One heading for each column, of which `filled` tells whether it holds anything. There may be
/// more headings than columns, for empty columns at the end.
pub(super) fn find(layout: &Layout, filled: &[bool]) -> Option<Vec<Heading>> {
    let above = || {
        layout
            .preamble
            .iter()
            .rev()
            .take(REACH)
            .filter(|line| !are_widths(line.text, layout.separator))
    };
    // A proper header outranks comments, but a commented one is common too.
    let lines = above()
        .filter(|line| !line.is_comment)
        .chain(above().filter(|line| line.is_comment));
    let mut fitting =
        lines.filter_map(|line| Some((line.number, fit(line.text, layout.separator, filled)?)));
    let (line, nearest) = fitting.next()?;
    let headings = |labels: &[String]| {
        labels
            .iter()
            .map(|label| Heading::new(label))
            .collect::<Vec<_>>()
    };
    match fitting.next() {
        Some((higher, labels)) if higher + 1 == line && are_units(&nearest) => {
            let mut headings = headings(&labels);
            for (heading, unit) in headings.iter_mut().zip(&nearest) {
                heading.unit = bare_unit(unit).or(heading.unit.take());
            }
            Some(headings)
        }
        _ => Some(headings(&nearest)),
    }
}

/// The row under the names in a USGS RDB file, as `5s 15s 20d`.
fn are_widths(line: &str, separator: Separator) -> bool {
    let is_width = |cell: &str| {
        cell.strip_suffix(['s', 'd', 'n', 'S', 'D', 'N'])
            .is_some_and(|width| width.parse::<u16>().is_ok())
    };
    let cells: Vec<_> = separator
        .cells(line)
        .filter(|cell| !cell.is_empty())
        .collect();
    cells.len() > 1 && cells.into_iter().all(is_width)
}

fn are_units(labels: &[String]) -> bool {
    let known = "- s sec seconds min minutes hr hours days m metres meters cm mm km ft m2 m² m^2 m3 cms cfs % kg";
    let is_unit = |label: &&String| {
        let label = label.to_lowercase();
        let numerator = label
            .split('/')
            .next()
            .unwrap_or_default()
            .trim_end_matches(['³', '3', '^']);
        label.is_empty()
            || label.starts_with(['(', '['])
            || known.split(' ').any(|unit| unit == numerator)
            || (label.len() > 2
                && !label.contains(['(', '['])
                && crate::Unit::parse(&label).is_some())
    };
    2 * labels.iter().filter(is_unit).count() >= labels.len()
}

/// A line's labels, if there is a way to cut it that gives one for each column.
fn fit(line: &str, separator: Separator, filled: &[bool]) -> Option<Vec<String>> {
    let width = filled.len();
    let own: Vec<&str> = separator.cells(line).collect();
    let named = own.iter().rposition(|cell| !cell.is_empty())? + 1;
    let is_delimited =
        separator != Separator::Spaces && (separator != Separator::Tab || line.contains('\t'));
    // Doubled tabs line columns up; they do not stand for empty ones.
    let is_padded = separator == Separator::Tab && filled.contains(&false);
    let in_order = |labels: Vec<String>| {
        let fits = labels.len() == filled.iter().filter(|&&filled| filled).count();
        let mut labels = labels.into_iter();
        let label = |&filled: &bool| {
            if filled {
                labels.next().unwrap_or_default()
            } else {
                String::new()
            }
        };
        fits.then(|| filled.iter().map(label).collect())
    };
    if is_padded && let Some(labels) = in_order(labels(own.iter().copied())) {
        return Some(labels);
    }
    if is_delimited && own.len() >= width && own.len() > 1 {
        return Some(
            own[..named.max(width)]
                .iter()
                .map(|&cell| cell.to_owned())
                .collect(),
        );
    }
    // As in `columns: x y h` and `VARIABLES = "x", "h"`.
    let after_prefix = line.split_once([':', '=']).map(|(_, rest)| rest);
    [after_prefix, Some(line)]
        .into_iter()
        .flatten()
        .find_map(|line| {
            let cuts = Separator::ALL
                .into_iter()
                .map(|separator| labels(separator.cells(line)));
            cuts.chain([labels(line.split("  "))]).find_map(in_order)
        })
}

/// Drops empty pieces, and joins a unit in brackets to the name before it.
fn labels<'a>(pieces: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for piece in pieces.map(str::trim).filter(|piece| !piece.is_empty()) {
        match labels.last_mut() {
            Some(name) if piece.starts_with(['(', '[']) && !name.ends_with([')', ']']) => {
                name.push(' ');
                name.push_str(piece);
            }
            _ => labels.push(piece.to_owned()),
        }
    }
    labels
}
