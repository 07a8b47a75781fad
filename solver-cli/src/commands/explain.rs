//! `solver explain`.

use std::io::Write;

use serde::Serialize;
use solver::saved::Outcome;

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{self, Style};

#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Explained {
    status: Outcome,
    explanation: String,
}

impl Explain {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let model = self.input.load()?;
        match style {
            Style::Text => output::print(|out| write!(out, "{}", model.explain()))?,
            Style::Json => output::print_json(&Explained {
                status: Outcome::Complete,
                explanation: model.explain().to_string(),
            })?,
        }
        Ok(Exit::Finished)
    }
}
