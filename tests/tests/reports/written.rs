//! Runs a command with `--out`, and reads back what it wrote.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use haulswap_tests::programs::{program, run, write};
use serde_json::Value;
use tempfile::TempDir;

/// By column name.
pub type Row = HashMap<String, String>;

pub struct Written {
    pub out: PathBuf,
    /// What `--json` printed.
    pub result: Value,
    pub home: TempDir,
}

impl Written {
    pub fn simulate(scenario: &Value, mechanism: &str) -> Self {
        Self::by("haulswap", &["simulate", "--mechanism", mechanism], scenario)
    }

    pub fn plan(scenario: &Value) -> Self {
        Self::by("carrier-agent", &["plan"], scenario)
    }

    pub fn by(name: &str, arguments: &[&str], scenario: &Value) -> Self {
        let home = TempDir::new().unwrap();
        let (file, out) = (write(home.path(), "scenario.json", scenario), home.path().join("new/out"));
        let mut command = program(name);
        let finished = run(command.current_dir(&home).args(arguments).arg(file).arg("--json").arg("--out").arg(&out));
        let named = format!("report: {}", out.join("report.html").display());
        assert_eq!(finished.stderr.lines().last(), Some(named.as_str()), "{}", finished.stderr);
        Self { out, result: finished.json(), home }
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.out.join(name)).unwrap()
    }

    pub fn features(&self) -> Vec<Value> {
        serde_json::from_str::<Value>(&self.text("routes.geojson")).unwrap()["features"].as_array().unwrap().clone()
    }

    pub fn statement(&self) -> Vec<Row> {
        rows(&self.text("statement.csv"))
    }

    pub fn run_sheets(&self) -> Vec<Vec<Row>> {
        files(&self.out.join("run-sheets")).iter().map(|path| rows(&std::fs::read_to_string(path).unwrap())).collect()
    }
}

/// Every file below `dir`, in order.
pub fn files(dir: &Path) -> Vec<PathBuf> {
    let paths = dir.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub fn rows(sheet: &str) -> Vec<Row> {
    csv::Reader::from_reader(sheet.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}
