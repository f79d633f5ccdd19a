//! The least depth and the greatest speed of a run, and the check that its state is sound.

use crate::discretisation::galerkin::register::RegisterName;
use crate::error::agree;
use crate::ranks::communicator::publish;
use crate::{Error, ErrorKind, Scheme, Simulation};

impl Simulation {
    /// Collective: notes a register's extremes, or fails where it is unsound.
    pub(crate) fn record_extremes(
        &mut self,
        register: RegisterName,
        time: f64,
    ) -> Result<(), Error> {
        let extremes = self.galerkin.extremes(register, self.progress.max_speed);
        let (grid, communicator) = (&self.galerkin.grid, &*self.galerkin.communicator);
        let mut most = [
            -extremes.min_depth,
            extremes.max_speed_squared,
            f64::from(extremes.fault.is_some()),
        ];
        communicator.max(&mut most);
        if most[2] > 0.0 {
            let describe = |index| {
                let advice = match self.settings().scheme {
                    Scheme::HighOrder => "; `high-order` has no limiter, so it cannot run dry",
                    _ => "",
                };
                let message = format!(
                    "the state is not finite, or its depth is negative, at t = {time:.6e}, {}{advice}",
                    grid.place(index)
                );
                Err(Error::new(ErrorKind::Unsound, message)
                    .at(grid.spot(index, None).point, Some(time)))
            };
            return agree(communicator, extremes.fault.map_or(Ok(()), describe));
        }
        self.progress.min_depth = self.progress.min_depth.min(-most[0] + 0.0);
        if most[1].sqrt() > self.progress.max_speed {
            self.progress.max_speed = most[1].sqrt();
            // Of equal speeds, the first along the curve.
            let own = extremes
                .fastest
                .filter(|_| extremes.max_speed_squared == most[1]);
            let mut first = [own.map_or(f64::MIN, |_| -(communicator.rank() as f64))];
            communicator.max(&mut first);
            let own = own.filter(|_| -first[0] == communicator.rank() as f64);
            let mut place = own
                .and_then(|index| grid.spot(index, None).point)
                .unwrap_or_default();
            publish(communicator, &mut place);
            self.ledger.max_speed_at = [place[0], place[1], time];
        }
        Ok(())
    }
}
