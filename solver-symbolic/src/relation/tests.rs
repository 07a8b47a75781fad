//! Rules, closures and path consistency, against their definitions on seeded random tables.

use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{Column, RelationNetwork, RuleOptions, Symbols, Table};

/// A premise, as the values allowed in each column that it names, and one value to remove.
type Single = (Vec<(usize, Vec<i64>)>, (usize, i64));

fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |rows, list| {
        let longer = |row: &Vec<T>, last: &T| row.iter().chain([last]).cloned().collect();
        rows.iter().flat_map(|row| list.iter().map(|last| longer(row, last))).collect()
    })
}

/// Each column has `size` symbols, of which some may occur in no row.
fn random_table(random: &mut SmallRng, arity: usize, size: i64) -> Table {
    let symbols: Symbols = (0..size).map(|value| format!("s{value}")).collect();
    let share = random.random_range(0.05..0.9);
    let mut rows = product(&vec![(0..size).collect(); arity]);
    rows.retain(|_| random.random_bool(share));
    Table::new("random", vec![Column::symbolic(symbols); arity], rows).unwrap()
}

fn random_tables(count: u64) -> impl Iterator<Item = Table> {
    (0..count).map(|seed| {
        let (arity, size) = [(1, 3), (2, 5), (3, 3), (4, 2), (5, 2), (3, 4)][seed as usize % 6];
        random_table(&mut SmallRng::seed_from_u64(seed), arity, size)
    })
}

/// Tries every premise, as the paper's definitions say.
fn brute_force(table: &Table, inclusion: bool) -> BTreeSet<Single> {
    let conditions = |column: &Column| {
        let values = column.values();
        let masks = (1_u32..1 << values.len()).filter(|mask| inclusion || mask.is_power_of_two());
        let subset =
            |mask: u32| (0..values.len()).filter(move |i| mask >> i & 1 == 1).map(|i| values[i]);
        masks.map(|mask| Some(subset(mask).collect::<Vec<_>>())).chain([None]).collect::<Vec<_>>()
    };
    let matching = |premise: &[Option<Vec<i64>>]| -> Vec<&[i64]> {
        let fits =
            |(set, value): (&Option<Vec<i64>>, _)| set.as_ref().is_none_or(|s| s.contains(value));
        table.rows().filter(|row| premise.iter().zip(*row).all(fits)).collect()
    };
    let mut rules = BTreeSet::new();
    for premise in product(&table.columns().iter().map(conditions).collect::<Vec<_>>()) {
        let named: Vec<_> =
            premise.iter().enumerate().filter_map(|(c, set)| Some((c, set.clone()?))).collect();
        // Validity is monotone, so it is enough to try the premises that are one step wider.
        let mut wider = Vec::new();
        for (column, set) in &named {
            let more =
                table.columns()[*column].values().iter().filter(|v| inclusion && !set.contains(v));
            for step in more.map(|&value| Some([set, &[value][..]].concat())).chain([None]) {
                let mut changed = premise.clone();
                changed[*column] = step;
                wider.push(matching(&changed));
            }
        }
        let rows = matching(&premise);
        for column in (0..table.arity()).filter(|&c| premise[c].is_none() && !rows.is_empty()) {
            for value in table.columns()[column].domain() {
                let valid = |rows: &Vec<&[i64]>| rows.iter().all(|row| row[column] != value);
                if valid(&rows) && !wider.iter().any(valid) {
                    rules.insert((named.clone(), (column, value)));
                }
            }
        }
    }
    rules
}

fn generated(table: &Table, options: RuleOptions) -> BTreeSet<Single> {
    let rules = table.spell(&table.rules(options).unwrap());
    assert!(rules.windows(2).all(|pair| pair[0].premise() != pair[1].premise()), "not merged");
    let singles = rules.iter().flat_map(|rule| {
        rule.conclusions().iter().map(|&conclusion| (rule.premise().to_vec(), conclusion))
    });
    singles.collect()
}

