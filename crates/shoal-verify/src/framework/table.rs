//! Tables of measurements.

use std::fmt;

/// One cell.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A name or a remark.
    Text(String),
    /// A whole number.
    Count(u64),
    /// A measurement, shown to four digits.
    Number(f64),
    /// An order of convergence or a ratio, shown to two decimals.
    Rate(f64),
    /// A setting such as a time, shown in full.
    Exact(f64),
}

/// Four significant digits, with an exponent unless the number is of everyday size.
pub(crate) fn four_digits(number: f64) -> String {
    match number.abs() {
        0.0 => "0".to_owned(),
        1.0..10.0 => format!("{number:.3}"),
        10.0..100.0 => format!("{number:.2}"),
        100.0..1000.0 => format!("{number:.1}"),
        1000.0..1e6 => format!("{number:.0}"),
        _ => format!("{number:.3e}"),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Count(count) => write!(f, "{count}"),
            Self::Number(number) => f.write_str(&four_digits(*number)),
            Self::Rate(rate) => write!(f, "{rate:.2}"),
            Self::Exact(number) => write!(f, "{number}"),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $make:expr),*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                $make(source)
            }
        }
    )*};
}

value_from! {
    f64 => Value::Number,
    u64 => Value::Count,
    usize => |count| Value::Count(count as u64),
    String => Value::Text,
    &str => |text: &str| Value::Text(text.to_owned())
}

/// Named cells, in order. The names are the JSON fields and the column headings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row(Vec<(String, Value)>);

impl Row {
    /// An empty row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a cell.
    pub fn with(mut self, column: &str, value: impl Into<Value>) -> Self {
        self.0.push((column.to_owned(), value.into()));
        self
    }

    /// Adds a cell if there is a value for it.
    pub fn with_some(self, column: &str, value: Option<impl Into<Value>>) -> Self {
        match value {
            Some(value) => self.with(column, value),
            None => self,
        }
    }

    /// The cell in `column`.
    pub fn get(&self, column: &str) -> Option<&Value> {
        self.0
            .iter()
            .find(|(name, _)| name == column)
            .map(|(_, value)| value)
    }
}

impl serde::Serialize for Row {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// Rows under a title. It displays as aligned text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// What the table shows.
    pub title: String,
    /// A row may leave columns out.
    pub rows: Vec<Row>,
}

impl Table {
    /// A table of `rows`.
    pub fn new(title: impl Into<String>, rows: impl IntoIterator<Item = Row>) -> Self {
        Self {
            title: title.into(),
            rows: rows.into_iter().collect(),
        }
    }

    /// Every row's columns; one that only later rows have follows its neighbour in those rows.
    pub(crate) fn columns(&self) -> Vec<&str> {
        let mut columns: Vec<&str> = Vec::new();
        for row in &self.rows {
            let mut next = 0;
            for (name, _) in &row.0 {
                next = 1 + columns
                    .iter()
                    .position(|known| known == name)
                    .unwrap_or_else(|| {
                        columns.insert(next, name);
                        next
                    });
            }
        }
        columns
    }

    pub(crate) fn is_text(&self, column: &str) -> bool {
        self.rows
            .iter()
            .any(|row| matches!(row.get(column), Some(Value::Text(_))))
    }

    /// The headings, then each row, with cells written by `show` and gaps left empty.
    pub(crate) fn grid(&self, show: impl Fn(&Value) -> String) -> Vec<Vec<String>> {
        let columns = self.columns();
        let headings = columns.iter().map(|&name| show(&name.into())).collect();
        let line = |row: &Row| {
            columns
                .iter()
                .map(|c| row.get(c).map(&show).unwrap_or_default())
                .collect()
        };
        std::iter::once(headings)
            .chain(self.rows.iter().map(line))
            .collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        let (columns, grid) = (self.columns(), self.grid(Value::to_string));
        let width = |c: usize| {
            grid.iter()
                .map(|line| line[c].chars().count())
                .max()
                .unwrap_or(0)
        };
        let layout: Vec<_> = (0..columns.len())
            .map(|c| (width(c), self.is_text(columns[c])))
            .collect();
        for line in &grid {
            let padded = line
                .iter()
                .zip(&layout)
                .map(|(cell, &(width, is_text))| match is_text {
                    true => format!("  {cell:<width$}"),
                    false => format!("  {cell:>width$}"),
                });
            writeln!(f, "{}", padded.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
