//! The three ways to change how a search works: a propagator, a branching rule, and a list of
//! contractors. Each finds where a curve meets a circle.

use solver::prelude::*;
use solver::{Branching, Contractor, Narrowing, Propagator, Ranges};

/// Keeps a point at least `distance` from each of some obstacles.
struct KeepAway {
    point: [Var; 2],
    obstacles: Vec<[f64; 2]>,
    distance: f64,
}

impl Propagator for KeepAway {
    fn watches(&self) -> Vec<Var> {
        self.point.to_vec()
    }

    fn narrow(&self, ranges: &mut Ranges<'_>) -> Narrowing {
        let [x, y] = self.point.map(|variable| ranges[variable]);
        let distances = self.obstacles.iter().map(|&[a, b]| (x - a).hypot(y - b));
        match distances.reduce(Interval::min) {
            Some(nearest) if nearest.hi() < self.distance => Narrowing::Failed,
            Some(nearest) if nearest.lo() < self.distance => Narrowing::Fixpoint,
            _ => Narrowing::Entailed,
        }
    }
}

/// Halves the widest of some variables.
struct Widest(Vec<Var>);

impl Branching for Widest {
    fn choose(&self, ranges: &Ranges<'_>) -> Option<(Var, f64)> {
        let widest =
            self.0.iter().max_by(|&&a, &&b| ranges[a].width().total_cmp(&ranges[b].width()))?;
        Some((*widest, ranges[*widest].midpoint()))
    }
}

fn report(title: &str, model: &Model, options: &Options) -> Result<(), solver::Error> {
    let answer = model.solve_with(options)?;
    println!("{title}: {} nodes", answer.nodes());
    for solution in answer.solutions() {
        println!(
            "  x = {}, y = {}: {}",
            solution.bounds()[0],
            solution.bounds()[1],
            solution.proof()
        );
    }
    Ok(())
}

#[rustfmt::skip::macros(constraint)]
fn main() -> Result<(), solver::Error> {
    let mut model = Model::new();
    let x = model.var("x", -10.0..=10.0);
    let y = model.var("y", -10.0..=10.0);
    model.add(constraint!(x^2 + y^2 = 4));
    model.add(constraint!(y = x^3 - 3*x));
    report("The default", &model, &Options::new())?;

    let contractors =
        Options::new().contractors([Contractor::Hc3, Contractor::Box, Contractor::Newton]);
    report("Our own list of contractors", &model, &contractors)?;

    model.set_branching(Widest(vec![x, y]));
    report("Our own branching rule", &model, &Options::new())?;

    model.add_propagator(KeepAway {
        point: [x, y],
        obstacles: vec![[2.0, 0.5], [-0.7, 1.9]],
        distance: 0.5,
    });
    report("Away from two obstacles", &model, &Options::new())
}
