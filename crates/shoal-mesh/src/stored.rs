//! A mesh as bytes, for checkpoints.
//!
//! All numbers are little-endian. Four `u32` give the dimension and the counts of vertices, elements
//! and names. Each vertex follows as two `f64`; each element as three `u32` for its vertices and three
//! for its faces; and each name as a `u32` length and UTF-8.

use crate::Mesh;
use crate::mesh::Link;

/// A face's top two bits tell its kind, and the rest a slot or a name.
const INDEX_BITS: u32 = 30;

fn to_word(link: Link) -> u32 {
    let (kind, index) = match link {
        Link::Slot(slot) => (0, slot),
        Link::Unnamed => (1, 0),
        Link::Named(name) => (2, name),
        Link::Wall(name) => (3, name),
    };
    kind << INDEX_BITS | index
}

fn from_word(word: u32) -> Link {
    match (word >> INDEX_BITS, word % (1 << INDEX_BITS)) {
        (0, slot) => Link::Slot(slot),
        (1, _) => Link::Unnamed,
        (2, name) => Link::Named(name),
        (_, name) => Link::Wall(name),
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn word(bytes: &mut &[u8]) -> Option<u32> {
    take(bytes).map(u32::from_le_bytes)
}

impl Mesh {
    /// The stored form. Checkpoints hold it, so it never changes.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        let counts = [
            self.dimension,
            self.vertices.len(),
            self.elements.len(),
            self.names.len(),
        ];
        let mut bytes = counts.map(|count| (count as u32).to_le_bytes()).concat();
        bytes.extend(self.vertices.iter().flatten().flat_map(|x| x.to_le_bytes()));
        for (corners, links) in self.elements.iter().zip(self.links.chunks(3)) {
            let words = corners.iter().copied();
            let words = words.chain(links.iter().copied().map(to_word));
            bytes.extend(words.flat_map(u32::to_le_bytes));
        }
        for name in &self.names {
            bytes.extend((name.len() as u32).to_le_bytes());
            bytes.extend(name.bytes());
        }
        bytes
    }

    /// The inverse of [`Mesh::to_bytes`]; `None` if they are cut short or refer to what is not there.
    #[doc(hidden)]
    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let rest = &mut bytes;
        let [dimension, vertices, elements, names] = [(); 4].map(|()| word(rest));
        let mut mesh = Self {
            dimension: dimension? as usize,
            vertices: Vec::new(),
            elements: Vec::new(),
            links: Vec::new(),
            names: Vec::new(),
        };
        for _ in 0..vertices? {
            let point = [take(rest)?, take(rest)?].map(f64::from_le_bytes);
            mesh.vertices.push(point);
        }
        for _ in 0..elements? {
            mesh.elements.push([word(rest)?, word(rest)?, word(rest)?]);
            mesh.links
                .extend([word(rest)?, word(rest)?, word(rest)?].map(from_word));
        }
        for _ in 0..names? {
            let length = word(rest)? as usize;
            let name = str::from_utf8(rest.split_off(..length)?).ok()?;
            mesh.names.push(name.to_owned());
        }
        (rest.is_empty() && mesh.is_whole()).then_some(mesh)
    }

    fn is_whole(&self) -> bool {
        let fits = |(slot, link): (usize, &Link)| match *link {
            Link::Slot(other) => self.links.get(other as usize) == Some(&Link::Slot(slot as u32)),
            Link::Unnamed => true,
            Link::Named(name) | Link::Wall(name) => (name as usize) < self.names.len(),
        };
        let mut corners = self.elements.iter().flatten();
        (1..=2).contains(&self.dimension)
            && !self.elements.is_empty()
            && corners.all(|&vertex| (vertex as usize) < self.vertices.len())
            && self.links.iter().enumerate().all(fits)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Axis, Mesh};

    #[test]
    fn a_mesh_comes_back_whole_or_not_at_all() {
        let channel = Mesh::rectangle([0.0, 4.0], [0.0, 1.0], [4, 2]).unwrap();
        let channel = channel.periodic(Axis::X).unwrap();
        let walled = channel.with_walls("écluse", |[x, _]| x == 2.0);
        for mesh in [walled, Mesh::interval([0.1, 0.7], 3).unwrap()] {
            let bytes = mesh.to_bytes();
            assert_eq!(Mesh::from_bytes(&bytes), Some(mesh));
            assert!((0..bytes.len()).all(|end| Mesh::from_bytes(&bytes[..end]).is_none()));
        }
    }
}
