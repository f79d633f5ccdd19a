//! What passes over a stretch of crest, given the water on its two sides.
//!
//! Free flow is `q = C H^(3/2)`, for the upstream energy `H` above the crest. Once the tailwater
//! stands `t > 2H/3` above it, `q = (C / C₀) t sqrt(2 g (H - t))`, with a broad crest's `C₀`.

use shoal_kernels::{Physics, Point};

use crate::discretisation::polyline::dot;

/// A crest lower than this share of the depth gives way, by degrees, to the scheme's own flux.
const LOW_CREST: f64 = 0.1;

/// One level of a crest, and the share of a stretch that has it.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub level: f64,
    pub share: f64,
}

/// The stretch of crest that one point of an edge stands for.
#[derive(Clone, Default)]
pub(super) struct Overflow {
    /// The unit normals of the line and of the edge, both to the right.
    pub line: [f64; 2],
    pub edge: [f64; 2],
    /// The stretch's length over that of its part of the edge. Edges zigzag if the mesh does not follow
    /// the line.
    pub ratio: f64,
    /// `C / C₀`.
    pub efficiency: f64,
    /// From the lowest.
    pub pieces: Vec<Piece>,
    /// The most that the crest stands above the terrain, and that the terrain on the line stands above
    /// that to its sides, where an edge that does not follow the line passes by.
    pub rise: f64,
    pub ridge: f64,
    /// The terrain at the point.
    pub ground: f64,
}

/// What a broad crest passes per width under this head.
fn critical(head: f64, gravity: f64) -> f64 {
    head * (8.0 / 27.0 * gravity * head).sqrt()
}

impl Overflow {
    /// The share of the flux that is the scheme's own: 1 for a crest at the bed, and 0 for most weirs.
    pub fn transparency(&self, [left, right]: [&Point<f64>; 2]) -> f64 {
        let height = self.rise + self.ridge;
        let limit = LOW_CREST * left.h.max(right.h);
        match height < limit {
            // Round-off in the height leaves it at 1.
            true => (1.001 * (1.0 - height / limit)).min(1.0),
            false => 0.0,
        }
    }

    /// The discharge per width of edge, from the left to the right.
    pub fn discharge(&self, [left, right]: [&Point<f64>; 2], physics: Physics) -> f64 {
        let (bed, lower) = (left.b.max(right.b), left.eta.min(right.eta));
        if left.eta.max(right.eta) <= self.pieces[0].level.max(bed) {
            return 0.0;
        }
        // The water above a drowned crest also runs along the line, and so across edges that zigzag.
        let above = |piece: &Piece| piece.share * (lower - piece.level.max(bed)).max(0.0);
        let velocity = [0, 1].map(|k| 0.5 * (left.u[k] + right.u[k]));
        let layer: f64 = self.pieces.iter().map(above).sum();
        let slip = layer * (dot(velocity, self.edge) - self.ratio * dot(velocity, self.line));
        let total = slip + self.one_way([left, right], 1.0, slip, physics)
            - self.one_way([right, left], -1.0, slip, physics);
        let total = match layer > 0.0 {
            true => self.without_gain(total, [left, right], physics.gravity),
            false => total,
        };
        let most =
            |from: &Point<f64>, sign: f64| from.h * from.c.max(sign * dot(from.u, self.edge));
        total.min(most(left, 1.0)).max(-most(right, -1.0))
    }

    /// As much of a discharge as makes no energy. What runs along the line may cross an edge from the low
    /// side to the high. Each side is pressed by `λ (q - h w)` for its own speed `w` across the edge, so the
    /// two gain `Σ λ w (q - h w) - g q ΔH`.
    fn without_gain(&self, discharge: f64, sides: [&Point<f64>; 2], gravity: f64) -> f64 {
        let (mut per_discharge, mut lost) = (gravity * (sides[1].eta - sides[0].eta), 0.0);
        for (side, sign) in sides.into_iter().zip([-1.0, 1.0]) {
            let speed = dot(side.u, self.edge);
            let wave = speed.abs() + side.c;
            per_discharge += (wave + 0.5 * sign * speed) * speed;
            lost += wave * side.h * speed * speed;
        }
        match discharge * per_discharge > lost {
            true => lost / per_discharge,
            false => discharge,
        }
    }

    /// What the head drives from `up` to `down`, which is to the right if `sign` is 1; or else 0.
    fn one_way(&self, [up, down]: [&Point<f64>; 2], sign: f64, slip: f64, physics: Physics) -> f64 {
        let (gravity, sill) = (physics.gravity, |piece: &Piece| {
            piece.level.max(up.b).max(down.b)
        });
        if up.h <= physics.dry_depth || up.eta <= sill(&self.pieces[0]) {
            return 0.0;
        }
        let velocity_head = (sign * dot(up.u, self.line)).max(0.0).powi(2) / (2.0 * gravity);
        let head_over = |level: f64| up.eta - level + velocity_head;
        let (greatest, fall) = (head_over(sill(&self.pieces[0])), head_over(down.eta));
        let (mut free, mut depth) = (0.0, 0.0);
        for piece in self.pieces.iter().take_while(|piece| sill(piece) < up.eta) {
            let (head, tail) = (head_over(sill(piece)), down.eta - sill(piece));
            // A higher piece may flow freely while the lowest is drowned.
            let felt = match fall > head / 3.0 {
                true => (head / greatest.min(3.0 * fall)).sqrt(),
                false => 1.0,
            };
            free += piece.share * critical(head, gravity);
            depth += piece.share * felt * tail.clamp(2.0 / 3.0 * head, head);
        }
        // Whatever the coefficient, the water cannot leave with more energy than it brought.
        let energy = head_over(down.b);
        let free = (self.efficiency * free).min(critical(energy, gravity));
        let depth = (self.efficiency * depth).min(down.h.max(2.0 / 3.0 * energy));
        let conveyance = self.ratio * depth * (2.0 * gravity).sqrt();
        // A change of the discharge sends a wave each way, which changes the drop. With that, the
        // root's endless slope at equal levels is harmless; in steady flow it adds nothing.
        let yields = [up, down].map(|side| 1.0 / side.c.max((gravity * greatest).sqrt()));
        let present = [up, down].map(|side| sign * (dot(side.q, self.edge) - slip));
        let drop = fall + dot(yields, present);
        let half = 0.5 * conveyance * (yields[0] + yields[1]);
        let drowned = conveyance * ((half * half + drop.max(0.0)).sqrt() - half);
        drowned.min(self.ratio * free)
    }
}
