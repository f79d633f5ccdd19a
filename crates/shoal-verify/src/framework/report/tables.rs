//! A table as CSV, Markdown or LaTeX.

use crate::{Table, Value};

fn lines(grid: &[Vec<String>], [open, between, close]: [&str; 3]) -> String {
    grid.iter()
        .map(|cells| format!("{open}{}{close}\n", cells.join(between)))
        .collect()
}

/// Numbers keep all their digits. Text that a spreadsheet would run as a formula gets a leading `'`.
pub fn csv(table: &Table) -> String {
    let cell = |value: &Value| match value {
        Value::Text(text) => shoal_plot::csv_field(text).to_string(),
        Value::Number(number) => format!("{number:e}"),
        Value::Rate(number) => number.to_string(),
        other => other.to_string(),
    };
    lines(&table.grid(cell), ["", ",", ""])
}

pub fn markdown(table: &Table) -> String {
    let escaped = |value: &Value| -> String {
        let character = |c: char| match c {
            '\\' | '|' | '<' | '>' | '&' | '*' | '`' | '[' => format!("\\{c}"),
            '\n' | '\r' => " ".to_owned(),
            _ => c.to_string(),
        };
        value.to_string().chars().map(character).collect()
    };
    let mut grid = table.grid(escaped);
    let rule = |column: &&str| if table.is_text(column) { "---" } else { "--:" }.to_owned();
    grid.insert(1, table.columns().iter().map(rule).collect());
    format!(
        "{}\n\n{}",
        escaped(&table.title.as_str().into()),
        lines(&grid, ["| ", " | ", " |"])
    )
}

fn latex_text(text: &str) -> String {
    let character = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        'α' => r"$\alpha$".to_owned(),
        'Σ' => r"$\Sigma$".to_owned(),
        '≤' => r"$\le$".to_owned(),
        '≥' => r"$\ge$".to_owned(),
        '\n' | '\r' => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(character).collect()
}

/// A `table` environment that needs no package.
pub fn latex(table: &Table) -> String {
    let cell = |value: &Value| match (value, value.to_string()) {
        (Value::Text(text), _) => latex_text(text),
        (_, number) => match number.split_once('e') {
            Some((digits, exponent)) => format!(r"${digits} \times 10^{{{exponent}}}$"),
            None => format!("${number}$"),
        },
    };
    let is_prose = |column: &str| {
        table
            .rows
            .iter()
            .filter_map(|row| row.get(column))
            .any(|cell| cell.to_string().len() > 40)
    };
    let alignment = |column: &&str| match table.is_text(column) {
        true if is_prose(column) => r"p{0.35\linewidth}",
        true => "l",
        false => "r",
    };
    let (grid, row) = (table.grid(cell), ["", " & ", r" \\"]);
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
        latex_text(&table.title),
        table.columns().iter().map(alignment).collect::<String>(),
        lines(&grid[..1], row),
        lines(&grid[1..], row)
    )
}
