//! Changes of place, direction and size that must not change an answer.

mod comparison;

use shoal::{Field, Mesh};
use shoal_mesh::Neighbour;

pub use self::comparison::Symmetric;
use crate::Error;

/// What a number measures, which decides how a [`Symmetry`] changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A height above the datum: of a bed, a surface, a crest or an invert.
    Elevation,
    /// A depth, a width or any other length.
    Length,
    /// A time or a duration.
    Time,
    /// A speed, or a rate of rain or infiltration.
    Speed,
    /// A volume per time.
    Discharge,
    /// An area per time.
    Viscosity,
    /// Manning's `n`.
    Roughness,
    /// The Coriolis parameter, whose sign a mirror changes.
    Rotation,
    /// A pressure.
    Pressure,
    /// Anything else that goes as this power of length, under Froude's law.
    Power(i8),
}

/// A way to pose the same problem differently. Each method takes its arguments as they are in the
/// plain problem, and gives what the changed problem needs in their place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symmetry {
    name: &'static str,
    /// An orthogonal matrix, by rows.
    matrix: [[f64; 2]; 2],
    origin: [f64; 2],
    datum: f64,
    scale: f64,
}

impl Symmetry {
    /// No change.
    pub const PLAIN: Self = Self {
        name: "plain",
        matrix: [[1.0, 0.0], [0.0, 1.0]],
        origin: [0.0; 2],
        datum: 0.0,
        scale: 1.0,
    };

    /// Turned by 112.6°.
    pub const TURNED: Self = Self {
        name: "turned",
        matrix: [[-5.0 / 13.0, -12.0 / 13.0], [12.0 / 13.0, -5.0 / 13.0]],
        ..Self::PLAIN
    };

    /// Mirrored in a line at 26.6° to the x axis.
    pub const MIRRORED: Self = Self {
        name: "mirrored",
        matrix: [[0.6, 0.8], [0.8, -0.6]],
        ..Self::PLAIN
    };

    /// Moved to coordinates of the size of UTM's.
    pub const MOVED: Self = Self {
        name: "moved",
        origin: [512_345.678, 5_432_109.876],
        ..Self::PLAIN
    };

    /// Raised by 1,000 m.
    pub const RAISED: Self = Self {
        name: "raised",
        datum: 1000.0,
        ..Self::PLAIN
    };

    /// Four times as large and twice as slow, by Froude's law. The levels of local steps are powers
    /// of two, so they stay the same.
    pub const SCALED: Self = Self {
        name: "scaled",
        scale: 4.0,
        ..Self::PLAIN
    };

    /// Every change.
    pub const ALL: &[Self] = &[
        Self::TURNED,
        Self::MIRRORED,
        Self::MOVED,
        Self::RAISED,
        Self::SCALED,
    ];

    /// One word for it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// -1 for a mirror, and otherwise 1.
    fn handedness(self) -> f64 {
        let [[a, b], [c, d]] = self.matrix;
        (a * d - b * c).signum()
    }

    /// A number of this unit.
    pub fn value(self, unit: Unit, value: f64) -> f64 {
        let (scale, root) = (self.scale, self.scale.sqrt());
        match unit {
            Unit::Elevation => self.datum + scale * value,
            Unit::Length | Unit::Pressure => scale * value,
            Unit::Time | Unit::Speed => root * value,
            Unit::Discharge => scale * scale * root * value,
            Unit::Viscosity => scale * root * value,
            Unit::Roughness => root.cbrt() * value,
            Unit::Rotation => self.handedness() * value / root,
            Unit::Power(power) => scale.powi(power.into()) * value,
        }
    }

    /// A vector of this unit.
    pub fn vector(self, unit: Unit, [x, y]: [f64; 2]) -> [f64; 2] {
        self.matrix.map(|[a, b]| self.value(unit, a * x + b * y))
    }

    /// A place.
    pub fn point(self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.vector(Unit::Length, point);
        [self.origin[0] + x, self.origin[1] + y]
    }

    /// A line or an outline. In a mirror it runs backwards, so that its right side stays on the right.
    pub fn line(self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut line: Vec<_> = points.iter().map(|&point| self.point(point)).collect();
        if self.handedness() < 0.0 {
            line.reverse();
        }
        line
    }

    /// The other way: where a place of the changed problem lies in the plain one.
    pub fn plain_point(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let offset = [x - self.origin[0], y - self.origin[1]];
        self.turned_back(offset).map(|part| part / self.scale)
    }

    fn turned_back(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [first, second] = self.matrix;
        [0, 1].map(|k| first[k] * x + second[k] * y)
    }

    /// A field of `(x, y)`.
    pub fn of_space(
        self,
        unit: Unit,
        function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Field {
        Field::of_space(move |x, y| {
            let [x, y] = self.plain_point([x, y]);
            self.value(unit, function(x, y))
        })
    }

    /// A field of `t`.
    pub fn of_time(
        self,
        unit: Unit,
        function: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Field {
        Field::of_time(move |t| self.value(unit, function(t / self.scale.sqrt())))
    }

    /// A field of `(x, y, t)`.
    pub fn of_space_time(
        self,
        unit: Unit,
        function: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Field {
        Field::of_space_time(move |x, y, t| {
            let [x, y] = self.plain_point([x, y]);
            self.value(unit, function(x, y, t / self.scale.sqrt()))
        })
    }

    /// The two components of a velocity that is a field of `(x, y, t)`.
    pub fn velocity(
        self,
        function: impl Fn(f64, f64, f64) -> [f64; 2] + Clone + Send + Sync + 'static,
    ) -> [Field; 2] {
        self.matrix.map(|[a, b]| {
            let function = function.clone();
            self.of_space_time(Unit::Speed, move |x, y, t| {
                let [u, v] = function(x, y, t);
                a * u + b * v
            })
        })
    }

    /// A mesh of triangles, with its elements' order, its boundaries' names and its inner walls.
    /// It may not be periodic.
    pub fn mesh(self, mesh: &Mesh) -> Result<Mesh, Error> {
        let refuse = |what| Error::Input(format!("a symmetry cannot change a mesh {what}"));
        if mesh.dimension() != 2 {
            return Err(refuse("of intervals"));
        }
        let elements = 0..mesh.element_count();
        let ends = |element, face: usize| [face, (face + 1) % 3].map(|k| mesh.triangle(element)[k]);
        let mut named = Vec::new();
        for (element, face) in elements.clone().flat_map(|e| [(e, 0), (e, 1), (e, 2)]) {
            let own @ [from, to] = ends(element, face);
            match mesh.neighbour(element, face) {
                Neighbour::Boundary(name) => {
                    named.extend(name.map(|name| (own, mesh.boundary_names()[name].as_str())));
                }
                Neighbour::Element { element, face } if ends(element, face) != [to, from] => {
                    return Err(refuse("that is periodic"));
                }
                Neighbour::Element { .. } => {}
            }
        }
        let vertices = mesh.vertices().iter().map(|&vertex| self.point(vertex));
        let triangles = elements.map(|element| mesh.triangle(element));
        Ok(Mesh::from_triangles(
            vertices.collect(),
            triangles.collect(),
            &named,
        )?)
    }
}
