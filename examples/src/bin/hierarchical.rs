//! The worked examples of Sidebottom's thesis on hierarchical arc consistency (1991).
//!
//! Its clauses become functions that add constraints to a store.

use solver::split::{Cases, Strategy};
use solver::{Answer, Error, Expr, Store, Var, constraint};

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

/// The centre and the radius of the circle through three points: by splitting, and with a proof.
fn circle() -> Result<(Cases, Answer), Error> {
    let mut store = Store::new();
    let [a, b, r] = ["a", "b", "r"].map(|name| store.var(name, -100.0..=100.0));
    let (a, b, r) = (a?, b?, r?);
    for (x, y) in [(0, 1), (1, 0), (-1, 0)] {
        store.add(constraint! { r > 0 and (x - a)^2 + (y - b)^2 = r^2 })?;
    }
    Ok((split_to(&mut store, &[a, b, r], 16)?, store.to_model().solve()?))
}

fn linear_system() -> Result<(Cases, Answer), Error> {
    let mut store = Store::new();
    store.parse(
        "var x, y, z in [-1000, 1000];
         x + 2*y + z = 4;
         3*x + y + 5*z = 9;
         7*x + 4*y + 8*z = 16;",
    )?;
    let variables: Vec<Var> = store.variables().map(|(variable, _)| variable).collect();
    Ok((split_to(&mut store, &variables, 16)?, store.to_model().solve()?))
}

fn show(title: &str, cases: &Cases) {
    const LISTED: usize = 4;
    println!("{title}, in {} nodes:", cases.nodes());
    for case in cases.answers().iter().take(LISTED) {
        let sides: Vec<_> = case.domains().iter().map(|domain| format!("{domain:.8}")).collect();
        println!("  {}", sides.join("  "));
    }
    if cases.answers().len() > LISTED {
        println!("  and {} more cells", cases.answers().len() - LISTED);
    }
}

fn main() -> Result<(), Error> {
    let [first, second] = two_tasks()?;
    println!("Two tasks: s1 in {first}, s2 in {second}");
    println!("A task between two others: s in {}", free_slots()?);
    for (depth, cases) in polynomial()? {
        show(&format!("(x - 1)(x - 2) = 0 at depth {depth}"), &cases);
    }
    for (title, (cases, answer)) in
        [("The circle (a, b, r)", circle()?), ("The linear system (x, y, z)", linear_system()?)]
    {
        show(&format!("{title} at depth 16"), &cases);
        for solution in answer.solutions() {
            let sides: Vec<_> = solution.bounds().iter().map(ToString::to_string).collect();
            println!("  proved {}: {}", solution.proof(), sides.join("  "));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use solver::split::Case;
    use solver::{Domain, Proof};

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

    /// Requires that exactly one cell holds `solution`, and that the proved box is far narrower.
    /// Returns the width of the widest side of a cell.
    fn widest_cell((cases, answer): &(Cases, Answer), solution: [f64; 3]) -> f64 {
        let holds = |case: &&Case| case.domains().iter().zip(solution).all(|(x, v)| x.contains(v));
        assert_eq!(cases.answers().iter().filter(holds).count(), 1);
        let [proved] = answer.solutions() else { panic!("{answer:?}") };
        assert_eq!(proved.proof(), Proof::Unique);
        assert!(proved.bounds().iter().zip(solution).all(|(&x, v)| (x - v).magnitude() < 1e-12));
        let sides = cases.answers().iter().flat_map(Case::domains);
        sides.map(|side| side.hull().width()).fold(0.0, f64::max)
    }

    #[test]
    fn the_circle_is_the_unit_circle() {
        assert!(widest_cell(&circle().unwrap(), [0.0, 0.0, 1.0]) <= 0.003_051_758);
    }

    #[test]
    fn the_linear_system_has_its_solution() {
        assert!(widest_cell(&linear_system().unwrap(), [-0.8, 1.4, 2.0]) <= 2000.0 / 65536.0);
    }
}
