//! The `[boundary]` section.

use shoal::{Boundary, Field, Problem};

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::rating;
use crate::units::Measure;

/// The key for all outer edges that have no condition of their own.
pub(crate) const DEFAULT: &str = "default";

#[derive(Clone, Copy)]
enum Kind {
    Wall,
    Open,
    Wave,
    Level,
    Discharge,
    State,
    Normal,
    Rating,
    Overfall,
}

const KINDS: [(&str, Kind); 9] = [
    ("wall", Kind::Wall),
    ("open", Kind::Open),
    ("wave", Kind::Wave),
    ("level", Kind::Level),
    ("discharge", Kind::Discharge),
    ("state", Kind::State),
    ("normal", Kind::Normal),
    ("rating", Kind::Rating),
    ("overfall", Kind::Overfall),
];

/// Whether an entry says that the mesh's line of this name is to be passed over.
pub(crate) fn removes_wall(entry: &Entry) -> bool {
    entry.name != DEFAULT && entry.as_text() == Some("none")
}

pub(crate) fn read(entries: &[Entry], fields: &Fields, mut problem: Problem) -> Problem {
    let given: Vec<&str> = entries.iter().map(|entry| entry.name).collect();
    for entry in entries.iter().filter(|entry| !removes_wall(entry)) {
        let applies_to = |name: Option<&str>| match entry.name {
            DEFAULT => name.is_none_or(|name| !given.contains(&name)),
            own => name == Some(own),
        };
        let condition = condition(entry, fields, &applies_to)
            .and_then(|condition| under_air(entry, condition, fields, &problem));
        problem = match (condition, entry.name) {
            (None, _) => problem,
            (Some(condition), DEFAULT) => problem.default_boundary(condition),
            (Some(condition), name) => problem.boundary(name, condition),
        };
    }
    problem
}

/// Adds the inverse barometer, if the entry has a `mean_pressure`.
fn under_air(
    entry: &Entry,
    condition: Boundary,
    fields: &Fields,
    problem: &Problem,
) -> Option<Boundary> {
    let Some(given) = entry.get("mean_pressure") else {
        return Some(condition);
    };
    let mean = fields.constant(&given)?;
    if (800.0..1100.0).contains(&mean) {
        given.warn(format!(
            "is taken in pascals; {mean} hPa is {}",
            100.0 * mean
        ));
    }
    let raised = problem.with_inverse_barometer(condition, mean);
    given.check(raised.map_err(|cause| format!("{cause}; see `sources.pressure`")))
}

fn condition(
    entry: &Entry,
    fields: &Fields,
    applies_to: &dyn Fn(Option<&str>) -> bool,
) -> Option<Boundary> {
    let kind = if entry.is_table() {
        entry.require("type")?
    } else {
        entry.clone()
    };
    let word = kind.text()?;
    if word == "periodic" {
        return kind.fail("sides are joined in [mesh], as in `periodic = [\"x\"]`");
    }
    let allow = |keys: &[&str]| match keys {
        _ if entry.is_table() => Some(entry.allow(&[&["type"], keys].concat())),
        [] => Some(entry),
        [key, ..] => entry.fail(format!(
            "needs a value: write {{ type = \"{word}\", {key} = ... }}"
        )),
    };
    let field = |entry: Entry, quantity| fields.read_on_boundary(&entry, quantity, applies_to);
    let surface = || {
        field(
            allow(&["surface", "mean_pressure"])?.require("surface")?,
            Quantity::FORCING,
        )
    };
    Some(match kind.choice(&KINDS)? {
        Kind::Wall => allow(&[]).and(Some(Boundary::Wall))?,
        Kind::Open => allow(&[]).and(Some(Boundary::Open))?,
        Kind::Overfall => allow(&[]).and(Some(Boundary::Overfall))?,
        Kind::Normal => Boundary::Normal {
            slope: allow(&["slope"])?.require("slope")?.positive()?,
        },
        Kind::Rating => Boundary::Rating {
            curve: rating::read(allow(&["file", "offset"])?)?,
        },
        Kind::Wave => Boundary::Wave {
            surface: surface()?,
        },
        Kind::Level => Boundary::Level {
            surface: surface()?,
        },
        Kind::Discharge => Boundary::Discharge {
            rate: field(allow(&["rate"])?.require("rate")?, Quantity::TOTAL)?,
        },
        Kind::State => {
            let depth = allow(&["depth", "u", "v"])?.require("depth");
            let depth = depth.and_then(|depth| {
                field(depth, Quantity::FORCING.of(Measure::Depth).non_negative())
            });
            let [u, v] = ["u", "v"].map(|name| {
                entry.get(name).map_or(Some(Field::from(0.0)), |speed| {
                    field(speed, Quantity::FORCING.of(Measure::Speed))
                })
            });
            Boundary::State {
                depth: depth?,
                u: u?,
                v: v?,
            }
        }
    })
}
