//! A grid's values, in blocks: those that no mesh needs are never read, and take no memory.

use std::ops::Range;

/// The side of a block.
pub(super) const SIDE: usize = 256;

/// Row by row, in single precision where that loses nothing.
#[derive(Clone)]
enum Block {
    Unread,
    Single(Box<[f32]>),
    Double(Box<[f64]>),
}

/// Values by `[column, row]`; `NaN` where there are no data.
#[derive(Clone)]
pub(super) struct Cells {
    size: [usize; 2],
    blocks: Vec<Block>,
}

fn fits_single(value: f64) -> bool {
    f64::from(value as f32) == value || value.is_nan()
}

impl Cells {
    pub(super) fn unread(size: [usize; 2]) -> Self {
        Self {
            size,
            blocks: vec![Block::Unread; size[0].div_ceil(SIDE) * size[1].div_ceil(SIDE)],
        }
    }

    /// From whole rows.
    pub(super) fn from_rows(width: usize, values: &[f64]) -> Self {
        let mut cells = Self::unread([width, values.len() / width]);
        for (band, rows) in values.chunks(width * SIDE).enumerate() {
            cells.put(band, 0..width, rows);
        }
        cells
    }

    /// The cells along an axis that the block at this place holds.
    pub(super) fn span(&self, axis: usize, place: usize) -> Range<usize> {
        place * SIDE..self.size[axis].min((place + 1) * SIDE)
    }

    /// Fills whole blocks of one band of rows, from those rows' values in these columns.
    pub(super) fn put(&mut self, band: usize, columns: Range<usize>, values: &[f64]) {
        for place in columns.start / SIDE..columns.end.div_ceil(SIDE) {
            let own = self.span(0, place);
            let rows = || {
                values
                    .chunks(columns.len())
                    .map(|row| &row[own.start - columns.start..][..own.len()])
            };
            let mut singles = Vec::with_capacity(own.len() * SIDE.min(self.size[1]));
            rows().for_each(|row| singles.extend(row.iter().map(|&value| value as f32)));
            let is_exact = rows().all(|row| {
                row.iter()
                    .fold(true, |all, &value| all & fits_single(value))
            });
            self.blocks[band * self.size[0].div_ceil(SIDE) + place] = match is_exact {
                true => Block::Single(singles.into()),
                false => Block::Double(rows().flatten().copied().collect()),
            };
        }
    }

    /// A cell's block, and its place in it.
    fn find(&self, [column, row]: [usize; 2]) -> (usize, usize) {
        let block = row / SIDE * self.size[0].div_ceil(SIDE) + column / SIDE;
        (
            block,
            row % SIDE * self.span(0, column / SIDE).len() + column % SIDE,
        )
    }

    pub(super) fn get(&self, cell: [usize; 2]) -> f64 {
        let (block, place) = self.find(cell);
        match &self.blocks[block] {
            Block::Unread => f64::NAN,
            Block::Single(values) => values[place].into(),
            Block::Double(values) => values[place],
        }
    }

    pub(super) fn is_void(&self, cell: [usize; 2]) -> bool {
        !matches!(self.blocks[self.find(cell).0], Block::Unread) && self.get(cell).is_nan()
    }

    pub(super) fn set(&mut self, cell: [usize; 2], value: f64) {
        let (index, place) = self.find(cell);
        let count = self.span(0, cell[0] / SIDE).len() * self.span(1, cell[1] / SIDE).len();
        let block = &mut self.blocks[index];
        match block {
            Block::Double(values) => return values[place] = value,
            Block::Single(values) if fits_single(value) => return values[place] = value as f32,
            Block::Single(values) => {
                *block = Block::Double(values.iter().copied().map(f64::from).collect())
            }
            Block::Unread => *block = Block::Single(vec![f32::NAN; count].into()),
        }
        self.set(cell, value);
    }

    /// The cells of each block that passes `test`.
    fn cells_in(&self, test: fn(&Block) -> bool) -> impl Iterator<Item = [usize; 2]> {
        let across = self.size[0].div_ceil(SIDE);
        let blocks = (0..self.blocks.len()).filter(move |&block| test(&self.blocks[block]));
        blocks.flat_map(move |block| {
            self.span(1, block / across).flat_map(move |row| {
                self.span(0, block % across)
                    .map(move |column| [column, row])
            })
        })
    }

    /// Every cell that has been read, with its value.
    pub(super) fn all(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.cells_in(|block| !matches!(block, Block::Unread))
            .map(|cell| (cell, self.get(cell)))
    }

    /// Those among them that have no data.
    pub(super) fn voids(&self) -> impl Iterator<Item = [usize; 2]> {
        let has_void = |block: &Block| match block {
            Block::Unread => false,
            Block::Single(values) => values.iter().fold(false, |any, value| any | value.is_nan()),
            Block::Double(values) => values.iter().any(|value| value.is_nan()),
        };
        self.cells_in(has_void)
            .filter(|&cell| self.get(cell).is_nan())
    }

    pub(super) fn map(&mut self, change: impl Fn(f64) -> f64) {
        for block in &mut self.blocks {
            *block = match block {
                Block::Unread => continue,
                Block::Single(values) => {
                    Block::Double(values.iter().map(|&value| change(value.into())).collect())
                }
                Block::Double(values) => {
                    Block::Double(values.iter().map(|&value| change(value)).collect())
                }
            };
        }
    }
}
