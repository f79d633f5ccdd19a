//! What each kind of condition must provide.

use shoal_kernels::{Physics, Point, Record};

use super::site::Site;
use crate::Error;
use crate::discretisation::line::Side;
use crate::forcing::rates::Span;
use crate::stepping::tableau::Tableau;
use crate::stepping::timing::StageContext;

pub(super) trait Law: Send + Sync {
    /// Whether a node's flux depends on the others', so that they must step together.
    fn couples(&self) -> bool {
        false
    }

    /// Before each step of a law that couples. Fails on all ranks or none.
    fn begin_step(&mut self, _plan: &Tableau, _span: Span) -> Result<(), Error> {
        Ok(())
    }

    /// Collective: before each stage of a law that couples.
    fn prepare(&mut self, _sites: &[Site], _state: &[Record], _moment: &StageContext) {}

    /// `[F_mass, F_x, F_y, d]` at `site`, the `index`th of its patch.
    fn flux(
        &mut self,
        index: usize,
        site: &Site,
        inner: &Point<f64>,
        time: f64,
        context: &StageContext,
    ) -> Result<Record, Error>;

    /// Whether what enters at a site is booked. A structure books one of its two sides.
    fn is_booked(&self, _index: usize) -> bool {
        true
    }

    /// For a structure: what it passes out of one of its sides, given the nodes there and across it.
    fn discharge(
        &self,
        _side: Side,
        _nodes: &[[Record; 2]],
        _time: f64,
        _physics: Physics,
    ) -> Option<f64> {
        None
    }
}
