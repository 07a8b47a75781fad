//! The worked examples of Lee's dissertation on numerical computation as deduction (1992).
//!
//! One relation answers each question about a mortgage, whichever of its amounts are known.

use solver::{Domain, Error, Interval, SolvedForm, Store, Var, constraint};

/// `balance` is what is left of `principal` after `months` payments, at 1% a month.
fn mortgage(
    store: &mut Store,
    principal: Var,
    payment: Var,
    balance: Var,
    months: u32,
) -> Result<(), Error> {
    if months == 0 {
        return store.add(constraint! { balance = principal }).map(drop);
    }
    let next = store.var(format!("owed with {} months to go", months - 1), ..)?;
    store.add(constraint! { next = principal*(1 + 0.01) - payment })?;
    mortgage(store, next, payment, balance, months - 1)
}

struct Answers {
    /// After payments of 5000.
    balance: Interval,
    /// That leaves no balance.
    payment: Interval,
    /// That payments of 5000 pay off.
    principal: Interval,
    /// The balance in terms of the payment.
    both_free: SolvedForm,
}

/// Asks one store each question in turn.
fn ten_months() -> Result<Answers, Error> {
    let mut store = Store::new();
    let (principal, payment, balance) =
        (store.var("P", ..)?, store.var("MP", ..)?, store.var("B", ..)?);
    mortgage(&mut store, principal, payment, balance, 10)?;
    let solved = |store: &Store, variable| {
        let conditions = store.conditions(&[]);
        conditions.solved_for(variable).cloned().expect("the equations are linear")
    };

    let loan = store.add(constraint! { principal = 99999 })?;
    let both_free = solved(&store, balance);

    // Narrowing alone cannot find the payment, which is in every equation. Elimination does.
    store.push();
    store.add(constraint! { balance = 0 })?;
    let needed = solved(&store, payment).constant();
    store.pop();

    store.add(constraint! { payment = 5000 })?;
    let left = store[balance].hull();

    store.retract(loan);
    store.add(constraint! { balance = 0 })?;
    Ok(Answers { balance: left, payment: needed, principal: store[principal].hull(), both_free })
}

/// The dissertation's smaller queries, which narrowing answers alone.
const QUERIES: [&str; 6] = [
    "var v in [1, 100]; v*(v - 1) = 6",
    "var v in [50, 100]; v*(v - 1) = 6",
    "var x in [0, 2]; var y in [1, 2.5]; var z in [4, 6]; x*y = z",
    "var x in [0, 2]; var y in [1, 3]; var z in [4, 6]; x + y = z",
    "var x; var y in [-2, 3]; x*y = 1",
    "var x; var y in [0, 0]; var z in [-3, 5]; x > 4; x*y = z",
];

fn narrow(query: &str) -> Result<Vec<Domain>, Error> {
    let mut store = Store::new();
    store.parse(query)?;
    Ok(store.variables().map(|(variable, _)| store[variable].clone()).collect())
}

fn main() -> Result<(), Error> {
    let Answers { balance, payment, principal, both_free } = ten_months()?;
    println!("99999 is lent for 10 months at 1% a month.");
    println!("  Payments of 5000 leave {balance}.");
    println!("  Payments of {payment} leave nothing.");
    println!("  In general, {both_free}.");
    println!("  Payments of 5000 would pay off a loan of {principal}.");
    for query in QUERIES {
        let domains: Vec<_> = narrow(query)?.iter().map(Domain::to_string).collect();
        println!("{query}\n  {}", domains.join(",  "));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `near` was worked out from the closed form of the annuity.
    #[track_caller]
    fn check(found: Interval, (lo, hi): (f64, f64), near: f64) {
        assert!(!found.is_empty() && found.is_interior(Interval::new(lo, hi)), "{found}");
        assert!((found - near).magnitude() < 1e-12 * near.abs(), "{found} is not {near}");
    }

    #[test]
    fn the_mortgage_runs_in_each_direction() {
        let Answers { balance, payment, principal, both_free } = ten_months().unwrap();
        let growth = 1.01_f64.powi(10);
        let (grown, annuity) = (99999.0 * growth, (growth - 1.0) / 0.01);
        check(balance, (58150.04, 58150.05), grown - 5000.0 * annuity);
        check(payment, (10558.10, 10558.11), grown / annuity);
        check(principal, (47356.0, 47357.0), 5000.0 * annuity / growth);
        let [(_, slope)] = both_free.terms() else { panic!("{both_free}") };
        check(*slope, (-10.46222, -10.46221), -annuity);
        check(both_free.constant(), (110_461.1, 110_461.2), grown);
    }

    #[test]
    fn the_queries_narrow_as_printed() {
        let [root, none, rest @ ..] = QUERIES.map(|query| narrow(query).unwrap());
        assert!(root[0].contains(3.0) && root[0].hull().width() < 1e-14);
        assert!(none[0].is_empty());
        let rest = rest.map(|all| all.iter().map(|x| format!("{x:.3} ")).collect::<String>());
        assert_eq!(
            rest,
            [
                "(1.599, 2.000] [2.000, 2.500] [4.000, 5.000] ",
                "[1.000, 2.000] [2.000, 3.000] [4.000, 5.000] ",
                "(-inf, -0.500] | (0.333, inf) [-2.000, 0.000) | (0.000, 3.000] ",
                "(4.000, inf) 0.000 0.000 ",
            ]
        );
    }
}
