//! The `[sources]` section.

use shoal::{Field, Infiltration, Problem, Viscosity};
use shoal_geo::Area;

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::shape::{self, Points};
use crate::units::Measure;

/// A metre an hour: more than the heaviest rain, and than gravel takes in.
const MOST_DEPTH_RATE: f64 = 1.0 / 3600.0;

/// Holes with this share of the area drop enough rain for a warning.
const NOTABLE_ROOFS: f64 = 0.01;

/// The Earth's, in radians a second.
const ROTATION: f64 = 7.292_115e-5;

pub(crate) fn read(root: &Entry, fields: &Fields, mut problem: Problem) -> Problem {
    let keys = [
        "rain",
        "coriolis",
        "inflows",
        "infiltration",
        "wind",
        "pressure",
        "density",
        "roofs",
        "viscosity",
    ];
    let section = root.section("sources", &keys);
    let get = |name| section.as_ref()?.get(name);
    problem = problem.rain(fields.or_zero(
        &section,
        "rain",
        Quantity::FORCING.of(Measure::Rate).non_negative(),
    ));
    match (get("roofs"), get("rain")) {
        (Some(roofs), _) if roofs.flag() == Some(true) => problem = problem.roofs(),
        (None, Some(rain)) if rain.as_number() != Some(0.0) => {
            let (roofs, ground) = (problem.roof_area(), problem.mesh().area());
            if roofs > NOTABLE_ROOFS * (roofs + ground) {
                rain.warn(format!(
                    "{:.0}% of it falls on the mesh's holes and is dropped; set `roofs = true` to let it run off them, or `false` if that is meant",
                    100.0 * roofs / (roofs + ground)
                ));
            }
        }
        _ => {}
    }
    if let Some(density) = get("density")
        .or(root.get("density"))
        .and_then(|entry| entry.positive())
    {
        problem = problem.density(density);
    }
    if let Some(law) = get("infiltration").and_then(|entry| infiltration(&entry, fields)) {
        problem = problem.infiltration(law);
    }
    if let Some([u, v]) = get("wind").and_then(|wind| fields.wind(&wind)) {
        problem = problem.wind(u, v);
    }
    if let Some(pressure) = fields.optional(
        &section,
        "pressure",
        Quantity::FORCING.of(Measure::Pressure),
    ) {
        problem = problem.pressure(pressure);
    }
    if let Some(viscosity) = get("viscosity").and_then(|entry| viscosity(root, &entry, fields)) {
        problem = problem.viscosity(viscosity);
    }
    if let Some(entry) = get("coriolis") {
        problem = rotation(root, &entry, fields, problem);
    }
    for entry in get("inflows").iter().flat_map(Entry::entries) {
        if let Some((outlines, rate)) = inflow(&entry, fields) {
            problem = problem.inflow(entry.name, outlines, rate);
        }
    }
    problem
}

fn rotation(root: &Entry, entry: &Entry, fields: &Fields, problem: Problem) -> Problem {
    let is_constant = root
        .get("constants")
        .is_some_and(|constants| constants.get("latitude").is_some());
    if entry.as_text() != Some("latitude") || is_constant {
        return problem.coriolis(fields.constant(entry).unwrap_or(0.0));
    }
    if root
        .get("exact")
        .is_some_and(|exact| exact.get("manufactured").is_some())
    {
        entry.fail::<()>("must be a constant with `manufactured`");
    }
    let Some(crs) = entry.document.siting.borrow().crs.clone() else {
        entry
            .fail::<()>("the latitude is not known; give the model's `crs` at the top of the case");
        return problem;
    };
    problem.varying_coriolis(move |x, y| {
        crs.to_degrees([x, y]).map_or(f64::NAN, |[_, latitude]| {
            2.0 * ROTATION * latitude.to_radians().sin()
        })
    })
}

/// A field, or `{ friction, constant }`.
fn viscosity(root: &Entry, entry: &Entry, fields: &Fields) -> Option<Viscosity> {
    let field = |entry: &Entry| {
        fields.read(
            entry,
            Quantity::GROUND.of(Measure::Coefficient).non_negative(),
        )
    };
    let keys = ["friction", "constant"];
    let [friction, constant] = keys.map(|key| entry.get(key));
    if friction.is_none() && constant.is_none() {
        return Some(Viscosity::new(field(entry)?, 0.0));
    }
    entry.allow(&keys);
    if let Some(friction) = &friction
        && root.get("bed").and_then(|bed| bed.get("manning")).is_none()
    {
        friction.warn("has no effect without `bed.manning`");
    }
    Some(Viscosity::new(
        constant.map_or(Some(0.0.into()), |constant| field(&constant))?,
        friction.map_or(Some(0.0), |friction| friction.non_negative())?,
    ))
}

fn infiltration(entry: &Entry, fields: &Fields) -> Option<Infiltration> {
    let limited = |entry: &Entry, quantity: Quantity, most: f64, advice: &str| {
        let field = fields.read(entry, quantity.non_negative())?;
        if let Some((value, place)) = fields.first_above(&field, most) {
            entry.warn(format!("is {value} at {place}; {advice}"));
        }
        Some(field)
    };
    let rate = |entry: &Entry, quantity: Quantity| {
        limited(
            entry,
            quantity.of(Measure::Rate),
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
            Quantity::GROUND.of(Measure::Depth),
            3.0,
            "it is taken in metres, and clay has 0.3",
        )?,
        deficit: limited(
            &deficit?,
            Quantity::GROUND.of(Measure::Share),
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
