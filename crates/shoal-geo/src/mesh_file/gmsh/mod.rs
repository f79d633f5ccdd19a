//! Gmsh's `.msh`: what versions 2.2 and 4.1 have in common.

mod cursor;
mod version2;
mod version4;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use shoal_text::{InputError, decode};

use crate::draft::{Draft, Id, Lines};
use cursor::{Binary, Cursor};

/// A binary file has the integer 1 just after its first two lines.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"$MeshFormat") && bytes.iter().take(40).any(|&byte| byte == 0)
}

pub(super) fn read(bytes: &[u8], path: &Path) -> Result<Draft, InputError> {
    let mut reader = Reader {
        cursor: Cursor::new(bytes, path),
        content: Content::default(),
    };
    let mut is_version4 = false;
    while let Some(section) = reader.cursor.section() {
        match (section, is_version4) {
            (b"MeshFormat", _) => is_version4 = reader.format()?,
            (b"PhysicalNames", _) => reader.names()?,
            (b"Nodes", false) => version2::nodes(&mut reader)?,
            (b"Elements", false) => version2::elements(&mut reader)?,
            (b"Periodic", false) => version2::periodic(&mut reader)?,
            (b"Entities", true) => version4::entities(&mut reader)?,
            (b"Nodes", true) => version4::nodes(&mut reader)?,
            (b"Elements", true) => version4::elements(&mut reader)?,
            (b"Periodic", true) => version4::periodic(&mut reader)?,
            (b"PartitionedEntities", true) => version4::partitioned_entities(&mut reader)?,
            (b"ParametricNodes", _) => {
                return Err(reader
                    .cursor
                    .error("the nodes are parametric; save with Mesh.SaveParametric = 0"));
            }
            _ => {
                reader.cursor.skip_section(section);
                continue;
            }
        }
        reader.cursor.end_section(section)?;
    }
    if reader.content.draft.cells.is_empty() {
        let message = "has no triangles or quadrilaterals; mesh it with `gmsh -2`, and if it has physical \
                       groups, put the surface in one too";
        return Err(InputError::new(path, message));
    }
    Ok(reader.content.into_draft())
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    content: Content,
}

#[derive(Default)]
struct Content {
    draft: Draft,
    /// Of physical curves.
    names: HashMap<i32, String>,
    /// The physical tags of each geometric curve.
    curve_tags: HashMap<i32, Vec<i32>>,
    /// The curve of which each piece is a part; 0 for a cut between partitions.
    whole_curves: HashMap<i32, i32>,
    physical_lines: BTreeMap<i32, Vec<Vec<Id>>>,
    geometric_lines: BTreeMap<i32, Vec<Vec<Id>>>,
}

/// An element type's numbers of corners and of nodes. The corners come first.
#[derive(Clone, Copy)]
struct Shape {
    corners: usize,
    nodes: usize,
}

