//! A whole case, put together from its sections.

use std::path::{Path, PathBuf};

use shoal::{Problem, Quadrature, Settings};
use shoal_geo::Crs;
use shoal_mesh::{Locator, Mesh};
use shoal_text::{Formula, InputError, decode, read_bytes};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::digest::{Digest, Part};
use crate::document::{Document, Faults, Input};
use crate::entry::Entry;
use crate::field::{Fields, Quantity};
use crate::polygon::Guides;
use crate::{
    Given, OutputPlan, Overrides, Rules, Understood, boundary, clock, coordinates, exact, gauges,
    mesh, output, physics, scheme, sources, structures,
};

const MAX_CASE_BYTES: u64 = 4 << 20;
const MAX_CONSTANTS: usize = 1000;
const DEFAULT_GRAVITY: f64 = 9.81;

const KEYS: [&str; 18] = [
    "title",
    "gravity",
    "density",
    "end_time",
    "start",
    "timezone",
    "day_first",
    "crs",
    "constants",
    "mesh",
    "bed",
    "initial",
    "boundary",
    "sources",
    "structures",
    "scheme",
    "exact",
    "output",
];

/// A case file, read and checked.
#[derive(Clone)]
#[non_exhaustive]
pub struct Case {
    /// The title, or else the file's name without its extension.
    pub name: String,
    /// What to solve.
    pub problem: Problem,
    /// How to solve it.
    pub settings: Settings,
    /// When to stop.
    pub end_time: f64,
    /// What to write.
    pub output: OutputPlan,
    /// What the user should know, though it does not stop a run.
    pub warnings: Vec<String>,
    /// A hash of every value and input file, but for the end time, so that a run can be extended.
    pub fingerprint: u64,
    /// The EPSG code of the projection, if the case or its GeoTIFFs give one.
    pub epsg: Option<u16>,
    /// The lines across which the discharge is recorded, by name.
    pub sections: Vec<(String, Vec<[f64; 2]>)>,
    /// Measured `[time, surface]` by the name of a gauge, rising in time.
    pub observed: Vec<(String, Vec<[f64; 2]>)>,
    /// Whether the fields are wanted in NetCDF too.
    pub netcdf: bool,
    /// The model's coordinate system, if it or its files give one.
    pub crs: Option<Crs>,
    /// The date of time 0, in seconds since 1970 began, if it or its files give one.
    pub start: Option<f64>,
    /// The time at which the first of its series runs out, and that file. It is not before the end time.
    pub data_end: Option<(f64, PathBuf)>,
    /// What was done to bring its files into the model's units, coordinates and clock.
    pub conversions: Vec<String>,
    /// The case file's path and text.
    pub source: (PathBuf, String),
    /// The results of the run that `initial.from` names. `problem` does not start from them until
    /// `shoal_output::load_earlier_run` has read them, as its `Run` does.
    pub earlier_run: Option<PathBuf>,
    /// The files that it names.
    pub inputs: Vec<Input>,
    /// What was understood of each.
    pub understood: Vec<Understood>,
    #[doc(hidden)]
    pub digest: Digest,
    #[doc(hidden)]
    pub text: CaseText,
}

/// All that a case was read from, but for its other files.
#[doc(hidden)]
#[derive(Clone)]
pub struct CaseText {
    pub path: PathBuf,
    pub text: String,
    overrides: Overrides,
    settings: Settings,
    given: Vec<Given>,
}

impl CaseText {
    /// Reads it again by other rules.
    pub fn read(&self, rules: Rules) -> Result<Case, Faults> {
        let adjust = |own: &mut Settings| own.clone_from(&self.settings);
        parse(
            &self.text,
            &self.path,
            &self.overrides,
            &adjust,
            &self.given,
            rules,
        )
    }
}

impl Case {
    /// Reads a case file and the files that it names.
    pub fn load(path: &Path, overrides: &Overrides) -> Result<Self, Faults> {
        Self::load_adjusted(path, overrides, &|_| {})
    }

    /// As [`Case::load`], but `adjust` has the last word on the settings.
    pub fn load_adjusted(
        path: &Path,
        overrides: &Overrides,
        adjust: &dyn Fn(&mut Settings),
    ) -> Result<Self, Faults> {
        let bytes = read_bytes(path, MAX_CASE_BYTES)?;
        parse(
            &decode(&bytes, path)?,
            path,
            overrides,
            adjust,
            &[],
            Rules::default(),
        )
    }

