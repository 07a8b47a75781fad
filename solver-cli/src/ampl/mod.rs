//! The protocol by which AMPL, Pyomo and JuMP call a solver: `solver STUB -AMPL name=value …`.

mod keywords;
mod sol;
mod verdict;

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::{Path, PathBuf};

use solver::{Format, Options, Reader};

use crate::Exit;
use crate::failure::{Failure, note};
use crate::output::{self, Style};
use crate::watch::Watch;
use sol::Stub;
use verdict::Verdict;

/// How the solver names itself to a client.
const BANNER: &str = concat!("solver ", env!("CARGO_PKG_VERSION"));

/// Answers a client. Returns `None` if the arguments are those of an ordinary command.
pub fn answer(arguments: &[OsString]) -> Option<Result<Exit, Failure>> {
    match arguments {
        [flag] if flag == "-v" => Some(say(BANNER)),
        [stub, flag, keywords @ ..] if flag == "-AMPL" => Some(run(stub, keywords)),
        _ => None,
    }
}

fn say(text: &str) -> Result<Exit, Failure> {
    output::print(|out| writeln!(out, "{text}")).map(|()| Exit::Finished)
}

/// Once `STUB.sol` is written, whatever it says, the client expects the exit status 0.
fn run(stub: &OsStr, keywords: &[OsString]) -> Result<Exit, Failure> {
    let mut path = PathBuf::from(stub);
    if Format::of_path(&path) != Some(Format::Nl) {
        path.add_extension("nl");
    }
    let stub = Stub::read(&path)?;
    let verdict = solve(&path, &stub, keywords).unwrap_or_else(|failure| Verdict::failed(&failure));
    reply(&stub, &verdict)
}

fn reply(stub: &Stub, verdict: &Verdict) -> Result<Exit, Failure> {
    let message = format!("{BANNER}: {}", verdict.message);
    stub.write_sol(&message, verdict)?;
    say(&message)
}

fn solve(path: &Path, stub: &Stub, keywords: &[OsString]) -> Result<Verdict, Failure> {
    let settings = keywords::parse(keywords)?;
    let stub = stub.clone();
    let watch = Watch::start_with(settings.limits, move |status, _| {
        let replied = reply(&stub, &Verdict::unstarted(status));
        replied.unwrap_or_else(|failure| failure.report(Style::Text))
    })?;
    let model = Reader::new().read_file(path)?;
    model.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
    let options = watch.limit(settings.strategy.options(settings.accuracy));
    // A client takes one point.
    let options: Options = if model.goal().is_some() { options } else { options.first() };
    let search = model.search(&options)?;
    watch.searching();
    let answer = search.finish();
    Ok(Verdict::of(&model, &answer, watch.explain(answer.status())))
}
