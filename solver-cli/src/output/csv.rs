//! Boxes as rows of CSV.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use solver::{Answer, Interval, Model, Solution};

use crate::failure::Failure;

const VERSION: &str = "1";

pub struct Csv<'a> {
    out: BufWriter<Box<dyn Write>>,
    path: &'a Path,
    model: &'a Model,
    /// The first failure to write. Nothing is written after it.
    broken: Option<io::Error>,
}

impl<'a> Csv<'a> {
    /// Starts the file, which is standard output if `path` is `-`.
    pub fn create(path: &'a Path, model: &'a Model) -> Result<Self, Failure> {
        let sink: Box<dyn Write> = match path.to_str() {
            Some("-") => Box::new(io::stdout()),
            _ => Box::new(File::create(path).map_err(|cause| Failure::file("write", path, cause))?),
        };
        let mut csv =
            Self { out: BufWriter::with_capacity(super::BUFFER, sink), path, model, broken: None };
        csv.broken = csv.header().err();
        Ok(csv)
    }

    fn header(&mut self) -> io::Result<()> {
        self.out.write_all(b"proof")?;
        for name in self.model.names() {
            text(&mut self.out, &format!("{name}_lo"))?;
            text(&mut self.out, &format!("{name}_hi"))?;
        }
        self.out.write_all(b",reason,version\n")
    }

    fn row(&mut self, proof: &str, sides: &[Interval], reason: &str) -> io::Result<()> {
        self.out.write_all(proof.as_bytes())?;
        for (index, side) in sides.iter().enumerate() {
            let symbols = self.model.symbols(index);
            for bound in [side.lo(), side.hi()] {
                if let Some(symbol) = symbols.and_then(|symbols| symbols.get(bound as usize)) {
                    text(&mut self.out, symbol)?;
                } else {
                    self.out.write_all(b",")?;
                    super::float(&mut self.out, bound)?;
                }
            }
        }
        text(&mut self.out, reason)?;
        text(&mut self.out, VERSION)?;
        self.out.write_all(b"\n")
    }

    /// Returns whether the file still takes rows.
    pub fn add(&mut self, solution: &Solution) -> bool {
        if self.broken.is_none() {
            let reason = solution.doubt().map_or("", |doubt| doubt.name());
            self.broken = self.row(solution.proof().name(), solution.bounds(), reason).err();
        }
        self.broken.is_none()
    }

    /// Writes the boxes of `answer`, and then those that are pending.
    pub fn finish(mut self, answer: &Answer) -> Result<(), Failure> {
        answer.solutions().iter().all(|solution| self.add(solution));
        let written = self.broken.take().map_or(Ok(()), Err);
        let written = written
            .and_then(|()| answer.pending().try_for_each(|sides| self.row("pending", sides, "")));
        match written.and_then(|()| self.out.flush()) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::file("write", self.path, cause))
            }
            _ => Ok(()),
        }
    }
}

/// Writes a comma and a field that stays text, also in a spreadsheet.
fn text(out: &mut impl Write, field: &str) -> io::Result<()> {
    let guard = if field.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if guard.is_empty() && !field.contains([',', '"', '\n', '\r']) {
        out.write_all(b",")?;
        return out.write_all(field.as_bytes());
    }
    write!(out, ",\"{guard}{}\"", field.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn fields_stay_text() {
        let mut row = Vec::new();
        for field in ["x[0]_lo", "a,\"b\"", "=1+1"] {
            super::text(&mut row, field).unwrap();
        }
        assert_eq!(row, br#",x[0]_lo,"a,""b""","'=1+1""#);
    }
}
