//! SMS's `.2dm`: one card a line, in any order.

use std::path::Path;

use shoal_text::{InputError, parse_number};

use super::card::{Card, cards};
use crate::draft::{Draft, Id, Lines};

pub(super) fn read(text: &str, path: &Path) -> Result<Draft, InputError> {
    let mut draft = Draft::default();
    let mut string = Vec::new();
    for mut card in cards(text, path) {
        // The nodes of a curved element run round it, so every second one is a corner.
        let (corners, stride) = match card
            .word()
            .unwrap_or_default()
            .to_ascii_uppercase()
            .as_str()
        {
            "E3T" => (3, 1),
            "E4Q" => (4, 1),
            "E6T" => (3, 2),
            "E8Q" | "E9Q" => (4, 2),
            "ND" => {
                draft.nodes.push(card.node()?);
                continue;
            }
            "NS" => {
                extend_string(card, &mut string, &mut draft.lines)?;
                continue;
            }
            _ => continue,
        };
        let id = card.whole("an element number")?;
        let corners: Vec<Id> = card
            .node_numbers(corners * stride)?
            .into_iter()
            .step_by(stride)
            .collect();
        draft.add_cell(id, &corners, stride > 1);
        // BASEMENT keeps the bed after the material.
        let height = card.word().and(card.word()).and_then(parse_number);
        draft
            .cell_heights
            .extend(height.filter(|height| height.abs() <= crate::MAX_COORDINATE));
    }
    if let some @ 1.. = draft.cell_heights.len()
        && some < draft.cells.len()
    {
        draft.cell_heights.clear();
        draft.warnings.push(format!(
            "only {some} of its {} elements have a height after their material, so none is read",
            draft.cells.len()
        ));
    }
    if !string.is_empty() {
        return Err(InputError::new(
            path,
            "the last node string does not end with a negative node",
        ));
    }
    Ok(draft)
}

/// A node string runs over several cards, up to a negative node. Its number and name may follow.
fn extend_string(
    mut card: Card,
    string: &mut Vec<Id>,
    strings: &mut Vec<Lines>,
) -> Result<(), InputError> {
    while !card.rest().is_empty() {
        let node: i64 = card.parse("a node number", |word| word.parse().ok())?;
        string.push(node.unsigned_abs());
        if node > 0 {
            continue;
        }
        let mut label = card.rest();
        let number = match card.whole("") {
            Ok(number) => {
                label = card.rest();
                number.to_string()
            }
            Err(_) => (strings.len() + 1).to_string(),
        };
        let (name, alias) = match label
            .split('#')
            .next()
            .unwrap_or_default()
            .trim()
            .trim_matches('"')
        {
            "" => (number, None),
            name => (name.to_owned(), Some(number)),
        };
        strings.push(Lines {
            name,
            alias,
            paths: vec![std::mem::take(string)],
            ..Lines::default()
        });
        break;
    }
    Ok(())
}
