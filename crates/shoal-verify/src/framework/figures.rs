//! Figures for the report, as SVG.

use shoal::{Mesh, Node, Operators, projection_weights};
use shoal_mesh::Locator;
use shoal_operators::LowOrder;
use shoal_plot::{Axis, Chart, ColourMap, Series};

use crate::Frame;
use crate::framework::norms::range;

/// Shallower water is drawn as dry ground.
const VISIBLE_DEPTH: f64 = 1e-4;

/// What a top view shows.
#[derive(Clone, Copy)]
pub enum Quantity {
    Depth,
    Surface,
    Bed,
}

impl Quantity {
    fn of(self, node: &Node) -> f64 {
        match self {
            Self::Depth => node.h,
            Self::Surface => node.surface(),
            Self::Bed => node.bed,
        }
    }

    /// One colour scale for several frames. The wet nodes' highest and lowest half percent fall
    /// outside it, or thin films on high ground would take up most of the colours.
    pub fn scale(self, frames: &[&Frame]) -> [f64; 2] {
        let wet = frames
            .iter()
            .flat_map(|frame| &frame.nodes)
            .filter(|node| node.h > VISIBLE_DEPTH);
        let mut values: Vec<_> = wet.map(|node| self.of(node)).collect();
        values.sort_by(f64::total_cmp);
        let tail = values.len() / 200;
        range(values[tail..values.len() - tail].iter().copied())
    }
}

/// Named 1D surfaces over the bed, with the exact depth as a function of x.
pub fn profile(frames: &[(&str, &Frame)], exact_depth: Option<&dyn Fn(f64) -> f64>) -> String {
    let along = |frame: &Frame, height: &dyn Fn(f64, &Node) -> f64| -> Vec<[f64; 2]> {
        frame
            .positions
            .iter()
            .zip(&frame.nodes)
            .map(|(&[x, _], node)| [x, height(x, node)])
            .collect()
    };
    let first = frames[0].1;
    let [floor, _] = range(first.nodes.iter().map(|node| node.bed));
    let [_, top] = range(
        first
            .nodes
            .iter()
            .filter(|node| node.h > VISIBLE_DEPTH)
            .map(Node::surface),
    );
    let height =
        Axis::linear("elevation").range(floor - 0.05 * (top - floor), top + 0.25 * (top - floor));
    let surfaces = frames
        .iter()
        .map(|(label, frame)| Series::line(*label, along(frame, &|_, node| node.surface())));
    let exact = exact_depth.map(|depth| {
        Series::line("exact", along(first, &|x, node| node.bed + depth(x)))
            .black()
            .dashed()
    });
    let bed = Series::line("bed", along(first, &|_, node| node.bed)).grey();
    Chart::new("", Axis::linear("x"), height)
        .all(surfaces)
        .all(exact)
        .series(bed)
        .svg()
}

/// Evaluates a frame anywhere.
struct Sampler<'a> {
    frame: &'a Frame,
    locator: Locator<'a>,
    /// Where each of the mesh's elements is stored.
    storage: Vec<usize>,
}

impl<'a> Sampler<'a> {
    fn new(frame: &'a Frame) -> Self {
        let mut storage = vec![0; frame.elements.len()];
        for (local, &element) in frame.elements.iter().enumerate() {
            storage[element as usize] = local;
        }
        Self {
            frame,
            locator: Locator::new(&frame.mesh),
            storage,
        }
    }

