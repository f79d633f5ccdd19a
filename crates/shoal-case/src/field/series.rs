//! Values along one axis, time or `x`, joined by straight lines.

use shoal_geo::ColumnChoice;
use shoal_text::{InputError, Table, quoted};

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

pub(super) struct Series {
    /// Sorted by position; at least one. Two at one position make a jump.
    points: Vec<[f64; 2]>,
    /// The first line whose position is below the one before it.
    pub first_out_of_order: Option<usize>,
}

/// The columns of the positions and of the values.
pub(super) fn columns(
    table: &Table,
    axis_names: &[&str],
    axis: Option<&ColumnChoice>,
    value: Option<&ColumnChoice>,
) -> Result<[usize; 2], InputError> {
    let numeric = || (0..table.width()).filter(|&column| table.has_values(column));
    let axis = match axis {
        Some(choice) => choice.find(table)?,
        None => table
            .find_word(axis_names)?
            .or(numeric().next())
            .unwrap_or(0),
    };
    let value = match (
        value,
        &numeric()
            .filter(|&column| column != axis && table.is_data(column) && !table.has_stamps(column))
            .collect::<Vec<_>>()[..],
    ) {
        (Some(choice), _) => choice.find(table)?,
        (None, &[only]) => only,
        (None, []) => {
            return Err(table.error(format!(
                "needs two columns of numbers: {} and a value",
                axis_names[0]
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
    if axis == value {
        return Err(table.error(format!(
            "column {} holds the {}; columns count from 1",
            axis + 1,
            axis_names[0]
        )));
    }
    Ok([axis, value])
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
