//! The flags that name a model, and reading it.

use std::path::PathBuf;

use solver::{Format, Model, Propagation, Reader};

use crate::failure::{Failure, note};

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Model,
    #[value(alias = "bch", alias = "mbx")]
    Minibex,
    #[value(alias = "rp")]
    Realpaver,
    #[value(alias = "ampl")]
    Nl,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    Automatic,
    Rules,
    Inclusion,
    Table,
}

#[derive(clap::Args)]
pub struct Input {
    /// A .model, Minibex (.bch, .mbx), RealPaver (.rp) or AMPL (.nl) file, or - for standard input
    pub file: PathBuf,
    /// The format of the model, if its extension does not say
    #[arg(long, ignore_case = true)]
    format: Option<FormatName>,
    /// Override a param, or a constant of a Minibex or RealPaver file
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Keep each domain as whole cells of the depth-P halving of its declared range
    #[arg(long, value_name = "P")]
    depth: Option<u32>,
    /// How relations narrow their arguments; every choice finds the same solutions
    #[arg(long, value_name = "METHOD")]
    propagation: Option<Method>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as n=100")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl Input {
    /// Reads the model, and prints its warnings on standard error.
    pub fn load(&self) -> Result<Model, Failure> {
        let mut reader =
            self.set.iter().fold(Reader::new(), |reader, (name, value)| reader.set(name, value));
        let piped = self.file.as_os_str() == "-";
        match self.format {
            Some(FormatName::Model) => reader = reader.format(Format::Model),
            Some(FormatName::Minibex) => reader = reader.format(Format::Minibex),
            Some(FormatName::Realpaver) => reader = reader.format(Format::RealPaver),
            Some(FormatName::Nl) => reader = reader.format(Format::Nl),
            None if piped
                || (Format::of_path(&self.file).is_none()
                    && self.file.exists()
                    && !self.file.is_dir()) =>
            {
                let advice = "give --format model, minibex, realpaver or nl, or a name that ends in .model, .bch, .mbx, .rp or .nl";
                return Err(Failure::file("tell the format of", &self.file, advice));
            }
            None => {}
        }
        let mut model = if piped {
            reader.read("<stdin>", std::io::stdin().lock())?
        } else {
            reader.read_file(&self.file)?
        };
        if let Some(depth) = self.depth {
            model.set_depth(depth);
        }
        if let Some(method) = self.propagation {
            model.set_propagation(match method {
                Method::Automatic => Propagation::Automatic,
                Method::Rules => Propagation::Rules,
                Method::Inclusion => Propagation::InclusionRules,
                Method::Table => Propagation::Table,
            })?;
        }
        for warning in model.warnings() {
            note(format_args!("warning: {warning}"));
        }
        Ok(model)
    }
}
