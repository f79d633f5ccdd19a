//! The docs point at things that exist, and the tutorial does what it says.

use std::fs;
use std::path::{Path, PathBuf};

use crate::folder::Folder;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(root().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

#[test]
fn the_code_map_names_every_crate_and_no_missing_file() {
    let map = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    for folder in entries("crates") {
        let name = format!("`crates/{}`", folder.file_name().unwrap().display());
        assert!(map.contains(&name), "{name} is not in the code map");
    }
    for path in map
        .split('`')
        .filter(|text| text.starts_with("crates/") || text.starts_with("tests/"))
    {
        assert!(root().join(path).exists(), "{path} does not exist");
    }
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let pages = entries("docs").filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    for page in pages.chain([root().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{}: {link}", page.display());
            let slug = |heading: &str| {
                let title = heading
                    .trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-");
                title.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
            };
            let has_anchor = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(
                anchor.is_empty() || has_anchor(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn the_tutorials_catchment_has_the_peaks_that_it_gives() {
    let tutorial = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let mut sections = tutorial.split("\n## ");
    let study = sections.find(|text| text.starts_with("6. ")).unwrap();
    let folder = Folder::new();
    for command in study.lines().filter_map(|line| line.strip_prefix("shoal ")) {
        folder.succeeds(command);
    }
    let case = folder.read("catchment.toml");
    folder
        .write("finer.toml", case.replace("size = 60", "size = 30"))
        .succeeds("run finer.toml");
    for (name, words) in [("catchment", "peaks at"), ("finer", "becomes")] {
        let flows = folder.read(&format!("{name}-output/flows.csv"));
        let outflows = flows.lines().filter_map(|row| row.split_once(",outlet,"));
        let peak = outflows.fold(0.0, |most, (_, q)| {
            f64::max(most, -q.parse::<f64>().unwrap())
        });
        assert!(study.contains(&format!("{words} {peak:.1} m³/s")), "{peak}");
    }
}

#[test]
fn the_readmes_program_is_the_one_that_rustdoc_runs() {
    let read = |path| {
        fs::read_to_string(root().join(path))
            .unwrap()
            .replace('\r', "")
    };
    let (readme, tour) = (read("README.md"), read("crates/shoal/src/lib.rs"));
    let program = readme
        .split("```rust\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    assert!(
        tour.replace("//! ", "")
            .replace("//!", "")
            .contains(program)
    );
}
