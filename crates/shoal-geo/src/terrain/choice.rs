//! Which of a file's columns, bands or variables to read.

use shoal_text::{InputError, Table};

/// Which column of a table, band of a GeoTIFF or variable of a NetCDF file holds the values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnChoice {
    /// By its heading.
    Name(String),
    /// Counted from 1.
    Number(usize),
}

impl ColumnChoice {
    /// The column's index.
    pub fn find(&self, table: &Table) -> Result<usize, InputError> {
        match *self {
            Self::Name(ref name) => table.require(&[name]),
            Self::Number(number) if (1..=table.width()).contains(&number) => Ok(number - 1),
            Self::Number(number) => Err(table.error(format!(
                "has no column {number}; they run from 1 to {}",
                table.width()
            ))),
        }
    }
}

/// What to read of a file that holds several things.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wanted<'a> {
    /// The user's choice.
    pub choice: Option<&'a ColumnChoice>,
    /// Failing that, the names and standard names that such a NetCDF variable usually has.
    pub usual_names: &'a [&'a str],
}
