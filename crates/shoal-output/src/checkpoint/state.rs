//! A checkpoint's water, read without its case.

use std::io;
use std::path::Path;

use shoal::{Family, Mesh, Node, Operators, Quadrature, Scheme, Serial, Settings};

use super::format::{Stored, damaged};
use super::identity::Checksum;

/// The last state of a run.
pub(crate) struct SavedState {
    pub mesh: Mesh,
    /// As [`Job::method`](crate::Job::method) gives it.
    pub method: String,
    /// The reference element of the nodes, if it is known.
    pub operators: Option<&'static Operators>,
    pub time: f64,
    /// Element by element, in the mesh's own order.
    pub nodes: Vec<Node>,
    /// Their extra values, node by node.
    pub memory: Vec<f64>,
}

impl SavedState {
    pub fn read(path: &Path) -> io::Result<Self> {
        let stored = Stored::open(path)?;
        let Some((mesh, layout)) = stored.mesh()?.zip(stored.trailer.layout) else {
            return Err(io::Error::other(match stored.trailer.time > 0.0 {
                true => {
                    "it is from an earlier Shoal, and holds no mesh; resume that run to a later time first"
                }
                false => "its run has taken no step",
            }));
        };
        let (mut checksum, mut elements) = (Checksum::starting_at(0), Vec::new());
        let (order, mut extras) = (mesh.curve_order(), Vec::new());
        stored.read_elements(layout, 0..order.len(), |place, element| {
            checksum.add(element.bytes);
            elements.extend(element.nodes().map(|(node, _)| (order[place], node)));
            extras.extend(element.rest().1.map(|value| (order[place], value)));
        })?;
        if checksum.total(&Serial) != stored.trailer.nodes_checksum {
            return Err(damaged());
        }
        elements.sort_by_key(|&(element, _)| element);
        extras.sort_by_key(|&(element, _)| element);
        Ok(Self {
            memory: extras.into_iter().map(|(_, value)| value).collect(),
            operators: operators(
                mesh.dimension(),
                layout.nodes,
                &stored.trailer.identity.method,
            ),
            mesh,
            method: stored.trailer.identity.method,
            time: stored.trailer.time,
            nodes: elements.into_iter().map(|(_, node)| node).collect(),
        })
    }
}

/// A method names its triangles' kind of nodes, and their number tells the degree.
fn operators(dimension: usize, nodes: usize, method: &str) -> Option<&'static Operators> {
    if nodes == 1 {
        return Settings::new(Scheme::Subgrid, 0).operators(dimension).ok();
    }
    let elements = Quadrature::ALL
        .iter()
        .flat_map(|&quadrature| Family::ALL.map(|family| (quadrature, family)));
    let mut known = elements.flat_map(|(quadrature, family)| {
        (1..=4).filter_map(move |degree| {
            let mut settings = Settings::new(Scheme::Shoreline, degree);
            (settings.quadrature, settings.family) = (Some(quadrature), Some(family));
            settings.operators(dimension).ok()
        })
    });
    known.find(|own| {
        own.node_count() == nodes
            && (dimension == 1 || method.contains(&format!(", {} nodes", own.kind())))
    })
}
