//! The progress bar, which shows only on a terminal and only once a search has taken a while.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::text::gap;

const PAUSE: Duration = Duration::from_millis(200);
const STEPS: u64 = 1000;

pub struct Progress {
    /// When to draw next, if at all.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { due: std::io::stderr().is_terminal().then(|| Instant::now() + PAUSE), bar: None }
    }

    pub fn hidden() -> Self {
        Self { due: None, bar: None }
    }

    /// `progress` is asked only when it is time to draw.
    pub fn update(&mut self, progress: impl FnOnce() -> solver::Progress) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + PAUSE);
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{bar:20} {percent:>3}% {elapsed} {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        let now = progress();
        let found = match now.objective {
            Some(range) => {
                format!("[{:.6e}, {:.6e}], gap {:.1e}", range.lo(), range.hi(), gap(range))
            }
            None => format!("{} found", now.solutions),
        };
        bar.set_message(format!("{found}, {} pending, {} nodes", now.pending, now.nodes));
        bar.set_position((now.fraction * STEPS as f64) as u64);
    }
}
