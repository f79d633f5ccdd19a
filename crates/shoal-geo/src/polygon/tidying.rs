//! From lines as a survey gives them to a mesh: thinned and united only as far as is needed or asked.

use shoal_mesh::{Mesh, Place};

use super::{Polygon, PolygonError};
use crate::TaggedMesh;
use crate::index::Bands;
use crate::plane::{self, Point};

/// Where holes must be united, points within this share of the least size differ by rounding alone.
const ROUNDING: f64 = 1e-3;
/// A triangle is a sliver if its height is below this share of the size wanted there.
const SLIVER: f64 = 0.025;

impl Polygon {
    /// The mesh, and the polygon that it is of: [thinned](Self::thinned) by `tolerance`, and with any
    /// holes that overlap united.
    ///
    /// Gaps narrower than `gap` are closed, lines that near each other are joined, and holes that
    /// cross the outline are cut there. A sliver that is left gets a warning.
    pub fn tidied(
        &self,
        tolerance: Option<f64>,
        gap: Option<f64>,
    ) -> Result<(Self, TaggedMesh), PolygonError> {
        let meshed = |polygon: Self| Ok((polygon.mesh_as_given()?, polygon));
        // Lines that lie closer than the tolerance may cross once thinned, and are then kept as they are.
        let thinned_or_not = |polygon: &Self, mend: &dyn Fn(Self) -> Option<Self>| {
            let thinned = polygon.thinned(tolerance).and_then(mend);
            thinned
                .and_then(|thinned| meshed(thinned).ok())
                .map_or_else(|| meshed(polygon.clone()), Ok)
        };
        let united = |gap: f64| {
            let united = self
                .united(gap)
                .ok_or("the holes and the gap leave no water")?;
            thinned_or_not(&united, &|thinned| thinned.united(gap))
        };
        let made = self.check_numbers().and_then(|()| match gap {
            Some(gap) if !(gap > 0.0 && gap <= 0.5 * self.least_size()) => Err(format!(
                "the gap must be above 0, and at most half the least size, {}",
                self.least_size()
            )),
            Some(gap) => united(gap.max(self.rounding())),
            None => thinned_or_not(self, &Some).or_else(|cause: String| {
                self.check_outline()
                    .and(self.check_holes(cause))
                    .and_then(|()| united(self.rounding()))
            }),
        });
        let (mut mesh, polygon) = made.map_err(PolygonError)?;
        mesh.warnings.extend(self.sliver_warning(mesh.plain(), gap));
        Ok((polygon, mesh))
    }

    fn least_size(&self) -> f64 {
        self.regions
            .iter()
            .map(|region| region.1)
            .fold(self.size, f64::min)
    }

    fn rounding(&self) -> f64 {
        let [low, high] = plane::bounds(&self.outline);
        ROUNDING * self.least_size().min(plane::distance(low, high))
    }

    /// An outline that crosses itself is a mistake, which uniting would hide.
    fn check_outline(&self) -> Result<(), String> {
        let [low, high] = plane::bounds(&self.outline);
        let size = self.size.max(0.01 * plane::distance(low, high));
        Self::new(self.outline.clone(), size)
            .mesh_as_given()
            .map(drop)
    }

    /// So is a hole beyond it, of which `cause` then tells.
    fn check_holes(&self, cause: String) -> Result<(), String> {
        let outline = Bands::new(plane::sides(&self.outline));
        let is_beyond = |&&point: &&Point| {
            !outline.encloses(point)
                && plane::distance_to_area(point, &self.outline) > self.rounding()
        };
        let mut points = self.holes.iter().flat_map(|ring| &ring.points);
        points.find(is_beyond).map_or(Ok(()), |&point| {
            Err(format!(
                "{cause}; a hole reaches beyond the outline at {}, and `gap` would cut it there",
                Place(point)
            ))
        })
    }

    fn sliver_warning(&self, mesh: &Mesh, gap: Option<f64>) -> Option<String> {
        let thin = (0..mesh.element_count()).filter_map(|element| {
            let (corners, centre) = (mesh.corners(element), mesh.centroid(element));
            let longest = plane::sides(&corners)
                .map(|[a, b]| plane::distance(a, b))
                .fold(0.0, f64::max);
            let height = 2.0 * plane::area(&corners) / longest;
            // What is as wide as the gap was meant to stay.
            let is_thin = height < gap.map_or(f64::INFINITY, |gap| 0.2 * gap)
                && height < SLIVER * self.size
                && height < SLIVER * self.size_at(centre);
            is_thin.then_some((height, centre))
        });
        let (height, centre) = thin.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let size = self.size_at(centre);
        let rounded = |value: f64| format!("{value:.0e}").parse().unwrap_or(value);
        let advice = match gap {
            Some(_) => "raise `gap`, or move the lines".to_owned(),
            None => format!(
                "in [mesh.polygon], `gap = {}` closes gaps and joins lines that are nearer than that",
                rounded(0.05 * size)
            ),
        };
        Some(format!(
            "lines nearly meet at {}, and the sliver between them has triangles {} m across, which make the time step about {} times as short; {advice}",
            Place(centre),
            rounded(height),
            rounded(0.7 * size / height),
        ))
    }
}
