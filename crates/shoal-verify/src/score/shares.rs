//! Where a file's points lie, and the share of the domain that each stands for.

use shoal::Mesh;
use shoal_text::{InputError, Table as Input};

use super::lengths;
use crate::framework::norms::range;

const AREA_NAMES: [&str; 4] = ["area", "cell_area", "length", "weight"];

/// Coordinates within this fraction of the domain are the same, whatever digits were written.
const SAME_PLACE: f64 = 1e-6;

pub struct Points {
    pub places: Vec<[f64; 2]>,
    pub shares: Vec<f64>,
    /// Proportional to one over the spacing.
    pub resolution: f64,
}

/// The distinct values of one coordinate.
struct Axis {
    lines: Vec<f64>,
    ends: [f64; 2],
}

impl Axis {
    fn new(values: &[f64], ends: [f64; 2]) -> Self {
        let mut lines = values.to_vec();
        lines.sort_by(f64::total_cmp);
        lines.dedup_by(|next, kept| *next - *kept <= SAME_PLACE * (ends[1] - ends[0]));
        Self { lines, ends }
    }

    fn index(&self, value: f64) -> usize {
        self.lines.partition_point(|&line| line <= value) - 1
    }

    /// The length of the part of the axis that is nearest to line `k`.
    fn width(&self, k: usize) -> f64 {
        let midway = |k: usize| (self.lines[k] + self.lines[k + 1]) / 2.0;
        let low = if k == 0 { self.ends[0] } else { midway(k - 1) };
        let high = if k + 1 == self.lines.len() {
            self.ends[1]
        } else {
            midway(k)
        };
        high - low
    }
}

impl Points {
    pub fn read(
        input: &Input,
        mesh: &Mesh,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Self, InputError> {
        let dimension = mesh.dimension();
        let (mut columns, mut axes) = (Vec::new(), Vec::new());
        for (k, name) in ["x", "y"].into_iter().enumerate().take(dimension) {
            let (values, [low, high]) = (
                lengths(input, &[name])?,
                mesh.bounds().map(|corner| corner[k]),
            );
            let slack = 100.0 * SAME_PLACE * (high - low);
            if let Some(row) = values
                .iter()
                .position(|&value| value < low - slack || value > high + slack)
            {
                let message = format!(
                    "{name} = {} is outside the case's domain, {low} to {high}; is this a ghost cell, or another case?",
                    values[row]
                );
                return Err(input.error_in_row(row, message));
            }
            columns.push(values);
            axes.push(Axis::new(values, [low, high]));
        }
        let place = |row: usize| [0, 1].map(|k| columns.get(k).map_or(0.0, |column| column[row]));
        let places: Vec<_> = (0..input.row_count()).map(place).collect();
        let resolution = match dimension {
            1 => axes[0].lines.len() as f64,
            _ => (places.len() as f64).sqrt(),
        };
        let shares = match input.find(&AREA_NAMES)? {
            Some(_) => given_shares(input, mesh, warn)?,
            None => inferred_shares(&places, &axes, mesh.area(), warn)
                .map_err(|cause| input.error(cause))?,
        };
        Ok(Self {
            places,
            shares,
            resolution,
        })
    }
}

fn given_shares(
    input: &Input,
    mesh: &Mesh,
    warn: &mut dyn FnMut(&str),
) -> Result<Vec<f64>, InputError> {
    let areas = lengths(input, &AREA_NAMES)?;
    if let Some(row) = areas.iter().position(|&area| area <= 0.0) {
        return Err(input.error_in_row(row, format!("the area, {}, is not positive", areas[row])));
    }
    let (total, domain) = (areas.iter().sum::<f64>(), mesh.area());
    let mut scale = 1.0;
    if (total / domain - 1.0).abs() > 0.01 {
        let y = input.find(&["y"])?.filter(|_| mesh.dimension() == 1);
        let across = y
            .map(|y| input.numbers(y))
            .transpose()?
            .map(|y| range(y.iter().copied()));
        if across.is_some_and(|[low, high]| low < high) {
            warn("the case is 1D and the file a 2D strip, so errors are per unit width");
            scale = domain / total;
        } else {
            warn(&format!(
                "the areas sum to {total:.4e}, but the case's domain has {domain:.4e}"
            ));
        }
    }
    Ok(areas.iter().map(|area| scale * area).collect())
}

/// On a line or a full grid each point takes the part of the domain nearest to it. Scattered
/// points take equal parts.
fn inferred_shares(
    places: &[[f64; 2]],
    axes: &[Axis],
    area: f64,
    warn: &mut dyn FnMut(&str),
) -> Result<Vec<f64>, String> {
    for (Axis { lines, ends }, name) in axes.iter().zip(["x", "y"]) {
        let (first, last) = (lines[0], lines[lines.len() - 1]);
        let widest_gap = lines
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(0.0, f64::max);
        let spacing = (ends[1] - ends[0]) / (places.len() as f64).powf(1.0 / axes.len() as f64);
        let allowed = if lines.len() == 1 {
            0.0
        } else {
            2.0 * widest_gap.max(spacing).min(last - first)
        };
        if (first - ends[0]).max(ends[1] - last) > allowed {
            return Err(format!(
                "{name} covers only {first} to {last} of the case's {} to {}; add an `area` column to score a part",
                ends[0], ends[1]
            ));
        }
    }
    let cells: usize = axes.iter().map(|axis| axis.lines.len()).product();
    let cell = |place: &[f64; 2]| {
        axes.iter().zip(place).fold(0, |cell, (axis, &value)| {
            cell * axis.lines.len() + axis.index(value)
        })
    };
    let mut counts = vec![0.0; if cells <= places.len() { cells } else { 0 }];
    if !counts.is_empty() {
        places.iter().for_each(|place| counts[cell(place)] += 1.0);
    }
    if counts.is_empty() || counts.contains(&0.0) {
        warn(
            "there is no `area` column and the points are not a grid, so each is given the same area",
        );
        return Ok(vec![area / places.len() as f64; places.len()]);
    }
    if cells < places.len() {
        warn("some points are repeated; those in one place share its area");
    }
    let share = |place: &[f64; 2]| {
        let widths = axes
            .iter()
            .zip(place)
            .map(|(axis, &value)| axis.width(axis.index(value)));
        widths.product::<f64>() / counts[cell(place)]
    };
    Ok(places.iter().map(share).collect())
}
