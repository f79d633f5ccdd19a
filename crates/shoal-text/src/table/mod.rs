//! Tables of numbers, as people save them.

mod cell;
mod column;
mod header;
mod layout;
mod meaning;
mod parts;
mod split;
mod times;
mod zones;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::{InputError, quoted, read_text, suggestion};
use cell::Cell;
use column::{Column, Objection};
use header::Heading;
use layout::{Layout, MAX_COLUMNS};
pub use meaning::StatedUnit;
pub use times::Times;

/// How many of the lines above the data are searched for units and zones.
const MOST_NOTES: usize = 200;

const MAX_CELLS: usize = 300_000_000;

/// Columns of numbers, with at least one row.
///
/// Cells may be separated by commas, semicolons, tabs, bars or spaces, and quoted. Titles, comments,
/// empty rows, a commented header and a row of units are understood, as are decimal commas and
/// Fortran's exponents. A cell that is not a number is an error only if its column is asked for.
///
/// Columns and rows are counted from 0; methods that take one panic if it is out of range.
#[derive(Clone, Debug)]
pub struct Table {
    path: PathBuf,
    columns: Vec<Column>,
    lines: Vec<usize>,
    /// The titles and comments above the data, with their numbers.
    notes: Vec<(usize, String)>,
    /// The line above the data, if no header fits.
    unfit_header: Option<usize>,
}

