//! `solver merge`

use std::path::PathBuf;

use solver::{Options, Snapshot};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::destination::Destination;
use crate::output::report::Report;
use crate::saved::checkpoint::Header;
use crate::saved::parts::{self, Part};
use crate::saved::run;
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
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let watch = Watch::start(Limits::default(), json)?;
        let files = self.files()?;
        self.destination.check(json, files.iter().chain([&self.input.file]))?;
        let model = self.input.load()?;
        let mut header = Header::of(&model);
        let (mut found, mut snapshots) = (Vec::new(), Vec::new());
        for file in &files {
            let tolerance = (!found.is_empty()).then(|| header.tolerance.unwrap_or(0.0));
            let (stored, snapshot) = run::load(file, &header, tolerance)?;
            header.adopt(stored.accuracy());
            found.push(Part {
                lineage: stored.part,
                finished: stored.finished,
                nodes: snapshot.nodes,
            });
            snapshots.push(snapshot);
        }
        let cover = parts::cover(&found).map_err(|positions| {
            let [a, b] = positions.map(|position| files[position].display());
            Failure::new(format!(
                "{a} and {b} come from different splits; give the parts of only one"
            ))
        })?;

        let options = watch.limit(header.accuracy().apply(Options::new().merge(!self.no_merge)));
        let whole = cover.missing.is_empty() && cover.unfinished.is_empty();
        if !whole {
            // A search that is cancelled from the start only sorts and joins what it is given.
            watch.cancel().cancel();
        }
        let mut joined = Snapshot::default();
        if !cover.missing.is_empty() {
            // Where a missing part lay is not known, so the whole domain is pending.
            joined = model.search(&options)?.snapshot();
        }
        for &position in &cover.chosen {
            let part = std::mem::take(&mut snapshots[position]);
            joined.solutions.extend(part.solutions);
            joined.pending.extend(part.pending);
            joined.settled_bounds.extend(part.settled_bounds);
            joined.nodes = joined.nodes.saturating_add(part.nodes);
        }
        let search = model.search_from(&options, Some(joined))?;
        watch.searching();
        let answer = search.finish();

        let report = Report {
            parts: (!whole).then_some(&cover),
            ..Report::new(&model, &answer, &header, &watch, self.destination.detail)
        };
        self.destination.deliver(&report, self.destination.open(&model, false)?, Ok(()), json)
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
