//! A client's options, which are the flags of `solve` written as `name=value`.

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::failure::Failure;
use crate::settings::{Accuracy, Limits, Strategy};

/// A client may pass the options here too. Those on the command line come later, and so win.
const VARIABLE: &str = "solver_options";
/// The names that other solvers have made usual, and ours for them.
const ALIASES: [(&str, &str); 4] = [
    ("timelimit", "timeout"),
    ("time-limit", "timeout"),
    ("mipgap", "gap"),
    ("mipgapabs", "abs-gap"),
];

#[derive(Parser)]
#[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
pub struct Settings {
    #[command(flatten)]
    pub accuracy: Accuracy,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub strategy: Strategy,
}

pub fn parse(arguments: &[OsString]) -> Result<Settings, Failure> {
    let all = std::env::var_os(VARIABLE).into_iter().chain(arguments.iter().cloned());
    let all: Vec<String> = all.map(|text| text.to_string_lossy().into_owned()).collect();
    // AMPL lets a space stand for `=`, and Pyomo puts some values in quotes.
    let is_separator = |character: char| character.is_whitespace() || "=\"'".contains(character);
    let mut words = all.iter().flat_map(|text| text.split(is_separator)).filter(|w| !w.is_empty());
    let command = Settings::command();
    let with_values = command.get_arguments().filter(|flag| flag.get_action().takes_values());
    let known: Vec<&str> = with_values.filter_map(clap::Arg::get_long).collect();
    let mut flags = Vec::new();
    while let Some(word) = words.next() {
        let name = word.to_ascii_lowercase().replace('_', "-");
        let name = ALIASES.iter().find(|alias| alias.0 == name).map_or(&*name, |alias| alias.1);
        if !known.contains(&name) {
            let known = known.join(", ").replace('-', "_");
            return Err(Failure::new(format!("there is no option `{word}`; there are {known}")));
        }
        let missing = || Failure::new(format!("the option `{word}` needs a value"));
        flags.push(format!("--{name}={}", words.next().ok_or_else(missing)?));
    }
    Settings::try_parse_from(flags).map_err(|misuse| {
        let text = misuse.render().to_string();
        Failure::new(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
    })
}
