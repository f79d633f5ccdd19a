//! ESRI's ASCII grid: a header of keys and values, then rows from north to south.

use std::collections::HashMap;
use std::path::Path;

use shoal_text::{InputError, parse_number, quoted, suggestion};

use super::grid::{Grid, Ticks, flip_rows, unless_void};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

pub(super) fn has_header(text: &str) -> bool {
    text.split_whitespace().any(|word| {
        ["ncols", "nrows"]
            .iter()
            .any(|key| word.eq_ignore_ascii_case(key))
    })
}

/// ArcGIS writes a decimal comma in some countries. A grid has no other commas.
fn number(word: &str) -> Option<f64> {
    parse_number(word).or_else(|| parse_number(&word.replacen(',', ".", 1)))
}

/// `mark` stands for no data, in place of the header's own.
pub(super) fn read(text: &str, path: &Path, mark: Option<f64>) -> Result<Grid, InputError> {
    let error = |message: String| InputError::new(path, message);
    let lines = text.lines().zip(1..);
    let mut words = lines
        .flat_map(|(line, number)| line.split_whitespace().map(move |word| (word, number)))
        .peekable();

    let mut header = HashMap::new();
    while let Some((word, line)) = words.next_if(|(word, _)| number(word).is_none()) {
        let name = word.to_lowercase().replace("centre", "center");
        let Some(key) = KEYS.into_iter().find(|&key| key == name) else {
            return Err(error(format!(
                "unknown key {}; {}",
                quoted(word),
                suggestion(word, KEYS)
            ))
            .on_line(line));
        };
        let value = words
            .next()
            .filter(|next| next.1 == line)
            .and_then(|(word, _)| number(word));
        let value = value.ok_or_else(|| error(format!("`{key}` needs a number")).on_line(line))?;
        if header.insert(key, value).is_some() {
            return Err(error(format!("`{key}` is given twice")).on_line(line));
        }
    }
    let either = |keys: &[&str]| {
        let found = keys.iter().find_map(|key| header.get(key).copied());
        found.ok_or_else(|| error(format!("the header lacks `{}`", keys.join("` or `"))))
    };
    let (columns, rows) = (either(&["ncols"])?, either(&["nrows"])?);
    if ![columns, rows]
        .iter()
        .all(|count| *count >= 1.0 && count.fract() == 0.0)
    {
        return Err(error(
            "`ncols` and `nrows` must be whole numbers from 1".to_owned(),
        ));
    }
    if columns * rows > text.len() as f64 {
        return Err(error(format!(
            "claims {columns:e} by {rows:e} cells, more than the file can hold"
        )));
    }
    let ticks = |count: f64, [corner, centre, own_size]: [&str; 3]| {
        let size = either(&["cellsize", own_size])?;
        let shift = if header.contains_key(corner) {
            0.5 * size
        } else {
            0.0
        };
        Ticks::even(either(&[corner, centre])? + shift, size, count as usize)
            .ok_or_else(|| error("the origin must be finite, and the cell size above 0".to_owned()))
    };
    let ticks = [
        ticks(columns, ["xllcorner", "xllcenter", "dx"])?,
        ticks(rows, ["yllcorner", "yllcenter", "dy"])?,
    ];

    let mark = mark.or(header.get("nodata_value").copied());
    let mut values = words
        .map(|(word, line)| match number(word) {
            Some(value) => Ok(unless_void(value, mark)),
            None => Err(error(format!("{} is not a number", quoted(word))).on_line(line)),
        })
        .collect::<Result<Vec<f64>, _>>()?;
    if values.len() as f64 != columns * rows {
        return Err(error(format!(
            "the header claims {columns} by {rows} cells, but {} values follow",
            values.len()
        )));
    }
    flip_rows(&mut values, columns as usize);
    Ok(Grid::from_rows(ticks, &values))
}
