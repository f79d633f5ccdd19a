//! Outer states from the Riemann invariants: `u + 2c` leaves the domain and `u - 2c` enters it.

use shoal_kernels::Point;

/// A state in a face's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Normal {
    /// `sqrt(g h)`.
    pub c: f64,
    /// The outward velocity.
    pub u: f64,
    /// The velocity along the face.
    pub along: f64,
}

impl Normal {
    pub fn new(point: &Point<f64>, [nx, ny]: [f64; 2]) -> Self {
        let [u, v] = point.u;
        Self {
            c: point.c,
            u: u * nx + v * ny,
            along: v * nx - u * ny,
        }
    }

    /// `[h, hu, hv]`.
    pub fn conserved(self, [nx, ny]: [f64; 2], gravity: f64) -> [f64; 3] {
        let h = self.c * self.c / gravity;
        [
            h,
            h * (self.u * nx - self.along * ny),
            h * (self.u * ny + self.along * nx),
        ]
    }

    /// This state under a simple incoming wave that raises its wave speed to `c`. Water that
    /// arrives over dry ground enters at most at critical speed.
    pub fn with_incident(self, c: f64) -> Self {
        Self {
            c,
            u: (self.u - 2.0 * (c - self.c)).max(self.u.min(-c)),
            ..self
        }
    }

    /// The state between this inner one and a `far` field, which reflects nothing head-on.
    pub fn radiating(self, far: Self) -> Self {
        let (leaving, entering) = (self.u + 2.0 * self.c, far.u - 2.0 * far.c);
        let (c, u) = (
            (0.25 * (leaving - entering)).max(0.0),
            0.5 * (leaving + entering),
        );
        if u > c || self.u > self.c {
            self.overfall()
        } else if u < -c {
            far.inflow()
        } else {
            Self {
                c,
                u,
                along: if u > 0.0 { self.along } else { far.along },
            }
        }
    }

    /// The state at a held level whose wave speed is `c`, on a boundary with this `mean` speed of
    /// inflow. Critical inflow is choked as a whole: node by node, ripples could only slow it.
    pub fn held(self, c: f64, mean: f64) -> Self {
        let state = self.at_level(self.drawn_down(c, mean));
        if mean >= 0.98 * c && -state.u >= 0.8 * state.c {
            Self {
                u: -state.c,
                ..state
            }
        } else {
            state
        }
    }

    /// The wave speed `c` of a held level, less the head that inflow beyond the boundary's `mean`
    /// takes. Otherwise a jet would bring its energy for nothing, and feed an eddy without bound.
    fn drawn_down(self, c: f64, mean: f64) -> f64 {
        match -self.u - mean {
            excess if excess > 0.0 => (c * c - 0.5 * excess * excess)
                .max(c * c * 2.0 / 3.0)
                .sqrt(),
            _ => c,
        }
    }

    /// The state with wave speed `c` that keeps the outgoing invariant.
    fn at_level(self, c: f64) -> Self {
        match self.u + 2.0 * (self.c - c) {
            u if u > c => self.overfall(),
            u => Self {
                c,
                u: u.max(-c),
                along: if u > 0.0 { self.along } else { 0.0 },
            },
        }
    }

    /// Outflow that nothing holds back: unchanged if supercritical, else critical.
    pub fn overfall(self) -> Self {
        let critical = ((self.u + 2.0 * self.c) / 3.0).max(0.0);
        if self.u >= self.c {
            self
        } else {
            Self {
                c: critical,
                u: critical,
                ..self
            }
        }
    }

    /// Inflow that nothing holds back.
    fn inflow(self) -> Self {
        let outward = Self { u: -self.u, ..self }.overfall();
        Self {
            u: -outward.u,
            ..outward
        }
    }
}
