//! The water of an earlier run, carried over to a problem that may have another mesh, scheme or bed.

use std::collections::VecDeque;
use std::sync::Arc;

use shoal_mesh::{Locator, Neighbour};

use super::Water;
use crate::discretisation::polyline::{Lines, distance};
use crate::discretisation::projection::projection_weights;
use crate::discretisation::sides::on_side_of;
use crate::{Error, Field, Mesh, Node, Operators, Problem};

/// Thinner water than this counts as none.
const DAMP: f64 = 1e-6;

/// Water is a sheet that follows the ground if its surface falls by more than this share of the bed's fall
/// across an element, and it is thinner than that fall.
const SHEET_SLOPE: f64 = 0.5;

/// The last state of an earlier run, for [`Problem::starting_from`].
pub struct EarlierState {
    locator: Locator<'static>,
    pub(crate) operators: &'static Operators,
    /// Element by element, in the mesh's own order.
    pub(crate) nodes: Vec<Node>,
    /// What the run remembered of each node, node by node; or nothing.
    pub(crate) memory: Vec<f64>,
    /// For each element, the level of its water; or for a dry one, of a lake that lies below it.
    levels: Vec<Option<f64>>,
    /// The elements along the mesh's edge.
    rim: Vec<usize>,
}

fn is_wet(node: &&Node) -> bool {
    node.h > DAMP
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

impl EarlierState {
    /// From the `nodes` of each element in the mesh's own order, and the same for [`Simulation::memory`](crate::Simulation::memory).
    pub fn new(
        mesh: Mesh,
        operators: &'static Operators,
        nodes: Vec<Node>,
        memory: Vec<f64>,
    ) -> Result<Self, Error> {
        let is_sound =
            |node: &Node| node.h >= 0.0 && (node.h + node.hu + node.hv + node.bed).is_finite();
        if nodes.len() != mesh.element_count() * operators.node_count()
            || operators.dimension != mesh.dimension()
            || !memory.len().is_multiple_of(nodes.len())
            || !nodes.iter().all(is_sound)
        {
            return Err(Error::input(
                "the earlier state does not fit its mesh, or is negative or not finite",
            ));
        }
        let is_outer = |&element: &usize| {
            (0..mesh.face_count())
                .any(|face| matches!(mesh.neighbour(element, face), Neighbour::Boundary(_)))
        };
        let mut state = Self {
            rim: (0..mesh.element_count()).filter(is_outer).collect(),
            locator: Locator::owning(mesh),
            operators,
            nodes,
            memory,
            levels: Vec::new(),
        };
        state.levels = state.spread_levels();
        Ok(state)
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        self.locator.mesh()
    }

    fn of_element(&self, element: usize) -> &[Node] {
        let n = self.operators.node_count();
        &self.nodes[element * n..][..n]
    }

    fn is_sheet(&self, element: usize) -> bool {
        let wet = || self.of_element(element).iter().filter(is_wet);
        let [[low, high], [lowest, highest]] =
            [Node::surface, |node: &Node| node.bed].map(|of| range(wet().map(of)));
        high - low > SHEET_SLOPE * (highest - lowest) && wet().all(|node| node.h < highest - lowest)
    }

    /// Another mesh may find hollows in ground that this one took to lie above a lake. So that the lake stays
    /// still, its level goes on under such ground, but not under any that was lower and dry.
    fn spread_levels(&self) -> Vec<Option<f64>> {
        let level = |element: usize| {
            let wet = self
                .of_element(element)
                .iter()
                .zip(self.operators.weights)
                .filter(|(node, _)| is_wet(node));
            let (mut volume, mut sum, datum) = (0.0, 0.0, wet.clone().next()?.0.surface());
            for (node, weight) in wet {
                (volume, sum) = (
                    volume + weight * node.h,
                    sum + weight * node.h * (node.surface() - datum),
                );
            }
            Some(datum + sum / volume)
        };
        let (mesh, count) = (self.mesh(), self.mesh().element_count());
        let mut levels: Vec<_> = (0..count).map(level).collect();
        let mut front: VecDeque<_> = (0..count)
            .filter(|&own| levels[own].is_some() && !self.is_sheet(own))
            .collect();
        while let Some(from) = front.pop_front() {
            for face in 0..mesh.face_count() {
                if let Neighbour::Element { element, .. } = mesh.neighbour(from, face)
                    && levels[element].is_none()
                    && self
                        .of_element(element)
                        .iter()
                        .all(|node| Some(node.bed + DAMP) >= levels[from])
                {
                    levels[element] = levels[from];
                    front.push_back(element);
                }
            }
        }
        levels
    }

    /// The element that holds a place; or else the nearest at the mesh's edge, with no coordinates.
    fn find(&self, place: [f64; 2]) -> (usize, Option<[f64; 2]>) {
        self.locator.locate(place).map_or_else(
            || {
                let away = |&element: &usize| distance(place, self.mesh().centroid(element));
                let nearest = self
                    .rim
                    .iter()
                    .copied()
                    .min_by(|a, b| away(a).total_cmp(&away(b)));
                (nearest.unwrap_or(0), None)
            },
            |(element, reference)| (element, Some(reference)),
        )
    }

    /// `[surface, u, v]` at a place in an element, or beside it, where the bed now lies at `bed`.
    fn water(
        &self,
        element: usize,
        reference: Option<[f64; 2]>,
        bed: impl Fn() -> f64,
    ) -> Option<[f64; 3]> {
        let (nodes, level) = (self.of_element(element), self.levels[element]?);
        let Some(reference @ [r, s]) =
            reference.filter(|_| nodes.len() > 1 && nodes.iter().any(|node| is_wet(&node)))
        else {
            let [h, hu, hv] = nodes.iter().zip(self.operators.weights).fold(
                [f64::MIN_POSITIVE, 0.0, 0.0],
                |sums, (node, weight)| {
                    [
                        sums[0] + weight * node.h,
                        sums[1] + weight * node.hu,
                        sums[2] + weight * node.hv,
                    ]
                },
            );
            return (!self.is_sheet(element)).then_some([level, hu / h, hv / h]);
        };
        let is_sheet = self.is_sheet(element);
        let values = |node: &Node| {
            let [u, v] = node.velocity();
            [if is_sheet { node.h } else { node.surface() }, u, v]
        };
        let [height, u, v] = if nodes.iter().all(|node| is_wet(&node)) {
            let weights = projection_weights(self.operators, reference);
            [0, 1, 2].map(|k| {
                let [low, high] = range(nodes.iter().map(|node| values(node)[k]));
                let terms = nodes
                    .iter()
                    .zip(&weights)
                    .map(|(node, weight)| weight * (values(node)[k] - low));
                (low + terms.sum::<f64>()).clamp(low, high)
            })
        } else {
            // The nearest node that tells: a wet one, or a dry one that this water has not reached.
            let tells = |&i: &usize| is_wet(&&nodes[i]) || is_sheet || nodes[i].bed + DAMP < level;
            let away = |&i: &usize| distance([self.operators.r[i], self.operators.s[i]], [r, s]);
            let nearest = (0..nodes.len())
                .filter(tells)
                .min_by(|a, b| away(a).total_cmp(&away(b)))?;
            values(Some(&nodes[nearest]).filter(is_wet)?)
        };
        Some([if is_sheet { bed() + height } else { height }, u, v])
    }
}

/// Reads an earlier state at the places of a problem.
struct Carrier {
    state: Arc<EarlierState>,
    bed: Field,
    /// If there are weirs, their lines and the problem's mesh, whose edges they take.
    weirs: Option<(Lines, Locator<'static>)>,
}

impl Carrier {
    fn at(&self, x: f64, y: f64) -> [f64; 3] {
        let (mut element, mut reference) = self.state.find([x, y]);
        if let Some((lines, locator)) = &self.weirs
            && let Some((own, _)) = locator.locate([x, y])
        {
            let beside = on_side_of(
                self.state.mesh(),
                lines,
                locator.mesh().centroid(own),
                element,
            );
            (element, reference) = (beside, reference.filter(|_| beside == element));
        }
        let bed = || self.bed.at(x, y, 0.0);
        let water = self.state.water(element, reference, bed);
        water.unwrap_or_else(|| [bed() - 1.0, 0.0, 0.0])
    }
}

impl Problem {
    /// Starts from the water of an earlier run, with the clock at 0. On the same mesh, scheme and bed that is
    /// exact. Otherwise the surface and the velocity are carried over, and a still lake stays still.
    ///
    /// If the problem has initial water of its own, that remains the undisturbed state outside its `Open`
    /// and `Wave` boundaries.
    pub fn starting_from(mut self, state: EarlierState) -> Self {
        self.earlier = Some(Arc::new(state));
        self
    }

    /// The same problem with the earlier state, if there is one, as its initial fields.
    pub(crate) fn carried_over(&self) -> Result<Option<Self>, Error> {
        let Some(state) = &self.earlier else {
            return Ok(None);
        };
        let mut centres = (0..self.mesh.element_count()).map(|element| self.mesh.centroid(element));
        if state.mesh().dimension() != self.mesh.dimension()
            || !centres.any(|centre| state.locator.locate(centre).is_some())
        {
            return Err(Error::input(
                "the earlier run's mesh does not overlap this one",
            ));
        }
        let carrier = Arc::new(Carrier {
            state: state.clone(),
            bed: self.bed.clone(),
            weirs: (!self.weirs.is_empty())
                .then(|| (self.weir_lines(), Locator::owning((*self.mesh).clone()))),
        });
        let [surface, u, v] = [0, 1, 2].map(|k| {
            let carrier = carrier.clone();
            Field::of_space(move |x, y| carrier.at(x, y)[k])
        });
        Ok(Some(self.clone().surface(surface).velocity(u, v)))
    }

    /// Whether it has been given any water to start with.
    pub(crate) fn has_own_water(&self) -> bool {
        !matches!(&self.water, Water::Depth(depth) if depth.is_zero())
    }
}
