//! Fields: numbers, formulas and files, checked over the mesh and the length of the run.

mod file;
mod footprint;
mod given;
mod harmonics;
mod map;
mod movie;
mod probe;
mod quantity;
mod regions;
mod series;
mod span;
mod spec;
mod tabular;
mod totals;
mod wind;

use shoal::{Field, Operators, Settings};
use shoal_geo::Footprint;
use shoal_mesh::{Locator, Place};
use shoal_text::Formula;

use crate::entry::Entry;
use crate::units::Measure;
use file::Reading;
pub(crate) use probe::boundary_faces;
pub(crate) use quantity::Quantity;
use quantity::Time;
use spec::FileSpec;

/// Reads the fields of one case.
pub(crate) struct Fields<'a> {
    constants: Vec<(String, f64)>,
    /// `None` if the mesh is at fault.
    pub locator: Option<&'a Locator<'a>>,
    operators: Option<&'static Operators>,
    end_time: f64,
}

impl<'a> Fields<'a> {
    pub(crate) fn new(
        constants: Vec<(String, f64)>,
        locator: Option<&'a Locator<'a>>,
        settings: &Settings,
        end_time: f64,
    ) -> Self {
        let operators =
            locator.and_then(|locator| settings.operators(locator.mesh().dimension()).ok());
        Self {
            constants,
            locator,
            operators,
            end_time,
        }
    }

    pub(crate) fn constant(&self, entry: &Entry) -> Option<f64> {
        constant(entry, &self.constants)
    }

    pub(crate) fn formula(&self, entry: &Entry) -> Option<Formula> {
        formula(entry, &self.constants)
    }

    fn everywhere(&self) -> Vec<[f64; 2]> {
        let mesh = self.locator.map(Locator::mesh).zip(self.operators);
        mesh.map(|(mesh, operators)| probe::everywhere(mesh, operators))
            .unwrap_or_default()
    }

    /// A field over the whole mesh.
    pub(crate) fn read(&self, entry: &Entry, quantity: Quantity) -> Option<Field> {
        self.field(entry, quantity, &|| self.everywhere())
    }

    /// The same under a key of a section, if both are there.
    pub(crate) fn optional(
        &self,
        section: &Option<Entry>,
        name: &str,
        quantity: Quantity,
    ) -> Option<Field> {
        self.read(&section.as_ref()?.get(name)?, quantity)
    }

    pub(crate) fn or_zero(&self, section: &Option<Entry>, name: &str, quantity: Quantity) -> Field {
        self.optional(section, name, quantity)
            .unwrap_or(Field::from(0.0))
    }

    pub(crate) fn velocity(&self, section: &Option<Entry>, quantity: Quantity) -> [Field; 2] {
        ["u", "v"].map(|name| self.or_zero(section, name, quantity.of(Measure::Speed)))
    }

    fn spec<'b>(&self, entry: &'b Entry<'b>, quantity: Quantity) -> FileSpec<'b> {
        FileSpec::new(entry, quantity, self.end_time, &|entry| {
            self.constant(entry)
        })
    }

    /// `{ u, v }`, or one file that holds both. A grid's components are turned to the model's axes.
    pub(crate) fn wind(&self, wind: &Entry) -> Option<[Field; 2]> {
        let quantity = Quantity::FORCING.of(Measure::Speed);
        wind::read(wind, &|entry, names| match entry.names_file() {
            true => file::read(
                &self.spec(entry, quantity).usually_named(names),
                self.locator,
            ),
            false => self.read(entry, quantity).map(Reading::Field),
        })
    }

    /// `[time, surface]` as measured, rising in time, without the rows that have no reading.
    pub(crate) fn observed(&self, entry: &Entry) -> Option<Vec<[f64; 2]>> {
        if !entry.is_table() {
            return entry.expected("{ file = ... }");
        }
        tabular::observed(&self.spec(entry, Quantity::FORCING))
    }

    /// A `depth` or a `surface`, and whether it is the surface.
    pub(crate) fn water(&self, entry: &Entry, quantity: Quantity) -> Option<(Field, bool)> {
        match entry.name {
            "surface" => Some((self.read(entry, quantity)?, true)),
            _ => Some((
                self.read(entry, quantity.of(Measure::Depth).non_negative())?,
                false,
            )),
        }
    }

    /// A place on the mesh at which a field starts above `limit`, with its value there.
    pub(crate) fn first_above(&self, field: &Field, limit: f64) -> Option<(f64, Place)> {
        let mut values = self
            .everywhere()
            .into_iter()
            .map(|[x, y]| (field.at(x, y, 0.0), Place([x, y])));
        values.find(|(value, _)| *value > limit)
    }

