//! The `[exact]` section.

use shoal::{Dual64, Manufactured, Problem};
use shoal_text::Formula;

use crate::entry::Entry;
use crate::field::{Fields, Quantity};

pub(crate) fn read(root: &Entry, fields: &Fields, problem: Problem) -> Problem {
    let exact = root.section(
        "exact",
        &["depth", "surface", "u", "v", "still_water", "manufactured"],
    );
    let [u, v] = fields.velocity(&exact, Quantity::SOLUTION);
    let Some(section) = exact.filter(|section| !section.entries().is_empty()) else {
        return problem;
    };
    let Some(entry) = section.one_of(&["depth", "surface", "still_water"]) else {
        return problem;
    };
    if section.get("manufactured").and_then(|flag| flag.flag()) == Some(true) {
        return match manufactured(root, &section, &entry, fields) {
            Some(solution) => problem.manufactured(solution),
            None => problem,
        };
    }
    if entry.name == "still_water" {
        return if entry.flag() == Some(true) {
            problem.still_water()
        } else {
            problem
        };
    }
    let Some((water, is_surface)) = fields.water(&entry, Quantity::SOLUTION) else {
        return problem;
    };
    let bed = problem.bed_field().clone();
    problem.exact(move |x, y, t| {
        let depth = water.at(x, y, t) - if is_surface { bed.at(x, y, t) } else { 0.0 };
        [
            if depth < 0.0 { 0.0 } else { depth },
            u.at(x, y, t),
            v.at(x, y, t),
        ]
    })
}

fn dual(formula: &Formula, point: [Dual64; 3]) -> Dual64 {
    let [value, slope] = formula.differentiate(point.map(|x| x.re), point.map(|x| x.eps));
    Dual64::new(value, slope)
}

fn manufactured(
    root: &Entry,
    section: &Entry,
    water: &Entry,
    fields: &Fields,
) -> Option<Manufactured> {
    let sources = root.get("sources");
    let others = sources
        .iter()
        .flat_map(Entry::entries)
        .filter(|entry| !["rain", "coriolis", "viscosity"].contains(&entry.name));
    for entry in others.chain(root.get("structures")) {
        entry.reject("cannot be given with `manufactured`, whose forcing allows only for friction, rain, rotation and viscosity");
    }
    if let Some(entry) = root.get("initial") {
        entry.reject("cannot be given with `manufactured`, which starts from the exact solution");
    }
    let formula = |entry: Option<Entry>| match entry {
        Some(entry) if entry.as_text().is_some() => fields.formula(&entry),
        Some(entry) if entry.as_number().is_none() => {
            entry.expected("a number or a formula, as `manufactured` needs its derivatives")
        }
        other => Formula::with_constants(
            "value",
            &[(
                "value".to_owned(),
                other.map_or(Some(0.0), |entry| entry.number())?,
            )],
        )
        .ok(),
    };
    let bed = root.get("bed").and_then(|bed| bed.get("elevation"));
    let [bed, height, u, v] =
        [bed, Some(water.clone()), section.get("u"), section.get("v")].map(formula);
    let (bed, height, u, v, is_surface) = (bed?, height?, u?, v?, water.name == "surface");
    let depth = |x, y, t| height.at(x, y, t) - if is_surface { bed.at(x, y, t) } else { 0.0 };
    if let Some(place) = fields.first_where(|x, y, t| {
        depth(x, y, t)
            .partial_cmp(&0.0)
            .is_none_or(|order| order.is_le())
    }) {
        return water.fail(format!(
            "leaves no water at {place}, but a manufactured solution must stay wet"
        ));
    }
    let under = bed.clone();
    let flow = move |x, y, t| {
        let at = |formula| dual(formula, [x, y, t]);
        [
            if is_surface {
                at(&height)
            } else {
                at(&height) + at(&under)
            },
            at(&u),
            at(&v),
        ]
    };
    Some(Manufactured::new(flow).bed(move |x, y| dual(&bed, [x, y, 0.0.into()])))
}