impl Table {
    /// Reads a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::parse(&read_text(path.as_ref())?, path)
    }

    /// Reads decoded text; `path` is for messages.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref().to_owned();
        let text = split::join_quoted_lines(text);
        let Some(layout) = Layout::detect(&text) else {
            return Err(InputError::new(path, "has no rows of numbers"));
        };
        let mut table = Self {
            path,
            columns: Vec::new(),
            lines: Vec::new(),
            notes: Vec::new(),
            unfit_header: None,
        };
        table.read_rows(&layout)?;
        let filled: Vec<bool> = table
            .columns
            .iter()
            .map(|column| column.is_filled)
            .collect();
        let headings = header::find(&layout, &filled).unwrap_or_else(|| {
            table.unfit_header = layout.preamble.last().map(|line| line.number);
            Vec::new()
        });
        let is_header = |text: &str| {
            !headings.is_empty() && headings.iter().all(|heading| text.contains(&heading.label))
        };
        let notes = layout.preamble.iter().rev().take(MOST_NOTES).map(|line| {
            let note = if is_header(line.text) {
                line.remark.to_owned()
            } else {
                [line.text, line.remark].concat()
            };
            (line.number, note.chars().take(MOST_NOTES).collect())
        });
        table.notes = notes.collect();
        table.widen(headings.len())?;
        for (column, heading) in table.columns.iter_mut().zip(headings) {
            column.heading = heading;
        }
        table
            .columns
            .retain(|column| column.is_filled || !column.heading.label.is_empty());
        Ok(table)
    }

    /// From headings and their numbers; `name` is for messages, in which a row counts as a line.
    pub fn of_columns(
        name: impl AsRef<Path>,
        columns: Vec<(String, Vec<f64>)>,
    ) -> Result<Self, InputError> {
        let rows = columns.first().map_or(0, |(_, values)| values.len());
        if rows == 0 || columns.iter().any(|(_, values)| values.len() != rows) {
            return Err(InputError::new(
                name,
                "needs columns of numbers, all of one length",
            ));
        }
        let columns = columns
            .into_iter()
            .map(|(label, values)| Column::of_numbers(Heading::new(&label), values));
        Ok(Self {
            path: name.as_ref().to_owned(),
            columns: columns.collect(),
            lines: (1..=rows).collect(),
            notes: Vec::new(),
            unfit_header: None,
        })
    }

    /// The path or name that it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn read_rows(&mut self, layout: &Layout) -> Result<(), InputError> {
        let mut cells = Vec::new();
        let mut first = None;
        for line in layout.rows() {
            cells.clear();
            cells.extend(layout.separator.cells(line.text));
            let filled = cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1);
            // Only empty cells at the end may come and go: otherwise values could change column.
            let (first_line, least, most) =
                *first.get_or_insert((line.number, filled, cells.len()));
            if cells.len() < least || filled > most {
                let row = quoted(line.text.trim());
                let message =
                    format!("{row} has {filled} column(s), but line {first_line} has {least}");
                return Err(self.error(message).on_line(line.number));
            }
            self.widen(filled)?;
            for (index, column) in self.columns.iter_mut().enumerate() {
                let text = cells.get(index).copied().unwrap_or_default();
                let cell = Cell::parse(text, layout.mark);
                match cell == Cell::Text && text.contains("\"\"") {
                    true => column.push(&text.replace("\"\"", "\""), cell),
                    false => column.push(text, cell),
                }
            }
            self.lines.push(line.number);
        }
        Ok(())
    }

    fn widen(&mut self, width: usize) -> Result<(), InputError> {
        let (rows, width) = (self.row_count(), width.max(self.width()));
        if width > MAX_COLUMNS || width * rows > MAX_CELLS {
            return Err(self.error(format!(
                "is over the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells"
            )));
        }
        self.columns.resize_with(width, || Column::empty(rows));
        Ok(())
    }

    /// The number of columns, leaving out those with neither name nor content.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The number of rows of data.
    pub fn row_count(&self) -> usize {
        self.lines.len()
    }

    /// Whether the columns have names.
    pub fn has_header(&self) -> bool {
        self.columns
            .iter()
            .any(|column| !column.heading.label.is_empty())
    }

    /// A column's heading as written; empty if it has none.
    pub fn label(&self, column: usize) -> &str {
        &self.columns[column].heading.label
    }

    /// A column's unit in lower case, from brackets after its name, a row of units or a USGS code.
    pub fn unit(&self, column: usize) -> Option<&str> {
        self.columns[column].heading.unit.as_deref()
    }

    /// The unit that a column's name ends in, as `flow_cfs` does. That may be chance, as in `gauge_d`.
    pub fn unit_in_name(&self, column: usize) -> Option<String> {
        crate::units::in_name(&self.columns[column].heading.name)
    }

    /// A cell as written. Numbers and dates are kept so for the first 10,000 rows only.
    pub fn text(&self, row: usize, column: usize) -> Option<&str> {
        self.columns[column].text(row)
    }

    /// Whether any cell of a column holds a number, a date or a time.
    pub fn has_values(&self, column: usize) -> bool {
        let column = &self.columns[column];
        column.first_number.is_some() || column.first_stamp.is_some()
    }

    /// The column with the first of `names` that occurs, whatever its case or unit.
    ///
    /// It is an error if two columns have that name, unless case or unit tells them apart.
    pub fn find(&self, names: &[&str]) -> Result<Option<usize>, InputError> {
        for name in names {
            let matching = |test: &dyn Fn(&Heading) -> bool| -> Vec<usize> {
                (0..self.width())
                    .filter(|&column| test(&self.columns[column].heading))
                    .collect()
            };
            let lower = name.to_lowercase();
            let loose =
                matching(&|heading| heading.name == lower || heading.label.to_lowercase() == lower);
            match (&loose[..], &matching(&|heading| heading.label == *name)[..]) {
                ([], _) => {}
                ([column], _) | (_, [column]) => return Ok(Some(*column)),
                ([a, b, ..], _) => {
                    let (a, b, name) = (a + 1, b + 1, quoted(name));
                    return Err(self.error(format!("columns {a} and {b} are both called {name}")));
                }
            }
        }
        Ok(None)
    }

    /// As [`Table::find`], or else the only column that has one of `names`, in lower case, as a word
    /// of its own name: `time` in `Elapsed time`, or `x` in `POINT_X`.
    pub fn find_word(&self, names: &[&str]) -> Result<Option<usize>, InputError> {
        let has_word = |&column: &usize| {
            let mut words = self.columns[column]
                .heading
                .name
                .split(|c: char| !c.is_alphanumeric());
            words.any(|word| names.contains(&word))
        };
        let mut matching = (0..self.width()).filter(has_word);
        Ok(self
            .find(names)?
            .or(matching.next().filter(|_| matching.next().is_none())))
    }

    /// Whether a column has values and is more than a row index, which has no name among named columns.
    pub fn is_data(&self, column: usize) -> bool {
        let values = &self.columns[column].values;
        let counts = || values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        let is_index = column == 0 && self.has_header() && self.label(0).is_empty() && counts();
        self.has_values(column)
            && !is_index
            && !["site_no", "site no"].contains(&&*self.columns[column].heading.name)
    }

    /// As [`Table::find`], with an error that names the first of `names` if none occurs.
    pub fn require(&self, names: &[&str]) -> Result<usize, InputError> {
        self.find(names)?.ok_or_else(|| {
            let name = names.first().copied().unwrap_or_default();
            let labels = (0..self.width()).map(|column| self.label(column));
            let advice = match self.unfit_header {
                _ if self.has_header() => {
                    suggestion(name, labels.filter(|label| !label.is_empty()))
                }
                Some(line) => format!(
                    "line {line} does not give one name to each of the {} columns",
                    self.width()
                ),
                None => "add a header row that names the columns".to_owned(),
            };
            self.error(format!("has no column {}; {advice}", quoted(name)))
        })
    }

    /// A column in which every cell must be a finite number.
    pub fn numbers(&self, column: usize) -> Result<&[f64], InputError> {
        let Column {
            first_gap,
            first_text,
            first_stamp,
            ..
        } = &self.columns[column];
        self.values(column, &[first_gap, first_text, first_stamp])
    }

    /// A column of finite numbers, with `NaN` for cells that are empty, `NaN` or `n/a`.
    pub fn numbers_with_gaps(&self, column: usize) -> Result<&[f64], InputError> {
        let Column {
            first_text,
            first_stamp,
            ..
        } = &self.columns[column];
        self.values(column, &[first_text, first_stamp])
    }

    fn values(
        &self,
        column: usize,
        objections: &[&Option<Objection>],
    ) -> Result<&[f64], InputError> {
        match objections.iter().copied().flatten().min() {
            None => Ok(&self.columns[column].values),
            Some((row, complaint)) => {
                let name = match self.label(column) {
                    "" => (column + 1).to_string(),
                    label => quoted(label),
                };
                Err(self.error_in_row(*row, format!("column {name} {complaint}")))
            }
        }
    }

    /// The line of the file that a row came from, counted from 1.
    pub fn line(&self, row: usize) -> usize {
        self.lines[row]
    }

    /// An error that names the file.
    pub fn error(&self, message: impl Display) -> InputError {
        InputError::new(&self.path, message)
    }

    /// An error that names the file and a row's line.
    pub fn error_in_row(&self, row: usize, message: impl Display) -> InputError {
        self.error(message).on_line(self.line(row))
    }
}
