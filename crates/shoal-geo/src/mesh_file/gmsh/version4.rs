//! The sections of Gmsh's format 4.1.

use shoal_text::InputError;

use super::Reader;
use super::cursor::Cursor;

/// Every line is stored once for each of its groups.
const MAX_GROUPS_OF_A_CURVE: usize = 64;

fn tags(cursor: &mut Cursor) -> Result<Vec<i32>, InputError> {
    (0..cursor.count("tags")?)
        .map(|_| cursor.int("a tag"))
        .collect()
}

pub(super) fn entities(reader: &mut Reader) -> Result<(), InputError> {
    entity_lists(reader, false)
}

/// The pieces into which partitioning has cut the entities. The mesh is read whole all the same.
pub(super) fn partitioned_entities(reader: &mut Reader) -> Result<(), InputError> {
    reader.cursor.size("the number of partitions")?;
    for _ in 0..2 * reader.cursor.count("ghost entities")? {
        reader.cursor.int("a tag")?;
    }
    entity_lists(reader, true)
}

fn entity_lists(
    Reader { cursor, content }: &mut Reader,
    are_pieces: bool,
) -> Result<(), InputError> {
    let counts = ["points", "curves", "surfaces", "volumes"].map(|what| cursor.count(what));
    for (dimension, count) in counts.into_iter().enumerate() {
        for _ in 0..count? {
            let entity = cursor.int("an entity's tag")?;
            let mut parent_dimension = dimension as i32;
            if are_pieces {
                parent_dimension = cursor.int("a dimension")?;
                let parent = cursor.int("its parent's tag")?;
                if dimension == 1 {
                    content
                        .whole_curves
                        .insert(entity, if parent_dimension == 1 { parent } else { 0 });
                }
                // The partitions that it lies in.
                tags(cursor)?;
            }
            cursor.skip_reals(if dimension == 0 { 3 } else { 6 })?;
            let physical = tags(cursor)?;
            // A curve between two partitions has its surface's tags, and is no boundary.
            if dimension == 1 && parent_dimension == 1 {
                if physical.len() > MAX_GROUPS_OF_A_CURVE {
                    return Err(cursor.error(format!(
                        "a curve is over the limit of {MAX_GROUPS_OF_A_CURVE} groups"
                    )));
                }
                content.curve_tags.insert(entity, physical);
            }
            if dimension > 0 {
                // The entities that bound this one.
                tags(cursor)?;
            }
        }
    }
    Ok(())
}

/// Reads the header of the nodes or the elements, and returns the number of blocks.
fn block_count(cursor: &mut Cursor, what: &str) -> Result<usize, InputError> {
    let blocks = cursor.count("blocks")?;
    cursor.count(what)?;
    cursor.size("the lowest number")?;
    cursor.size("the highest number")?;
    Ok(blocks)
}

pub(super) fn nodes(Reader { cursor, content }: &mut Reader) -> Result<(), InputError> {
    let nodes = &mut content.draft.nodes;
    for _ in 0..block_count(cursor, "nodes")? {
        let dimension = cursor.int("a dimension")?.clamp(0, 3) as usize;
        cursor.int("an entity's tag")?;
        let parameters = if cursor.int("0 or 1 for parametric")? == 0 {
            0
        } else {
            dimension
        };
        let first = nodes.len();
        for _ in 0..cursor.count("nodes")? {
            nodes.push((cursor.size("a node number")?, [0.0; 3]));
        }
        for (_, position) in &mut nodes[first..] {
            *position = cursor.point()?;
            cursor.skip_reals(parameters)?;
        }
    }
    Ok(())
}

pub(super) fn elements(reader: &mut Reader) -> Result<(), InputError> {
    for _ in 0..block_count(&mut reader.cursor, "elements")? {
        reader.cursor.int("a dimension")?;
        let entity = reader.cursor.int("an entity's tag")?;
        let shape = reader.shape()?;
        let tags = reader
            .content
            .curve_tags
            .get(&entity)
            .cloned()
            .unwrap_or_default();
        for _ in 0..reader.cursor.count("elements")? {
            let id = reader.cursor.size("an element number")?;
            reader.element(id, shape, entity, &tags)?;
        }
    }
    Ok(())
}

pub(super) fn periodic(reader: &mut Reader) -> Result<(), InputError> {
    for _ in 0..reader.cursor.count("periodic links")? {
        let dimension = reader.cursor.int("a dimension")?;
        reader.cursor.int("an entity's tag")?;
        reader.cursor.int("its master's tag")?;
        let transform = reader.cursor.count("values of a transform")?;
        reader.cursor.skip_reals(transform)?;
        reader.periodic_pairs(dimension)?;
    }
    Ok(())
}
