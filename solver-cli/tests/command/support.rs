//! Runs the command in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

/// A finished run with `--json`.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub json: Value,
    pub stderr: String,
}

impl Folder {
    /// A folder that holds one file.
    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_solver"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).arg("--json").output().unwrap().into()
    }

    /// What a run without `--json` prints, on both streams.
    pub fn text(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let json = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("no JSON: {output:?}"));
        Self {
            code: output.status.code().unwrap(),
            json,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// Solves `text` as a file with this extension.
pub fn solve(extension: &str, text: impl AsRef<[u8]>) -> Run {
    let name = format!("a.{extension}");
    Folder::with(&name, text).run(&format!("solve {name} --threads 1 --timeout 100"))
}

pub fn bounds(side: &Value) -> [f64; 2] {
    [0, 1].map(|end| {
        side[end].as_f64().unwrap_or_else(|| side[end].as_str().unwrap().parse().unwrap())
    })
}

impl Run {
    pub fn solutions(&self) -> &[Value] {
        self.json["solutions"].as_array().unwrap_or_else(|| panic!("{self:?}"))
    }

    /// The middle of each box.
    pub fn points(&self) -> Vec<Vec<f64>> {
        let middle = |side| bounds(side).iter().sum::<f64>() / 2.0;
        self.solutions()
            .iter()
            .map(|solution| solution["box"].as_array().unwrap().iter().map(middle).collect())
            .collect()
    }

    /// Requires a complete answer with one box for each of `wanted`, and no other.
    #[track_caller]
    pub fn finds(&self, wanted: &[impl AsRef<[f64]>]) {
        assert_eq!((self.code, &self.json["status"]), (0, &"complete".into()), "{self:?}");
        let points = self.points();
        assert_eq!(points.len(), wanted.len(), "{self:?}");
        for root in wanted.iter().map(AsRef::as_ref) {
            let near = |point: &Vec<f64>| {
                point.len() == root.len()
                    && point.iter().zip(root).all(|(a, b)| (a - b).abs() < 1e-6)
            };
            assert!(points.iter().any(near), "{root:?} is not in {points:?}");
        }
    }

    #[track_caller]
    pub fn finds_nothing(&self) {
        self.finds(&[[0.0]; 0]);
    }

    #[track_caller]
    pub fn has_optimum(&self, wanted: f64) {
        assert_eq!(self.code, 0, "{self:?}");
        let [lo, hi] = bounds(&self.json["objective"]);
        assert!(lo <= wanted && wanted <= hi && hi - lo < 1e-4, "{self:?}");
    }

    #[track_caller]
    pub fn is_refused(&self, mentions: &str) -> &Self {
        assert_eq!((self.code, &self.json["status"]), (2, &"error".into()), "{self:?}");
        assert!(self.json["message"].as_str().unwrap().contains(mentions), "{self:?}");
        self
    }

    #[track_caller]
    pub fn at(&self, line: u64, column: u64) {
        assert_eq!(
            [&self.json["line"], &self.json["column"]].map(Value::as_u64),
            [Some(line), Some(column)],
            "{self:?}"
        );
    }
}
