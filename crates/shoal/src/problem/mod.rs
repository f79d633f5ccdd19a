//! What to solve.

pub(crate) mod condition;
pub(crate) mod conduit;
pub(crate) mod earlier;
pub(crate) mod field;
pub(crate) mod viscosity;
pub(crate) mod weir;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::conduit::Conduit;
use self::earlier::EarlierState;
use crate::discretisation::polyline::Lines;
use crate::forcing::sources::source::{Recipe, Source, SourceSetup};
use crate::{Boundary, Error, Field, Mesh, Viscosity, Weir};

/// An exact solution: `(x, y, t)` to `[h, u, v]`.
pub type Exact = Arc<dyn Fn(f64, f64, f64) -> [f64; 3] + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Water {
    Depth(Field),
    Surface(Field),
}

/// A mesh, a bed, an initial state, boundaries and sources.
///
/// Fields are sampled at the nodes. Where one jumps along an element's edge, each side takes its own value.
#[derive(Clone)]
#[must_use]
pub struct Problem {
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) gravity: f64,
    pub(crate) bed: Field,
    pub(crate) water: Water,
    pub(crate) velocity: [Field; 2],
    pub(crate) earlier: Option<Arc<EarlierState>>,
    pub(crate) manning: Field,
    pub(crate) rain: Field,
    pub(crate) has_roofs: bool,
    pub(crate) viscosity: Option<Viscosity>,
    pub(crate) pressure: Option<Field>,
    pub(crate) sources: Vec<(String, Recipe)>,
    pub(crate) density: f64,
    pub(crate) weirs: BTreeMap<String, Weir>,
    /// Each is among the sources too.
    pub(crate) conduits: BTreeMap<String, Conduit>,
    pub(crate) coriolis: f64,
    /// What a Coriolis parameter that varies adds to that.
    pub(crate) coriolis_rest: Field,
    pub(crate) boundaries: BTreeMap<String, Boundary>,
    pub(crate) default_boundary: Boundary,
    exact: Option<Exact>,
    still_water: bool,
}

impl Problem {
    /// Dry, flat, frictionless ground between walls, with `g = 9.81`.
    pub fn new(mesh: Mesh) -> Self {
        let zero = Field::from(0.0);
        Self {
            mesh: Arc::new(mesh),
            gravity: 9.81,
            bed: zero.clone(),
            water: Water::Depth(zero.clone()),
            velocity: [zero.clone(), zero.clone()],
            manning: zero.clone(),
            rain: zero,
            has_roofs: false,
            earlier: None,
            viscosity: None,
            pressure: None,
            sources: Vec::new(),
            density: 1000.0,
            weirs: BTreeMap::new(),
            conduits: BTreeMap::new(),
            coriolis: 0.0,
            coriolis_rest: 0.0.into(),
            boundaries: BTreeMap::new(),
            default_boundary: Boundary::Wall,
            exact: None,
            still_water: false,
        }
    }

    /// The same problem on another mesh.
    pub fn with_mesh(self, mesh: Mesh) -> Self {
        Self {
            mesh: Arc::new(mesh),
            ..self
        }
    }

    /// Sets `g`.
    pub fn gravity(self, gravity: f64) -> Self {
        Self { gravity, ..self }
    }

    /// Sets the bed's elevation.
    pub fn bed(self, elevation: impl Into<Field>) -> Self {
        Self {
            bed: elevation.into(),
            ..self
        }
    }

    /// Sets the initial water by its depth.
    pub fn depth(self, depth: impl Into<Field>) -> Self {
        Self {
            water: Water::Depth(depth.into()),
            ..self
        }
    }

    /// Sets the initial water by its surface; below the bed means dry.
    pub fn surface(self, surface: impl Into<Field>) -> Self {
        Self {
            water: Water::Surface(surface.into()),
            ..self
        }
    }

    /// Sets the initial velocity.
    pub fn velocity(self, u: impl Into<Field>, v: impl Into<Field>) -> Self {
        Self {
            velocity: [u.into(), v.into()],
            ..self
        }
    }