    /// The same for a run that is to be resumed, which may have begun before its files were refused.
    #[doc(hidden)]
    pub fn load_to_resume(
        path: &Path,
        overrides: &Overrides,
        adjust: &dyn Fn(&mut Settings),
    ) -> Result<Self, Faults> {
        let bytes = read_bytes(path, MAX_CASE_BYTES)?;
        let text = decode(&bytes, path)?;
        let read = |rules| parse(&text, path, overrides, adjust, &[], rules);
        read(Rules::default()).or_else(|faults| {
            let mut case = read(Rules::lenient()).map_err(|_| faults.clone())?;
            case.warnings.extend(
                faults
                    .list()
                    .iter()
                    .map(|fault| format!("a new run would be refused: {fault}")),
            );
            Ok(case)
        })
    }

    /// Reads a case file's text. Other files are looked for beside `path`.
    pub fn parse(text: &str, path: &Path, overrides: &Overrides) -> Result<Self, Faults> {
        Self::parse_with(text, path, overrides, &|_| {}, &[])
    }

    /// The same with `adjust`, as in [`Case::load_adjusted`], and with fields from the caller.
    pub fn parse_with(
        text: &str,
        path: &Path,
        overrides: &Overrides,
        adjust: &dyn Fn(&mut Settings),
        given: &[Given],
    ) -> Result<Self, Faults> {
        parse(text, path, overrides, adjust, given, Rules::default())
    }
}

fn parse(
    text: &str,
    path: &Path,
    overrides: &Overrides,
    adjust: &dyn Fn(&mut Settings),
    given: &[Given],
    rules: Rules,
) -> Result<Case, Faults> {
    let table = DeTable::parse(text).map_err(|error| syntax_fault(&error, text, path))?;
    let value = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    let read_from = |start| {
        let document = Document::new(path, text, given, rules);
        document.clock.borrow_mut().start = start;
        let case = read(&Entry::root(&document, &value), overrides, adjust);
        (document, case)
    };
    let (mut document, mut case) = read_from(None);
    // Without `start`, time 0 is the earliest date in any file, which is known only now.
    if let Some(start) = document.clock.take().found_start {
        (document, case) = read_from(Some(start));
    }
    document.conclude(case)
}

fn syntax_fault(error: &toml::de::Error, text: &str, path: &Path) -> InputError {
    let offset = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let line = text[..offset]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .to_owned()
        + text[offset..].lines().next().unwrap_or_default();
    let advice = match line {
        _ if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
        _ if line.contains('\\') => "; write paths with `/`, or in single quotes",
        _ => "",
    };
    let message = format!(
        "not valid TOML in {}: {}{advice}",
        shoal_text::quoted(line.trim()),
        error.message()
    );
    InputError::new(path, message).at_offset(text, offset)
}

