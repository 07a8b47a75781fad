//! Where the paper's method splits.
//!
//! Halving does not work on a scene: once a half has just missed the solids, consistency needs many
//! more splits of every coordinate to notice, and the search never gets back out. Cutting off only a
//! sliver, on the side that fits worse, keeps the solids near the middle of what is left.

use solver::{Branching, Ranges, Var};

use super::scene::Scene;

/// The share of a side that one split cuts off. The search goes on in the rest, and comes back to
/// the sliver if that fails.
const SLIVER: f64 = 0.03;

pub(super) struct Trimming {
    pub scene: Scene,
    pub vertices: Vec<[Var; 3]>,
}

impl Branching for Trimming {
    fn choose(&self, ranges: &Ranges<'_>) -> Option<(Var, f64)> {
        let variables = self.vertices.as_flattened();
        let width = |place: usize| ranges[variables[place]].width();
        let widest = (0..variables.len()).max_by(|&a, &b| width(a).total_cmp(&width(b)))?;
        let (side, sliver) = (ranges[variables[widest]], SLIVER * width(widest));

        let mut middles: Vec<_> =
            self.vertices.iter().map(|v| v.map(|x| ranges[x].midpoint())).collect();
        let [lower, upper] = [-0.5, 0.5].map(|shift| {
            middles.as_flattened_mut()[widest] = side.midpoint() + shift * sliver;
            self.scene.errors(&middles).map(|error| error * error).sum::<f64>()
        });
        Some((
            variables[widest],
            if lower < upper { side.hi() - sliver } else { side.lo() + sliver },
        ))
    }
}
