//! The model's coordinate system, and the way into it from each input's.

use std::path::Path;

use shoal_geo::{Crs, Declaration, Shifts, Transform, degrees_warning, looks_like_degrees};
use shoal_mesh::Mesh;
use shoal_text::InputError;

use crate::document::{Document, Siting};
use crate::entry::Entry;
use crate::understood::Understood;

type Bounds = [[f64; 2]; 2];

/// A projection that changes lengths by more than this share is reported.
const NOTABLE_DISTORTION: f64 = 0.01;
/// The widest box that is taken for degrees on a hint alone, when the case has no `crs`.
const WIDEST_GUESS: f64 = 5.0;

/// Reads `crs`.
pub(crate) fn read(root: &Entry) {
    let Some(entry) = root.get("crs") else {
        return;
    };
    root.document.siting.borrow_mut().crs = entry.check(Crs::parse(entry.as_written())).and_then(|crs| match crs.foreign_unit() {
        Some(unit) => entry.fail(format!(
            "{crs} is in {unit}, but the model and its rasters are in metres; choose a system in metres, such as a UTM zone, and give this one as `crs` beside the files and points that are in it"
        )),
        None => Some(crs),
    });
}

fn contains([low, high]: Bounds, inner: Bounds) -> bool {
    (0..2).all(|k| {
        low[k] - (high[k] - low[k]) <= inner[0][k] && inner[1][k] <= high[k] + (high[k] - low[k])
    })
}

fn lies_with(a: Bounds, b: Bounds) -> bool {
    contains(a, b) || contains(b, a)
}

/// The system of what names none, if it plainly is not the model's. A file may be known by its looks.
fn guess(
    siting: &Siting,
    declared: &Declaration,
    bounds @ [low, high]: Bounds,
    is_file: bool,
) -> Option<Crs> {
    let is_near_mesh = siting
        .extent
        .is_some_and(|extent| lies_with(extent, bounds));
    let of_mesh = siting
        .source
        .as_ref()
        .filter(|(_, source)| lies_with(*source, bounds));
    let is_in_degrees = is_file
        && looks_like_degrees(bounds)
        && match &siting.crs {
            Some(crs) => crs.epsg().is_some() || declared.suggests_degrees,
            None => {
                siting.extent.is_none()
                    && declared.suggests_degrees
                    && (0..2).all(|k| high[k] - low[k] < WIDEST_GUESS)
            }
        };
    of_mesh
        .map(|(crs, _)| crs.clone())
        .or(is_in_degrees.then(Crs::wgs84))
        .filter(|_| !is_near_mesh && declared.plan_unit.is_none())
}

/// Where a case has no `crs`, the first input that has a system sets the model's.
fn choose(document: &Document, path: &Path, own: &Crs, bounds: Bounds) -> Option<Crs> {
    let (is_mesh, utm) = (
        document.siting.borrow().extent.is_none(),
        own.utm_around(bounds),
    );
    match own.foreign_unit() {
        None if !is_mesh || own.distortion(bounds) <= NOTABLE_DISTORTION => Some(own.clone()),
        Some(unit) if !is_mesh => {
            let example = utm
                .map(|utm| format!(", such as \"{utm}\","))
                .unwrap_or_default();
            document.warn(path, format!(
                "the coordinates are in {unit}, but are taken as metres, since the case has no `crs`; set it to a system in metres{example} and give the mesh in that"
            ));
            None
        }
        _ => utm,
    }
}