/// Reads every section, even after a fault, so that all faults are found in one go.
fn read(root: &Entry, overrides: &Overrides, adjust: &dyn Fn(&mut Settings)) -> Option<Case> {
    let document = root.document;
    root.allow(&KEYS).absorb();
    let gravity = root
        .get("gravity")
        .and_then(|entry| entry.positive())
        .unwrap_or(DEFAULT_GRAVITY);
    clock::read(root);
    coordinates::read(root);
    let end_time = end_time(root, overrides);
    let settings = scheme::read(root, overrides, adjust);
    let boundaries = root
        .get("boundary")
        .map(|section| section.entries())
        .unwrap_or_default();
    let constants = constants(root, gravity);
    let terrain = |mesh: &Mesh| match root.get("bed").and_then(|bed| bed.get("elevation")) {
        Some(entry) => Fields::new(constants.clone(), Some(&Locator::new(mesh)), &settings, 0.0)
            .read(&entry, Quantity::GROUND),
        None => Some(0.0.into()),
    };
    let footprint = |outline: &Entry, size| {
        let given = root.get("bed").and_then(|bed| bed.get("elevation"));
        let beneath = std::iter::successors(given, |entry| entry.get("value")).last();
        match beneath.filter(Entry::names_file) {
            Some(entry) => {
                Fields::new(constants.clone(), None, &settings, 0.0).footprint(&entry, size)
            }
            None => outline.fail("needs `bed.elevation` to be a file, whose edge it follows"),
        }
    };
    let guides = Guides {
        footprint: &footprint,
        lines: structures::lines(root),
        terrain: &terrain,
    };
    let domain = root
        .require("mesh")
        .and_then(|section| mesh::read(&section, &boundaries, &guides, overrides.cells));

    let locator = domain.as_ref().map(|domain| Locator::new(&domain.mesh));
    let fields = Fields::new(
        constants,
        locator.as_ref(),
        &settings,
        end_time.unwrap_or(0.0),
    );
    // Without a mesh, the other sections are still read for their faults.
    let stand_in = || Mesh::interval([0.0, 1.0], 1).ok();
    let problem = Problem::new(
        domain
            .as_ref()
            .map(|domain| domain.mesh.clone())
            .or_else(stand_in)?,
    )
    .gravity(gravity);
    let problem = physics::read(root, &fields, domain.as_ref(), problem);
    let earlier_run = physics::earlier_run(root);
    let problem = sources::read(root, &fields, problem);
    let problem = structures::read(root, &fields, problem);
    let problem = exact::read(root, &fields, problem);
    let problem = boundary::read(&boundaries, &fields, problem);
    let (output, epsg) = output::read(root, locator.as_ref(), end_time.unwrap_or(0.0));
    let sections = output::sections(root, locator.as_ref());
    clock::settle(document);
    let observed = gauges::observed(root, &fields, &output.gauges);
    clock::check(root);
    let title = root
        .get("title")
        .and_then(|entry| entry.text())
        .map(str::to_owned);

    let Settings { scheme, degree, .. } = settings;
    let mesh = locator.as_ref()?.mesh();
    let (elements, crs) = (mesh.element_count(), coordinates::conclude(document, mesh));
    let raster_epsg = document
        .siting
        .borrow()
        .raster_epsg
        .filter(|_| root.get("crs").is_none());
    let start = document.clock.borrow().start;
    // A run resumes on the quadrature of its checkpoint, so that is no part of the fingerprint.
    let mut plain = settings.clone();
    plain.quadrature = Some(Quadrature::Paper);
    let family = plain.chosen_family().name();
    let method = format!("{scheme} {degree} {family} {elements}");
    document.absorb_as(Part::None, method.as_bytes());
    let mut hashes = document.hashes.take();
    if let Some(cells) = overrides.cells {
        hashes.add_file("--cells", cells as u32);
    }
    Some(Case {
        name: title.unwrap_or_else(|| {
            document
                .path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        }),
        problem,
        end_time: end_time?,
        output,
        warnings: document.take_warnings(),
        fingerprint: hashes.fingerprint,
        sections,
        observed,
        netcdf: output::netcdf(root, mesh).unwrap_or(false),
        epsg: epsg.or(crs.as_ref().and_then(Crs::epsg)).or(raster_epsg),
        crs,
        start,
        data_end: document.clock.borrow().data_end.clone(),
        conversions: document.conversions.take(),
        source: (document.path.to_owned(), document.text.to_owned()),
        earlier_run,
        inputs: document.inputs.take(),
        understood: document.take_understood(start),
        digest: hashes.digest(),
        text: CaseText {
            path: document.path.to_owned(),
            text: document.text.to_owned(),
            overrides: overrides.clone(),
            settings: settings.clone(),
            given: document.given.to_vec(),
        },
        settings,
    })
}

fn end_time(root: &Entry, overrides: &Overrides) -> Option<f64> {
    let Some(time) = overrides.end_time else {
        return root.require("end_time")?.positive();
    };
    if time >= 0.0 && time.is_finite() {
        Some(time)
    } else {
        root.fail(format!("cannot be run to a time of {time}"))
    }
}

/// `g`, then the user's constants, each of which may use those above it.
fn constants(root: &Entry, gravity: f64) -> Vec<(String, f64)> {
    let mut constants = vec![("g".to_owned(), gravity)];
    for entry in root.get("constants").iter().flat_map(Entry::entries) {
        if constants.len() > MAX_CONSTANTS {
            entry.reject(format!("is over the limit of {MAX_CONSTANTS} constants"));
            break;
        }
        if entry.name == "g" || !Formula::is_free_name(entry.name) {
            entry.reject(
                "this name is taken, or is not a letter followed by letters, digits and `_`",
            );
            continue;
        }
        let value = crate::field::constant(&entry, &constants);
        // After a fault any value will do; it keeps formulas from reporting the name as unknown.
        constants.push((entry.name.to_owned(), value.unwrap_or(1.0)));
    }
    constants
}
