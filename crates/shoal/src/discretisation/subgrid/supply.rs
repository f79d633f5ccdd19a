//! Sources. Each sees a cell as one node of its mean depth, and what it changes is handed to the kernel.

use shoal_kernels::Record;
use shoal_kernels::subgrid::{Cell, CellRange, CellStep};

use crate::Error;
use crate::accounts::ledger::{Account, Ledger};
use crate::forcing::sources::source::{Cover, Effect, ElementStep, Source, Sources};
use crate::stepping::timing::StageContext;

/// A cell as a node: the mean depth of `volume` over its area, and a bed that gives the pool's level.
#[inline]
pub(super) fn node_of(cell: &Cell, volume: f64, area: f64) -> Record {
    let depth = volume / area;
    [
        depth,
        depth * cell.velocity[0],
        depth * cell.velocity[1],
        cell.level - depth,
    ]
}

/// The sources in one step of one level.
pub(super) struct Supplier<'a> {
    pub context: &'a StageContext<'a>,
    pub sources: &'a Sources,
    pub ledger: &'a Ledger,
    pub level: usize,
    pub step: &'a CellStep<'a>,
}

/// What went wrong in some cells' sources.
#[derive(Default)]
pub(super) struct Troubles {
    /// The cells in which a structure did not find its water.
    pub short: Vec<u32>,
    pub fault: Option<(u32, Error)>,
}

impl Supplier<'_> {
    /// Fills `supplies` for the ascending cells `list`, and returns whether any source acted.
    pub fn supply(
        &self,
        list: &[u32],
        range: &CellRange,
        supplies: &mut [Record],
        troubles: &mut Troubles,
    ) -> bool {
        let mut has_acted = false;
        for (source, item) in &self.sources.0 {
            if source.is_idle(self.level, 0) || source.uniform_rain(self.level).is_some() {
                continue;
            }
            let members = source.group().map(|group| {
                let elements = if group.level == self.level {
                    &group.elements[..]
                } else {
                    &[]
                };
                let start = elements.partition_point(|&cell| cell < list[0]);
                (
                    elements,
                    start..elements.partition_point(|&cell| cell <= list[list.len() - 1]),
                )
            });
            if members.as_ref().is_some_and(|members| members.1.is_empty()) {
                continue;
            }
            if !std::mem::replace(&mut has_acted, true) {
                supplies.fill([0.0; 4]);
            }
            let mut account = Account::default();
            let mut act = |k: usize, member: usize| {
                let (index, cell) = (list[k], &range.cells[list[k] as usize - range.first]);
                match self.apply(&**source, (index as usize, member), cell, &mut supplies[k]) {
                    Ok(Effect::Added(volume)) => account.add(volume),
                    Ok(Effect::RanShort) => troubles.short.push(index),
                    Err(error) if troubles.fault.as_ref().is_none_or(|known| index < known.0) => {
                        troubles.fault = Some((index, error))
                    }
                    Err(_) => {}
                }
            };
            match members {
                None => (0..list.len()).for_each(|k| act(k, 0)),
                Some((elements, members)) => {
                    members.for_each(|member| {
                        list.binary_search(&elements[member])
                            .into_iter()
                            .for_each(|k| act(k, member))
                    });
                }
            }
            if let Some(item) = item {
                self.ledger.post(*item, &account);
            }
        }
        has_acted
    }

    /// Adds one source's part to a cell's `supply`.
    #[inline]
    fn apply(
        &self,
        source: &dyn Source,
        (element, member): (usize, usize),
        cell: &Cell,
        supply: &mut Record,
    ) -> Result<Effect, Error> {
        let (shape, is_ground) = (&self.step.shapes[element], source.acts_on_ground());
        let outflow = self.step.sides[element]
            .map(|side| self.step.exchanges[side as usize / 2].sides[side as usize % 2].outflow);
        let (wet_share, fallen) = (
            (cell.wet_area / shape.area).min(1.0),
            self.step.rain.unwrap_or(0.0) * shape.area,
        );
        let pool =
            (cell.pool - (outflow[0] + outflow[1] + outflow[2]) + supply[0] + wet_share * fallen)
                .max(0.0);
        let sheet =
            f64::from(is_ground) * (cell.sheet + supply[3] + (1.0 - wet_share) * fallen).max(0.0);
        let before = node_of(cell, pool + sheet, shape.area);
        let mut new = [before];
        let step = ElementStep {
            context: self.context,
            element,
            member,
            level: self.level,
            dt: self.step.dt,
            kept: 1.0,
            old: &[node_of(cell, cell.pool, shape.area)],
            manning: None,
            cover: Cover {
                wet_share,
                sheet: sheet / shape.area,
            },
        };
        let effect = source.apply(&step, &mut new)?;
        // What is booked, since the difference of two depths has lost digits.
        let gain = match effect {
            Effect::Added(volume) if is_ground => volume,
            _ => (new[0][0] - before[0]) * shape.area,
        };
        if is_ground {
            // Each part has its share, unless the other has run dry.
            let of_sheet = (gain * (1.0 - wet_share)).min(gain + pool).max(-sheet);
            (supply[0], supply[3]) = (supply[0] + (gain - of_sheet), supply[3] + of_sheet);
        } else {
            supply[0] += gain;
            for k in 1..3 {
                // Water that is taken out has its momentum with it, which is no force on the rest.
                supply[k] +=
                    (new[0][k] - before[k]) * shape.area - gain.min(0.0) * cell.velocity[k - 1];
            }
        }
        Ok(effect)
    }
}