/// The way from an input within `bounds` into the model; none if it is there already. `entry` may give its `crs`.
pub(crate) fn transform(
    entry: &Entry,
    path: &Path,
    declared: &Declaration,
    bounds: Bounds,
) -> Option<Option<Transform>> {
    let (document, mut declared, given) = (entry.document, declared.clone(), entry.get("crs"));
    if !document.rules.converts
        || given
            .as_ref()
            .is_some_and(|given| given.as_text() == Some("none"))
    {
        return Some(None);
    }
    let mut is_guess = false;
    if let Some(given) = given {
        declared.crs = Some(Ok(given.check(Crs::parse(given.as_written()))?));
    } else if declared.crs.is_none() {
        declared.crs = guess(
            &document.siting.borrow(),
            &declared,
            bounds,
            path != document.path,
        )
        .map(Ok);
        is_guess = declared.crs.is_some();
    }
    let mut model = document.siting.borrow().crs.clone();
    match &declared.crs {
        Some(Ok(own)) if model.is_none() => model = choose(document, path, own, bounds),
        Some(Err(cause)) if model.is_some() || cause.to_lowercase().contains("feet") => {
            document.warn(path, format!("{cause}, so it is taken to be in the model's coordinates; give its `crs` beside its name"));
        }
        // A mesh warns of its own looks. A file that lies with the mesh is in its metres, as in a laboratory.
        None if document
            .siting
            .borrow()
            .extent
            .is_some_and(|extent| !looks_like_degrees(extent) && !lies_with(extent, bounds))
            && path != document.path
            && model.is_none() =>
        {
            degrees_warning(bounds).inspect(|warning| document.warn(path, warning));
        }
        _ => {}
    }
    let extent = document.siting.borrow().extent;
    let shifts = match document.rules.asks_register {
        true => Shifts::BestAt(extent.map(|[low, high]| [0, 1].map(|k| 0.5 * (low[k] + high[k])))),
        false => Shifts::Defined,
    };
    let transform = Transform::with_shifts(&declared, model.as_ref(), bounds, shifts);
    let transform = match path == document.path {
        true => entry.check(transform)?,
        false => entry.check(transform.map_err(|cause| InputError::new(path, cause)))?,
    };
    if let (None, Some(Ok(own)), Some(model)) = (&transform, &declared.crs, &model)
        && let Some(shift) =
            own.datum_shift(model, [0, 1].map(|k| 0.5 * (bounds[0][k] + bounds[1][k])))
    {
        let what = format!("positions in {own} are the same in {model}; {shift}");
        document.understand(Understood::new(&entry.key, path, what));
    }
    let mut siting = document.siting.borrow_mut();
    siting.crs = model;
    if let Some(transform) = &transform {
        let message = match transform.systems() {
            Some([own, model]) => {
                if siting.extent.is_none() {
                    siting.source = Some((own.clone(), bounds));
                }
                format!(
                    "positions {} {own}{} to {model}{}",
                    if is_guess { "taken to be in" } else { "in" },
                    own.foreign_unit()
                        .map_or(String::new(), |unit| format!(" ({unit})"))
                        + ", transformed",
                    transform
                        .datum_shift()
                        .map_or(String::new(), |shift| format!("; {shift}"))
                )
            }
            None => format!(
                "positions multiplied by {} to give metres",
                transform.to_model([1.0, 0.0])[0]
            ),
        };
        document.converted(
            path,
            message,
            &transform.to_model([0, 1].map(|k| 0.5 * (bounds[0][k] + bounds[1][k]))),
        );
    }
    Some(transform)
}

/// Some points of an input, in the model.
pub(crate) fn place(
    entry: &Entry,
    path: &Path,
    declared: &Declaration,
    points: &[[f64; 2]],
) -> Option<Vec<[f64; 2]>> {
    match transform(entry, path, declared, shoal_geo::bounds(points))? {
        Some(transform) if path == entry.document.path => {
            entry.check(transform.all_to_model(points))
        }
        Some(transform) => entry.check(
            transform
                .all_to_model(points)
                .map_err(|cause| InputError::new(path, cause)),
        ),
        None => Some(points.to_vec()),
    }
}

/// The same for points that are written in the case.
pub(crate) fn place_written(entry: &Entry, points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    place(entry, entry.document.path, &Declaration::default(), points)
}

/// The model's system, with a warning if it distorts the mesh.
pub(crate) fn conclude(document: &Document, mesh: &Mesh) -> Option<Crs> {
    let crs = document.siting.borrow().crs.clone()?;
    let distortion = crs.distortion(mesh.bounds());
    if distortion > NOTABLE_DISTORTION {
        let name = if crs.parameters().contains("+proj=merc +a=6378137")
            || crs.parameters().contains("+R=6378137")
        {
            " (Web Mercator)"
        } else {
            ""
        };
        let better = crs.utm_around(mesh.bounds()).filter(|utm| *utm != crs).map_or("a projection centred on the mesh, such as \"+proj=stere +lat_0=... +lon_0=... +datum=WGS84\"".to_owned(), |utm| format!("\"{utm}\""));
        document.warn(document.path, format!(
            "{crs}{name} distorts lengths by up to {:.1}% over the mesh, and so areas and volumes too; set `crs` to {better}, and give the mesh in that or with its own `crs`",
            100.0 * distortion
        ));
    }
    Some(crs)
}
