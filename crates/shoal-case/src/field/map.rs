//! A field over the plane, from one file or from tiles.

use std::collections::BTreeMap;
use std::sync::Arc;

use shoal::Field;
use shoal_geo::{Declaration, Shifts, Terrain, TerrainFile, Transform};
use shoal_mesh::{Locator, Mesh, Place};
use shoal_text::{InputError, quoted};

use super::quantity::Quantity;
use super::spec::FileSpec;
use crate::coordinates;
use crate::digest::Part;
use crate::document::Document;
use crate::entry::Entry;
use crate::understood::extremes;
use crate::units::Measure;

type Bounds = [[f64; 2]; 2];

/// A straight side bends in other coordinates, by no more than this share of its length.
const BEND: f64 = 0.05;

/// An open file, and where the mesh lies in it.
pub(super) struct Tile {
    pub file: TerrainFile,
    pub transform: Option<Transform>,
    /// The box around each element, in the file's coordinates.
    pub needed: Arc<[Bounds]>,
}

fn boxes(mesh: &Mesh, transform: Option<&Transform>, reach: f64) -> Arc<[Bounds]> {
    let to_file = |point| transform.map_or(point, |transform| transform.to_file(point));
    let around = |element: usize| {
        let corners = mesh.corners(element);
        // A void is filled from the data around it, which may lie beyond the mesh.
        let [low, high] = shoal_geo::bounds(&corners);
        let margin =
            reach + transform.map_or(0.0, |_| BEND * (high[0] - low[0]).max(high[1] - low[1]));
        let ([west, south], [east, north]) = (low.map(|x| x - margin), high.map(|x| x + margin));
        shoal_geo::bounds(
            &[[west, south], [east, south], [west, north], [east, north]].map(to_file),
        )
    };
    (0..mesh.element_count()).map(around).collect()
}

impl Tile {
    /// The tile `before` may have done the same work.
    pub fn new(
        spec: &FileSpec,
        file: TerrainFile,
        locator: &Locator,
        before: Option<&Self>,
    ) -> Option<Self> {
        let transform =
            coordinates::transform(spec.entry, file.path(), file.declared(), file.bounds())?;
        let needed = match before.filter(|before| before.transform == transform) {
            Some(before) => before.needed.clone(),
            None => boxes(
                locator.mesh(),
                transform.as_ref(),
                spec.reach()
                    .unwrap_or(0.0)
                    .max(spec.overhang().unwrap_or(0.0)),
            ),
        };
        Some(Self {
            file,
            transform,
            needed,
        })
    }

    /// What it holds, in words.
    pub fn describe(&self) -> String {
        let standard = self.file.standard_name().map(|name| format!(" ({name})"));
        let named = self
            .file
            .variable()
            .map(|name| format!("variable {}{}", quoted(name), standard.unwrap_or_default()));
        let system = match &self.file.declared().crs {
            Some(Ok(crs)) => format!(" on {crs}"),
            _ => String::new(),
        };
        named.unwrap_or("a map".to_owned()) + &system
    }

    /// From the axes of a vector's components to the model's.
    pub fn axes(&self, document: &Document) -> Option<Transform> {
        match self.file.is_by_compass() {
            true => {
                let (globe, siting) = ([[-180.0, -90.0], [180.0, 90.0]], document.siting.borrow());
                // No shift of a datum turns the compass.
                Transform::with_shifts(
                    &Declaration::of_system("EPSG:4326"),
                    siting.crs.as_ref(),
                    globe,
                    Shifts::Defined,
                )
                .ok()?
            }
            false => self
                .transform
                .clone()
                .filter(|transform| transform.systems().is_some()),
        }
    }

    /// Warns of a variable whose names say that it is not what is wanted.
    pub fn warn_of_names(&self, spec: &FileSpec) {
        let (name, standard) = (
            self.file.variable().unwrap_or_default(),
            self.file.standard_name().unwrap_or_default(),
        );
        let seems_deep = ["depth", "bath"]
            .iter()
            .any(|word| name.to_lowercase().contains(word));
        let doubt = match spec.quantity.measure {
            Measure::Height
                if seems_deep
                    && spec.entry.name != "surface"
                    && spec.scale.is_none()
                    && !self.file.declared().is_downward =>
            {
                "is taken as a height; if its values are positive downwards, set `scale = -1`, and otherwise `scale = 1`"
            }
            Measure::Pressure if standard == "surface_air_pressure" => {
                "is the pressure on the ground, which falls over hills; take that at sea level"
            }
            Measure::Speed if standard == "wind_speed" => {
                "is a speed, but is taken as one component"
            }
            _ => return,
        };
        spec.entry.document.warn(
            self.file.path(),
            format!("its variable {} {doubt}", quoted(name)),
        );
    }

    pub fn is_needed(&self) -> bool {
        let [low, high] = self.file.bounds();
        self.needed
            .iter()
            .any(|[from, to]| (0..2).all(|k| from[k] <= high[k] && low[k] <= to[k]))
    }
}

