//! A scheme with parts of the user's own.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use shoal_kernels::{Hooks, Updates};
use shoal_operators::Operators;

use crate::node::Node;

/// Fluxes or a limiter of your own, in place of those of [`Settings::scheme`](crate::Settings::scheme).
///
/// The rest of that scheme stays: its other parts, its low-order update, its step and its treatment of dry
/// nodes. It all runs as scalar code, on every thread.
///
/// ```
/// use shoal::{Custom, Scheme, Settings, flux};
///
/// // No penalty between elements, so that entropy is conserved.
/// let central = Custom::new("central").face_flux(flux::high_order);
/// let settings = Settings::new(Scheme::HighOrder, 3).with_custom(central);
/// assert_eq!(settings.scheme_name(), "central");
/// ```
#[derive(Clone)]
#[must_use]
pub struct Custom {
    name: String,
    pub(crate) hooks: Arc<Hooks>,
}

fn on_records(
    flux: impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3] + Send + Sync + 'static,
) -> Option<Arc<shoal_kernels::Flux>> {
    Some(Arc::new(move |gravity, i, j, s| {
        flux(gravity, bytemuck::cast(i), bytemuck::cast(j), s)
    }))
}

impl Custom {
    /// Nothing replaced yet. The name stands for the scheme in tables and checkpoints.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            hooks: Arc::default(),
        }
    }

    /// Sets the two-point flux within an element: `(g, i, j, s)` to `F_ij`, as in [`flux`](crate::flux).
    /// Either node may be dry, and `s` may be zero.
    pub fn volume_flux(
        mut self,
        flux: impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.hooks).volume = on_records(flux);
        self
    }

    /// Sets the flux between elements, in the same form: `i` is inside, and `s` points outwards. At a wall,
    /// `j` is the mirror image of `i`. Other boundaries and weirs keep their own fluxes.
    pub fn face_flux(
        mut self,
        flux: impl Fn(f64, Node, Node, [f64; 2]) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.hooks).face = on_records(flux);
        self
    }

    /// Sets the limiter. In each Euler stage, it may change each element's high-order update, which is
    /// `[h, hu, hv]` at each node. Dry ground among dry ground is passed over. Sources act afterwards.
    pub fn limiter(
        mut self,
        limiter: impl Fn(&Update, &mut [[f64; 3]]) + Send + Sync + 'static,
    ) -> Self {
        Arc::make_mut(&mut self.hooks).limiter =
            Some(Arc::new(move |updates, new| limiter(&Update(updates), new)));
        self
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The user's volume flux, if there is one.
    pub(crate) fn volume(&self, gravity: f64, i: Node, j: Node, s: [f64; 2]) -> Option<[f64; 3]> {
        Some(self.hooks.volume.as_ref()?(
            gravity,
            bytemuck::cast(i),
            bytemuck::cast(j),
            s,
        ))
    }
}

/// Equal to its clones alone.
impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.hooks, &other.hooks)
    }
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Custom({:?} at {:p})", self.name, self.hooks)
    }
}

// The hooks are functions of their arguments, so a panic leaves nothing half changed.
impl UnwindSafe for Custom {}
impl RefUnwindSafe for Custom {}

/// One Euler step of one element, as a limiter sees it.
pub struct Update<'a>(&'a Updates<'a>);

impl Update<'_> {
    /// The length of the step. It is 0 while the solver only sizes a step.
    pub fn dt(&self) -> f64 {
        self.0.dt
    }

    /// `g`.
    pub fn gravity(&self) -> f64 {
        self.0.gravity
    }

    /// The reference element, with its nodes, weights and modes.
    pub fn operators(&self) -> &'static Operators {
        self.0.operators
    }

    /// The nodes before the step.
    pub fn old(&self) -> &[Node] {
        bytemuck::cast_slice(self.0.old)
    }

    /// The area, or length, that a node stands for.
    pub fn mass(&self, i: usize) -> f64 {
        self.0.jacobian * self.0.operators.weights[i]
    }

    /// The low-order update, whose depths are not negative. It has the same volume as the high-order one.
    pub fn low(&self) -> &[[f64; 3]] {
        self.0.low
    }

    /// What node `j` gives node `i` beyond the low order: `high[i] = low[i] + Σ_j A_ij / mass(i)`.
    pub fn antidiffusion(&self, i: usize, j: usize) -> [f64; 3] {
        (self.0.antidiffusion)(i, j)
    }
}
