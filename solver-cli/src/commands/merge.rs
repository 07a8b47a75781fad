//! `solver merge`

use std::path::PathBuf;

use solver::Options;
use solver::saved::{self, ErrorKind};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::Style;
use crate::output::destination::Destination;
use crate::output::sinks::Delivery;
use crate::output::summary::Summary;
use crate::persistence::{load, unusable};
use crate::settings::Limits;
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Merge {
    #[command(flatten)]
    input: Input,
    /// The checkpoints of the parts, or folders that hold them
    #[arg(required = true)]
    parts: Vec<PathBuf>,
    /// Keep neighbouring unknown boxes apart
    #[arg(long)]
    no_merge: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Merge {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let watch = Watch::start(Limits::default(), style)?;
        let files = self.files()?;
        self.destination.check(style, files.iter().chain([&self.input.file]))?;
        let model = self.input.load()?;
        let mut merge = saved::Merge::new(&model);
        for file in &files {
            merge.add(load(file)?).map_err(unusable)?;
        }
        let options = watch.limit(Options::new().merge(!self.no_merge));
        let (search, lacking) = merge.join(&options).map_err(|error| match error.kind() {
            ErrorKind::DifferentSplits(positions) => {
                let [a, b] = positions.map(|position| files[position].display());
                Failure::new(format!(
                    "{a} and {b} come from different splits; give the parts of only one"
                ))
            }
            _ => unusable(error),
        })?;
        watch.searching();
        let answer = search.finish();

        let summary = Summary {
            lacking: lacking.as_ref(),
            ..Summary::new(&model, &answer, &watch, self.destination.detail)
        };
        let sinks = self.destination.open(&model, Delivery::AtEnd)?;
        self.destination.deliver(&summary, sinks, Ok(()), style)
    }

    fn files(&self) -> Result<Vec<PathBuf>, Failure> {
        let mut files = Vec::new();
        for path in &self.parts {
            if !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            let entries = path
                .read_dir()
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
            let mut inside: Vec<PathBuf> =
                entries.map_err(|cause| Failure::file("read", path, cause))?;
            inside
                .retain(|file| file.extension().is_some_and(|extension| extension == "checkpoint"));
            if inside.is_empty() {
                return Err(Failure::file("merge", path, "it holds no .checkpoint files"));
            }
            inside.sort();
            files.append(&mut inside);
        }
        Ok(files)
    }
}
