//! `solver split`

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use solver::Status;
use solver::saved::{self, Checkpoint, Outcome};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{self, Style};
use crate::paths::is_occupied;
use crate::persistence::{load, start_or_resume, unusable, unwritable};
use crate::settings::{Accuracy, Limits, Strategy};
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Split {
    #[command(flatten)]
    input: Input,
    /// How many parts to make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(saved::Split::MOST_PARTS)))]
    parts: u32,
    /// The folder for the files part-1.checkpoint, part-2.checkpoint and so on
    #[arg(long, value_name = "FOLDER")]
    into: PathBuf,
    /// Split what is left of this checkpoint or part, and not the whole search
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// How many boxes each part gets; more make the parts more alike, and the split slower
    #[arg(long, value_name = "N", default_value_t = saved::Split::DEFAULT_BOXES, value_parser = clap::value_parser!(u32).range(1..))]
    boxes: u32,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    strategy: Strategy,
}

#[derive(Serialize)]
struct Dealt {
    status: Outcome,
    nodes: u64,
    pending: usize,
    parts: Vec<String>,
}

impl Split {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, style)?;
        let model = self.input.load()?;
        let from = self.resume.as_deref().map(load).transpose()?;
        let files = self.files(from.as_ref())?;
        let run =
            start_or_resume(&model, &watch.limit(self.strategy.options(self.accuracy)), from)?;
        watch.searching();
        std::fs::create_dir_all(&self.into)
            .map_err(|cause| Failure::file("create", &self.into, cause))?;
        let split = run.split(self.parts, self.boxes).map_err(unusable)?;
        for (part, file) in split.parts.iter().zip(&files) {
            part.save(file).map_err(unwritable)?;
        }

        let status = split.stopped.map_or(Status::Complete, |status| watch.explain(status));
        match style {
            Style::Text => output::print(|out| self.write(out, &split, status))?,
            Style::Json => output::print_json(&Dealt {
                status: Outcome::of(status),
                nodes: split.nodes,
                pending: split.pending,
                parts: files.iter().map(|file| file.to_string_lossy().into()).collect(),
            })?,
        }
        Ok(Exit::after(status))
    }

    /// Where the parts will go. None of these files may exist.
    fn files(&self, from: Option<&Checkpoint>) -> Result<Vec<PathBuf>, Failure> {
        let parent = from.and_then(Checkpoint::part).map(|name| name + ".").unwrap_or_default();
        let file = |number| self.into.join(format!("part-{parent}{number}.checkpoint"));
        let files: Vec<_> = (1..=self.parts).map(file).collect();
        if let Some(taken) = files.iter().find(|file| is_occupied(file)) {
            let advice = "it exists; remove the old parts, or choose another folder";
            return Err(Failure::file("write", taken, advice));
        }
        Ok(files)
    }

    fn write(&self, out: &mut impl Write, split: &saved::Split, status: Status) -> io::Result<()> {
        let saved::Split { nodes, pending, .. } = *split;
        let (parts, folder) = (self.parts, self.into.display());
        writeln!(
            out,
            "After {nodes} nodes, {pending} boxes were dealt to {parts} parts in {folder}."
        )?;
        if pending == 0 {
            writeln!(out, "That finished the search: `solver merge` gives the answer at once.")?;
        } else if Exit::after(status) != Exit::Finished {
            writeln!(out, "The split stopped early ({status}), so the parts may be uneven.")?;
        }
        Ok(())
    }
}
