//! Tests of the public interface.

mod agencies;
mod conventions;
mod damaged;
mod examples;
mod faults;
mod gis;
mod meaning;
mod model;
mod reading;
mod structures;
mod towns;
mod weather;

use std::fs;

use shoal_case::{Case, Overrides};

/// A mesh and an end time, to which tests add.
const BASE: &str = "end_time = 10\nmesh.rectangle = { x = [0, 4], y = [0, 2], cells = [4, 2] }\n";

/// Two triangles, with `all` round them, `inlet` on the left, `gate` between them, and heights of `x`.
const SQUARE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $PhysicalNames\n3\n1 1 \"all\"\n1 2 \"inlet\"\n1 3 \"gate\"\n$EndPhysicalNames\n\
    $Nodes\n4\n1 0 0 0\n2 1 0 1\n3 1 1 1\n4 0 1 0\n$EndNodes\n\
    $Elements\n8\n1 1 2 1 1 1 2\n2 1 2 1 1 2 3\n3 1 2 1 1 3 4\n4 1 2 1 1 4 1\n5 1 2 2 1 4 1\n6 1 2 3 1 1 3\n\
    7 2 2 9 1 1 2 3\n8 2 2 9 1 1 3 4\n$EndElements\n";

/// Loads a case from a folder that also holds `files`. Faults come as text, without the folder.
fn load_with(text: &str, files: &[(&str, &str)], overrides: &Overrides) -> Result<Case, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files.iter().chain(&[("case.toml", text)]) {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let prefix = folder.path().join("").display().to_string();
    Case::load(&folder.path().join("case.toml"), overrides)
        .map_err(|faults| faults.to_string().replace(&prefix, ""))
}

/// Loads a case as if it lay in the folder that `make.py` fills.
fn load_beside_data(text: &str) -> Result<Case, String> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/case.toml");
    Case::parse(text, path.as_ref(), &Overrides::default()).map_err(|faults| faults.to_string())
}

fn load(text: &str, files: &[(&str, &str)]) -> Result<Case, String> {
    load_with(text, files, &Overrides::default())
}
