//! Values along one axis, time or `x`, joined by straight lines.

use shoal_geo::ColumnChoice;
use shoal_text::{InputError, Table, quoted};

use crate::understood::extremes;

/// Whether a value is what loggers write for a missing reading, as -999, -999.9 and 9999.99 are.
pub(super) fn is_no_reading(value: f64) -> bool {
    let digits = value.abs().to_string();
    let is_nines = digits.chars().all(|c| "9.".contains(c))
        && (value <= -99.9 || (value > 999.0 && digits.contains('.')));
    is_nines
        || value.is_nan()
        || [-32_767.0, -32_768.0].contains(&value)
        || (value.is_finite() && value.abs() >= 1e30)
}

/// Whether a value is of the kind that people choose for such a mark.
fn looks_made_up(value: f64) -> bool {
    let digits = || value.abs().to_string().replace('.', "");
    let is_repeated = |digits: String| digits.bytes().all(|digit| digit == digits.as_bytes()[0]);
    value < 0.0 && value.fract() == 0.0
        || value.abs() > 70.0 && is_repeated(digits())
        || [255.0, 32_767.0, 65_535.0].contains(&value)
}

/// The first row whose value may be a mark, though it is no usual one: it looks made up and lies far
/// from the rest, or it is a thousand times all others.
pub(super) fn suspect_spike(values: &[f64]) -> Option<usize> {
    let readings = || (0..values.len()).filter(|&row| !is_no_reading(values[row]));
    let (marked, plain): (Vec<usize>, Vec<usize>) =
        readings().partition(|&row| looks_made_up(values[row]));
    let [low, high] = extremes(plain.iter().map(|&row| values[row]));
    // Beside nothing but zeros, a design flood of 99 is no spike.
    let margin = if [low, high] == [0.0; 2] {
        700.0
    } else {
        3.0 * (high - low).max(0.1 * high.abs())
    };
    let is_far = |&row: &usize| {
        let is_lone_negative = plain.len() > 2
            && marked
                .iter()
                .all(|&other| values[other] == values[row] || values[other] > 0.0)
            && (low > 0.0 || low == 0.0 && values[row] <= -9.0);
        plain.len() > 1 && (values[row] < low - margin || values[row] > high + margin)
            || values[row] < 0.0 && is_lone_negative
    };
    let size = |row: usize| values[row].abs();
    let largest = readings().max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
    let next = readings()
        .map(size)
        .filter(|&other| other < size(largest))
        .fold(0.0, f64::max);
    let towers = plain.len() > 5 && next > 0.0 && size(largest) > 1e3 * next;
    marked
        .iter()
        .copied()
        .find(is_far)
        .or(towers.then_some(largest))
}

pub(super) struct Series {
    /// Sorted by position; at least one. Two at one position make a jump.
    points: Vec<[f64; 2]>,
    /// The first line whose position is below the one before it.
    pub first_out_of_order: Option<usize>,
}

/// The column of the positions.
pub(super) fn axis(
    table: &Table,
    names: &[&str],
    choice: Option<&ColumnChoice>,
) -> Result<usize, InputError> {
    let first = (0..table.width()).find(|&column| table.has_values(column));
    match choice {
        Some(choice) => choice.find(table),
        None => Ok(table.find_word(names)?.or(first).unwrap_or(0)),
    }
}

/// The column of the values, beside the columns that make up the `axis`.
pub(super) fn values(
    table: &Table,
    axis: &str,
    parts: &[usize],
    choice: Option<&ColumnChoice>,
) -> Result<usize, InputError> {
    let is_free = |column: &usize| {
        !parts.contains(column) && table.is_data(*column) && !table.has_stamps(*column)
    };
    let value = match (
        choice,
        &(0..table.width()).filter(is_free).collect::<Vec<_>>()[..],
    ) {
        (Some(choice), _) => choice.find(table)?,
        (None, &[only]) => only,
        (None, []) => {
            return Err(table.error(format!(
                "needs two columns of numbers: {} and a value",
                axis
            )));
        }
        (None, others) => {
            let label = |&column: &usize| match table.label(column) {
                "" => (column + 1).to_string(),
                label => quoted(label),
            };
            let labels: Vec<String> = others.iter().take(20).map(label).collect();
            return Err(table.error(format!(
                "has several columns of values; set `column` to one of {}",
                labels.join(", ")
            )));
        }
    };
    if parts.contains(&value) {
        return Err(table.error(format!(
            "column {} holds the {}; columns count from 1",
            value + 1,
            axis
        )));
    }
    Ok(value)
}

impl Series {
    /// `positions` has one for each row of the table.
    pub(super) fn new(table: &Table, positions: &[f64], column: usize) -> Result<Self, InputError> {
        let values = table.numbers_with_gaps(column)?;
        // A column may be shorter than the others.
        let length = values
            .iter()
            .rposition(|value| !value.is_nan())
            .map_or(1, |last| last + 1);
        let mut points = Vec::new();
        for (row, (&position, &value)) in positions.iter().zip(values).take(length).enumerate() {
            if !position.is_finite() || is_no_reading(value) {
                return Err(table.error_in_row(
                    row,
                    "a value is missing here (empty, NaN, or a mark such as -9999); fill it in, or remove the row",
                ));
            }
            points.push([position, value]);
        }
        let first_out_of_order = points
            .windows(2)
            .position(|pair| pair[1][0] < pair[0][0])
            .map(|row| table.line(row + 1));
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Self {
            points,
            first_out_of_order,
        })
    }

    /// From points in order.
    pub(super) fn of_points(points: Vec<[f64; 2]>) -> Self {
        Self {
            points,
            first_out_of_order: None,
        }
    }

    /// The first and the last position.
    pub(super) fn range(&self) -> [f64; 2] {
        [self.points[0][0], self.points[self.points.len() - 1][0]]
    }

    pub(super) fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The value of the last point at or before a position, or else of the first.
    pub(super) fn held_at(&self, position: f64) -> f64 {
        self.points[self
            .points
            .partition_point(|point| point[0] <= position)
            .saturating_sub(1)][1]
    }

    /// From 0 to `end`, of its values as a linear `convert` gives them.
    pub(super) fn integral(&self, end: f64, is_stepped: bool, convert: &dyn Fn(f64) -> f64) -> f64 {
        let inner = self
            .points
            .iter()
            .map(|point| point[0])
            .filter(|&position| 0.0 < position && position < end);
        let stops: Vec<f64> = [0.0].into_iter().chain(inner).chain([end]).collect();
        let part = |&[from, to]: &[f64; 2]| {
            let middle = 0.5 * (from + to);
            (to - from)
                * convert(if is_stepped {
                    self.held_at(middle)
                } else {
                    self.at(middle)
                })
        };
        stops.array_windows().map(part).sum()
    }

    /// Beyond its ends, the series keeps its end values.
    pub(super) fn at(&self, position: f64) -> f64 {
        let after = self.points.partition_point(|point| point[0] <= position);
        match (self.points[..after].last(), self.points.get(after)) {
            (Some([from, low]), Some([to, high])) => {
                low + (high - low) * ((position - from) / (to - from))
            }
            (before, after) => before.or(after).map_or(f64::NAN, |point| point[1]),
        }
    }
}
