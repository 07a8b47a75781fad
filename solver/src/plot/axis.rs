//! The range and the labels of one axis.

use crate::{Interval, Model};

/// Beyond this size a bound counts as infinite, so that widths stay finite.
const LARGEST: f64 = 1e300;

#[derive(Clone, Debug)]
pub struct Axis {
    /// `None` for the upward axis of a picture of one variable.
    pub variable: Option<usize>,
    pub name: String,
    pub lo: f64,
    pub hi: f64,
    whole: bool,
    symbols: Vec<String>,
}

/// The range worth showing: that of the finite ends of `sides`, and some way on where one has none.
pub fn extent(sides: impl Iterator<Item = Interval>, declared: Interval) -> Interval {
    let (mut finite, mut all) = (Interval::EMPTY, Interval::EMPTY);
    for side in sides {
        all = all.hull(side);
        for end in [side.lo(), side.hi()].into_iter().filter(|end| end.abs() <= LARGEST) {
            finite = finite.hull(Interval::point(end));
        }
    }
    if all.is_empty() {
        return extent([Interval::ZERO.hull(declared)].into_iter(), declared);
    }
    let finite = if finite.is_empty() { Interval::ZERO } else { finite };
    let beyond = |open: bool| if open { finite.width().max(1.0) / 2.0 } else { 0.0 };
    Interval::new(
        finite.lo() - beyond(all.lo() < -LARGEST),
        finite.hi() + beyond(all.hi() > LARGEST),
    )
}

impl Axis {
    pub fn new(model: &Model, variable: usize, range: Interval) -> Self {
        let whole = model.is_whole(variable);
        let (lo, hi) = (range.lo().clamp(-LARGEST, LARGEST), range.hi().clamp(-LARGEST, LARGEST));
        let size = lo.abs().max(hi.abs());
        // One tiny box is shown as a point among its surroundings.
        let margin = match hi - lo {
            width if width <= 1e-9 * size || width < 1e-290 => (size / 4.0).max(1.0),
            width if whole => (0.04 * width).max(0.5),
            width => 0.04 * width,
        };
        Self {
            variable: Some(variable),
            name: model.names().nth(variable).unwrap_or_default().to_owned(),
            lo: lo - margin,
            hi: hi + margin,
            whole,
            symbols: model.symbols(variable).unwrap_or_default().to_vec(),
        }
    }

    pub fn blank() -> Self {
        let (name, symbols) = Default::default();
        Self { variable: None, name, lo: -1.0, hi: 1.0, whole: false, symbols }
    }

    /// Where a box starts and ends along it, from 0 to 1.
    pub fn span(&self, sides: &[Interval]) -> [f64; 2] {
        let ends =
            self.variable.map_or([-0.4, 0.4], |index| [sides[index].lo(), sides[index].hi()]);
        ends.map(|end| ((end - self.lo) / (self.hi - self.lo)).clamp(0.0, 1.0))
    }

    /// Round values along it, each with its place from 0 to 1 and its text.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if self.variable.is_none() {
            return Vec::new();
        }
        let least_step =
            ((self.hi - self.lo) / most as f64).max(if self.whole { 1.0 } else { 0.0 });
        let power = least_step.log10().floor() as i32;
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10_f64.powi(power));
        let step = steps.into_iter().find(|&step| step >= least_step).unwrap_or(steps[3]);
        let size = self.lo.abs().max(self.hi.abs()).log10().floor() as i32;
        let power = power + i32::from(step == steps[3]);
        let tick = |count: i64| {
            let value = count as f64 * step;
            let text = match &self.symbols[..] {
                [] if count == 0 => "0".to_owned(),
                [] if (-4..7).contains(&size) => format!("{value:.0$}", (-power).max(0) as usize),
                [] => format!("{value:.0$e}", (size - power).max(0) as usize),
                symbols => symbols.get(usize::try_from(value as i64).ok()?)?.clone(),
            };
            Some(((value - self.lo) / (self.hi - self.lo), text))
        };
        ((self.lo / step).ceil() as i64..=(self.hi / step).floor() as i64)
            .filter_map(tick)
            .collect()
    }
}
