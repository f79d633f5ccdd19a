//! A table with columns of `x` and `y`.

use shoal_text::{InputError, Table};

use super::feature::{Feature, Geometry};
use crate::Declaration;
use crate::terrain::{X_NAMES, Y_NAMES};

const HEIGHT_NAMES: [&str; 5] = ["z", "elevation", "height", "crest", "level"];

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
    let of_heights = match numeric[..] {
        [_, _, z] if !table.has_header() => Some(z),
        _ => table.find_word(&HEIGHT_NAMES).ok().flatten(),
    };
    let heights = of_heights
        .and_then(|column| table.numbers(column).ok())
        .unwrap_or_default();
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
            heights: Vec::from_iter(heights.get(row).copied()),
            attributes: attributes.collect(),
        }
    };
    let features = match as_points {
        true => points.enumerate().map(row).collect(),
        false => vec![Feature {
            number: 1,
            geometry: Geometry::Line(points.collect()),
            heights: heights.to_vec(),
            attributes: Vec::new(),
        }],
    };
    let declared = Declaration::of_columns(table, columns)?;
    Ok((
        features,
        of_heights.into_iter().fold(declared, |declared, column| {
            declared.with_values(table, column)
        }),
    ))
}
