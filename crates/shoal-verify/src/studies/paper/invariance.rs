//! The answer must not depend on how the mesh is placed or numbered.

use rayon::prelude::*;
use shoal::{Family, Field, Mesh, Problem, Scheme, Settings, Simulation};

use crate::framework::meshes::irregular_triangles;
use crate::framework::norms::largest;
use crate::framework::random::Random;
use crate::{Basis, Context, Error, Findings, Frame, Row, Study};

const STEPS: u32 = 20;
const STEP: f64 = 2e-4;
const TOLERANCE: f64 = 1e-10;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    None,
    Rotation,
    Reflection,
    /// Vertices and triangles in another order.
    Renumbering,
    /// Each triangle starts from another corner.
    FirstCorner,
}

impl Change {
    const ALL: [(Self, &str); 4] = [
        (Self::Rotation, "rotation"),
        (Self::Reflection, "reflection"),
        (Self::Renumbering, "renumbering"),
        (Self::FirstCorner, "first_corner"),
    ];

    /// An orthogonal matrix, by rows.
    fn matrix(self) -> [[f64; 2]; 2] {
        match self {
            Self::Rotation => [[0.8, -0.6], [0.6, 0.8]],
            Self::Reflection => [[-1.0, 0.0], [0.0, 1.0]],
            _ => [[1.0, 0.0], [0.0, 1.0]],
        }
    }

    fn apply(self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.matrix().map(|row| row[0] * x + row[1] * y)
    }

    fn undo(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [first, second] = self.matrix();
        [0, 1].map(|k| first[k] * x + second[k] * y)
    }

    fn mesh(self) -> Result<Mesh, Error> {
        let (mut vertices, mut triangles) = irregular_triangles([[0.0, 1.0]; 2], 5);
        match self {
            Self::FirstCorner => (0..)
                .zip(&mut triangles)
                .for_each(|(k, corners)| corners.rotate_left(k % 3)),
            Self::Renumbering => {
                let (new_index, old) = (Random(3).order(vertices.len()), vertices.clone());
                new_index
                    .iter()
                    .zip(old)
                    .for_each(|(&new, vertex)| vertices[new] = vertex);
                let renumber =
                    |k: usize| triangles[k].map(|vertex| new_index[vertex as usize] as u32);
                triangles = Random(4)
                    .order(triangles.len())
                    .into_iter()
                    .map(renumber)
                    .collect();
            }
            Self::None | Self::Rotation | Self::Reflection => {}
        }
        Ok(Mesh::from_triangles(
            vertices
                .into_iter()
                .map(|vertex| self.apply(vertex))
                .collect(),
            triangles,
            &[],
        )?)
    }

    /// A lopsided flow in a walled basin, with a dry shore unless the scheme has no limiter.
    fn run(self, scheme: Scheme, family: Family) -> Result<Frame, Error> {
        let field = |f: fn([f64; 2]) -> f64| Field::of_space(move |x, y| f(self.undo([x, y])));
        let velocity = |k: usize| {
            Field::of_space(move |x, y| {
                let [x, y] = self.undo([x, y]);
                self.apply([0.5 * (3.0 * y).sin(), 0.3 * (2.0 * x).cos()])[k]
            })
        };
        let surface = match scheme {
            Scheme::HighOrder => field(|[x, y]| 1.5 + 0.1 * (4.0 * x + y).sin()),
            _ => field(|[x, y]| 0.5 + 0.1 * (4.0 * x + y).sin()),
        };
        let problem = Problem::new(self.mesh()?)
            .gravity(1.0)
            .bed(field(|[x, y]| 0.7 * x * x + 0.3 * y));
        let mut settings = Settings::new(scheme, 3);
        (settings.family, settings.fixed_step) = (Some(family), Some(STEP));
        let mut simulation = Simulation::new(
            &problem.surface(surface).velocity(velocity(0), velocity(1)),
            &settings,
        )?;
        simulation.advance_to(f64::from(STEPS) * STEP)?;
        Ok(Frame::of(&simulation))
    }

    /// The largest difference between the original run and this one, mapped back.
    fn difference(self, original: &Frame, changed: &Frame) -> f64 {
        // Nodes of two elements share a place; a step towards the centroid tells them apart.
        let place = |frame: &Frame, k: usize| {
            let (node, centroid) = (frame.positions[k], frame.centroid(k));
            [0, 1].map(|axis| 0.7 * node[axis] + 0.3 * centroid[axis])
        };
        let places: Vec<_> = (0..original.nodes.len())
            .map(|k| place(original, k))
            .collect();
        largest(changed.nodes.iter().enumerate().map(|(k, node)| {
            let ([x, y], [hu, hv]) = (self.undo(place(changed, k)), self.undo([node.hu, node.hv]));
            let twin = places
                .iter()
                .position(|p| (p[0] - x).abs() + (p[1] - y).abs() < 1e-9);
            twin.map(|twin| original.nodes[twin])
                .map_or(f64::NAN, |twin| {
                    largest([twin.h - node.h, twin.hu - hu, twin.hv - hv])
                })
        }))
    }
}

pub fn study() -> Study {
    Study::new(
        "invariance",
        "Rotating, reflecting or renumbering the mesh changes nothing",
        run,
    )
}

fn run(_: &Context, findings: &mut Findings) -> Result<(), Error> {
    let mut rows = Vec::new();
    for (scheme, family) in Scheme::ALL
        .iter()
        .flat_map(|&scheme| Family::ALL.map(|family| (scheme, family)))
    {
        let original = Change::None.run(scheme, family)?;
        let difference = |&(change, _): &(Change, _)| {
            Ok(change.difference(&original, &change.run(scheme, family)?))
        };
        let differences = Change::ALL
            .par_iter()
            .map(difference)
            .collect::<Result<Vec<_>, Error>>()?;
        let mut row = Row::new()
            .with("scheme", scheme.to_string())
            .with("nodes", family.name());
        for ((_, name), difference) in Change::ALL.into_iter().zip(differences) {
            let check = format!("{scheme} {} N=3 change under {name}", family.name());
            findings
                .by(Basis::ROUND_OFF)
                .at_most(check, difference, TOLERANCE);
            row = row.with(name, difference);
        }
        rows.push(row);
    }
    findings.table(
        format!("Largest change in h, hu or hv at any node after {STEPS} steps, N = 3"),
        rows,
    );
    Ok(())
}
