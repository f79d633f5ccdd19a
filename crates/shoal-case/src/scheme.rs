//! The `[scheme]` section.

use shoal::{Family, Quadrature, Scheme, Settings, Steps};

use crate::Overrides;
use crate::entry::Entry;

const MAX_DEGREE: usize = 4;
const DEFAULT_DEGREE: usize = 2;

fn choose<T: Copy>(entry: Option<Entry>, all: &[T], name: fn(T) -> &'static str) -> Option<T> {
    let choices: Vec<_> = all.iter().map(|&choice| (name(choice), choice)).collect();
    entry?.choice(&choices)
}

pub(crate) fn read(
    root: &Entry,
    overrides: &Overrides,
    adjust: &dyn Fn(&mut Settings),
) -> Settings {
    let section = root.section(
        "scheme",
        &["name", "degree", "nodes", "quadrature", "steps"],
    );
    let get = |name| section.as_ref()?.get(name);
    let scheme = choose(get("name"), Scheme::ALL, Scheme::name);
    let is_subgrid = overrides.scheme.or(scheme) == Some(Scheme::Subgrid);
    let degree = get("degree")
        .filter(|_| !is_subgrid)
        .and_then(|entry| entry.count(MAX_DEGREE));
    let mut settings = Settings::new(
        overrides.scheme.or(scheme).unwrap_or(Scheme::Shoreline),
        overrides.degree.or(degree).unwrap_or(DEFAULT_DEGREE),
    );
    let family = choose(get("nodes"), &Family::ALL, Family::name);
    settings.family = overrides.family.or(family);
    settings.quadrature = choose(get("quadrature"), Quadrature::ALL, Quadrature::name);
    settings.steps = choose(get("steps"), Steps::ALL, Steps::name).unwrap_or_default();
    adjust(&mut settings);
    if settings.scheme == Scheme::Subgrid {
        settings.degree = 0;
        for entry in ["degree", "nodes", "quadrature"]
            .into_iter()
            .filter_map(get)
        {
            entry.warn("is ignored: `subgrid` has one value in each cell");
        }
    }
    if let Err(fault) = settings.operators(2) {
        get("quadrature").as_ref().unwrap_or(root).fail::<()>(fault);
    }
    settings
}
