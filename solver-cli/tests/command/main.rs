//! Black-box tests of the command. They share one binary, since each costs a link.

mod ampl;
mod explain;
mod files;
mod long_runs;
mod minibex;
mod narrow;
mod nl;
mod plot;
mod quantifiers;
mod realpaver;
mod release_1;
mod rules;
mod solve;
mod stored;
mod support;
#[cfg(feature = "inari")]
mod verify;
