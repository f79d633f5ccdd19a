//! A table with columns of `x` and `y`.

use shoal_text::{InputError, Table};

use super::feature::{Feature, Geometry};
use crate::Declaration;
use crate::terrain::{X_NAMES, Y_NAMES};

pub(super) fn read(
    table: &Table,
    as_points: bool,
) -> Result<(Vec<Feature>, Declaration), InputError> {
    let numeric: Vec<_> = (0..table.width())
        .filter(|&column| table.has_values(column))
        .collect();
    let named = |names: &[&str], letter| {
        table
            .find_word(names)?
            .or(table.find(&[letter])?)
            .map_or_else(|| table.require(names), Ok)
    };
    let columns = match numeric[..] {
        [x, y, ..] if !table.has_header() => [x, y],
        _ => [named(&X_NAMES, "e")?, named(&Y_NAMES, "n")?],
    };
    let points = table
        .numbers(columns[0])?
        .iter()
        .zip(table.numbers(columns[1])?)
        .map(|(&x, &y)| [x, y]);
    let row = |(row, point)| {
        let others = (0..table.width()).filter(|column| !columns.contains(column));
        let name = |column| {
            Some(table.label(column))
                .filter(|label| !label.is_empty())
                .unwrap_or("name")
        };
        let attributes = others.filter_map(|column| {
            Some((name(column).to_owned(), table.text(row, column)?.to_owned()))
        });
        Feature {
            number: row + 1,
            geometry: Geometry::Point(point),
            attributes: attributes.collect(),
        }
    };
    let features = match as_points {
        true => points.enumerate().map(row).collect(),
        false => vec![Feature {
            number: 1,
            geometry: Geometry::Line(points.collect()),
            attributes: Vec::new(),
        }],
    };
    Ok((features, Declaration::of_columns(table, columns)?))
}
