//! Uniform flow in a straight V, 9 m wide at the surface, that crosses a plain at a slant.

use shoal::{Boundary, Field, Problem};

use crate::TestCase;
use crate::framework::meshes::irregular_rectangle;

const LENGTH: f64 = 600.0;
const MANNING: f64 = 0.035;

/// The banks' run for each unit of rise, and their height.
const BANK: f64 = 4.5;
const BANK_TOP: f64 = 1.6;

/// Where it enters the left side.
const ENTRY: f64 = 52.0;

/// A ditch at an angle to the x axis, whose floor falls along it.
#[derive(Clone, Copy)]
pub struct Ditch {
    /// In radians.
    pub slant: f64,
    /// The fall for each unit of length.
    pub slope: f64,
}

impl Ditch {
    /// Its normal depth.
    pub const DEPTH: f64 = 1.0;

    /// A line across the plain.
    pub const SECTION: [[f64; 2]; 2] = [[290.0, -1.0], [310.0, LENGTH]];

    /// Manning's law, summed across the V.
    pub fn discharge(self) -> f64 {
        0.75 * BANK * Self::DEPTH.powf(8.0 / 3.0) * self.slope.sqrt() / MANNING
    }

    /// The volume that it holds at that depth.
    pub fn volume(self) -> f64 {
        BANK * Self::DEPTH.powi(2) * LENGTH / self.slant.cos()
    }

    /// The elevation of its floor, abreast of a point.
    pub fn floor(self, [x, y]: [f64; 2]) -> f64 {
        -self.slope * (x * self.slant.cos() + (y - ENTRY) * self.slant.sin())
    }

    /// Whether a point is away from both ends.
    pub fn is_in_reach(self, [x, _]: [f64; 2]) -> bool {
        (0.2 * LENGTH..0.8 * LENGTH).contains(&x)
    }

    /// It starts dry, and is steady by the end.
    pub fn case(self) -> TestCase {
        let build = move |cells| {
            let mesh = irregular_rectangle(
                [
                    [0.0, LENGTH],
                    [0.0, 2.0 * ENTRY + LENGTH * self.slant.tan()],
                ],
                cells,
            )?;
            let bed = move |x: f64, y: f64| {
                let across = ((y - ENTRY) * self.slant.cos() - x * self.slant.sin()).abs();
                // The plain leans towards the ditch, so that no part of it lies lower.
                self.floor([x, y]) + (across / BANK).min(BANK_TOP + 0.005 * across)
            };
            Ok(Problem::new(mesh)
                .bed(Field::of_space(bed).with_pixel(1.5))
                .manning(MANNING)
                .boundary(
                    "left",
                    Boundary::Discharge {
                        rate: self.discharge().into(),
                    },
                )
                .boundary("right", Boundary::Normal { slope: self.slope }))
        };
        let speed = self.discharge() / (BANK * Self::DEPTH * Self::DEPTH);
        let name = format!("ditch-at-{}-falling-{}", self.slant, self.slope);
        TestCase::new(&name, "", build)
            .with_cells(20)
            .with_end_time(6.0 * LENGTH / speed)
    }
}
