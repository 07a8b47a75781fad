//! The bounds and the refutations that a linear program draws from the simplex.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::contract::relax::program::Program;
use crate::contract::relax::tighten::{Maximize, TightenAll};
use crate::number::batch::Path;
use crate::number::interval::Interval;
use crate::number::matrix::testing::{
    Data, Dense, Exact, Share, about, abs, dot, enclose, exact, holds, inverse,
};

/// `entries` times the unknowns is within `reach` of `constant`.
#[derive(Clone, Debug)]
struct Row {
    entries: Vec<f64>,
    constant: f64,
    reach: f64,
}

impl Row {
    fn exact_entries(&self) -> Vec<Exact> {
        self.entries.iter().map(|&entry| exact(entry)).collect()
    }

    fn slack(&self, point: &[Exact]) -> Exact {
        exact(self.constant) - dot(&self.exact_entries(), point)
    }

    fn size(&self) -> f64 {
        self.entries.iter().map(|entry| entry.abs()).sum()
    }
}

/// A point, often on a face of the box, and rows that it satisfies with no more than rounding to spare.
fn planted(
    data: Data,
    random: &mut SmallRng,
    rows: usize,
    unknowns: usize,
) -> (Vec<Exact>, Vec<Row>) {
    let mut coordinate = |_| exact(random.random_range(-1.3..1.3_f64).clamp(-1.0, 1.0));
    let point: Vec<Exact> = (0..unknowns).map(&mut coordinate).collect();
    let table = data.table(random, rows, unknowns);
    let rows = table.into_iter().map(|mut entries| {
        // A program takes rows of sizes from 1e-160 to 1e160, with entries as small as they like.
        let largest = entries.iter().fold(0.0, |most, entry| entry.abs().max(most));
        if largest > 1e158 {
            entries.iter_mut().for_each(|entry| *entry *= 1e-147);
        } else if largest < 1e-159 {
            entries[random.random_range(0..unknowns)] = about(random, 1e-158);
        }
        let mut row = Row { entries, constant: 0.0, reach: 0.0 };
        let width = row.size() * [0.0, 0.0, 1e-12, 1e-3, 0.3][random.random_range(0..5)];
        row.constant = about(random, width) - enclose(&row.slack(&point)).lo;
        row.reach = enclose(&row.slack(&point)).magnitude();
        row
    });
    let rows = rows.collect();
    (point, rows)
}

/// Tightens every bound of the unknowns, and then the first slack's. Returns the ranges of the unknowns
/// followed by those of the slacks, or `None` if the program is refuted.
fn solve(program: &mut Program, path: Path, rows: &[Row]) -> Option<Vec<(Interval, f64)>> {
    let unknowns = rows[0].entries.len();
    program.reset(unknowns);
    program.dictionary.work = 0;
    let mut scales = vec![1.0; unknowns];
    for row in rows {
        let entries: Vec<(u32, f64)> = (0..).zip(row.entries.iter().copied()).collect();
        let size = (row.size() + row.reach) * (1.0 + 1e-14);
        scales.push(program.add_row(&entries, row.constant, row.reach, size).scale);
    }
    path.run(TightenAll { program, count: unknowns }).ok()?;
    path.run(Maximize { program, column: unknowns }).ok()?;
    let limits = program.dictionary.limits().iter();
    Some(limits.map(|&[lo, hi]| Interval::new(lo, hi)).zip(scales).collect())
}

fn keeps(limits: &[(Interval, f64)], rows: &[Row], point: &[Exact]) -> bool {
    let values = point.iter().cloned().chain(rows.iter().map(|row| row.slack(point)));
    values.zip(limits).all(|(value, &(range, scale))| holds(range, &(value * exact(scale))))
}

