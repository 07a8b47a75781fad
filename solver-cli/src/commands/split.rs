//! `solver split`

use std::io::Write;
use std::path::PathBuf;

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::report::classify;
use crate::output::{self, json};
use crate::saved::checkpoint::{self, Header, MOST_PARTS, MOST_SPLITS, Share};
use crate::saved::{parts, run};
use crate::settings::{Accuracy, Limits, Strategy};
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Split {
    #[command(flatten)]
    input: Input,
    /// How many parts to make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_PARTS)))]
    parts: u32,
    /// The folder for the files part-1.checkpoint, part-2.checkpoint and so on
    #[arg(long, value_name = "FOLDER")]
    into: PathBuf,
    /// Split what is left of this checkpoint or part, and not the whole search
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// How many boxes each part gets; more make the parts more alike, and the split slower
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..))]
    boxes: u32,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    strategy: Strategy,
}

impl Split {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, json)?;
        let model = self.input.load()?;
        let (mut header, mut from) = (Header::of(&model), None);
        if let Some(path) = &self.resume {
            let stored = run::load(path, &header, self.accuracy.tolerance)?;
            (header, from) = (Header { finished: false, ..stored.0 }, Some(stored.1));
        }
        header.adopt(self.accuracy);
        if header.part.len() == MOST_SPLITS {
            return Err(Failure::new(format!(
                "a part can be split again only {MOST_SPLITS} times"
            )));
        }
        let lineage = |split, number| {
            [&header.part[..], &[Share { split, count: self.parts, number }]].concat()
        };
        let file = |number| {
            self.into.join(format!("part-{}.checkpoint", parts::name(&lineage(0, number))))
        };
        let files: Vec<_> = (1..=self.parts).map(file).collect();
        if let Some(taken) = files.iter().find(|file| run::is_occupied(file)) {
            return Err(Failure::file(
                "write",
                taken,
                "it exists; remove the old parts, or choose another folder",
            ));
        }

        let mut search =
            model.search_from(&watch.limit(self.strategy.options(header.accuracy())), from)?;
        watch.searching();
        std::fs::create_dir_all(&self.into)
            .map_err(|cause| Failure::file("create", &self.into, cause))?;
        // A stop only makes the parts coarser: together they are still the whole search.
        let stop = search.widen((self.parts as usize).saturating_mul(self.boxes as usize));
        let whole = search.snapshot();
        let (nodes, pending) = (whole.nodes, whole.pending.len());
        let split = checkpoint::write(std::io::sink(), &header, &whole)
            .map_err(|cause| Failure::new(cause.to_string()))? as u64;
        let dealt = parts::deal(whole, files.len(), model.problem().objective.is_some());
        for ((file, snapshot), number) in files.iter().zip(dealt).zip(1..) {
            let finished = snapshot.pending.is_empty();
            run::save(
                file,
                &Header { part: lineage(split, number), finished, ..header.clone() },
                &snapshot,
            )?;
        }

        let stop = stop.map(|status| watch.explain(status)).filter(|_| pending > 0);
        let (status, _, exit) = classify(stop.unwrap_or(solver::Status::Complete));
        output::print(|out| {
            if json {
                let mut object = json::Object::open(out)?;
                object.text("status", status)?;
                object.plain("nodes", nodes)?;
                object.plain("pending", pending)?;
                json::list(object.key("parts")?, &files, |out, file| {
                    json::string(out, &file.to_string_lossy())
                })?;
                return object.finish();
            }
            writeln!(
                out,
                "After {nodes} nodes, {pending} boxes were dealt to {} parts in {}.",
                files.len(),
                self.into.display()
            )?;
            match stop {
                _ if pending == 0 => writeln!(
                    out,
                    "That finished the search: `solver merge` gives the answer at once."
                ),
                Some(status) if exit != Exit::Finished => {
                    writeln!(out, "The split stopped early ({status}), so the parts may be uneven.")
                }
                _ => Ok(()),
            }
        })?;
        Ok(exit)
    }
}
