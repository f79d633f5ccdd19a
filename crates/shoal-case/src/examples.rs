//! The commented cases that `shoal new` writes.

/// A runnable case and its input files.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Its name.
    pub name: &'static str,
    /// Each file's name and text; the case file comes first.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($name:literal: $($file:literal),+) => {
        Example { name: $name, files: &[$(($file, include_str!(concat!("../templates/", $file)))),+] }
    };
}

impl Example {
    /// Every example.
    pub const ALL: &[Self] = &[
        example!("dam-break": "dam-break.toml"),
        example!("island": "island.toml"),
        example!("river": "river.toml", "river-inflow.csv", "river-terrain.asc"),
        example!("hillside": "hillside.toml"),
        example!("catchment": "catchment.toml", "catchment-terrain.asc", "catchment-rain.csv"),
        example!("tide": "tide.toml"),
        example!("town": "town.toml"),
        example!("surge": "surge.toml", "surge-tide.csv"),
    ];

    /// What it shows, in one line: the case file's first comment.
    pub fn summary(&self) -> &'static str {
        self.files[0]
            .1
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
    }
}
