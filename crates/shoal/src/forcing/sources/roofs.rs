//! The mesh's holes as roofs, whose rain runs off at their edges.

use std::collections::{BTreeMap, HashMap};

use shoal_mesh::Neighbour;

use crate::Mesh;
use crate::discretisation::line::{Side, edge_ends};
use crate::discretisation::polyline::distance;

/// Each element beside a hole, with the area of roof that drains to it: shared by the length of its edge.
pub(super) fn drained_areas(mesh: &Mesh) -> BTreeMap<usize, f64> {
    // With the mesh on its left, a ring runs clockwise round a hole.
    let (mut holes, outlines): (Vec<_>, Vec<_>) = rings(mesh)
        .into_iter()
        .map(|ring| (-signed_area(mesh, &ring), ring))
        .partition(|(area, _)| *area > 0.0);
    // A courtyard is a part of the mesh within a hole.
    for (area, ring) in outlines.iter().filter(|_| outlines.len() > 1) {
        let yard = mesh.centroid(ring[0].0);
        let around = holes
            .iter_mut()
            .filter(|(own, hole)| own + area > 0.0 && encloses(mesh, hole, yard));
        if let Some((roof, hole)) = around.min_by(|a, b| a.0.total_cmp(&b.0)) {
            *roof += area;
            hole.extend(ring);
        }
    }
    let length = |&side: &Side| {
        let [a, b] = edge_ends(mesh, side);
        distance(a, b)
    };
    let mut areas = BTreeMap::new();
    for (area, ring) in holes {
        let perimeter: f64 = ring.iter().map(length).sum();
        for side in ring {
            *areas.entry(side.0).or_default() += area * length(&side) / perimeter;
        }
    }
    areas
}

/// The closed rings of the mesh's outer edges. Where two touch, they are kept apart.
fn rings(mesh: &Mesh) -> Vec<Vec<Side>> {
    let key = |side: Side, end: usize| edge_ends(mesh, side)[end].map(|x| (x + 0.0).to_bits());
    let mut leaving = BTreeMap::<_, Vec<Side>>::new();
    for element in (0..mesh.element_count()).filter(|_| mesh.dimension() == 2) {
        for face in 0..3 {
            if matches!(mesh.neighbour(element, face), Neighbour::Boundary(_))
                && !mesh.is_interior_wall(element, face)
            {
                leaving
                    .entry(key((element, face), 0))
                    .or_default()
                    .push((element, face));
            }
        }
    }
    let (starts, mut rings): (Vec<_>, _) = (leaving.keys().copied().collect(), Vec::new());
    for mut vertex in starts {
        // A walk that comes back to a vertex has closed a ring. On a periodic mesh, one may just end.
        let (mut walk, mut reached) = (Vec::new(), HashMap::from([(vertex, 0)]));
        while let Some(side) = leaving.get_mut(&vertex).and_then(Vec::pop) {
            walk.push(side);
            vertex = key(side, 1);
            let first = *reached.entry(vertex).or_insert(walk.len());
            if first < walk.len() {
                let ring = walk.split_off(first);
                ring[1..]
                    .iter()
                    .for_each(|&side| _ = reached.remove(&key(side, 0)));
                rings.push(ring);
            }
        }
    }
    rings
}

fn signed_area(mesh: &Mesh, ring: &[Side]) -> f64 {
    let origin = edge_ends(mesh, ring[0])[0];
    let twice = |&side: &Side| {
        let [a, b] = edge_ends(mesh, side).map(|end| [end[0] - origin[0], end[1] - origin[1]]);
        a[0] * b[1] - a[1] * b[0]
    };
    0.5 * ring.iter().map(twice).sum::<f64>()
}

fn encloses(mesh: &Mesh, ring: &[Side], place: [f64; 2]) -> bool {
    let cuts_ray = |&&side: &&Side| {
        let [a, b] = edge_ends(mesh, side);
        (a[1] > place[1]) != (b[1] > place[1])
            && place[0] < a[0] + (b[0] - a[0]) * (place[1] - a[1]) / (b[1] - a[1])
    };
    ring.iter().filter(cuts_ray).count() % 2 == 1
}
