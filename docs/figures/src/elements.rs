//! Each reference triangle's nodes, with its low-order graph.

use shoal::{Family, Operators, Scheme, Settings};
use shoal_operators::LowOrder;

use crate::Result;
use crate::canvas::Canvas;

/// Of a triangle, and of the place that each takes.
const SIDE: f64 = 130.0;
const CELL: [f64; 2] = [170.0, 170.0];

/// Rows of degrees 1 to 4. `apex` is how far along the base the third corner stands, and how high.
fn draw(rows: &[Vec<&Operators>], graph: fn(&Operators) -> &LowOrder, apex: [f64; 2]) -> String {
    let mut canvas = Canvas::default();
    for (row, elements) in (0..).zip(rows) {
        for (column, operators) in (0..).zip(elements) {
            let left = 15.0 + CELL[0] * f64::from(column);
            let bottom = 12.0 + SIDE + CELL[1] * f64::from(row);
            let place = |[r, s]: [f64; 2]| {
                let [along, up] = [r, s].map(|coordinate| 0.5 * SIDE * (1.0 + coordinate));
                [left + along + apex[0] * up, bottom - apex[1] * up]
            };
            let node = |i: usize| place([operators.r[i], operators.s[i]]);
            let outline = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]].map(place);
            canvas.paths([outline], r##"fill="#eef1f4""##);
            let edges = graph(operators).edges.iter().map(|edge| edge.map(node));
            canvas.paths(edges, r##"stroke="#0072b2" stroke-width="1.3""##);
            for (i, weight) in operators.weights.iter().enumerate() {
                canvas.dot(node(i), 1.0 + 8.0 * weight.sqrt());
            }
            let (degree, count) = (operators.degree, operators.node_count());
            canvas.text(
                [left - 4.0, bottom + 21.0],
                &format!("N = {degree}, {}: {count} nodes", operators.kind()),
            );
        }
    }
    canvas.svg([4.0 * CELL[0] + 10.0, CELL[1] * rows.len() as f64 + 5.0])
}

fn degrees(settings: impl Fn(usize) -> Settings) -> Result<Vec<&'static Operators>> {
    (1..=4)
        .map(|degree| Ok(settings(degree).operators(2)?))
        .collect()
}

/// On the right-angled triangle, on which the paper measures its graph.
pub fn of_the_paper() -> Result<String> {
    let row = |family| {
        degrees(|degree| {
            let mut settings = Settings::new(Scheme::PaperElement, degree);
            settings.family = Some(family);
            settings
        })
    };
    let rows = [row(Family::Legendre)?, row(Family::Lobatto)?];
    Ok(draw(&rows, |operators| &operators.sparse, [0.0, 1.0]))
}

/// On the equilateral triangle, whose symmetries this graph has.
pub fn of_shoreline() -> Result<String> {
    let row = degrees(|degree| Settings::new(Scheme::Shoreline, degree))?;
    Ok(draw(
        &[row],
        |operators| &operators.symmetric,
        [0.5, 0.75_f64.sqrt()],
    ))
}
