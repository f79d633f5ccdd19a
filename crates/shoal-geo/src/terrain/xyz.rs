//! Tables of `x`, `y` and a value, on a grid or scattered.

use shoal_mesh::Place;
use shoal_text::{InputError, Table};

use super::choice::ColumnChoice;
use super::grid::{Grid, Ticks, unless_void};
use super::scattered::Scattered;
use super::surface::{Surface, Terrain};
use crate::{Declaration, MAX_COORDINATE};

pub(crate) const X_NAMES: [&str; 6] = ["x", "easting", "east", "lon", "long", "longitude"];
pub(crate) const Y_NAMES: [&str; 5] = ["y", "northing", "north", "lat", "latitude"];
const VALUE_NAMES: [&str; 5] = ["z", "elevation", "height", "depth", "value"];

pub(super) fn read(
    table: &Table,
    choice: Option<&ColumnChoice>,
) -> Result<(Terrain, Declaration), InputError> {
    let [x, y, value] = columns(table, choice)?;
    let (xs, ys, values) = (
        table.numbers(x)?,
        table.numbers(y)?,
        table.numbers_with_gaps(value)?,
    );
    if let Some(row) = (0..xs.len()).find(|&row| xs[row].abs().max(ys[row].abs()) > MAX_COORDINATE)
    {
        return Err(table.error_in_row(row, format!("a coordinate is beyond {MAX_COORDINATE:e}")));
    }
    // Adding 0 turns -0 into 0, so that equal coordinates sort together.
    let point = |row: usize| [xs[row] + 0.0, ys[row] + 0.0, unless_void(values[row], None)];
    let (points, clash) = merge_repeats((0..xs.len()).map(point).collect());
    let centres = [0, 1].map(|k| {
        let mut centres: Vec<f64> = points.iter().map(|point| point[k]).collect();
        centres.sort_unstable_by(f64::total_cmp);
        centres.dedup();
        centres
    });
    let bounds = [
        [centres[0][0], centres[1][0]],
        centres.each_ref().map(|centres| centres[centres.len() - 1]),
    ];
    let mut terrain = if is_grid(&centres, points.len()) {
        Terrain::from_grid(grid(centres, &points))
    } else {
        let on_a_line = || table.error("its points lie on one line, so they cover no area");
        Terrain::new(
            Surface::Scattered(Box::new(
                Scattered::new(&points, bounds).ok_or_else(on_a_line)?,
            )),
            bounds,
        )
    };
    let averaged = |place| {
        format!(
            "some points, the first at {}, have several values, which were averaged",
            Place(place)
        )
    };
    terrain.warnings.extend(clash.map(averaged));
    Ok((
        terrain,
        Declaration::of_columns(table, [x, y])?.with_values(table, value),
    ))
}

fn columns(table: &Table, choice: Option<&ColumnChoice>) -> Result<[usize; 3], InputError> {
    let numeric: Vec<usize> = (0..table.width())
        .filter(|&column| table.is_data(column))
        .collect();
    let (x, y) = match (
        table.find_word(&X_NAMES)?,
        table.find_word(&Y_NAMES)?,
        &numeric[..],
    ) {
        (Some(x), Some(y), _) if x != y => (x, y),
        // Surveyors put north first.
        (None, None, &[x, y, _, ..]) => table
            .find(&["e"])?
            .zip(table.find(&["n"])?)
            .unwrap_or((x, y)),
        (.., [_, _, _, ..]) => (table.require(&X_NAMES)?, table.require(&Y_NAMES)?),
        _ => return Err(table.error("needs three columns of numbers: x, y and a value")),
    };
    let others: Vec<usize> = numeric
        .into_iter()
        .filter(|column| ![x, y].contains(column))
        .collect();
    let value = match (choice, &others[..]) {
        (Some(choice), _) => choice.find(table)?,
        (None, &[only]) => only,
        (None, []) => return Err(table.error("has no column of values beside x and y")),
        (None, _) => {
            let named: Vec<usize> = VALUE_NAMES
                .iter()
                .filter_map(|name| table.find(&[name]).ok()?)
                .collect();
            let [only] = named[..] else {
                return Err(table.error("has several columns of values; choose one with `column`"));
            };
            only
        }
    };
    if [x, y].contains(&value) {
        return Err(table.error(format!(
            "column {} holds a coordinate; columns count from 1",
            value + 1
        )));
    }
    Ok([x, y, value])
}

/// Averages the values at each place. Also returns the first place where they differ.
fn merge_repeats(mut points: Vec<[f64; 3]>) -> (Vec<[f64; 3]>, Option<[f64; 2]>) {
    points.sort_by(|a, b| a[1].total_cmp(&b[1]).then(a[0].total_cmp(&b[0])));
    let mut clash = None;
    let merged = points.chunk_by(|a, b| a[..2] == b[..2]).map(|repeats| {
        let [x, y, first] = repeats[0];
        let change =
            repeats.iter().map(|point| point[2] - first).sum::<f64>() / repeats.len() as f64;
        if change.abs() > 0.0 {
            clash.get_or_insert([x, y]);
        }
        [x, y, first + change]
    });
    (merged.collect(), clash)
}

/// Whether the points fill a grid, or most of an even one, whose missing points are then gaps.
fn is_grid(centres: &[Vec<f64>; 2], points: usize) -> bool {
    let cells = centres[0].len() * centres[1].len();
    let is_even = |centres: &Vec<f64>| {
        let step = centres[1] - centres[0];
        centres
            .windows(2)
            .all(|pair| (pair[1] - pair[0] - step).abs() < 0.01 * step)
    };
    centres.iter().all(|centres| centres.len() > 1)
        && (points == cells
            || (points >= 16 && 3 * points >= 2 * cells && centres.iter().all(is_even)))
}

fn grid(centres: [Vec<f64>; 2], points: &[[f64; 3]]) -> Grid {
    let mut values = vec![f64::NAN; centres[0].len() * centres[1].len()];
    for point in points {
        let [column, row] = [0, 1].map(|k| centres[k].partition_point(|&centre| centre < point[k]));
        values[row * centres[0].len() + column] = point[2];
    }
    Grid::from_rows(centres.map(Ticks::listed), &values)
}
