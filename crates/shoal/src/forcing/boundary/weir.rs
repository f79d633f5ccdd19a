//! A weir: each pair of nodes across it exchanges what the head over its crest drives.
//!
//! Free flow is `q = C H^(3/2)`, for the upstream energy `H` above the crest. Once the tailwater
//! stands `t > 2H/3` above it, `q = (C / C₀) t sqrt(2 g (H - t))`, with a broad crest's `C₀`.

use shoal_kernels::{Point, Record};

use super::law::Law;
use super::site::Site;
use crate::discretisation::grid::Grid;
use crate::discretisation::line::{Crossing, Pairs, half_normal};
use crate::stepping::timing::StageContext;
use crate::{Error, Weir};

pub(super) struct Crest {
    pairs: Pairs,
    /// The line's normal and the edge's at each pair, both to the right.
    normals: Vec<[[f64; 2]; 2]>,
    /// At each site.
    crests: Vec<f64>,
    /// `C / C₀`, times the line's length over that of its edges, which zigzag if the mesh does not
    /// follow it.
    efficiency: f64,
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl Crest {
    pub fn new(
        weir: &Weir,
        crossings: &[Crossing],
        sites: &[Site],
        grid: &Grid,
        gravity: f64,
    ) -> Result<Self, String> {
        let broad = (8.0 / 27.0 * gravity).sqrt();
        let coefficient = weir.coefficient.unwrap_or(broad);
        if !(coefficient.is_finite() && coefficient > 0.0) {
            return Err(format!("needs a coefficient above 0, not {coefficient}"));
        }
        if crossings.is_empty() {
            return Err("passes between no two elements of the mesh".into());
        }
        let (mut normals, mut along_line, mut along_edges) = (Vec::new(), 0.0, 0.0);
        for crossing in crossings {
            let edge = half_normal(&grid.mesh, crossing.sides[0]);
            let length = dot(edge, edge).sqrt();
            (along_line, along_edges) = (
                along_line + dot(edge, crossing.normal),
                along_edges + length,
            );
            let both = [crossing.normal, edge.map(|part| part / length)];
            normals.extend(grid.face_weights().iter().map(|_| both));
        }
        let crest = |site: &Site| match weir.crest.at(site.position[0], site.position[1], 0.0) {
            crest if crest.is_finite() => Ok(crest),
            _ => Err(format!(
                "has a crest that is not finite at {}",
                grid.place(site.node)
            )),
        };
        Ok(Self {
            pairs: Pairs::new(grid, crossings),
            normals,
            crests: sites.iter().map(crest).collect::<Result<_, _>>()?,
            efficiency: coefficient / broad * along_line / along_edges,
        })
    }

    /// The discharge per width of edge from `up` to `down`, or 0 if it would run the other way.
    fn discharge(
        &self,
        [up, down]: [&Point<f64>; 2],
        [line, edge]: [[f64; 2]; 2],
        crest: f64,
        gravity: f64,
    ) -> f64 {
        let sill = crest.max(up.b).max(down.b);
        if up.eta <= sill {
            return 0.0;
        }
        let head = up.eta - sill + dot(up.u, line).max(0.0).powi(2) / (2.0 * gravity);
        let tail = down.eta - sill;
        let conveyance =
            self.efficiency * tail.clamp(2.0 / 3.0 * head, head) * (2.0 * gravity).sqrt();
        let free = self.efficiency * (8.0 / 27.0 * gravity * head).sqrt() * head;
        // A change of the discharge sends a wave each way, which changes the drop. With that, the
        // root's endless slope at equal levels is harmless; in steady flow it adds nothing.
        let yields = [up, down].map(|side| 1.0 / side.c.max((gravity * head).sqrt()));
        let drop = head - tail + yields[0] * dot(up.q, edge) + yields[1] * dot(down.q, edge);
        let half = 0.5 * conveyance * (yields[0] + yields[1]);
        let drowned = conveyance * ((half * half + drop.max(0.0)).sqrt() - half);
        free.min(drowned).min(up.h * up.c.max(dot(up.u, edge)))
    }
}

impl Law for Crest {
    fn couples(&self) -> bool {
        true
    }

    fn prepare(&mut self, _: &[Site], state: &[Record], context: &StageContext) {
        self.pairs.gather(state, context.communicator);
    }

    fn flux(
        &mut self,
        index: usize,
        site: &Site,
        inner: &Point<f64>,
        _: f64,
        context: &StageContext,
    ) -> Result<Record, Error> {
        let (gravity, place) = (context.physics.gravity, self.pairs.own[index].1);
        let [left, right] = self.pairs.nodes[place / 2].map(|node| Point::new(node, gravity));
        let (forth, crest) = (self.normals[place / 2], self.crests[index]);
        let back = forth.map(|normal| normal.map(|part| -part));
        let passed = |pair: [&Point<f64>; 2], normals| match pair[0].h > context.physics.dry_depth {
            true => self.discharge(pair, normals, crest, gravity),
            false => 0.0,
        };
        let q = passed([&left, &right], forth) - passed([&right, &left], back);
        Ok(site.imposing(if self.is_booked(index) { q } else { -q }, inner, gravity))
    }

    /// The right side.
    fn is_booked(&self, index: usize) -> bool {
        self.pairs.own[index].1 % 2 == 1
    }
}
