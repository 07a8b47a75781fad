//! The worked examples of Sidebottom's thesis on hierarchical arc consistency (1991).
//!
//! Its clauses become functions that add constraints to a store.

use solver::split::{Cases, Strategy};
use solver::{Error, Expr, Store, Var, constraint};

/// A start and a duration.
struct Task(Expr, f64);

/// Each task lies within the frame, and no two overlap.
fn schedule(store: &mut Store, tasks: &[Task], frame: &Task) -> Result<(), Error> {
    let [task, rest @ ..] = tasks else { return Ok(()) };
    let (Task(start, duration), Task(opening, length)) = (task, frame);
    store.add(constraint! { start >= opening and start + duration <= opening + length })?;
    no_overlap(store, task, rest)?;
    schedule(store, rest, frame)
}

fn no_overlap(store: &mut Store, task: &Task, others: &[Task]) -> Result<(), Error> {
    let [Task(other, length), rest @ ..] = others else { return Ok(()) };
    let Task(start, duration) = task;
    store.add(constraint! { start + duration <= other or start >= other + length })?;
    no_overlap(store, task, rest)
}

/// Two tasks on one machine. No search is needed.
fn two_tasks() -> Result<[String; 2], Error> {
    let mut store = Store::new();
    let (first, second) = (store.var("s1", ..)?, store.var("s2", ..)?);
    let tasks = [Task(first.into(), 2.0), Task(second.into(), 1.5)];
    schedule(&mut store, &tasks, &Task(0.0.into(), 4.0))?;
    Ok([first, second].map(|start| store[start].to_string()))
}

/// One task between two that are already placed.
fn free_slots() -> Result<String, Error> {
    let mut store = Store::new();
    let start = store.var("s", 0.0..=4.0)?;
    let tasks = [Task(0.0.into(), 1.0), Task(2.75.into(), 1.0), Task(start.into(), 0.875)];
    schedule(&mut store, &tasks, &Task(0.0.into(), 4.875))?;
    Ok(store[start].to_string())
}

/// The thesis's `precision` and `split`.
fn split_to(store: &mut Store, variables: &[Var], depth: u32) -> Result<Cases, Error> {
    for &variable in variables {
        store.set_depth_of(variable, depth)?;
    }
    Ok(store.split(variables, &Strategy::new()))
}

/// The roots of a polynomial, from one store whose depth is raised each time.
fn polynomial() -> Result<Vec<(u32, Cases)>, Error> {
    let mut store = Store::new();
    let x = store.var("x", -1000.0..1000.0)?;
    store.add(constraint! { (x - 1)*(x - 2) = 0 })?;
    [8, 16, 32].into_iter().map(|depth| Ok((depth, split_to(&mut store, &[x], depth)?))).collect()
}

/// The centre and the radius of the circle through three points.
fn circle() -> Result<Cases, Error> {
    let mut store = Store::new();
    let [a, b, r] = ["a", "b", "r"].map(|name| store.var(name, -100.0..=100.0));
    let (a, b, r) = (a?, b?, r?);
    for (x, y) in [(0, 1), (1, 0), (-1, 0)] {
        store.add(constraint! { r > 0 and (x - a)^2 + (y - b)^2 = r^2 })?;
    }
    split_to(&mut store, &[a, b, r], 16)
}

fn linear_system() -> Result<Cases, Error> {
    let mut store = Store::new();
    store.parse(
        "var x, y, z in [-1000, 1000];
         x + 2*y + z = 4;
         3*x + y + 5*z = 9;
         7*x + 4*y + 8*z = 16;",
    )?;
    let variables: Vec<Var> = store.variables().map(|(variable, _)| variable).collect();
    split_to(&mut store, &variables, 16)
}

fn show(title: &str, cases: &Cases) {
    println!("{title}, in {} nodes:", cases.nodes());
    for case in cases.answers() {
        let sides: Vec<_> = case.domains().iter().map(|domain| format!("{domain:.8}")).collect();
        println!("  {}", sides.join("  "));
    }
}

fn main() -> Result<(), Error> {
    let [first, second] = two_tasks()?;
    println!("Two tasks: s1 in {first}, s2 in {second}");
    println!("A task between two others: s in {}", free_slots()?);
    for (depth, cases) in polynomial()? {
        show(&format!("(x - 1)(x - 2) = 0 at depth {depth}"), &cases);
    }
    show("The circle (a, b, r) at depth 16", &circle()?);
    show("The linear system (x, y, z) at depth 16", &linear_system()?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use solver::Domain;

    use super::*;

    /// The thesis prints seven digits, rounded to nearest.
    fn is_within(domain: &Domain, lo: f64, hi: f64) -> bool {
        domain.is_subset(&Domain::range(lo - 5e-7 * lo.abs()..=hi + 5e-7 * hi.abs()))
    }

    #[test]
    fn schedules_need_no_search() {
        assert_eq!(two_tasks().unwrap(), ["[0, 0.5] | [1.5, 2]", "[0, 0.5] | [2, 2.5]"]);
        assert_eq!(free_slots().unwrap(), "[1, 1.875] | [3.75, 4]");
    }

    #[test]
    fn roots_part_as_the_depth_rises() {
        let printed: [&[(f64, f64)]; 3] = [
            &[(0.0, 7.8125)],
            &[(0.976_562_5, 1.007_08), (1.983_643, 2.014_16)],
            &[(0.999_999_7, 1.000_000_2), (1.999_999_8, 2.000_000_3)],
        ];
        for ((_, cases), printed) in polynomial().unwrap().iter().zip(printed) {
            let found: Vec<_> = cases.answers().iter().map(|case| &case.domains()[0]).collect();
            assert_eq!(found.len(), printed.len());
            assert!(found.iter().zip(printed).all(|(x, &(lo, hi))| is_within(x, lo, hi)));
            assert!(found[0].contains(1.0) && found[found.len() - 1].contains(2.0));
        }
    }

    #[test]
    fn the_circle_is_the_unit_circle() {
        let cases = circle().unwrap();
        let [case] = cases.answers() else { panic!("{cases:?}") };
        let printed = [(-0.003_051_758, 0.0), (-0.003_051_758, 0.0), (0.997_924_8, 1.000_977)];
        for ((side, (lo, hi)), value) in case.domains().iter().zip(printed).zip([0.0, 0.0, 1.0]) {
            assert!(side.contains(value) && is_within(side, lo, hi), "{side}");
        }
    }

    #[test]
    fn the_linear_system_has_its_solution() {
        let (cases, solution) = (linear_system().unwrap(), [-0.8, 1.4, 2.0]);
        let sides = |index: usize| cases.answers()[index].domains().iter().zip(solution);
        let count = cases.answers().len();
        assert_eq!((0..count).filter(|&i| sides(i).all(|(x, value)| x.contains(value))).count(), 1);
        assert!((0..count).flat_map(sides).all(|(x, value)| is_within(
            x,
            value - 0.3,
            value + 0.3
        )));
    }
}
