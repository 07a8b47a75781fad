//! What every contractor in the table must do. A new line there is tested here with no more code.

use std::time::Instant;

use rand::prelude::*;
use solver_symbolic::graph::{Comparison, Graph, NodeId, Term};

use super::{Id, Member};
use crate::compile::{Compiled, Forms};
use crate::contract::hull::{Start, THOROUGH_WAKE_RATIO};
use crate::contract::{Effort, Needs, Setup, Workspace};
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::problem::{Contractor, Options, Problem, Refuted, Stop, Variable};
use crate::prove::is_subset;

const MODELS: u64 = 200;

/// A square polynomial system, and a solution of it in small whole numbers.
fn planted(random: &mut SmallRng) -> (Setup, Vec<f64>) {
    let count = random.random_range(1..=4);
    let point: Vec<f64> = (0..count).map(|_| random.random_range(-3..=3).into()).collect();
    let mut problem = Problem::default();
    for &value in &point {
        let mut reach = || *[0.0, 0.25, 1.0, 8.0, f64::INFINITY].choose(random).unwrap();
        let mut variable = Variable::real(Interval::new(value - reach(), value + reach()));
        variable.whole = variable.outer.width() > 10.0 && random.random_bool(0.2);
        problem.variables.push(variable);
        problem.constraints.push(constraint_through(&point, &mut problem.graph, random));
    }
    let options = Options::new();
    let compiled = Compiled::new(problem, options.precision, Forms::Rewritten).unwrap();
    let stop = Stop::new(&options.cancel, Instant::now(), None);
    (Setup::new(compiled, options.precision, Path::chosen().unwrap(), stop), point)
}

/// The numbers are so small that floats work out its value at the point exactly.
fn constraint_through(point: &[f64], graph: &mut Graph, random: &mut SmallRng) -> NodeId {
    let (mut terms, mut total) = (Vec::new(), 0.0);
    for _ in 0..random.random_range(2..=4) {
        let coefficient = f64::from(random.random_range(-5..=5));
        let degree = random.random_range(1..=3);
        let chosen: Vec<usize> = (0..degree).map(|_| random.random_range(0..point.len())).collect();
        total += coefficient * chosen.iter().map(|&index| point[index]).product::<f64>();
        let factors: Vec<_> = chosen.iter().map(|&index| graph.variable(index as u32)).collect();
        terms.push(Term::new(graph.float(coefficient), graph.product(factors)));
    }
    let (sum, total) = (graph.weighted_sum(terms), graph.float(total));
    let comparisons = [Comparison::Equal, Comparison::Equal, Comparison::LessEqual];
    graph.compare(*comparisons.choose(random).unwrap(), sum, total)
}

/// One call on a copy of `bounds`, after whatever the contractor needs.
fn narrowed(
    member: &mut Member,
    setup: &Setup,
    bounds: &[Interval],
    effort: Effort,
) -> Result<Vec<Interval>, Refuted> {
    let (mut bounds, compiled) = (bounds.to_vec(), &setup.compiled);
    let mut workspace = Workspace::new(setup, THOROUGH_WAKE_RATIO);
    member.contractor.begin_box();
    if member.contractor.needs() >= Needs::Ranges {
        workspace.narrow_to_hull(setup, &mut bounds, Start::All)?;
        let Workspace { smear, hull, .. } = &mut workspace;
        smear.assign(&compiled.tape, compiled.requirements.stated(), hull, |_| {});
    }
    member.contractor.contract(setup, &mut workspace, &mut bounds, effort)?;
    Ok(bounds)
}

/// Calls `check` with each contractor on each planted model that it can work on.
fn for_each_case(mut check: impl FnMut(&mut Member, &Setup, &[f64], &str)) {
    for seed in 0..MODELS {
        let (setup, point) = planted(&mut SmallRng::seed_from_u64(seed));
        for mut member in Id::all().filter_map(|id| Member::new(id, &setup)) {
            let case = format!("{} on seed {seed}", member.id.name());
            check(&mut member, &setup, &point, &case);
        }
    }
}

#[test]
fn each_public_name_has_an_entry_and_no_name_has_two() {
    for &contractor in Contractor::ALL {
        assert_eq!(Id::of(contractor).name(), contractor.name());
    }
    for id in Id::all() {
        assert_eq!(Id::all().filter(|other| other.name() == id.name()).count(), 1);
    }
}

#[test]
fn each_contractor_keeps_a_planted_solution_and_widens_no_side() {
    let mut gains = [0; Id::COUNT];
    for_each_case(|member, setup, point, case| {
        let root = &setup.compiled.root;
        for effort in [Effort::Full, Effort::WhilePaying { worth_of_gain: 1e3 }] {
            let bounds = narrowed(member, setup, root, effort).expect(case);
            assert!(point.iter().zip(&bounds).all(|(&value, side)| side.contains(value)), "{case}");
            assert!(is_subset(&bounds, root), "{case}");
            gains[member.id.index()] += usize::from(bounds[..point.len()] != root[..point.len()]);
        }
    });
    for &contractor in Contractor::ALL {
        assert!(gains[Id::of(contractor).index()] > 0, "{contractor:?} was never put to the test");
    }
}

#[test]
fn what_a_contractor_does_to_a_box_does_not_depend_on_earlier_boxes() {
    for_each_case(|member, setup, _, case| {
        let root = &setup.compiled.root;
        let mut other = root.clone();
        other[0] = other[0].intersect(Interval::new(other[0].midpoint().floor(), f64::INFINITY));
        let fresh = narrowed(&mut member.clone(), setup, root, Effort::Full);
        let _ = narrowed(member, setup, &other, Effort::Full);
        assert_eq!(narrowed(member, setup, root, Effort::Full), fresh, "{case}");
    });
}
