//! How to solve.

pub(crate) mod custom;

use std::fmt;
use std::str::FromStr;

use shoal_kernels::Blend;

use crate::{Custom, Error, Family, Graph, Node, Operators, Quadrature};

/// The discretisation in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The entropy-stable scheme with no limiter, for flows that stay wet.
    HighOrder,
    /// The paper's positivity-preserving low-order scheme.
    LowOrder,
    /// The paper's blend of the two, with a factor for each pair of nodes.
    PaperNode,
    /// The paper's blend of the two, with a factor for each element.
    PaperElement,
    /// Well-balanced on any mesh, with bounded speeds and shock capturing.
    Shoreline,
    /// First-order finite volumes with tables of the terrain within each cell, for terrain that is finer
    /// than the mesh. It is the degree 0 of the family, and not from the paper.
    Subgrid,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[
        Self::HighOrder,
        Self::LowOrder,
        Self::PaperNode,
        Self::PaperElement,
        Self::Shoreline,
        Self::Subgrid,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::HighOrder => "high-order",
            Self::LowOrder => "low-order",
            Self::PaperNode => "paper-node",
            Self::PaperElement => "paper-element",
            Self::Shoreline => "shoreline",
            Self::Subgrid => "subgrid",
        }
    }

    pub(crate) fn blend(self) -> Blend {
        match self {
            Self::HighOrder => Blend::High,
            Self::LowOrder => Blend::Low,
            Self::PaperNode => Blend::PaperNode,
            Self::PaperElement => Blend::PaperElement,
            Self::Shoreline | Self::Subgrid => Blend::Shoreline,
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|scheme| scheme.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|scheme| scheme.name()).collect();
                Error::input(format!(
                    "unknown scheme `{name}`; choose from {}",
                    names.join(", ")
                ))
            })
    }
}

/// A strong-stability-preserving Runge-Kutta method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Integrator {
    /// Second order in two stages; a step is one Euler step long.
    Heun,
    /// Third order in nine stages; a step is six Euler steps long (Ketcheson 2008).
    Ssp3,
    /// Fourth order in ten stages; a step is six Euler steps long (Ketcheson 2008).
    Ssp4,
}

/// Whether all elements take the same step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Steps {
    /// Local steps while they save work, for `Shoreline` with no integrator or fixed step set, and
    /// for `Subgrid`.
    #[default]
    Auto,
    /// One step for all, by the chosen [`Integrator`].
    Shared,
    /// Each element takes the longest power of two that it can, at second order.
    Local,
}

impl Steps {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Auto, Self::Shared, Self::Local];

    /// The name on the command line and in case files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Shared => "shared",
            Self::Local => "local",
        }
    }
}

/// The code that computes a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The generated kernels, in SIMD where the processor allows.
    #[default]
    Generated,
    /// The generated kernels as they run on a processor without fused multiply-add.
    GeneratedOneLane,
    /// The plain scalar oracle.
    Scalar,
}

/// The numerical method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The discretisation in space.
    pub scheme: Scheme,
    /// The polynomial degree, 1 to 4. `Subgrid` has degree 0, whatever is asked for.
    pub degree: usize,
    /// The nodes on a triangle's edges; ignored in 1D. See [`Settings::chosen_family`].
    pub family: Option<Family>,
    /// The degree of a triangle's rule; ignored in 1D. See [`Settings::chosen_quadrature`].
    pub quadrature: Option<Quadrature>,
    /// The low-order graph of the paper's schemes.
    pub graph: Graph,
    /// By default, Heun's method for the paper's schemes; for `Shoreline`, third order up to
    /// degree 2 and fourth order above. `Subgrid` always takes Euler steps.
    pub integrator: Option<Integrator>,
    /// The code that computes a stage.
    pub backend: Backend,
    /// Whether all elements take the same step.
    pub steps: Steps,
    /// The most elements in a SIMD batch; by default as many as the processor allows. It changes no bit.
    pub lanes: Option<usize>,
    /// Takes this step whatever the state allows, for studies of the error in time.
    pub fixed_step: Option<f64>,
    /// Parts that replace the scheme's own. `backend` then has no effect.
    pub custom: Option<Custom>,
}

impl Settings {
    /// A scheme and a degree, with defaults for the rest.
    pub fn new(scheme: Scheme, degree: usize) -> Self {
        let (family, graph, backend) = Default::default();
        Self {
            scheme,
            degree: if scheme == Scheme::Subgrid { 0 } else { degree },
            family,
            quadrature: None,
            graph,
            integrator: None,
            backend,
            steps: Steps::Auto,
            lanes: None,
            fixed_step: None,
            custom: None,
        }
    }

    /// The same with parts of your own.
    #[must_use]
    pub fn with_custom(self, custom: Custom) -> Self {
        Self {
            custom: Some(custom),
            ..self
        }
    }

    /// The name of those, or else of the scheme.
    pub fn scheme_name(&self) -> &str {
        self.custom
            .as_ref()
            .map_or(self.scheme.name(), Custom::name)
    }

    /// The two-point flux that these settings use within an element, as in [`flux`](crate::flux).
    pub fn volume_flux(&self, gravity: f64, i: Node, j: Node, s: [f64; 2]) -> [f64; 3] {
        let own = self
            .custom
            .as_ref()
            .and_then(|custom| custom.volume(gravity, i, j, s));
        own.unwrap_or_else(|| crate::flux::high_order(gravity, i, j, s))
    }

    /// The family that was set, or else the default: Lobatto for an enriched rule and for
    /// `Shoreline` from degree 2, where its longer step makes it the faster at equal error, and
    /// otherwise the paper's Legendre.
    pub fn chosen_family(&self) -> Family {
        self.family.unwrap_or(match self.scheme {
            _ if self.chosen_quadrature() == Quadrature::Enriched => Family::Lobatto,
            Scheme::Shoreline if self.degree >= 2 => Family::Lobatto,
            _ => Family::Legendre,
        })
    }

    /// The quadrature that was set, or else the default: enriched for `Shoreline` at degree 1 if no
    /// family was set either, and otherwise the paper's.
    pub fn chosen_quadrature(&self) -> Quadrature {
        self.quadrature
            .unwrap_or(match (self.scheme, self.degree, self.family) {
                (Scheme::Shoreline, 1, None) => Quadrature::Enriched,
                _ => Quadrature::Paper,
            })
    }

    pub(crate) fn chosen_integrator(&self) -> Integrator {
        self.integrator.unwrap_or(match self.scheme {
            Scheme::Shoreline if self.degree <= 2 => Integrator::Ssp3,
            Scheme::Shoreline => Integrator::Ssp4,
            _ => Integrator::Heun,
        })
    }

    /// The reference element that these settings choose on a mesh of this dimension.
    pub fn operators(&self, dimension: usize) -> Result<&'static Operators, Error> {
        if self.scheme == Scheme::Subgrid {
            return Ok(shoal_operators::constant(dimension));
        }
        let operators = match (dimension, self.chosen_quadrature(), self.chosen_family()) {
            (1, ..) => shoal_operators::interval(self.degree),
            (_, Quadrature::Paper, family) => shoal_operators::triangle(self.degree, family),
            (_, _, Family::Lobatto) => shoal_operators::enriched(self.degree),
            (_, _, Family::Legendre) => {
                return Err(Error::input(
                    "the `enriched` quadrature has `lobatto` nodes on its edges, not `legendre`",
                ));
            }
        };
        operators.ok_or_else(|| {
            Error::input(format!(
                "the degree must be 1, 2, 3 or 4, not {}",
                self.degree
            ))
        })
    }
}
