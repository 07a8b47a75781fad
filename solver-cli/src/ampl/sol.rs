//! The `.sol` file, in which a client reads the answer.

use std::fmt::Write;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::verdict::Verdict;
use crate::failure::Failure;

/// The first two lines of a `.nl` file are far shorter than this many bytes.
const LONGEST_HEAD: u64 = 1 << 16;
/// If a client's second option has this value, a tolerance on bounds follows its options.
const HAS_TOLERANCE: usize = 3;

/// What a `.sol` file repeats of its `.nl` file. It is known even if the model is refused.
#[derive(Clone)]
pub struct Stub {
    path: PathBuf,
    options: Vec<usize>,
    tolerance: Option<f64>,
    constraints: usize,
    variables: usize,
}

impl Stub {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let failed = |cause| Failure::file("read", path, cause);
        let head = BufReader::new(File::open(path).map_err(failed)?.take(LONGEST_HEAD));
        let lines: Result<Vec<_>, _> = head.split(b'\n').take(2).collect();
        Self::parse(path, &lines.map_err(failed)?)
            .ok_or_else(|| Failure::file("read", path, "it does not start as a .nl file does"))
    }

    fn parse(path: &Path, lines: &[Vec<u8>]) -> Option<Self> {
        let [first, second] = lines else { return None };
        let (first, second) = (String::from_utf8_lossy(first), String::from_utf8_lossy(second));
        let mut first = first.strip_prefix(['g', 'b'])?.split_whitespace();
        let count = first.next().and_then(|word| word.parse().ok()).unwrap_or(0);
        let options = first.by_ref().take(count).map(|word| word.parse().ok());
        let options: Vec<usize> = options.collect::<Option<_>>()?;
        let tolerance = first.next().and_then(|word| word.parse().ok());
        let mut sizes = second.split_whitespace().map(|word| word.parse().ok());
        Some(Self {
            path: path.with_extension("sol"),
            tolerance: tolerance.filter(|_| options.get(1) == Some(&HAS_TOLERANCE)),
            options,
            variables: sizes.next()??,
            constraints: sizes.next()??,
        })
    }

    /// The file has no multipliers, since a proof does not need them to be those of the optimum.
    pub fn write_sol(&self, message: &str, verdict: &Verdict) -> Result<(), Failure> {
        // A blank line ends the message, which may quote the model.
        let mut text = format!("{}\n\nOptions\n", message.replace(char::is_control, " "));
        let count = self.options.len() + if self.tolerance.is_some() { 2 } else { 0 };
        let sizes = [self.constraints, 0, self.variables, verdict.point.len()];
        // Writing to a string cannot fail.
        for number in [count].iter().chain(&self.options).chain(&sizes) {
            let _ = writeln!(text, "{number}");
        }
        for value in self.tolerance.iter().chain(&verdict.point) {
            let _ = writeln!(text, "{value:?}");
        }
        let _ = writeln!(text, "objno 0 {}", verdict.code as u32);
        std::fs::write(&self.path, text).map_err(|cause| Failure::file("write", &self.path, cause))
    }
}
