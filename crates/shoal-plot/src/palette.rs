//! Colour scales.

/// A colour scale whose lightness changes steadily.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Palette {
    /// Purple through green to yellow.
    #[default]
    Viridis,
    /// Pale to deep blue, for depths.
    Water,
    /// Pale yellow to dark red, for speeds.
    Heat,
    /// Blue through white to red, for values about a middle.
    Diverging,
}

impl Palette {
    /// Red, green and blue at `share`, from 0 to 1.
    pub fn colour(self, share: f64) -> [u8; 3] {
        let stops: &[u32] = match self {
            Self::Viridis => &[
                0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30,
                0xfde725,
            ],
            Self::Water => &[0xc9ecf7, 0x7cc7e8, 0x3897cf, 0x1663ab, 0x0a2f66],
            Self::Heat => &[0xfff3bf, 0xfdc460, 0xf5823a, 0xd13b32, 0x6e0f33],
            Self::Diverging => &[0x17508f, 0x6fb0d6, 0xf6f5f2, 0xec9270, 0x9c1527],
        };
        let place = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
        let below = (place as usize).min(stops.len() - 2);
        [16, 8, 0].map(|shift| {
            let [from, to] = [below, below + 1].map(|stop| f64::from((stops[stop] >> shift) as u8));
            (from + (place - below as f64) * (to - from)).round() as u8
        })
    }
}
