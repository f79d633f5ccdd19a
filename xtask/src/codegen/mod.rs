//! Computes the operators and writes them into `shoal-operators`.
//!
//! All arithmetic is double-double, so each constant is rounded once and comes out the same on
//! every machine. Nothing here depends on the generated crate.

mod element;
mod emit;
mod identities;
mod line_rules;
mod low_order;
mod real;
mod rule;
mod shape;
mod symmetric;
mod triangle_rules;

use std::fs;
use std::path::Path;

use crate::Result;
use element::Element;
use shape::Shape;

const OUTPUT: &str = "crates/shoal-operators/src/generated";

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Write,
    Check,
}

pub fn run(mode: Mode) -> Result {
    let mut files = Vec::new();
    let mut modules = Vec::new();
    for shape in Shape::ALL {
        for degree in 1..=4 {
            let module = format!("{}_{degree}", shape.name());
            let element = Element::new(shape, degree);
            identities::check(&element).map_err(|broken| format!("{module}: {broken}"))?;
            files.push((format!("{module}.rs"), emit::element(&element)));
            modules.push(module);
        }
    }
    // In the order that rustfmt wants.
    modules.sort();
    files.push(("mod.rs".to_owned(), emit::module_list(&modules)));
    synchronise(&crate::root().join(OUTPUT), &files, mode)
}

/// Makes `folder` hold exactly `files`, or checks that it does.
fn synchronise(folder: &Path, files: &[(String, String)], mode: Mode) -> Result {
    let mut stale = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".rs") && !files.iter().any(|(wanted, _)| *wanted == name) {
            if mode == Mode::Write {
                fs::remove_file(folder.join(&name))?;
            }
            stale.push(name);
        }
    }
    for (name, text) in files {
        let path = folder.join(name);
        if fs::read_to_string(&path).is_ok_and(|old| old.replace("\r\n", "\n") == *text) {
            continue;
        }
        if mode == Mode::Write {
            fs::create_dir_all(folder)?;
            fs::write(&path, text).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        stale.push(name.clone());
    }
    let names = stale.join(", ");
    match mode {
        _ if stale.is_empty() => println!("{OUTPUT} is up to date"),
        Mode::Write => println!("updated in {OUTPUT}: {names}"),
        Mode::Check => Err(format!(
            "stale in {OUTPUT}: {names}; run `cargo xtask codegen`"
        ))?,
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn check_finds_missing_changed_and_stray_files_and_writes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let files = [("a.rs".to_owned(), "text\n".to_owned())];
        let run = |mode| synchronise(folder.path(), &files, mode).map_err(|e| e.to_string());
        assert!(run(Mode::Check).unwrap_err().contains("a.rs"));
        for name in ["a.rs", "stray.rs"] {
            fs::write(folder.path().join(name), "other").unwrap();
            assert!(run(Mode::Check).unwrap_err().contains(name));
            assert_eq!(fs::read(folder.path().join(name)).unwrap(), b"other");
            run(Mode::Write).unwrap();
            run(Mode::Check).unwrap();
        }
    }
}
