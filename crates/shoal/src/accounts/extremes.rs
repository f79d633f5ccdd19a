//! The extremes of a state, and whether it is sound.

use shoal_kernels::Record;

#[derive(Clone, Copy)]
pub(crate) struct NodalExtremes {
    pub min_depth: f64,
    pub max_speed_squared: f64,
    /// The first record that has it, if it is more than the survey began with.
    pub fastest: Option<usize>,
    /// The first record that is not finite or has a negative depth.
    pub fault: Option<usize>,
}

impl NodalExtremes {
    pub const EMPTY: Self = Self {
        min_depth: f64::INFINITY,
        max_speed_squared: 0.0,
        fastest: None,
        fault: None,
    };

    /// Takes in `nodes`, whose first has the index `first`.
    pub fn add(&mut self, first: usize, nodes: &[Record]) {
        // The test spares nearly every division; its margin makes the result independent of the order.
        let threshold = 0.999_999 * self.max_speed_squared;
        let (mut shallowest, mut total, mut faster) = (self.min_depth, 0.0, false);
        for &[h, qx, qy, _] in nodes {
            let discharge_squared = qx * qx + qy * qy;
            shallowest = if h < shallowest { h } else { shallowest };
            total += discharge_squared + h;
            faster |= discharge_squared > threshold * h * h;
        }
        self.min_depth = shallowest;
        if !(shallowest >= 0.0 && total.is_finite()) {
            let is_sound =
                |&[h, qx, qy, _]: &Record| h >= 0.0 && (qx * qx + qy * qy + h).is_finite();
            self.fault
                .get_or_insert(first + nodes.iter().position(|node| !is_sound(node)).unwrap_or(0));
        } else if faster {
            for (index, &[h, qx, qy, _]) in (first..).zip(nodes) {
                let squared = (qx * qx + qy * qy) / (h * h);
                if h * h > 0.0 && squared > self.max_speed_squared {
                    (self.max_speed_squared, self.fastest) = (squared, Some(index));
                }
            }
        }
    }

    pub fn merge(self, other: &Self) -> Self {
        Self {
            min_depth: self.min_depth.min(other.min_depth),
            max_speed_squared: self.max_speed_squared.max(other.max_speed_squared),
            fastest: if other.max_speed_squared > self.max_speed_squared {
                other.fastest
            } else {
                self.fastest
            },
            fault: self.fault.or(other.fault),
        }
    }
}