    /// Sets Manning's `n`, which may vary in space.
    pub fn manning(self, manning: impl Into<Field>) -> Self {
        Self {
            manning: manning.into(),
            ..self
        }
    }

    /// Sets the water's density, on which the wind and the air's pressure act. By default 1000.
    pub fn density(self, density: f64) -> Self {
        Self { density, ..self }
    }

    /// The source that acts last, as it takes what the others leave.
    pub(crate) const LAST_SOURCE: &str = "infiltration";

    /// The source that adds to the Coriolis parameter where it varies.
    pub(crate) const ROTATION: &str = "rotation";

    /// Adds a source, in place of any other with this key. Its account is named by the key, less any
    /// kind before a dot.
    pub(crate) fn with_source(
        self,
        key: &str,
        recipe: impl Fn(&SourceSetup) -> Result<Box<dyn Source>, Error> + Send + Sync + 'static,
    ) -> Self {
        let mut problem = self.without_source(key);
        problem.sources.push((key.to_owned(), Arc::new(recipe)));
        problem
            .sources
            .sort_by_key(|(key, _)| key == Self::LAST_SOURCE);
        problem
    }

    pub(crate) fn without_source(mut self, key: &str) -> Self {
        self.sources.retain(|source| source.0 != key);
        self
    }

    /// Sets a weir along a line. It takes the edges nearest to the line, which is best one of the
    /// mesh's own.
    pub fn weir(mut self, name: impl Into<String>, weir: Weir) -> Self {
        self.weirs.insert(name.into(), weir);
        self
    }

    /// Each line of each weir, and the two ends of each culvert and pump, by name.
    #[doc(hidden)]
    pub fn structure_lines(&self) -> impl Iterator<Item = (&str, &[[f64; 2]])> {
        let weirs = (self.weirs.iter())
            .flat_map(|(name, weir)| weir.lines().map(|line| (name.as_str(), &line[..])));
        weirs.chain(self.conduits.iter().map(|(name, conduit)| match conduit {
            Conduit::Culvert(culvert) => (name.as_str(), &culvert.ends[..]),
            Conduit::Pump(pump) => (name.as_str(), &pump.ends[..]),
        }))
    }

    pub(crate) fn weir_lines(&self) -> Lines {
        Lines::new(self.weirs.values().flat_map(Weir::lines).cloned())
    }

    /// Sets the Coriolis parameter `f`.
    pub fn coriolis(self, coriolis: f64) -> Self {
        Self {
            coriolis,
            coriolis_rest: 0.0.into(),
            ..self.without_source(Self::ROTATION)
        }
    }

    /// Sets the condition on the mesh's boundary of this name.
    pub fn boundary(mut self, name: impl Into<String>, condition: Boundary) -> Self {
        self.boundaries.insert(name.into(), condition);
        self
    }

    /// Sets the condition on all other outer edges. Walls inside the mesh stay walls.
    pub fn default_boundary(self, condition: Boundary) -> Self {
        Self {
            default_boundary: condition,
            ..self
        }
    }

    /// Gives the exact solution, `(x, y, t)` to `[h, u, v]`. It does not set the initial state.
    pub fn exact(
        self,
        solution: impl Fn(f64, f64, f64) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        Self {
            exact: Some(Arc::new(solution)),
            ..self
        }
    }

    /// Says that nothing should move, so that errors are taken against the initial nodal state.
    pub fn still_water(self) -> Self {
        Self {
            still_water: true,
            ..self
        }
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// `g`.
    pub fn gravity_value(&self) -> f64 {
        self.gravity
    }

    /// The bed's elevation.
    pub fn bed_field(&self) -> &Field {
        &self.bed
    }

    /// The exact solution, if one was given.
    pub fn exact_solution(&self) -> Option<&Exact> {
        self.exact.as_ref()
    }

    /// Whether [`Problem::still_water`] was called.
    pub fn is_still_water(&self) -> bool {
        self.still_water
    }
}
