//! The `[structures]` section.

use shoal::{Breach, Culvert, Problem, Pump, Section, Weir};
use shoal_mesh::{Locator, Place};

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::shape;

const MOST_BARRELS: usize = 1000;

#[derive(Clone, Copy)]
enum Kind {
    Weir,
    Culvert,
    Pump,
}

const KINDS: [(&str, Kind); 3] = [
    ("weir", Kind::Weir),
    ("culvert", Kind::Culvert),
    ("pump", Kind::Pump),
];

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
    let entries = entries(root);
    for entry in &entries {
        let kind = match entry.is_table() {
            true => entry.require("type"),
            false => entry.expected("a table with a `type`"),
        };
        match kind.and_then(|kind| kind.choice(&KINDS)) {
            Some(Kind::Weir) => {
                if let Some(weir) = weir(entry, fields, &problem) {
                    problem = problem.weir(entry.name, weir);
                }
            }
            Some(Kind::Culvert) => {
                if let Some(culvert) = culvert(entry, fields, &problem) {
                    problem = problem.culvert(entry.name, culvert);
                }
            }
            Some(Kind::Pump) => {
                if let Some(pump) = pump(entry, fields) {
                    problem = problem.pump(entry.name, pump);
                }
            }
            None => {}
        }
    }
    if fields.locator.is_some() {
        for (name, doubt) in problem.structure_warnings() {
            let own = entries.iter().find(|entry| entry.name == name);
            own.inspect(|entry| entry.warn(doubt));
        }
    }
    problem
}

fn weir(entry: &Entry, fields: &Fields, problem: &Problem) -> Option<Weir> {
    entry.allow(&["type", "line", "crest", "coefficient", "breach"]);
    let (line, crest) = (entry.require("line"), entry.require("crest"));
    let (line, crest, mesh) = (line?, crest?, fields.locator.map(Locator::mesh));
    let is_surveyed = crest.as_text() == Some("line");
    let level = (!is_surveyed).then(|| fields.read(&crest, Quantity::FORCING));
    let mut weir = match level {
        Some(level) if line.as_number().is_some() => Weir::new(shape::cut(&line, mesh)?, level?),
        Some(level) => Weir::along(shape::lines(&line, None)?, level?),
        None => Weir::surveyed(shape::surveyed_lines(&line)?),
    };
    if mesh.is_some_and(|mesh| !weir.lines().any(|line| Section::fits(mesh, line))) {
        return line.fail(shape::CUTS_NOTHING);
    }
    weir.coefficient = entry.get("coefficient").and_then(|entry| entry.positive());
    if let Some(given) = entry.get("breach") {
        let all = given.as_list().unwrap_or(vec![given]);
        let read = |entry| breach(entry, fields, problem);
        weir.breaches = all.iter().map(read).collect::<Option<_>>()?;
    }
    Some(weir)
}

fn breach(entry: &Entry, fields: &Fields, problem: &Problem) -> Option<Breach> {
    entry.allow(&["at", "start", "surface", "width", "floor", "duration"]);
    let at = entry.require("at").and_then(|at| place(&at, fields));
    let width = entry.require("width").and_then(|width| width.positive());
    let floor = entry
        .require("floor")
        .and_then(|floor| fields.constant(&floor));
    let duration = entry
        .require("duration")
        .and_then(|time| time.non_negative());
    let mut breach = Breach::new(at?, width?, floor?, duration?);
    let [start, surface] = ["start", "surface"].map(|name| entry.get(name));
    if start.is_none() && surface.is_none() {
        return entry.fail("needs `start` or `surface`, to say when it opens");
    }
    [breach.start, breach.surface] = [start, surface].map(|given| fields.constant(&given?));
    let bed = problem.bed_field().at(breach.at[0], breach.at[1], 0.0);
    if breach.floor < bed - 0.1 {
        entry.warn(format!(
            "its floor of {} is below the bed's {bed:.2} at {}, and a breach does not cut the bed; take the bank out of the terrain there",
            breach.floor,
            Place(breach.at)
        ));
    }
    Some(breach)
}

/// A place in the mesh. On an interval, a number will do.
fn place(entry: &Entry, fields: &Fields) -> Option<[f64; 2]> {
    let locator = fields.locator?;
    let place = match locator.mesh().dimension() {
        1 if entry.as_number().is_some() => [entry.number()?, 0.0],
        _ => shape::point(entry)?,
    };
    match locator.locate(place) {
        Some(_) => Some(place),
        None => entry.fail(format!("{} is outside the mesh", Place(place))),
    }
}

fn ends(entry: &Entry, fields: &Fields) -> Option<[[f64; 2]; 2]> {
    let ends = entry.require("ends")?.pair(|end| place(end, fields))?;
    if ends[0] == ends[1] {
        return entry.fail("its two ends are the same");
    }
    Some(ends)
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
        "barrels",
        "flap",
    ]);
    let ends = ends(entry, fields);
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
    let barrels = entry.get("barrels").and_then(|own| own.count(MOST_BARRELS));
    culvert.barrels = barrels.unwrap_or(culvert.barrels);
    culvert.flap = entry.get("flap").and_then(|flap| flap.flag()) == Some(true);
    Some(culvert)
}

fn pump(entry: &Entry, fields: &Fields) -> Option<Pump> {
    let ends = ends(entry.allow(&["type", "ends", "rate", "on", "off"]), fields);
    let rate = fields.read(&entry.require("rate")?, Quantity::TOTAL.non_negative());
    let mut pump = Pump::new(ends?, rate?);
    if entry.get("on").or(entry.get("off")).is_some() {
        let [on, off] = ["on", "off"].map(|name| fields.constant(&entry.require(name)?));
        if on? < off? {
            return entry
                .fail("starts when the water rises to `on`, so that cannot be below `off`");
        }
        pump.levels = Some([on?, off?]);
    }
    Some(pump)
}
