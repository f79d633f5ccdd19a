//! Hands lists of edges and cells to the threads.

use shoal_kernels::subgrid::{CellRange, EdgeJob, EdgeStep, Exchange, Kernels, Strain};

use super::supply::{Supplier, Troubles};

/// A shorter list is not worth another thread.
const SHORTEST_SHARED_LIST: usize = 768;

/// The cells whose sources are found at a time.
const BLOCK: usize = 256;

fn longest_part(length: usize) -> usize {
    match rayon::current_num_threads() {
        1 => usize::MAX,
        threads => (length / (4 * threads)).max(SHORTEST_SHARED_LIST),
    }
}

/// Steps the ascending `jobs`. Returns the greatest Courant number that one gives a cell.
pub(super) fn edges(
    kernels: &Kernels,
    step: &EdgeStep,
    jobs: &[EdgeJob],
    exchanges: &mut [Exchange],
) -> f64 {
    fn divide(
        work: (&Kernels, &EdgeStep, usize),
        jobs: &[EdgeJob],
        first: usize,
        exchanges: &mut [Exchange],
    ) -> f64 {
        let (kernels, step, longest) = work;
        if jobs.len() <= longest {
            return kernels.exchange(step, jobs, first, exchanges);
        }
        let (front, back) = jobs.split_at((jobs.len() / 2).next_multiple_of(8));
        let middle = back[0].edge as usize;
        let (low, high) = exchanges.split_at_mut(middle - first);
        let (a, b) = rayon::join(
            || divide(work, front, first, low),
            || divide(work, back, middle, high),
        );
        a.max(b)
    }
    if jobs.is_empty() {
        0.0
    } else {
        divide(
            (kernels, step, longest_part(jobs.len())),
            jobs,
            0,
            exchanges,
        )
    }
}

/// Steps the ascending cells `list`, with their sources. Returns their strain and the first fault.
pub(super) fn cells(
    kernels: &Kernels,
    supplier: &Supplier,
    list: &[u32],
    range: CellRange,
) -> CellReport {
    divide_cells((kernels, supplier, longest_part(list.len())), list, range)
}

pub(super) type CellReport = (Strain, Option<crate::Error>);

fn divide_cells(
    work: (&Kernels, &Supplier, usize),
    list: &[u32],
    mut range: CellRange,
) -> CellReport {
    let (kernels, supplier, longest) = work;
    if list.len() > longest {
        let (front, back) = list.split_at((list.len() / 2).next_multiple_of(8));
        let (first, middle) = (range.first, back[0] as usize);
        let (cells, rows) = (
            range.cells.split_at_mut(middle - first),
            range.rows.split_at_mut(middle - first),
        );
        let (a, b) = rayon::join(
            || {
                divide_cells(
                    work,
                    front,
                    CellRange {
                        first,
                        cells: cells.0,
                        rows: rows.0,
                    },
                )
            },
            || {
                divide_cells(
                    work,
                    back,
                    CellRange {
                        first: middle,
                        cells: cells.1,
                        rows: rows.1,
                    },
                )
            },
        );
        return (a.0.max(b.0), a.1.or(b.1));
    }
    let (mut strain, mut troubles, mut supplies) =
        (Strain::default(), Troubles::default(), [[0.0; 4]; BLOCK]);
    for block in list.chunks(BLOCK) {
        let supplies = &mut supplies[..block.len()];
        let has_acted = supplier.supply(block, &range, supplies, &mut troubles);
        strain = strain.max(kernels.update(
            supplier.step,
            block,
            has_acted.then_some(supplies),
            &mut range,
        ));
    }
    for &cell in &troubles.short {
        // As if its step had been twice too long.
        strain.filling = strain.filling.max(4.0);
        range.cells[cell as usize - range.first].filling = 4.0 / supplier.step.dt.powi(2);
    }
    (strain, troubles.fault.map(|fault| fault.1))
}
