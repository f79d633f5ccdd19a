//! What is measured: printed as it comes, summed up at the end, and kept as files.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use shoal_plot::{Chart, significant};
use shoal_verify::{Row, Table};

use crate::Result;

/// The version of `results.json`.
const FORMAT: u32 = 2;

pub struct Log {
    folder: PathBuf,
    /// Whether no part has stopped with an error.
    passed: bool,
    tables: Vec<Table>,
    /// The headline figures, each with its value or the reason that it has none.
    figures: Vec<Row>,
}

impl Log {
    pub fn new(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder).map_err(|error| cannot_write(&folder, &error))?;
        println!("{}\n", hardware());
        Ok(Self {
            folder,
            passed: true,
            tables: Vec::new(),
            figures: Vec::new(),
        })
    }

    pub fn table(&mut self, title: impl Into<String>, rows: impl IntoIterator<Item = Row>) {
        let table = Table::new(title, rows);
        println!("{table}");
        self.tables.push(table);
    }

    pub fn plot(&self, name: &str, chart: &Chart) -> Result {
        self.write(&format!("{name}.svg"), &chart.svg())
    }

    pub fn figure(&mut self, what: &str, measured: f64) {
        self.add(what, Some(significant(measured, 3)), "measured".to_owned());
    }

    pub fn skip(&mut self, what: &str, reason: &str) {
        println!("not run: {reason}\n");
        self.add(what, None, format!("not run: {reason}"));
    }

    /// Notes a part that stopped with an error. The others still run.
    pub fn fault(&mut self, part: &str, error: &str) {
        eprintln!("error: {error}\n");
        self.passed = false;
        self.add(part, None, format!("FAILED: {error}"));
    }

    fn add(&mut self, what: &str, measured: Option<String>, verdict: String) {
        let row = Row::new()
            .with("figure", what)
            .with_some("measured", measured);
        self.figures.push(row.with("verdict", verdict));
    }

    pub fn finish(self) -> Result<bool> {
        println!("{}", Table::new("Figures", self.figures.clone()));
        let table = |table: &Table| json!({ "title": table.title, "rows": table.rows });
        let results = json!({
            "format": FORMAT,
            "hardware": hardware(),
            "passed": self.passed,
            "verdicts": self.figures,
            "tables": self.tables.iter().map(table).collect::<Vec<_>>(),
        });
        self.write("results.json", &format!("{results:#}\n"))?;
        Ok(self.passed)
    }

    fn write(&self, name: &str, text: &str) -> Result {
        let path = self.folder.join(name);
        fs::write(&path, text).map_err(|error| cannot_write(&path, &error))?;
        println!("wrote {}\n", path.display());
        Ok(())
    }
}

pub fn cannot_write(path: &Path, error: &std::io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// A field of one of Linux's `name: value` files.
pub fn system_field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let line = text.lines().find(|line| line.starts_with(name))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn hardware() -> String {
    let model = system_field("/proc/cpuinfo", "model name");
    let model = model.as_deref().unwrap_or(std::env::consts::ARCH);
    format!("{model}, {} cores", cores())
}