/// Every vertex of the feasible set: each choice of as many faces as unknowns is tried.
fn vertices(rows: &[Row]) -> Vec<Vec<Exact>> {
    let unknowns = rows[0].entries.len();
    let side = |own: usize| Row {
        entries: (0..unknowns).map(|other| f64::from(own == other)).collect(),
        constant: 0.0,
        reach: 1.0,
    };
    let all: Vec<Row> = (0..unknowns).map(side).chain(rows.iter().cloned()).collect();
    let mut found = Vec::new();
    for mask in (0_u32..1 << all.len()).filter(|mask| mask.count_ones() as usize == unknowns) {
        let tight: Vec<&Row> =
            (0..all.len()).filter(|at| mask >> at & 1 == 1).map(|at| &all[at]).collect();
        let matrix: Dense = tight.iter().map(|row| row.exact_entries()).collect();
        let Some(inverse) = inverse(&matrix) else { continue };
        for signs in 0..1 << unknowns {
            let face = |(at, row): (usize, &&Row)| {
                exact(row.constant)
                    + exact(if signs >> at & 1 == 1 { row.reach } else { -row.reach })
            };
            let right: Vec<Exact> = tight.iter().enumerate().map(face).collect();
            let point: Vec<Exact> = inverse.iter().map(|row| dot(row, &right)).collect();
            if all.iter().all(|row| abs(&row.slack(&point)) <= exact(row.reach)) {
                found.push(point);
            }
        }
    }
    found
}

#[test]
fn a_planted_point_is_kept() {
    let (mut random, mut program) = (SmallRng::seed_from_u64(1), Program::default());
    for (data, percent) in Data::ALL.into_iter().zip([70, 35, 60, 90, 90]) {
        let mut narrowed = Share::default();
        for _ in 0..200 {
            let unknowns = random.random_range(1..=12);
            let count = random.random_range(unknowns..=unknowns + 4);
            let (point, rows) = planted(data, &mut random, count, unknowns);
            for path in Path::available() {
                let limits = solve(&mut program, path, &rows);
                let limits = limits.unwrap_or_else(|| panic!("refuted: {rows:?}"));
                assert!(keeps(&limits, &rows, &point), "{rows:?} gave {limits:?}");
                narrowed.count(limits[..unknowns].iter().any(|limit| limit.0.width() < 1e-6));
            }
        }
        narrowed.require(percent, data);
    }
}

#[test]
fn every_vertex_is_kept_and_only_an_empty_program_is_refuted() {
    let (mut random, mut program) = (SmallRng::seed_from_u64(2), Program::default());
    for (data, percent) in Data::ALL.into_iter().zip([75, 70, 75, 80, 80]) {
        let (mut refuted, mut tight) = (Share::default(), Share::default());
        for _ in 0..100 {
            let unknowns = random.random_range(1..=if data == Data::Mixed { 2 } else { 3 });
            let count = random.random_range(1..=unknowns + 1);
            let (_, mut rows) = planted(data, &mut random, count, unknowns);
            let moved = rows[0].size() * [0.0, 2e-16, 1e-7, 0.1, 1.0][random.random_range(0..5)];
            rows[0].constant += about(&mut random, moved);
            let vertices = vertices(&rows);
            for path in Path::available() {
                let limits = solve(&mut program, path, &rows);
                if vertices.is_empty() {
                    refuted.count(limits.is_none());
                    continue;
                }
                let limits = limits.unwrap_or_else(|| panic!("refuted: {rows:?}"));
                let is_kept = |vertex: &Vec<Exact>| keeps(&limits, &rows, vertex);
                assert!(vertices.iter().all(is_kept), "{rows:?} gave {limits:?}");
                // A bound is left alone once a vertex has come near it.
                tight.count((0..unknowns).all(|at| {
                    let values = vertices.iter().map(|vertex| enclose(&vertex[at]));
                    let hull = values.fold(Interval::EMPTY, Interval::hull);
                    limits[at].0.width() < 1.2 * hull.width() + 1e-6
                }));
            }
        }
        refuted.require(percent, ("refuted", data));
        tight.require(percent, ("tight", data));
    }
}
