//! The `[structures]` section.

use shoal::{Culvert, Problem, Weir};
use shoal_mesh::{Locator, Place};

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::shape;

fn entries<'a>(root: &Entry<'a>) -> Vec<Entry<'a>> {
    root.get("structures")
        .iter()
        .flat_map(Entry::entries)
        .collect()
}

/// The lines that a mesh's edges should follow.
pub(crate) fn lines<'a>(root: &Entry<'a>) -> Vec<Entry<'a>> {
    entries(root)
        .iter()
        .filter_map(|entry| entry.get("line"))
        .collect()
}

pub(crate) fn read(root: &Entry, fields: &Fields, mut problem: Problem) -> Problem {
    for entry in entries(root) {
        let kind = match entry.is_table() {
            true => entry.require("type"),
            false => entry.expected("a table with a `type`"),
        };
        match kind.and_then(|kind| kind.choice(&[("weir", true), ("culvert", false)])) {
            Some(true) => {
                if let Some(weir) = weir(&entry, fields) {
                    problem = problem.weir(entry.name, weir);
                }
            }
            Some(false) => {
                if let Some(culvert) = culvert(&entry, fields, &problem) {
                    problem = problem.culvert(entry.name, culvert);
                }
            }
            None => {}
        }
    }
    problem
}

fn weir(entry: &Entry, fields: &Fields) -> Option<Weir> {
    entry.allow(&["type", "line", "crest", "coefficient"]);
    let line = entry
        .require("line")
        .and_then(|line| shape::cut(&line, fields.locator.map(Locator::mesh)));
    let crest = fields.read(&entry.require("crest")?, Quantity::GROUND);
    let mut weir = Weir::new(line?, crest?);
    weir.coefficient = entry.get("coefficient").and_then(|entry| entry.positive());
    Some(weir)
}

fn culvert(entry: &Entry, fields: &Fields, problem: &Problem) -> Option<Culvert> {
    entry.allow(&[
        "type",
        "ends",
        "diameter",
        "width",
        "height",
        "inverts",
        "manning",
        "entrance_loss",
    ]);
    let locator = fields.locator?;
    let end = |end: &Entry| {
        let place = match locator.mesh().dimension() {
            1 if end.as_number().is_some() => [end.number()?, 0.0],
            _ => shape::point(end)?,
        };
        locator
            .locate(place)
            .map(|_| place)
            .or_else(|| end.fail(format!("{} is outside the mesh", Place(place))))
    };
    let ends = entry.require("ends").and_then(|ends| ends.pair(end));
    let size = entry.one_of(&["diameter", "width"])?;
    let mut culvert = match size.name {
        "diameter" => {
            entry.at_most_one_of(&["diameter", "height"]);
            Culvert::pipe(ends?, size.positive()?)
        }
        _ => Culvert::rectangular(
            ends?,
            size.positive()?,
            entry.require("height")?.positive()?,
        ),
    };
    if culvert.ends[0] == culvert.ends[1] {
        return entry.fail("its two ends are the same");
    }
    if let Some(given) = entry.get("inverts") {
        let inverts = given
            .as_number()
            .map_or_else(|| given.point(), |_| given.number().map(|level| [level; 2]))?;
        for (invert, place @ [x, y]) in inverts.into_iter().zip(culvert.ends) {
            let bed = problem.bed_field().at(x, y, 0.0);
            if invert < bed - 0.1 {
                given.warn(format!("{invert} is below the bed's {bed:.2} at {}, so the culvert feels more head than there is water", Place(place)));
            }
        }
        culvert.inverts = Some(inverts);
    }
    let number = |name| entry.get(name)?.non_negative();
    culvert.manning = number("manning").unwrap_or(culvert.manning);
    culvert.entrance_loss = number("entrance_loss").unwrap_or(culvert.entrance_loss);
    Some(culvert)
}
