//! `solver explain`.

use std::io::Write;

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{self, json};

#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    input: Input,
}

impl Explain {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let model = self.input.load()?;
        output::print(|out| {
            if !json {
                return write!(out, "{}", model.explain());
            }
            let mut object = json::Object::open(out)?;
            object.text("status", "complete")?;
            object.text("explanation", &model.explain().to_string())?;
            object.finish()
        })?;
        Ok(Exit::Finished)
    }
}
