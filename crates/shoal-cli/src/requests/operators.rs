//! The operators of one degree, as a document and as text.

use serde_json::json;
use shoal::{Family, Graph, Operators, Quadrature, Scheme, Settings};
use shoal_operators::{LowOrder, Matrix};

use super::{Answer, values};
use crate::{Failure, Result};

/// Give the nodes and operators of one degree.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct OperatorsRequest {
    /// The polynomial degree, 1 to 4
    #[arg(long, value_name = "N", value_parser = values::degree)]
    pub degree: usize,
    /// The nodes on the triangle's edges: legendre or lobatto [default: legendre]
    #[arg(long, value_name = "FAMILY", value_parser = values::family)]
    pub nodes: Option<Family>,
    /// The triangle's rule: paper (degree 2N - 1) or enriched (degree 2N, on Lobatto nodes)
    #[arg(long, value_name = "RULE", value_parser = values::quadrature)]
    pub quadrature: Option<Quadrature>,
    /// The 1D operators, on Gauss-Lobatto nodes, and not the triangle's
    #[arg(long, conflicts_with_all = ["nodes", "quadrature"])]
    pub interval: bool,
    /// The low-order operators for α = 2.25, and not those of the sparsest graph
    #[arg(long)]
    pub wide: bool,
    /// The shoreline scheme's low-order operators, and not the paper's
    #[arg(long, conflicts_with = "wide")]
    pub shoreline: bool,
}

fn lists(operators: &Operators) -> [(&'static str, &'static [f64]); 5] {
    let &Operators {
        r,
        s,
        weights,
        b_r,
        b_s,
        ..
    } = operators;
    [
        ("r", r),
        ("s", s),
        ("weights", weights),
        ("b_r", b_r),
        ("b_s", b_s),
    ]
}

fn matrices(operators: &Operators, low: &LowOrder) -> [(&'static str, Matrix); 4] {
    [
        ("q_r", operators.q_r),
        ("q_s", operators.q_s),
        ("q_low_r", low.q_r),
        ("q_low_s", low.q_s),
    ]
}

fn text(operators: &Operators, low: &LowOrder) -> String {
    let shape = match operators.dimension {
        1 => "Interval".to_owned(),
        _ if low.alpha == 0.0 => format!("Triangle with {} edge nodes", operators.kind()),
        _ => format!(
            "Triangle with {} edge nodes and α = {}",
            operators.kind(),
            low.alpha
        ),
    };
    let (count, lists) = (operators.node_count(), lists(operators));
    let mut lines = vec![
        format!(
            "{shape}, degree {}: {count} nodes, {} low-order edges\n",
            operators.degree,
            low.edges.len()
        ),
        lists.iter().fold("node".to_owned(), |line, (name, _)| {
            format!("{line}{name:>20}")
        }),
    ];
    lines.extend((0..count).map(|i| {
        lists.iter().fold(format!("{i:4}"), |line, (_, list)| {
            format!("{line}{:20.15}", list[i])
        })
    }));
    let entry = |&value: &f64| {
        if value == 0.0 {
            format!("{:>9}", ".")
        } else {
            format!("{value:9.5}")
        }
    };
    for (name, matrix) in matrices(operators, low) {
        lines.push(format!("\n{name}"));
        lines.extend(matrix.iter().map(|row| row.iter().map(entry).collect()));
    }
    lines.join("\n")
}

impl OperatorsRequest {
    /// The nodes, weights and matrices.
    pub fn answer(&self) -> Result<Answer> {
        if self.interval && (self.nodes.is_some() || self.quadrature.is_some()) {
            return Err(Failure::bad_input(
                "`interval` cannot be used with `nodes` or `quadrature`",
            ));
        }
        if self.shoreline && self.wide {
            return Err(Failure::bad_input("`shoreline` cannot be used with `wide`"));
        }
        let mut settings = Settings::new(Scheme::HighOrder, self.degree);
        (settings.family, settings.quadrature) = (self.nodes, self.quadrature);
        let operators = settings.operators(if self.interval { 1 } else { 2 })?;
        let low = match (self.shoreline, self.wide) {
            (true, _) => &operators.symmetric,
            (_, true) => operators.low_order(Graph::Wide),
            _ => operators.low_order(Graph::Sparse),
        };
        let mut document = json!({
            "degree": operators.degree,
            "nodes": operators.family.name(),
            "quadrature": operators.quadrature.name(),
            "faces": operators.faces,
            "alpha": low.alpha,
            "edges": low.edges,
        });
        for (name, list) in lists(operators) {
            document[name] = json!(list);
        }
        for (name, matrix) in matrices(operators, low) {
            document[name] = json!(matrix);
        }
        Ok(Answer {
            json: document,
            text: text(operators, low),
        })
    }
}