    /// The polynomial in a wet element and the nearest node in a partly dry one; `None` if dry.
    fn at(&self, point: [f64; 2], quantity: Quantity) -> Option<f64> {
        let (element, [r, s]) = self.locator.locate(point)?;
        let operators = self.frame.operators;
        let nodes = self
            .frame
            .nodes
            .chunks(operators.node_count())
            .nth(self.storage[element])?;
        if matches!(quantity, Quantity::Bed) || nodes.iter().all(|node| node.h > VISIBLE_DEPTH) {
            let weights = projection_weights(operators, [r, s]);
            return Some(
                nodes
                    .iter()
                    .zip(weights)
                    .map(|(node, weight)| weight * quantity.of(node))
                    .sum(),
            );
        }
        let distance = |i: &usize| (operators.r[*i] - r).hypot(operators.s[*i] - s);
        let nearest =
            &nodes[(0..nodes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?];
        (nearest.h > VISIBLE_DEPTH).then(|| quantity.of(nearest))
    }
}

/// The surfaces of named 2D frames along the middle of the domain, over the bed unless it is flat.
pub fn side_view(frames: &[(&str, &Frame)]) -> String {
    const POINTS: usize = 400;
    let line = |label: &str, frame: &Frame, quantity| {
        let (sampler, [low, high]) = (Sampler::new(frame), frame.mesh.bounds());
        // Just off the middle, which is often a line of the mesh.
        let y = 0.499 * low[1] + 0.501 * high[1];
        let xs =
            (0..POINTS).map(|k| low[0] + (high[0] - low[0]) * (k as f64 + 0.5) / POINTS as f64);
        let point = |x| [x, sampler.at([x, y], quantity).unwrap_or(f64::NAN)];
        Series::line(label, xs.map(point))
    };
    let surfaces = frames
        .iter()
        .map(|(label, frame)| line(label, frame, Quantity::Surface));
    let first = frames[0].1;
    let bed = first.nodes.iter().any(|node| node.bed != 0.0);
    Chart::new("", Axis::linear("x"), Axis::linear("elevation"))
        .all(surfaces)
        .all(bed.then(|| line("bed", first, Quantity::Bed).grey()))
        .svg()
}

/// The faces of a mesh that `keep(element, face)` accepts.
fn edges(mesh: &Mesh, keep: impl Fn(usize, usize) -> bool) -> Vec<[[f64; 2]; 2]> {
    let faces =
        (0..mesh.element_count()).flat_map(|element| (0..3).map(move |face| (element, face)));
    let ends = |(element, face): (usize, usize)| {
        [face, (face + 1) % 3].map(|corner| mesh.corners(element)[corner])
    };
    faces
        .filter(|&(element, face)| keep(element, face))
        .map(ends)
        .collect()
}

/// A 2D frame from above, with its inner walls. Dry ground is left blank.
pub fn top_view(frame: &Frame, quantity: Quantity, [low, high]: [f64; 2]) -> String {
    let (sampler, mesh) = (Sampler::new(frame), &frame.mesh);
    let label = match quantity {
        Quantity::Depth => "depth",
        Quantity::Surface => "surface",
        Quantity::Bed => "bed",
    };
    let map = ColourMap::sample("", mesh.bounds(), 240, |point| sampler.at(point, quantity));
    let walls = edges(mesh, |element, face| mesh.is_interior_wall(element, face));
    map.label(label)
        .range(low, high)
        .lines(walls)
        .size(216.0, 216.0)
        .svg()
}

pub fn mesh(mesh: &Mesh) -> String {
    let lines = Series::segments("", edges(mesh, |_, _| true)).grey();
    Chart::new("", Axis::linear("x"), Axis::linear("y"))
        .true_to_scale()
        .series(lines)
        .svg()
}

/// The reference triangle's nodes, with areas in proportion to their weights, over `beneath`.
fn nodes(operators: &Operators, beneath: Series) -> String {
    let outline = Series::line("", [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]).grey();
    let node = |i: usize| {
        Series::points("", [[operators.r[i], operators.s[i]]])
            .black()
            .radius(11.0 * operators.weights[i].sqrt())
    };
    let axis = |label| Axis::linear(label).range(-1.15, 1.15);
    let chart = Chart::new("", axis("r"), axis("s"))
        .true_to_scale()
        .size(180.0, 180.0);
    chart
        .series(outline)
        .series(beneath)
        .all((0..operators.node_count()).map(node))
        .svg()
}

/// The nodes, and a low-order graph on them.
pub fn graph(operators: &Operators, low: &LowOrder) -> String {
    let place = |i: usize| [operators.r[i], operators.s[i]];
    let joins = Series::segments("", low.edges.iter().map(|edge| edge.map(place)));
    nodes(operators, joins.colour(0))
}

/// The nodes, and a circle round one of them.
pub fn neighbourhood(operators: &Operators, node: usize, radius: f64) -> String {
    let on_circle = |k: u8| {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(k) / 60.0).sin_cos();
        [
            operators.r[node] + radius * cos,
            operators.s[node] + radius * sin,
        ]
    };
    nodes(
        operators,
        Series::line("", (0..=60).map(on_circle)).colour(1),
    )
}

/// Where either low-order operator is not zero.
pub fn sparsity(low: &LowOrder) -> String {
    let row = |(r, s): (&&[f64], &&[f64])| {
        r.iter()
            .zip(*s)
            .map(|(r, s)| r.hypot(*s))
            .collect::<Vec<_>>()
    };
    shoal_plot::sparsity(
        "",
        &low.q_r.iter().zip(low.q_s).map(row).collect::<Vec<_>>(),
    )
    .svg()
}
