//! The readers, with a folder for each format. `peer` is what Minibex and RealPaver share.

mod csv;
mod decode;
mod minibex;
mod nl;
mod notation;
mod peer;
mod realpaver;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use decode::decode_text;

use crate::model::limits::FILE_BYTES;
use crate::{Error, ErrorKind, Model};

/// A language in which models are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// This crate's own notation, in `.model` files.
    Model,
    /// The language of Ibex, in `.bch` and `.mbx` files.
    Minibex,
    /// The language of RealPaver, in `.rp` files.
    RealPaver,
    /// AMPL's `.nl` files, as text or binary, which Pyomo and JuMP write too.
    Nl,
}

impl Format {
    /// The format that a file's extension stands for, in upper or lower case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "model" => Some(Self::Model),
            "bch" | "mbx" => Some(Self::Minibex),
            "rp" => Some(Self::RealPaver),
            "nl" => Some(Self::Nl),
            _ => None,
        }
    }
}

/// Reads models, with more say than [`Model::read`] gives.
///
/// ```
/// use solver::{Format, Reader};
///
/// let text = "constants n = 2; variables x[n] in [0, 1]; constraints x(1) = x(n); end";
/// let reader = Reader::new().format(Format::Minibex).set("n", "3");
/// let model = reader.read("example", text.as_bytes())?;
/// assert!(model.names().eq(["x[0]", "x[1]", "x[2]"]));
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    overrides: Vec<(String, String)>,
}

impl Reader {
    /// A reader that tells the format by the file's extension.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the extension.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Gives a `param`, or a constant of the other formats, this value in place of the file's.
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        let name = name.into();
        self.overrides.retain(|(earlier, _)| *earlier != name);
        self.overrides.push((name, value.to_string()));
        self
    }

    /// Reads a file. Beside a `.nl` file, its `.col` and `.row` files give the names.
    ///
    /// # Errors
    /// The file cannot be read, its format is not known, or it has a fault.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Model, Error> {
        let name = path.as_ref().to_string_lossy();
        let (file, length) = open(path.as_ref())?;
        self.read_sized(&name, Some(path.as_ref()), file, length)
    }

    /// Reads `source` to its end. Messages call it `name`.
    ///
    /// # Errors
    /// As for [`read_file`](Self::read_file).
    pub fn read(&self, name: &str, source: impl Read) -> Result<Model, Error> {
        self.read_sized(name, None, source, 0)
    }

    fn read_sized(
        &self,
        name: &str,
        path: Option<&Path>,
        source: impl Read,
        length: u64,
    ) -> Result<Model, Error> {
        let format = self.format.or_else(|| Format::of_path(name)).ok_or_else(|| {
            unreadable(name, "name its format, or end its name in .model, .bch, .mbx, .rp or .nl")
        })?;
        let bytes = read_bytes(name, source, length)?;
        let text = || decode::decode(&bytes).map_err(|cause| unreadable(name, cause));
        match (format, self.overrides.first()) {
            (Format::Model, _) => notation::read(&text()?, name, &self.overrides),
            (Format::Minibex, _) => minibex::read(&text()?, name, &self.overrides),
            (Format::RealPaver, _) => realpaver::read(&text()?, name, &self.overrides),
            (Format::Nl, None) => nl::read(&bytes, name, path),
            (Format::Nl, Some((constant, _))) => {
                let cause = format!("`{constant}` cannot be set, as a .nl file names no constants");
                Err(unreadable(name, cause))
            }
        }
    }
}

impl Model {
    /// Reads a `.model`, Minibex (`.bch`, `.mbx`), RealPaver (`.rp`) or AMPL (`.nl`) file.
    ///
    /// # Errors
    /// As for [`Reader::read_file`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Reader::new().read_file(path)
    }
}

/// A file, and its length if that is known, or else 0.
fn open(path: &Path) -> Result<(File, u64), Error> {
    let file = File::open(path).map_err(|cause| failed(&path.to_string_lossy(), cause))?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    Ok((file, length))
}

/// All of `source`, which is expected to have `length` bytes, unless it is over the limit.
fn read_bytes(name: &str, source: impl Read, length: u64) -> Result<Vec<u8>, Error> {
    let too_large = || unreadable(name, format!("it is over the limit of {} MB", FILE_BYTES >> 20));
    if length > FILE_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    let mut source = source.take(FILE_BYTES as u64 + 1);
    source.read_to_end(&mut bytes).map_err(|cause| failed(name, cause))?;
    if bytes.len() > FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

fn unreadable(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::of_kind(ErrorKind::Format, format!("cannot read {name}: {cause}"))
}

fn failed(name: &str, cause: std::io::Error) -> Error {
    Error::io(&format!("cannot read {name}"), cause)
}
