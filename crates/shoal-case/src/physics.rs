//! The `[bed]` and `[initial]` sections.

use std::path::PathBuf;

use shoal::{Field, Problem};
use shoal_geo::Terrain;

use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::mesh::{Domain, Heights};
use crate::units::Measure;

/// Dense forest has 0.2, and sheet flow through it 0.8.
const ROUGHEST: f64 = 1.0;

pub(crate) fn read(
    root: &Entry,
    fields: &Fields,
    domain: Option<&Domain>,
    problem: Problem,
) -> Problem {
    let bed = root.section("bed", &["elevation", "manning"]);
    let elevation = fields
        .optional(&bed, "elevation", Quantity::GROUND)
        .or_else(|| own_elevation(domain?));
    let manning = fields.or_zero(
        &bed,
        "manning",
        Quantity::GROUND.of(Measure::Coefficient).non_negative(),
    );
    if let Some(entry) = bed.and_then(|bed| bed.get("manning"))
        && let Some((value, place)) = fields.first_above(&manning, ROUGHEST)
    {
        entry.warn(format!(
            "is {value} at {place}, far rougher than any real ground; Manning's n lies between 0.01 and 0.2. For a map of land cover, give `classes`"
        ));
    }
    let problem = problem
        .bed(elevation.unwrap_or(Field::from(0.0)))
        .manning(manning);

    let initial = root.section("initial", &["depth", "surface", "u", "v", "from"]);
    let given = initial
        .as_ref()
        .and_then(|section| section.at_most_one_of(&["depth", "surface"]));
    let problem = match given.and_then(|entry| fields.water(&entry, Quantity::INITIAL)) {
        Some((surface, true)) => problem.surface(surface),
        Some((depth, false)) => problem.depth(depth),
        None => problem,
    };
    let [u, v] = fields.velocity(&initial, Quantity::INITIAL);
    problem.velocity(u, v)
}

/// The folder of `initial.from`.
pub(crate) fn earlier_run(root: &Entry) -> Option<PathBuf> {
    let (initial, boundaries) = (root.get("initial")?, root.get("boundary"));
    let from = initial.get("from")?;
    let radiates = |kinds: &[&str]| {
        boundaries.iter().flat_map(Entry::entries).any(|entry| {
            let kind = entry.get("type").unwrap_or(entry).as_text();
            kind.is_some_and(|kind| kinds.contains(&kind))
        })
    };
    let water = ["depth", "surface"]
        .iter()
        .find_map(|name| initial.get(name));
    if water.is_none() && radiates(&["wave"]) {
        from.warn("the earlier run's last state is taken as the sea at rest outside the `wave` boundary; give that as `initial.surface` too");
    }
    if water.is_none() || !radiates(&["open", "wave"]) {
        for other in initial
            .entries()
            .iter()
            .filter(|other| other.name != "from")
        {
            other.reject("cannot be given together with `from`, but as the water outside an `open` or `wave` boundary");
        }
    }
    let path = root.document.resolve(from.text()?);
    match path.exists() {
        true => Some(path),
        false => from.fail(format!(
            "there is no folder {}; run the earlier case first",
            path.display()
        )),
    }
}

/// The heights that the mesh file gives.
fn own_elevation(Domain { mesh, heights }: &Domain) -> Option<Field> {
    let (Heights::OfVertices(values) | Heights::OfElements(values)) = heights;
    let &first = values.first()?;
    let terrain = match heights {
        _ if values.iter().all(|&height| height == first) => return Some(first.into()),
        Heights::OfVertices(_) => Terrain::on_mesh(mesh.clone(), values.clone()),
        Heights::OfElements(_) => Terrain::on_elements(mesh.clone(), values.clone()),
    };
    let pixel = terrain.spacing();
    Some(Field::of_space(move |x, y| terrain.at(x, y)).with_pixel(pixel))
}
