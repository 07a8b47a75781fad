use rand::prelude::*;

use super::*;

/// Rows that a random point satisfies, often with no room, and any statuses at all.
fn feasible_program(random: &mut SmallRng) -> Simplex {
    let (unknowns, mut simplex) = (random.random_range(1..40), Simplex::default());
    let point: Vec<f64> = (0..unknowns).map(|_| random.random_range(-2..3).into()).collect();
    let room = |random: &mut SmallRng| f64::from(random.random_range(0..3));
    simplex.limits = point.iter().map(|at| [at - room(random), at + room(random)]).collect();
    simplex.costs = point.iter().map(|_| random.random_range(-2..3).into()).collect();
    simplex.rows.clear(unknowns);
    for _ in 0..random.random_range(0..60) {
        let mut value = 0.0;
        for (unknown, at) in point.iter().enumerate() {
            if random.random_bool(0.2) {
                let entry = f64::from(random.random_range(-4..5)) / 4.0;
                simplex.rows.entries.push((unknown as u32, entry));
                value += entry * at;
            }
        }
        simplex.rows.end_row();
        let most = if random.random_bool(0.5) { f64::INFINITY } else { value + room(random) };
        simplex.limits.push([value - room(random), most]);
    }
    let statuses = [Status::Basic, Status::AtLower, Status::AtUpper];
    simplex.vertex.statuses =
        simplex.limits.iter().map(|_| *statuses.choose(random).unwrap()).collect();
    simplex
}

/// What the multipliers prove of the costs, up to rounding.
fn dual_bound(simplex: &Simplex, costs: &[f64]) -> f64 {
    let mut reduced = costs.to_vec();
    for (row, multiplier) in simplex.multipliers.iter().enumerate() {
        for &(unknown, entry) in simplex.rows.row(row) {
            reduced[unknown as usize] -= multiplier * entry;
        }
    }
    let terms = reduced.iter().chain(&simplex.multipliers).zip(&simplex.limits);
    let large = terms.filter(|(cost, _)| cost.abs() > 1e-9);
    large.map(|(cost, [lo, hi])| (cost * lo).min(cost * hi)).sum()
}

#[test]
fn from_any_basis_it_finds_a_feasible_point_whose_value_the_multipliers_prove() {
    for seed in 0..2_000 {
        let mut simplex = feasible_program(&mut SmallRng::seed_from_u64(seed));
        simplex.begin();
        assert_eq!(
            simplex.minimize(f64::INFINITY, 2_000, &|| false),
            Outcome::Optimal,
            "seed {seed}"
        );
        let values = &simplex.vertex.values;
        let rows = (0..simplex.rows.rows()).map(|row| {
            simplex.rows.row(row).iter().map(|&(at, entry)| entry * values[at as usize]).sum()
        });
        let all = values[..simplex.rows.columns].iter().copied().chain(rows);
        for (value, [lo, hi]) in all.zip(&simplex.limits) {
            assert!(lo - 1e-6 <= value && value <= hi + 1e-6, "seed {seed}");
        }
        let gap = simplex.objective() - dual_bound(&simplex, &simplex.costs);
        assert!(gap.abs() < 1e-6, "seed {seed}: {gap}");
    }
}

#[test]
fn the_multipliers_of_an_infeasible_program_show_it() {
    for seed in 0..2_000 {
        let mut simplex = feasible_program(&mut SmallRng::seed_from_u64(seed));
        simplex.begin();
        simplex.minimize(f64::INFINITY, 2_000, &|| false);
        let costs = simplex.costs.iter().enumerate().map(|(at, &cost)| (at as u32, cost));
        simplex.rows.entries.extend(costs);
        simplex.rows.end_row();
        simplex.limits.push([f64::NEG_INFINITY, simplex.objective() - 0.01]);
        simplex.vertex.statuses.push(Status::Basic);
        simplex.costs.iter_mut().for_each(|cost| *cost = 1.0);
        simplex.begin();
        assert_eq!(
            simplex.minimize(f64::INFINITY, 2_000, &|| false),
            Outcome::Infeasible,
            "seed {seed}"
        );
        assert!(dual_bound(&simplex, &vec![0.0; simplex.costs.len()]) > 0.0, "seed {seed}");
    }
}
