//! The `[sources]` section.

use shoal::{Field, Infiltration, Problem};
use shoal_geo::Area;

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::shape::{self, Points};

/// A metre an hour: more than the heaviest rain, and than gravel takes in.
const MOST_DEPTH_RATE: f64 = 1.0 / 3600.0;

pub(crate) fn read(root: &Entry, fields: &Fields, mut problem: Problem) -> Problem {
    let keys = [
        "rain",
        "coriolis",
        "inflows",
        "infiltration",
        "wind",
        "pressure",
        "density",
    ];
    let section = root.section("sources", &keys);
    let get = |name| section.as_ref()?.get(name);
    let coriolis = get("coriolis").and_then(|entry| fields.constant(&entry));
    problem = problem
        .rain(fields.or_zero(&section, "rain", Quantity::FORCING.non_negative()))
        .coriolis(coriolis.unwrap_or(0.0));
    if let Some(density) = get("density")
        .or(root.get("density"))
        .and_then(|entry| entry.positive())
    {
        problem = problem.density(density);
    }
    if let Some(law) = get("infiltration").and_then(|entry| infiltration(&entry, fields)) {
        problem = problem.infiltration(law);
    }
    if let Some(wind) = get("wind") {
        wind.allow(&["u", "v"]);
        let [u, v] = fields.velocity(&Some(wind), Quantity::FORCING);
        problem = problem.wind(u, v);
    }
    if let Some(pressure) = fields.optional(&section, "pressure", Quantity::FORCING) {
        problem = problem.pressure(pressure);
    }
    for entry in get("inflows").iter().flat_map(Entry::entries) {
        if let Some((outlines, rate)) = inflow(&entry, fields) {
            problem = problem.inflow(entry.name, outlines, rate);
        }
    }
    problem
}

fn infiltration(entry: &Entry, fields: &Fields) -> Option<Infiltration> {
    let limited = |entry: &Entry, quantity: Quantity, most: f64, advice: &str| {
        let field = fields.read(entry, quantity.non_negative())?;
        if let Some((value, place)) = fields.first_above(&field, most) {
            entry.warn(format!("is {value} at {place}; {advice}"));
        }
        Some(field)
    };
    let rate = |entry: &Entry, quantity| {
        limited(
            entry,
            quantity,
            10.0 * MOST_DEPTH_RATE,
            "it is taken in m/s, so 1 mm/h is 2.8e-7",
        )
    };
    let keys = ["conductivity", "suction", "deficit"];
    if keys.iter().all(|key| entry.get(key).is_none()) {
        return rate(entry, Quantity::FORCING).map(Infiltration::Rate);
    }
    let [conductivity, suction, deficit] = keys.map(|key| entry.allow(&keys).require(key));
    Some(Infiltration::GreenAmpt {
        conductivity: rate(&conductivity?, Quantity::GROUND)?,
        suction: limited(
            &suction?,
            Quantity::GROUND,
            3.0,
            "it is taken in metres, and clay has 0.3",
        )?,
        deficit: limited(
            &deficit?,
            Quantity::GROUND,
            1.0,
            "it is a share of the soil's volume, so at most 1",
        )?,
    })
}

fn inflow(entry: &Entry, fields: &Fields) -> Option<(Vec<Points>, Field)> {
    let (outline, rate) = (
        entry.allow(&["outline", "rate"]).require("outline"),
        entry.require("rate"),
    );
    let rate = rate.and_then(|rate| fields.read(&rate, Quantity::TOTAL));
    let (outline, locator) = (outline?, fields.locator?);
    let (rings, mesh) = (shape::region(&outline)?, locator.mesh());
    // A thin region may cross the mesh with none of its corners inside.
    let sides = rings
        .iter()
        .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let mut rim = sides.flat_map(|(a, b)| {
        (0..256)
            .map(move |k| [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * f64::from(k) / 256.0))
    });
    let area = Area::new(rings.clone());
    if !rim.any(|point| locator.locate(point).is_some())
        && !mesh.vertices().iter().any(|&vertex| area.contains(vertex))
    {
        return outline.fail("lies outside the mesh");
    }
    Some((rings.clone(), rate?))
}