#[test]
fn both_generators_give_exactly_the_minimal_valid_rules() {
    for table in random_tables(60) {
        for (options, inclusion) in
            [(RuleOptions::equality(), false), (RuleOptions::inclusion(), true)]
        {
            let mut expected = brute_force(&table, inclusion);
            assert_eq!(generated(&table, options), expected, "{table:?}");
            for bound in (0..table.arity()).rev() {
                expected.retain(|rule| rule.0.len() <= bound);
                assert_eq!(generated(&table, options.max_premise(bound)), expected, "{table:?}");
            }
        }
    }
}

#[test]
fn a_refusal_names_a_bound_that_fits() {
    let table = random_table(&mut SmallRng::seed_from_u64(3), 6, 3);
    for options in [RuleOptions::equality(), RuleOptions::inclusion()] {
        let options = options.max_rules(200);
        let message = table.rules(options).unwrap_err().message;
        let named = (1..5).find(|bound| message.contains(&format!("a bound of {bound} "))).unwrap();
        assert!(table.rules(options.max_premise(named)).is_ok());
        assert!(table.rules(options.max_premise(named + 1)).is_err());
    }
}

#[test]
fn a_wrong_row_is_named() {
    let fault =
        |column: Column, rows: &[&[i64]]| Table::new("t", vec![column], rows).unwrap_err().row;
    assert_eq!(fault(Column::numbers(), &[&[1], &[1, 2]]), Some(1));
    assert_eq!(fault(Column::numbers(), &[&[1], &[2], &[i64::MIN]]), Some(2));
    assert_eq!(fault(Column::symbolic(["only".to_owned()].into()), &[&[1]]), Some(0));
}

#[test]
fn closures_follow_their_definition() {
    for table in random_tables(60) {
        let arity = table.arity();
        let space = product(&table.columns().iter().map(Column::domain).collect::<Vec<_>>());
        let mut cylindrance = arity;
        for order in (0..=arity).rev() {
            let sets = || (1_u32..1 << arity).filter(|set| set.count_ones() as usize == order);
            let agree = |set: u32, a: &[i64], b: &[i64]| {
                (0..arity).all(|c| set >> c & 1 == 0 || a[c] == b[c])
            };
            let mut expected = space.clone();
            expected
                .retain(|point| sets().all(|set| table.rows().any(|row| agree(set, point, row))));
            assert!(table.cylindrical_closure(order).unwrap().rows().eq(&expected), "{table:?}");
            if expected.len() == table.rows().len() {
                cylindrance = order;
            }
        }
        assert_eq!(table.cylindrance(), Ok(cylindrance));
    }
}

#[test]
fn path_consistency_reaches_the_largest_consistent_network() {
    for seed in 0..150 {
        let random = &mut SmallRng::seed_from_u64(seed);
        let ends = [(0, 1), (1, 2), (3, 2), (3, 0), (random.random_range(0..4), 1)];
        let tables = ends.map(|_| random_table(random, 2, 4));
        let arcs: Vec<_> = ends.iter().zip(&tables).map(|(&(a, b), table)| (a, b, table)).collect();

        let mut pairs = BTreeSet::from_iter(product(&vec![(0..4).collect::<Vec<i64>>(); 4]));
        pairs.retain(|pair| {
            let [a, x, b, y] = pair[..] else { unreachable!() };
            let allows = |&(from, to, table): &(usize, usize, &Table)| {
                let ends = (from as i64, to as i64);
                (ends != (a, b) || table.contains(&[x, y]))
                    && (ends != (b, a) || table.contains(&[y, x]))
            };
            (a != b || x == y) && arcs.iter().all(allows)
        });
        while let Some(lost) = pairs.iter().find(|pair| {
            let step = |end: &[i64], c, z| pairs.contains(&[end, &[c, z]].concat());
            (0..4).any(|c| !(0..4).any(|z| step(&pair[..2], c, z) && step(&pair[2..], c, z)))
        }) {
            pairs.remove(&lost.clone());
        }

        let mut network = RelationNetwork::new(&arcs).unwrap();
        assert_eq!(network.make_path_consistent(), !pairs.is_empty());
        for (a, b) in (0..4).flat_map(|a| (0..4).map(move |b| (a, b))) {
            let expected = pairs.iter().filter(|pair| (pair[0], pair[2]) == (a, b));
            let table = network.between(a as usize, b as usize).unwrap();
            assert!(table.rows().eq(expected.map(|pair| [pair[1], pair[3]])), "seed {seed}");
        }
    }
}
