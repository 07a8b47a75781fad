//! What every contractor in the table must do. A new line there is tested here with no more code.

use std::time::Instant;

use rand::prelude::*;

use super::{Id, Member};
use crate::compile::{Compiled, Forms, Precision};
use crate::contract::hull::{Start, THOROUGH_WAKE_RATIO};
use crate::contract::{Effort, Needs, Setup, Workspace};
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::problem::{Contractor, Options, Problem, Refuted, Stop};
use crate::prove::is_subset;
use crate::search::testing::planted;

const MODELS: u64 = 200;

fn setup_of(problem: Problem) -> Setup {
    let options = Options::new();
    let compiled =
        Compiled::new(problem, Precision::Absolute(options.precision), Forms::Rewritten).unwrap();
    let stop = Stop::new(&options.cancel, Instant::now(), None);
    Setup::new(compiled, options.precision, Path::chosen().unwrap(), stop)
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
        let (problem, point) = planted(&mut SmallRng::seed_from_u64(seed));
        let setup = setup_of(problem);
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
            let bounds = narrowed(member, setup, root, effort)
                .unwrap_or_else(|Refuted| panic!("{case} refutes {root:?}, which holds {point:?}"));
            let is_kept = point.iter().zip(&bounds).all(|(&value, side)| side.contains(value));
            assert!(is_kept, "{case} loses {point:?} in narrowing {root:?} to {bounds:?}");
            assert!(is_subset(&bounds, root), "{case} widens {root:?} to {bounds:?}");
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
