//! Reads text as people save it: files in any common encoding, tables of numbers, and formulas.
//!
//! ```
//! use shoal_text::{Formula, Table};
//!
//! let table = Table::parse("Gauge 5\nTime (s);Level (m)\n0;1,5\n10;2,5D-1\n", "gauge.csv")?;
//! assert_eq!(table.numbers(table.require(&["level"])?)?, [1.5, 0.25]);
//! assert_eq!(Formula::parse("-x^2 + t").unwrap().at(3.0, 0.0, 1.0), -8.0);
//! # Ok::<(), shoal_text::InputError>(())
//! ```

mod clock;
mod error;
mod file;
mod formats;
mod formula;
mod memory;
mod number;
mod table;
mod units;
mod words;

pub use clock::{Calendar, Origin, Zone, format_instant};
pub use error::InputError;
pub use file::{MAX_FILE_BYTES, decode, read_bytes, read_text};
pub use formula::{Formula, FormulaError};
pub use memory::{memory_limit, require_memory};
pub use number::parse_number;
pub use table::{StatedUnit, Table, Times};
pub use units::Unit;
pub use words::{quoted, suggestion};
