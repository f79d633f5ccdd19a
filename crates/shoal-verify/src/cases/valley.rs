//! A V-shaped valley, 400 m by 200 m, that falls 2% along its floor and has no pit.

use shoal::{Boundary, Field, Mesh, Problem};

use crate::Error;
use crate::TestCase;
use crate::framework::meshes::{irregular_rectangle, with_sides};

const SIDES: [[f64; 2]; 2] = [[0.0, 400.0], [0.0, 200.0]];
pub const FLOOR: f64 = 100.0;

/// Which side of the triangles lies along the valley's floor, counted from their widest corner.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    First,
    Longest,
    Last,
}

impl Side {
    pub const ALL: [Self; 3] = [Self::First, Self::Longest, Self::Last];

    fn mesh(self, cells: usize) -> Result<Mesh, Error> {
        // Staggered rows, half as high, make flat isosceles triangles.
        let is_staggered = matches!(self, Self::Longest);
        let rows = 2 * (3 * cells).div_ceil(10) * (1 + usize::from(is_staggered));
        let vertex = |i: usize, j: usize| {
            let shifts = is_staggered && j % 2 == 1 && !i.is_multiple_of(cells);
            let along = (i as f64 + 0.5 * f64::from(shifts)) / cells as f64;
            [SIDES[0][1] * along, SIDES[1][1] * j as f64 / rows as f64]
        };
        let vertices = (0..=rows).flat_map(|j| (0..=cells).map(move |i| vertex(i, j)));
        let halves = |i: usize, j: usize| {
            let at = |di: usize, dj: usize| ((j + dj) * (cells + 1) + i + di) as u32;
            let [a, b, c, d] = [at(0, 0), at(1, 0), at(1, 1), at(0, 1)];
            match (self, j % 2) {
                (Self::First, _) | (Self::Longest, 0) => [[a, b, d], [b, c, d]],
                _ => [[a, b, c], [a, c, d]],
            }
        };
        let triangles = (0..rows).flat_map(|j| (0..cells).flat_map(move |i| halves(i, j)));
        with_sides((vertices.collect(), triangles.collect()), SIDES, |at| at)
    }
}

fn valley(mesh: Mesh) -> Problem {
    let bed = |x: f64, y: f64| 0.02 * (SIDES[0][1] - x) + 0.2 * (y - FLOOR).abs();
    Problem::new(mesh)
        .bed(Field::of_space(bed))
        .manning(0.04)
        .boundary("right", Boundary::Open)
}

fn shower() -> Field {
    Field::of_time(|t| f64::from(t < 1800.0) * 0.05 / 3600.0)
}

/// The same rain on a valley that no edge of a first mesh follows, and on a winding catchment with
/// side valleys. Each falls everywhere towards its floor, so neither has a pit. The meshes follow
/// them to 0.1 m.
#[cfg(feature = "files")]
pub fn unaligned() -> [TestCase; 2] {
    use shoal_geo::Polygon;

    use crate::framework::meshes::named_mesh;

    let straight: fn(f64, f64) -> f64 = |x, y| 0.02 * (400.0 - x) + 0.2 * (y - 93.0).abs();
    let winding = |x: f64, y: f64| {
        let from_floor = (y - FLOOR - 25.0 * (x / 45.0).sin()).abs();
        0.03 * (400.0 - x) + from_floor * (0.1 + 0.05 * (x / 30.0).sin().abs())
    };
    [("valley-across-elements", straight), ("catchment", winding)].map(|(name, bed)| {
        let build = move |cells| {
            let (size, [[_, x], [_, y]]) = (400.0 / cells as f64, SIDES);
            let polygon = Polygon::new(vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]], size);
            let polygon = polygon.side_names(["", "right", "", ""].map(String::from).to_vec());
            let mesh = named_mesh(polygon.following(bed, 0.1, size / 20.0))?;
            Ok(valley(mesh).bed(Field::of_space(bed)).rain(shower()))
        };
        TestCase::new(name, "", build)
            .with_cells(10)
            .with_end_time(7200.0)
    })
}

/// 2,000 m³ of rain in half an hour, and an hour and a half for it to drain.
pub fn rain(side: Side) -> TestCase {
    let build = move |cells| Ok(valley(side.mesh(cells)?).rain(shower()));
    let name = format!("valley-rain-{side:?}").to_lowercase();
    TestCase::new(&name, "Rain drains from a valley", build)
        .with_cells(10)
        .with_end_time(7200.0)
}

/// A stream of 1 m³/s enters the dry valley.
pub fn stream(side: Side) -> TestCase {
    let build = move |cells| {
        let inlet = Boundary::Discharge { rate: 1.0.into() };
        Ok(valley(side.mesh(cells)?).boundary("left", inlet))
    };
    let name = format!("valley-stream-{side:?}").to_lowercase();
    TestCase::new(&name, "A stream runs down a dry valley", build)
        .with_cells(10)
        .with_end_time(600.0)
}

/// A reservoir 15 m deep at its dam empties down a winding gorge that falls 15% and is strewn with
/// humps that the irregular mesh barely resolves.
pub fn gorge(manning: f64) -> TestCase {
    let bed = |x: f64, y: f64| {
        let humps = (0.21 * x + 0.13 * y).sin() * (0.17 * y - 0.07 * x).cos();
        0.15 * (SIDES[0][1] - x) + 0.4 * (y - FLOOR - 20.0 * (x / 50.0).sin()).abs() + 2.0 * humps
    };
    let build = move |cells| {
        let mesh = irregular_rectangle(SIDES, cells)?;
        let reservoir = Field::of_space(|x, _| if x < 100.0 { 60.0 } else { -10.0 });
        let problem = Problem::new(mesh)
            .bed(Field::of_space(bed))
            .manning(manning);
        Ok(problem
            .surface(reservoir)
            .boundary("right", Boundary::Overfall))
    };
    TestCase::new(&format!("gorge-n{manning}"), "", build)
        .with_cells(20)
        .with_end_time(60.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_floor_lies_along_each_face_in_turn() {
        for (face, side) in Side::ALL.into_iter().enumerate() {
            let mesh = side.mesh(10).unwrap();
            let on_floor = |&element: &usize| mesh.face_midpoint(element, face)[1] == FLOOR;
            let count = (0..mesh.element_count()).filter(on_floor).count();
            assert!(count >= 16, "{side:?}: {count} of 20");
        }
    }
}
