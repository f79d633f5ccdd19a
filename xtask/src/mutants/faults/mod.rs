//! The faults: slips that someone coding the method could make. Each replaces one expression.

mod boundaries;
mod branches;
mod hooks;
mod limiter;
mod local_steps;
mod method;
mod sources;
mod structures;
mod subgrid;

use crate::Result;

pub struct Fault {
    pub name: &'static str,
    /// The study to try first, to save time; the rest follow if it passes.
    pub study: &'static str,
    pub description: &'static str,
    /// Relative to `crates/`.
    pub file: &'static str,
    /// An expression that occurs once in the file.
    pub sound: &'static str,
    pub faulty: &'static str,
}

pub const fn fault(
    name: &'static str,
    study: &'static str,
    description: &'static str,
    file: &'static str,
    sound: &'static str,
    faulty: &'static str,
) -> Fault {
    Fault {
        name,
        study,
        description,
        file,
        sound,
        faulty,
    }
}

pub fn all() -> Vec<&'static Fault> {
    [
        method::FAULTS,
        limiter::FAULTS,
        local_steps::FAULTS,
        hooks::FAULTS,
        boundaries::FAULTS,
        sources::FAULTS,
        branches::FAULTS,
        structures::FAULTS,
        subgrid::FAULTS,
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The environment variable that holds the index of the fault to switch on.
pub const VARIABLE: &str = "SHOAL_FAULT";

/// The file that gains the switch, as every crate with a fault depends on it.
const SWITCH_FILE: &str = "shoal-operators/src/lib.rs";

/// The text of `file` with each of its faults behind a switch, so that one build serves for all.
pub fn plant(faults: &[&Fault], file: &str, text: &str) -> Result<String> {
    let mut text = text.replace("\r\n", "\n");
    let mut places = Vec::new();
    for (index, &fault @ Fault { name, sound, .. }) in faults
        .iter()
        .enumerate()
        .filter(|(_, fault)| fault.file == file)
    {
        match text.match_indices(sound).collect::<Vec<_>>()[..] {
            [(start, _)] => places.push((start..start + sound.len(), index, fault)),
            ref found => {
                return Err(format!(
                    "{name}: {file} has `{sound}` {} times, not once",
                    found.len()
                )
                .into());
            }
        }
    }
    places.sort_by_key(|place| place.0.start);
    if let Some(pair) = places
        .windows(2)
        .find(|pair| pair[0].0.end > pair[1].0.start)
    {
        return Err(format!("{} and {} overlap", pair[0].2.name, pair[1].2.name).into());
    }
    for (range, index, Fault { sound, faulty, .. }) in places.into_iter().rev() {
        text.replace_range(
            range,
            &format!("(if *shoal_operators::FAULT == {index} {{ {faulty} }} else {{ {sound} }})"),
        );
    }
    if file == SWITCH_FILE {
        text += &format!(
            "pub static FAULT: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| \
             std::env::var({VARIABLE:?}).map_or(usize::MAX, |index| index.parse().unwrap()));"
        );
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fault_still_fits_the_source() {
        for fault in all() {
            let text = std::fs::read_to_string(crate::root().join("crates").join(fault.file));
            plant(&all(), fault.file, &text.unwrap()).unwrap();
        }
    }

    #[test]
    fn faults_have_names_of_their_own() {
        let names: std::collections::BTreeSet<_> = all().iter().map(|fault| fault.name).collect();
        assert_eq!(names.len(), all().len());
    }
}