/// What is done to a map once it is in the model's coordinates and in SI.
#[derive(Clone)]
pub(super) struct Finish<C> {
    classes: Option<BTreeMap<i64, f64>>,
    reach: Option<f64>,
    overhang: Option<f64>,
    quantity: Quantity,
    convert: C,
}

pub(super) fn finish(spec: &FileSpec) -> Option<Finish<impl Fn(f64) -> f64 + Copy + use<>>> {
    let class = |entry: &Entry| {
        entry
            .name
            .parse()
            .ok()
            .or_else(|| entry.fail("a class is a whole number"))
            .zip(entry.number())
    };
    let classes = match spec.entry.get("classes") {
        Some(classes) => Some(classes.entries().iter().map(class).collect::<Option<_>>()?),
        None => None,
    };
    Some(Finish {
        classes,
        reach: spec.reach(),
        overhang: spec.overhang(),
        quantity: spec.quantity,
        convert: spec.conversion(),
    })
}

impl<C: Fn(f64) -> f64 + Copy + Send + Sync + 'static> Finish<C> {
    /// The field, checked over the mesh. `doubts` may explain a gap.
    pub fn field(
        &self,
        mut terrain: Terrain,
        locator: &Locator,
        doubts: &str,
    ) -> Result<Field, String> {
        if let Some(classes) = &self.classes {
            terrain = terrain.classified(classes, locator)?;
        }
        let overhang = self.overhang.filter(|_| terrain.has_grid());
        if let Some(reach) = self.reach.into_iter().chain(overhang).reduce(f64::max) {
            terrain = terrain
                .filled(reach, locator.mesh().bounds())
                .ok_or("holds scattered points, but `fill` needs a grid")?;
        }
        if let Some(gap) = terrain.find_gap(locator) {
            return Err(format!(
                "{gap}{doubts}; for a small gap in a grid, `fill = 5` bridges up to 5 m"
            ));
        }
        let (convert, pixel) = (self.convert, terrain.spacing());
        // Where the data themselves are not negative, the slope of their rim must not make them so,
        // nor must the round-off of packed values.
        let stays_positive = !self.quantity.may_be_negative && {
            let [a, b] = terrain.range().map(convert);
            a.min(b) >= -1e-4 * a.max(b)
        };
        let value = move |x, y| match convert(terrain.at(x, y)) {
            value if value < 0.0 && stays_positive => 0.0,
            value => value,
        };
        for &place @ [x, y] in locator.mesh().vertices() {
            if let Some(fault) = self.quantity.fault(value(x, y)) {
                return Err(format!("the value {fault} at {}", Place(place)));
            }
        }
        Ok(Field::of_space(value).with_pixel(pixel))
    }
}

/// If a file `is_sampled`, its values at the vertices join the fingerprint.
pub(super) fn read(
    spec: &FileSpec,
    tiles: Vec<Tile>,
    locator: &Locator,
    is_sampled: bool,
) -> Option<Field> {
    spec.refuse(&["steps", "totals", "shift"], "a map that has no times");
    let (document, mut layers, mut seen) = (spec.entry.document, Vec::new(), Vec::new());
    let path = match &tiles[..] {
        [only] => only.file.path().to_owned(),
        _ => document.resolve(spec.entry.get("file")?.as_text().unwrap_or("the tiles")),
    };
    let (mut doubts, declared) = (String::new(), tiles[0].file.declared().clone());
    let what = match tiles.len() {
        1 => tiles[0].describe(),
        count => format!("{count} tiles, the first with {}", tiles[0].describe()),
    };
    tiles[0].warn_of_names(spec);
    if matches!(spec.measure(), Measure::Height | Measure::Depth) {
        spec.warn_of_unit(&path, &declared);
    }
    for Tile {
        file,
        transform,
        needed,
    } in tiles
    {
        let own = file.path().to_owned();
        let factor = spec.factor(&own, file.declared())?;
        if seen.contains(&file.bounds()) {
            document.warn(
                &own,
                "covers the same box as a file before it, and lies on top of that",
            );
        }
        seen.push(file.bounds());
        let terrain = document.check(file.read(&needed))?;
        terrain
            .warnings()
            .iter()
            .for_each(|warning| document.warn(&own, warning));
        let mut siting = document.siting.borrow_mut();
        siting.raster_epsg = siting
            .raster_epsg
            .or(terrain.epsg().filter(|_| transform.is_none()));
        doubts = document.doubts_about(&own);
        layers.push(terrain.converted(transform, factor));
    }
    let field = finish(spec)?.field(Terrain::stacked(layers), locator, &doubts);
    let field = spec
        .entry
        .check(field.map_err(|cause| InputError::new(&path, cause)))?;
    for &[x, y] in locator.mesh().vertices().iter().filter(|_| is_sampled) {
        document.absorb_as(Part::Sample, &(field.at(x, y, 0.0) as f32).to_le_bytes());
    }
    let values = locator
        .mesh()
        .vertices()
        .iter()
        .map(|&[x, y]| field.at(x, y, 0.0));
    document.understand(spec.understood(&path, what, &declared, extremes(values)));
    Some(field)
}