    /// A place on the mesh at which `test(x, y, t)` holds at one of a few times of the run.
    pub(crate) fn first_where(&self, test: impl Fn(f64, f64, f64) -> bool) -> Option<Place> {
        let times = || (0..=7).map(|k| self.end_time * f64::from(k) / 7.0);
        self.everywhere()
            .into_iter()
            .find(|&[x, y]| times().any(|t| test(x, y, t)))
            .map(Place)
    }

    /// Where the files of a field have data, for triangles of this size.
    pub(crate) fn footprint(&self, entry: &Entry, size: f64) -> Option<Footprint> {
        footprint::read(&self.spec(entry, Quantity::GROUND), size)
    }

    /// A field on the boundary faces whose names `applies_to` accepts.
    pub(crate) fn read_on_boundary(
        &self,
        entry: &Entry,
        quantity: Quantity,
        applies_to: &dyn Fn(Option<&str>) -> bool,
    ) -> Option<Field> {
        let mesh = self.locator.map(Locator::mesh).zip(self.operators);
        self.field(entry, quantity, &|| {
            mesh.map(|(mesh, operators)| probe::on_boundary(mesh, operators, applies_to))
                .unwrap_or_default()
        })
    }

    fn field(
        &self,
        entry: &Entry,
        quantity: Quantity,
        places: &dyn Fn() -> Vec<[f64; 2]>,
    ) -> Option<Field> {
        debug_assert!(crate::Given::fits(&entry.key), "list `{}` there", entry.key);
        if entry.get("value").or(entry.get("regions")).is_some() {
            return regions::read(entry, quantity, places, &|entry, quantity, places| {
                self.field(entry, quantity, places)
            });
        }
        if let Some(index) = entry
            .get("given")
            .filter(|_| !entry.document.given.is_empty())
        {
            return given::read(
                entry,
                &index,
                quantity,
                self.locator.map(Locator::mesh).zip(self.operators)?,
            );
        }
        if entry.get("harmonics").is_some() {
            return match quantity.time {
                Time::Freely => harmonics::read(entry, quantity, &|entry| self.constant(entry)),
                _ => entry.fail("cannot depend on time, so it takes no harmonics"),
            };
        }
        if entry.is_table() {
            return file::read(&self.spec(entry, quantity), self.locator).map(Reading::into_field);
        }
        if entry.as_text().is_none() {
            let value = entry.as_number().map_or_else(
                || entry.expected("a number, a formula in quotes or { file = ... }"),
                |_| entry.number(),
            )?;
            return match quantity.fault(value) {
                Some(fault) => entry.fail(fault),
                None => Some(quantity.rounded(value).into()),
            };
        }
        let formula = formula(entry, &self.constants)?;
        if formula.uses_time() && quantity.time == Time::Never {
            return entry.fail("cannot depend on `t`");
        }
        if formula.uses_space() && !quantity.has_place {
            return entry.fail("is a total, so it cannot depend on `x` or `y`");
        }
        let in_time = formula.uses_time() && quantity.time != Time::AtStart;
        let places = if formula.uses_space() {
            places()
        } else {
            vec![[0.0; 2]]
        };
        let times = in_time.then_some(match quantity.time {
            Time::AtEnd => [self.end_time; 2],
            _ => [0.0, self.end_time],
        });
        entry.check(probe::check(&formula, &places, times, quantity))?;
        let in_space = formula.uses_space();
        let at = move |x, y, t| quantity.rounded(formula.at(x, y, t));
        Some(match (in_space, in_time) {
            (false, false) => at(0.0, 0.0, 0.0).into(),
            (true, false) => Field::of_space(move |x, y| at(x, y, 0.0)),
            (false, true) => Field::of_time(move |t| at(0.0, 0.0, t)),
            (true, true) => Field::of_space_time(at),
        })
    }
}

fn formula(entry: &Entry, constants: &[(String, f64)]) -> Option<Formula> {
    let text = entry.text()?;
    Formula::with_constants(text, constants).map_or_else(
        |error| match text
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_lowercase())
            .as_deref()
        {
            Some("asc" | "tif" | "tiff" | "xyz" | "csv" | "txt" | "dat" | "nc" | "rdb") => {
                entry.fail("text is read as a formula; for a file, write { file = \"...\" }")
            }
            _ => entry.fail_in_text(error.offset(), error),
        },
        Some,
    )
}

/// A number, or a formula in constants alone.
pub(crate) fn constant(entry: &Entry, constants: &[(String, f64)]) -> Option<f64> {
    if entry.as_text().is_none() {
        return entry.number();
    }
    let formula = formula(entry, constants)?;
    if formula.uses_space() || formula.uses_time() {
        return entry.fail("cannot depend on `x`, `y` or `t`");
    }
    match formula.at(0.0, 0.0, 0.0) {
        value if value.is_finite() => Some(value),
        value => entry.fail(format!("is not finite ({value})")),
    }
}
