//! Boxes as rows of CSV.

use std::io::{self, BufWriter, Write};

use crate::{Answer, Interval, Model, Solution};

const VERSION: &str = "1";

/// Writes boxes as CSV, a row for each: its proof, both bounds of each variable, the reason for any
/// doubt, and the version of the format. Bounds read back as the exact floats.
///
/// ```
/// use solver::Model;
/// use solver::saved::CsvWriter;
///
/// let mut model = Model::new();
/// model.parse("int n in [0, 9]; n^2 = 49;")?;
///
/// let mut text = Vec::new();
/// CsvWriter::new(&mut text, &model)?.finish(&model.solve()?)?;
/// assert_eq!(text, b"proof,n_lo,n_hi,reason,version\nunique,7,7,,1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct CsvWriter<'a, W: Write> {
    out: BufWriter<W>,
    model: &'a Model,
}

impl<'a, W: Write> CsvWriter<'a, W> {
    /// Starts the table with its header. It has a buffer of its own.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn new(out: W, model: &'a Model) -> io::Result<Self> {
        let mut csv = Self { out: BufWriter::with_capacity(super::BUFFER, out), model };
        csv.header()?;
        Ok(csv)
    }

    /// Writes a box that was taken from a search, and so will not be in its answer.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn add(&mut self, solution: &Solution) -> io::Result<()> {
        let reason = solution.doubt().map_or("", |doubt| doubt.name());
        self.row(solution.proof().name(), solution.bounds(), reason)
    }

    /// Writes the boxes of `answer`, and then those that are pending.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn finish(mut self, answer: &Answer) -> io::Result<()> {
        answer.solutions().iter().try_for_each(|solution| self.add(solution))?;
        answer.pending().try_for_each(|sides| self.row("pending", sides, ""))?;
        self.out.flush()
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
                    super::write_float(&mut self.out, bound)?;
                }
            }
        }
        text(&mut self.out, reason)?;
        text(&mut self.out, VERSION)?;
        self.out.write_all(b"\n")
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