impl Reader<'_> {
    /// Returns whether the version is 4.1.
    fn format(&mut self) -> Result<bool, InputError> {
        let cursor = &mut self.cursor;
        cursor.binary = None;
        let is_version4 = cursor.text(
            "version 2.2 or 4.1 (gmsh -format msh41)",
            |word| match word {
                "2" | "2.0" | "2.1" | "2.2" => Some(false),
                "4.1" => Some(true),
                _ => None,
            },
        )?;
        let is_binary = cursor.int("0 for text or 1 for binary")? != 0;
        let width = |word: &str| word.parse().ok().filter(|width| [4, 8].contains(width));
        let width = cursor.text("a data size of 4 or 8", width)?;
        cursor.line();
        if is_binary {
            let size_bytes = if is_version4 { width } else { 4 };
            cursor.binary = Some(Binary {
                is_big_endian: false,
                size_bytes,
            });
            let one = cursor.int("the byte order")?;
            if one != 1 && one.swap_bytes() != 1 {
                return Err(cursor.error("the mark of byte order is damaged"));
            }
            cursor.binary = Some(Binary {
                is_big_endian: one != 1,
                size_bytes,
            });
        }
        Ok(is_version4)
    }

    fn names(&mut self) -> Result<(), InputError> {
        for _ in 0..self.cursor.count_line("names")? {
            let (dimension, tag) = self
                .cursor
                .as_text(|text| Ok((text.int("a dimension")?, text.int("a tag")?)))?;
            let name = decode(self.cursor.line(), Path::new("")).unwrap_or_default();
            let name = name.trim_matches('"');
            if dimension == 1 && !name.is_empty() {
                self.content.names.insert(tag, name.to_owned());
            }
        }
        Ok(())
    }

    fn shape(&mut self) -> Result<Shape, InputError> {
        let (corners, nodes) = match self.cursor.int("an element type")? {
            15 => (1, 1),
            1 => (2, 2),
            8 => (2, 3),
            code @ 26..=28 => (2, code as usize - 22),
            2 => (3, 3),
            9 => (3, 6),
            code @ 20..=25 => (3, [9, 10, 12, 15, 15, 21][code as usize - 20]),
            3 => (4, 4),
            10 => (4, 9),
            16 => (4, 8),
            code @ 36..=41 => (4, [16, 25, 36, 12, 16, 20][code as usize - 36]),
            4..=7 | 11..=14 | 17..=19 | 29..=31 => {
                return Err(self
                    .cursor
                    .error("the mesh has volume elements; Shoal needs a 2D mesh"));
            }
            code => {
                return Err(self
                    .cursor
                    .error(format!("element type {code} is not supported")));
            }
        };
        Ok(Shape { corners, nodes })
    }

    /// Reads an element's nodes.
    fn element(
        &mut self,
        id: Id,
        shape: Shape,
        curve: i32,
        tags: &[i32],
    ) -> Result<(), InputError> {
        let mut corners = [0; 4];
        for node in 0..shape.nodes {
            let number = self.cursor.size("a node number")?;
            if node < shape.corners {
                corners[node] = number;
            }
        }
        let content = &mut self.content;
        match &corners[..shape.corners] {
            [_] => {}
            ends @ [_, _] => {
                content
                    .geometric_lines
                    .entry(content.whole_curves.get(&curve).copied().unwrap_or(curve))
                    .or_default()
                    .push(ends.to_vec());
                // A negative tag only reverses the line; 0 stands for none.
                for tag in tags.iter().filter(|&&tag| tag != 0) {
                    content
                        .physical_lines
                        .entry(tag.saturating_abs())
                        .or_default()
                        .push(ends.to_vec());
                }
            }
            corners => content
                .draft
                .add_cell(id, corners, shape.nodes > shape.corners),
        }
        Ok(())
    }

    /// Reads the pairs of nodes of one periodic entity.
    fn periodic_pairs(&mut self, dimension: i32) -> Result<(), InputError> {
        let mut pairs = Vec::new();
        for _ in 0..self.cursor.count("periodic nodes")? {
            let image = self.cursor.size("a node number")?;
            pairs.push([self.cursor.size("a node number")?, image]);
        }
        match dimension {
            0 => self
                .content
                .draft
                .periodic_corners
                .extend(pairs.into_iter().flatten()),
            1 => self.content.draft.periodic_sides.push(pairs),
            _ => {}
        }
        Ok(())
    }
}

impl Content {
    /// Without physical curves, the geometric ones along the outline stand in for them.
    fn into_draft(mut self) -> Draft {
        let outline_only = self.physical_lines.is_empty();
        if outline_only && !self.names.is_empty() {
            let warning = "it names physical curves, but no edge is in one, so boundaries go by their geometric \
                           curves' numbers; in format 2.2, save without -save_all (Mesh.SaveAll)";
            self.draft.warnings.push(warning.to_owned());
        }
        let lines = if outline_only {
            self.geometric_lines
        } else {
            self.physical_lines
        };
        for (tag, paths) in lines.into_iter().filter(|&(tag, _)| tag != 0) {
            let (name, alias) = match self.names.remove(&tag).filter(|_| !outline_only) {
                Some(name) => (name, Some(tag.to_string())),
                None => (tag.to_string(), None),
            };
            self.draft.lines.push(Lines {
                name,
                alias,
                paths,
                outline_only,
                is_river: false,
            });
        }
        self.draft
    }
}
