//! ADCIRC's `fort.14`: a title, counts, nodes with depths, elements, then open and land boundaries.

use std::path::Path;

use shoal_text::InputError;

use super::card::{Card, cards};
use super::plausible;
use crate::draft::{Draft, Lines};

/// Boundary types whose last node joins the first.
const ISLANDS: [u64; 3] = [1, 11, 21];
/// Boundary types that list the nodes on both sides of a levee.
const LEVEES: [u64; 5] = [4, 5, 24, 25, 64];
/// Boundary types with a crest along the outline.
const WEIRS: [u64; 3] = [3, 13, 23];

/// Boundary types with a given flow.
const RIVERS: [u64; 8] = [2, 12, 22, 32, 52, 102, 112, 122];

/// Whether the line under the title starts with two counts.
pub(super) fn has_counts(text: &str) -> bool {
    let mut below_title = cards(text, Path::new("")).filter(|card| card.line() > 1);
    below_title
        .next()
        .is_some_and(|mut card| card.node_numbers(2).is_ok())
}

pub(super) fn read(text: &str, path: &Path) -> Result<Draft, InputError> {
    let cards = cards(text, path).filter(|card| card.line() > 1);
    let mut reader = Reader {
        cards,
        path,
        bytes: text.len(),
        draft: Draft::default(),
    };
    reader.nodes_and_elements()?;
    for kind in ["open", "land"] {
        // Grids for other models often stop before the boundaries.
        if let Some(header) = reader.cards.next() {
            reader.boundaries(kind, header)?;
        }
    }
    // No shallow water is deeper than it is wide, so such a mesh is not in metres.
    let (places, depths): (Vec<_>, Vec<_>) = reader
        .draft
        .nodes
        .iter()
        .map(|&(_, [x, y, z])| ([x, y], -z))
        .unzip();
    let [low, high] = crate::bounds(&places);
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    reader.draft.declared.suggests_degrees = depths.iter().any(|&depth| depth > extent);
    Ok(reader.draft)
}

struct Reader<'a, I> {
    cards: I,
    path: &'a Path,
    bytes: usize,
    draft: Draft,
}

impl<'a, I: Iterator<Item = Card<'a>>> Reader<'a, I> {
    fn next(&mut self, what: &str) -> Result<Card<'a>, InputError> {
        let ended = || InputError::new(self.path, format!("ends before all its {what} are given"));
        self.cards.next().ok_or_else(ended)
    }

    fn count(&self, card: &mut Card, what: &str) -> Result<usize, InputError> {
        let count = card.whole(&format!("the number of {what}"))?;
        plausible(count, what, self.bytes).map_err(|cause| card.error(cause))
    }

    fn nodes_and_elements(&mut self) -> Result<(), InputError> {
        let mut header = self.next("counts")?;
        let (elements, nodes) = (
            self.count(&mut header, "elements")?,
            self.count(&mut header, "nodes")?,
        );
        for _ in 0..nodes {
            let (id, [x, y, depth]) = self.next("nodes")?.node()?;
            self.draft.nodes.push((id, [x, y, -depth]));
        }
        for _ in 0..elements {
            let mut card = self.next("elements")?;
            let id = card.whole("an element number")?;
            let sides = |word: &str| word.parse().ok().filter(|sides| (3..=4).contains(sides));
            let sides = card.parse("3 or 4 for the element's corners", sides)?;
            self.draft.add_cell(id, &card.node_numbers(sides)?, false);
        }
        Ok(())
    }

    fn boundaries(&mut self, kind: &str, mut header: Card) -> Result<(), InputError> {
        let what = format!("{kind} boundaries");
        let count = self.count(&mut header, &what)?;
        // The total of their nodes, which is often wrong and is not needed.
        self.cards.next();
        for number in 1..=count {
            let name = format!("{kind}_{number}");
            let mut header = self.next(&what)?;
            let nodes = self.count(&mut header, "boundary nodes")?;
            let code = header
                .whole("")
                .ok()
                .filter(|_| kind == "land")
                .unwrap_or(0);
            let mut paths = vec![Vec::new(); if LEVEES.contains(&code) { 2 } else { 1 }];
            for _ in 0..nodes {
                let mut card = self.next("boundary nodes")?;
                for path in &mut paths {
                    path.push(card.whole("a node number")?);
                }
            }
            if let [first, .., last] = paths[0][..]
                && first != last
                && ISLANDS.contains(&code)
            {
                paths[0].push(first);
            }
            if LEVEES.contains(&code) || WEIRS.contains(&code) {
                self.draft.warnings.push(format!(
                    "`{name}` is a weir (type {code}); flow over it is not modelled"
                ));
            }
            self.draft.lines.push(Lines {
                name,
                alias: Some(kind.to_owned()),
                paths,
                outline_only: false,
                is_river: RIVERS.contains(&code),
            });
        }
        Ok(())
    }
}
