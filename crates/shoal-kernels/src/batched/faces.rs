//! The face term, which the high- and low-order updates share.

use shoal_macros::kernel;

use super::Element;
use super::batch::Batch;
use crate::physics::{Physics, Point, flux};
use crate::simd::{MAX_LANES, Pack, Triple, dot};
use crate::stage::{Across, Blend, MAX_FACE_NODES, NORMALS};

impl<T: Pack, E: Element<N>, const N: usize> Batch<'_, T, E, N> {
    /// Each face's nodes.
    const NODES: &'static [[u8; MAX_FACE_NODES]; 3] = &{
        let (mut nodes, count, mut entry) = ([[0; MAX_FACE_NODES]; 3], E::FACE_WEIGHTS.len(), 0);
        while entry < E::FACES.len() * count {
            nodes[entry / count][entry % count] = E::FACES[entry / count][entry % count] as u8;
            entry += 1;
        }
        nodes
    };

    /// Whether a face's node is a corner that an earlier face has too.
    const MET_BEFORE: [[bool; MAX_FACE_NODES]; 3] = {
        let (mut met, mut seen) = ([[false; MAX_FACE_NODES]; 3], [false; N]);
        let (count, mut entry) = (E::FACE_WEIGHTS.len(), 0);
        while entry < E::FACES.len() * count {
            let (face, k) = (entry / count, entry % count);
            met[face][k] = seen[E::FACES[face][k]];
            seen[E::FACES[face][k]] = true;
            entry += 1;
        }
        met
    };

    /// Sums each node's face fluxes and viscosities. Returns where every face is gentle. Unless
    /// `steep` faces are wanted, the sums hold only there.
    #[kernel]
    pub fn faces(&mut self, steep: bool) -> T::Mask {
        let mut gentle = !self.zero.below(self.zero);
        (self.face_speed, self.face_jump, self.face_impact) = (self.zero, self.zero, self.zero);
        for face in 0..E::FACES.len() {
            // In two passes, so that no flux waits for its own division and root.
            self.gather_outside(face);
            let plain = !steep && self.outside.boundary.is_none();
            gentle = gentle
                & match self.stage.blend {
                    Blend::Shoreline if plain => self.face_fluxes::<true, true>(face),
                    Blend::Shoreline => self.face_fluxes::<true, false>(face),
                    _ => self.face_fluxes::<false, false>(face),
                };
        }
        gentle
    }

    /// Which lanes have a wall on `face`, and which a given flux.
    #[inline(always)]
    fn boundary_masks(&self, face: usize) -> [T::Mask; 2] {
        let kinds = self
            .zero
            .load(|lane| match self.geometry[lane].across[face] {
                Across::Wall => -1.0,
                Across::Flux => 1.0,
                _ => 0.0,
            });
        [kinds.below(self.zero), self.zero.below(kinds)]
    }

    #[inline(always)]
    fn gather_outside(&mut self, face: usize) {
        let (state, gravity, count) = (
            self.stage.state,
            self.stage.physics.gravity,
            E::FACE_WEIGHTS.len(),
        );
        let (mut rows, mut lasts) = (
            [&[[0.0; 4]; MAX_FACE_NODES]; MAX_LANES],
            [&[0.0; 4]; MAX_LANES],
        );
        let mut has_boundary = false;
        for lane in 0..T::LANES {
            let geometry = self.geometry[lane];
            let start = geometry.starts[face] as usize;
            rows[lane] = &state[start..start + MAX_FACE_NODES].as_chunks().0[0];
            lasts[lane] = &state[geometry.outer(face, 0, count)];
            has_boundary |= matches!(geometry.across[face], Across::Wall | Across::Flux);
        }
        let boundary = if has_boundary {
            Some(self.boundary_masks(face))
        } else {
            None
        };
        let normal = self.map(NORMALS[E::DIMENSION - 1][face]);
        let outside = &mut self.outside;
        (outside.normal, outside.length, outside.boundary) =
            (normal, dot(normal, normal).sqrt(), boundary);
        outside.records[0] = self.zero.gather(|lane| lasts[lane]);
        for k in 1..count {
            outside.records[k] = self.zero.gather(|lane| &rows[lane][count - 1 - k]);
        }
        let Some([wall, given]) = boundary else {
            for k in 0..count {
                outside.points[k] = Point::new(outside.records[k], gravity);
            }
            return;
        };
        let twice_inverse = (self.zero.splat(-2.0) / dot(normal, normal)).only(wall);
        for k in 0..count {
            let Point { h, q, b, .. } = self.points[Self::NODES[face][k] as usize];
            let mirror = dot(q, normal) * twice_inverse;
            let mut record = [
                h,
                mirror.mul_add(normal[0], q[0]),
                mirror.mul_add(normal[1], q[1]),
                b,
            ];
            for field in 0..4 {
                record[field] = T::select(wall | given, record[field], outside.records[k][field]);
            }
            outside.points[k] = Point::new(record, gravity);
        }
    }

    /// With `PLAIN`, assumes that the face is gentle and no boundary, which leaves the
    /// loop without a branch.
    #[inline(always)]
    fn face_fluxes<const SHORELINE: bool, const PLAIN: bool>(&mut self, face: usize) -> T::Mask {
        let zero = self.zero.splat(0.0);
        let Physics {
            gravity, dry_depth, ..
        } = self.stage.physics;
        let (mut all_gentle, mut face_jump) = (!zero.below(zero), self.face_jump);
        let outside = &self.outside;
        let (normal, mut speed, mut impact) = (outside.normal, zero, zero);
        for k in 0..E::FACE_WEIGHTS.len() {
            let i = Self::NODES[face][k] as usize;
            let (inner, outer) = (&self.points[i], &outside.points[k]);
            // Fluxes are linear in the normal, so the weight is applied last.
            let mut d = flux::viscosity(inner, outer, normal, outside.length);
            let jump = if SHORELINE {
                outer.eta - inner.eta
            } else {
                outer.h - inner.h
            };
            let mut flux = flux::penalised(gravity, inner, outer, normal, d, jump);
            if SHORELINE {
                let gentle = flux::is_gentle(dry_depth, inner, outer);
                (all_gentle, face_jump) = (all_gentle & gentle, face_jump.max(jump.abs()));
                if !PLAIN {
                    let [steep, _] = flux::hydrostatic(gravity, dry_depth, inner, outer, normal, d);
                    flux = Triple::select(gentle, flux, steep);
                    let closing = dot(outer.u, normal) - dot(inner.u, normal);
                    impact = impact.max(closing * closing * inner.h.min(outer.h));
                }
            }
            if let Some([wall, given]) = outside.boundary.filter(|_| !PLAIN) {
                let [mass, x, y, given_d] = outside.records[k];
                flux.0 = flux.0.only(!wall);
                flux = Triple::select(given, Triple(mass, x, y), flux);
                d = T::select(given, given_d, d);
            }
            speed = speed.max(d);
            let weight = zero.splat(0.5 * E::FACE_WEIGHTS[k]);
            (flux, d) = (flux * weight, d * weight);
            if Self::MET_BEFORE[face][k] {
                (flux, d) = (flux + self.face_flux[i], d + self.face_viscosity[i]);
            }
            (self.face_flux[i], self.face_viscosity[i]) = (flux, d);
        }
        (self.face_speed, self.face_jump) = (speed.mul_add(speed, self.face_speed), face_jump);
        if SHORELINE && !PLAIN {
            self.face_impact = self.face_impact.max(impact / dot(normal, normal));
        }
        all_gentle
    }
}
