//! `solver solve`

use solver::{Cancel, Options, Search, Status};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::destination::{Destination, Sinks};
use crate::output::progress::Progress;
use crate::output::report::{Report, Tally};
use crate::saved::run::Persistence;
use crate::settings::{Accuracy, Limits, Strategy};
use crate::watch::Watch;

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    /// Stop at the first solution
    #[arg(long, conflicts_with = "max_solutions")]
    first: bool,
    /// Stop once N solutions are found
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    max_solutions: Option<usize>,
    /// If there is no solution, show constraints that cannot hold together
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    destination: Destination,
    /// Keep no box in memory: count each when it is found, and hand it to --csv and --plot
    #[arg(long, visible_alias = "count", conflicts_with = "output")]
    stream: bool,
    /// Show no progress bar
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    accuracy: Accuracy,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    persistence: Persistence,
    #[command(flatten)]
    strategy: Strategy,
}

impl Solve {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, json)?;
        self.destination.check(json, self.persistence.files().chain([&self.input.file]))?;
        let model = self.input.load()?;
        if model.names().len() + model.problem().constraints.len() == 0 {
            return Err(Failure::file(
                "solve",
                &self.input.file,
                "it has no variables and no constraints",
            ));
        }
        if self.stream && model.problem().objective.is_some() {
            return Err(Failure::new("--stream and --count are for models without an objective"));
        }
        let (mut keeper, from) = self.persistence.open(&model, self.accuracy)?;
        let detail = self.destination.detail;
        let options =
            self.strategy.options(keeper.header.accuracy()).timed_statistics(detail.stats);
        let wanted = if self.first { Some(1) } else { self.max_solutions };
        let options = wanted.into_iter().fold(watch.limit(options), Options::max_solutions);
        let mut search = model.search_from(&options, from)?;
        watch.searching();

        let mut sinks = self.destination.open(&model, self.stream)?;
        let mut progress = Progress::new(!self.quiet);
        let streamed =
            self.stream.then(|| stream(&mut search, &mut sinks, &mut progress, watch.cancel()));
        let ended = loop {
            if let Some(status) = search.advance() {
                break status;
            }
            progress.update(&search);
            keeper.tick(&search);
        };
        let saved = keeper.save(&search, Some(ended));
        let answer = search.finish();
        drop(progress);

        let found = streamed
            .as_ref()
            .map_or(!answer.solutions().is_empty(), |tally| tally.counts().next().is_some());
        let refuted =
            answer.status() == Status::Complete && !found && keeper.header.part.is_empty();
        let conflict =
            if self.why && refuted { model.why_with(&watch.limit(options))? } else { None };

        let report = Report {
            conflict: self.why.then_some(conflict.as_ref()),
            streamed: streamed.as_ref(),
            ..Report::new(&model, &answer, &keeper.header, &watch, detail)
        };
        let exit = self.destination.deliver(&report, sinks, saved, json)?;
        // The process is about to end, and freeing a million boxes one by one takes time.
        std::mem::forget((model, answer));
        Ok(exit)
    }
}

/// Writes each box as it comes. If the file takes no more, there is no point in searching on.
fn stream(
    search: &mut Search,
    sinks: &mut Sinks<'_>,
    progress: &mut Progress,
    cancel: &Cancel,
) -> Tally {
    let mut tally = Tally::of(&[]);
    while let Some(solution) = search.next() {
        tally.add(&solution);
        if !sinks.add(&solution) {
            cancel.cancel();
        }
        progress.update(search);
    }
    tally
}
