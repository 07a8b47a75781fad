//! `solver solve`

use solver::saved::{Autosave, Run, Tally};
use solver::{Cancel, Options, Search, Status};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::Style;
use crate::output::destination::{Destination, Sinks};
use crate::output::progress::Progress;
use crate::output::sinks::Delivery;
use crate::output::summary::{Optima, Summary};
use crate::persistence::{Persistence, run_saving};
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
    /// Answer with N points that are spread over the solutions, each proved
    #[arg(long, value_name = "N", conflicts_with_all = ["first", "max_solutions", "checkpoint"], value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    sample: Option<usize>,
    /// Answer with boxes that together hold every global optimum, in place of one best point
    #[arg(long, conflicts_with_all = ["first", "max_solutions", "sample", "checkpoint"])]
    all_optima: bool,
    /// Start the local solver with this value of a variable
    #[arg(long, value_name = "NAME=VALUE", value_parser = starting_value)]
    start: Vec<(String, f64)>,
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

fn starting_value(text: &str) -> Result<(String, f64), &'static str> {
    const ADVICE: &str = "write it as NAME=NUMBER, such as x=1.5";
    let (name, value) = text.rsplit_once('=').ok_or(ADVICE)?;
    let value = value.trim().parse().ok().filter(|value: &f64| value.is_finite());
    Ok((name.trim().to_owned(), value.ok_or(ADVICE)?))
}

/// A search that is ready to run.
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Begun {
    /// No flag names a checkpoint, so the model needs no fingerprint.
    Search(Search),
    Run(Run, Option<Autosave>),
}

impl Solve {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let watch = Watch::start(self.limits, style)?;
        self.destination.check(style, self.persistence.files().chain([&self.input.file]))?;
        let mut model = self.input.load()?;
        for (name, value) in &self.start {
            let unknown = || Failure::new(format!("--start names `{name}`, which is no variable"));
            model.set_start(model.variable(name).ok_or_else(unknown)?, *value);
        }
        if model.names().len() + model.origins().len() == 0 {
            return Err(Failure::file(
                "solve",
                &self.input.file,
                "it has no variables and no constraints",
            ));
        }
        if self.stream && model.goal().is_some() {
            return Err(Failure::new("--stream and --count are for models without an objective"));
        }
        let detail = self.destination.detail;
        let options = self.strategy.options(self.accuracy).timed_statistics(detail.stats);
        let wanted = if self.first { Some(1) } else { self.max_solutions };
        let options = wanted.into_iter().fold(watch.limit(options), Options::max_solutions);
        let options = self.sample.into_iter().fold(options, Options::sample);
        let options = if self.all_optima { options.all_optima() } else { options };
        let (begun, options) = match self.persistence.open(&model, &options)? {
            Some((run, autosave)) => {
                let options = run.options().clone();
                (Begun::Run(run, autosave), options)
            }
            None => (Begun::Search(model.search(&options)?), options),
        };
        watch.searching();

        let delivery = if self.stream { Delivery::Streamed } else { Delivery::AtEnd };
        let mut sinks = self.destination.open(&model, delivery)?;
        let mut progress = if self.quiet { Progress::hidden() } else { Progress::new() };
        let (saved, mut search) = match begun {
            Begun::Search(search) => (Ok(()), search),
            Begun::Run(run, None) => (Ok(()), run.into_search()),
            Begun::Run(mut run, Some(autosave)) => {
                (run_saving(&mut run, autosave, &mut progress), run.into_search())
            }
        };
        let streamed =
            self.stream.then(|| stream(&mut search, &mut sinks, &mut progress, watch.cancel()));
        while search.advance().is_none() {
            progress.update(|| search.progress());
        }
        let answer = search.finish();
        drop(progress);

        let found = streamed
            .as_ref()
            .map_or(!answer.solutions().is_empty(), |tally| tally.counts().next().is_some());
        let refuted = answer.status() == Status::Complete && !found && answer.part().is_none();
        let conflict =
            if self.why && refuted { model.why_with(&watch.limit(options))? } else { None };

        let summary = Summary {
            conflict: self.why.then_some(conflict.as_ref()),
            streamed: streamed.as_ref(),
            sample: self.sample,
            optima: if self.all_optima { Optima::All } else { Optima::BestPoint },
            ..Summary::new(&model, &answer, &watch, detail)
        };
        let exit = self.destination.deliver(&summary, sinks, saved, style)?;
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
    let mut tally = Tally::default();
    while let Some(solution) = search.next() {
        tally.add(solution.proof());
        if !sinks.add(&solution) {
            cancel.cancel();
        }
        progress.update(|| search.progress());
    }
    tally
}
