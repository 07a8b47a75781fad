//! The flags that set up a search.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use solver::{Contractor, Options, Technique};

/// The settings that decide what the answer is.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Accuracy")]
pub struct Accuracy {
    /// A side this narrow is not split [default: 1e-8, finer for tiny roots, and for a set as fine as a budget of boxes allows]
    #[arg(long, value_name = "W", value_parser = size, allow_negative_numbers = true)]
    precision: Option<f64>,
    /// Stop optimising when the bounds differ by this share of their size [default: 1e-6]
    #[arg(long, value_name = "R", value_parser = size, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Stop optimising when the bounds differ by this much [default: 1e-9]
    #[arg(long, value_name = "A", value_parser = size, allow_negative_numbers = true)]
    abs_gap: Option<f64>,
    /// Loosen each equation to |left - right| <= T [default: 0]
    #[arg(long, value_name = "T", value_parser = size, allow_negative_numbers = true)]
    tolerance: Option<f64>,
}

impl Accuracy {
    fn apply(self, mut options: Options) -> Options {
        options = self.precision.into_iter().fold(options, Options::precision);
        options = self.gap.into_iter().fold(options, Options::gap);
        options = self.abs_gap.into_iter().fold(options, Options::absolute_gap);
        self.tolerance.into_iter().fold(options, Options::tolerance)
    }
}

/// When to stop early.
#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this long, and report what was found and what is pending
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Stop when the process takes this much memory: 500M, 4G; a bare number is megabytes
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<usize>,
}

/// How to search.
#[derive(clap::Args)]
#[command(next_help_heading = "Strategy")]
pub struct Strategy {
    /// How many threads to use; the answer is the same for any number [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Narrow every box by these contractors, in this order, in place of the adaptive recipe and early proofs
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(Contractor::ALL, Contractor::name))]
    contractors: Option<Vec<Contractor>>,
    /// Switch a technique off
    #[arg(long, value_name = "TECHNIQUE", value_delimiter = ',', value_parser = one_of(Technique::ALL, Technique::name))]
    without: Vec<Technique>,
    /// Keep the holes that propagation finds, or only hulls [default: on with logic or whole numbers]
    #[arg(long, value_parser = one_of(&[true, false], |keep| if keep { "on" } else { "off" }))]
    holes: Option<bool>,
    /// Keep neighbouring unknown boxes apart
    #[arg(long)]
    no_merge: bool,
}

impl Strategy {
    pub fn options(&self, accuracy: Accuracy) -> Options {
        let mut options = Options::new().merge(!self.no_merge);
        options = self.without.iter().copied().fold(options, Options::without);
        options = self.contractors.iter().cloned().fold(options, Options::contractors);
        options = self.threads.map(usize::from).into_iter().fold(options, Options::threads);
        options = self.holes.into_iter().fold(options, Options::holes);
        accuracy.apply(options)
    }
}

fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(move |text| {
        all.iter().copied().find(|&choice| name(choice) == text).ok_or("no such choice")
    })
}

fn size(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("expected a finite number that is not negative, such as 0.5 or 1e-6")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    // Longer than this is for ever, and would overflow the clock.
    const CENTURY: f64 = 3.2e9;
    size(text).map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY)))
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    const ADVICE: &str = "expected a size such as 500M or 4G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[number.len()..].to_ascii_lowercase().as_str() {
        "b" => 0,
        "k" | "kb" | "kib" => 10,
        "" | "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(ADVICE),
    };
    let count = size(number.trim()).ok().filter(|&count| count > 0.0).ok_or(ADVICE)?;
    Ok((count * (1_u64 << shift) as f64) as usize)
}
