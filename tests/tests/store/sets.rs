//! Set operations and single primitives agree with brute force exactly, ends included.

use std::ops::Bound::{Excluded, Included};

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use solver::{Domain, Store};

use crate::{model, seeds, shown, store};

/// Brute force counts in this many parts of 1.
const PARTS: i32 = 12;

/// A subset of [-2, 2]: one bit for each whole number, and one for each open interval between two.
#[derive(Clone, Copy, Debug)]
struct Atoms(u32);

impl Atoms {
    fn each(self) -> impl Iterator<Item = (f64, bool)> {
        (0..9)
            .filter(move |bit| self.0 >> bit & 1 == 1)
            .map(|bit| (f64::from(bit / 2 - 2), bit % 2 == 1))
    }

    /// Whether it holds `above / below`.
    fn has(self, above: i32, below: i32) -> bool {
        let bit = 2 * (above.div_euclid(below) + 2) + i32::from(above % below != 0);
        (0..9).contains(&bit) && self.0 >> bit & 1 == 1
    }

    fn domain(self) -> Domain {
        self.each().fold(Domain::empty(), |all, (lo, open)| {
            let ends = if open {
                (Excluded(lo), Excluded(lo + 1.0))
            } else {
                (Included(lo), Included(lo))
            };
            all.union(&Domain::range(ends))
        })
    }

    fn text(self, name: &str) -> String {
        let atom = |(lo, open)| {
            if open { format!("{lo} < {name} < {lo} + 1") } else { format!("{name} = {lo}") }
        };
        self.each().map(atom).collect::<Vec<_>>().join(" or ")
    }
}

#[test]
fn set_operations_agree_with_bits() {
    let all = Domain::range(-2.0..=2.0);
    for (a, b) in (0..512).flat_map(|a| (a % 7..512).step_by(7).map(move |b| (a, b))) {
        let (x, y) = (Atoms(a).domain(), Atoms(b).domain());
        assert_eq!(x.union(&y), Atoms(a | b).domain());
        assert_eq!(x.intersect(&y), Atoms(a & b).domain());
        assert_eq!(x.complement().intersect(&all), Atoms(!a).domain());
        assert_eq!(x.is_subset(&y), a & !b == 0);
        assert_eq!(x.pieces().len() as u32, (a & !(a << 1)).count_ones());
        assert!((-5..=5).all(|half| x.contains(f64::from(half) / 2.0) == Atoms(a).has(half, 2)));
    }
    assert!(Domain::range(f64::NAN..1.0).is_empty() && Domain::range(1.0..1.0).is_empty());
    assert_eq!(Domain::empty().complement(), Domain::range(..));
}

#[test]
fn one_primitive_leaves_exactly_the_supported_values() {
    // Each gives z in parts of `PARTS * PARTS`.
    type Primitive = (&'static str, fn(i32, i32) -> i32);
    let primitives: [Primitive; 8] = [
        ("x + y", |x, y| (x + y) * PARTS),
        ("x - y", |x, y| (x - y) * PARTS),
        ("x*y", |x, y| x * y),
        ("min(x, y)", |x, y| x.min(y) * PARTS),
        ("max(x, y)", |x, y| x.max(y) * PARTS),
        ("abs(x) - y", |x, y| (x.abs() - y) * PARTS),
        ("floor(x) + y", |x, y| (x.div_euclid(PARTS) * PARTS + y) * PARTS),
        ("sign(x) + y", |x, y| (x.signum() * PARTS + y) * PARTS),
    ];
    for seed in seeds(800) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let sets = [(); 3]
            .map(|()| Atoms((rng.random_range(0..512) & rng.random_range(0..512_u32)).max(1)));
        let (formula, apply) = primitives[seed as usize % primitives.len()];
        let [x, y, z] = [0, 1, 2].map(|index| sets[index].text(["x", "y", "z"][index]));
        let text = format!("var x, y, z in [-2, 2]; {x}; {y}; {z}; z = {formula};");
        let members =
            |set: Atoms| (-2 * PARTS..=2 * PARTS).filter(move |&value| set.has(value, PARTS));
        let rows: Vec<[i32; 3]> = members(sets[0])
            .flat_map(|x| members(sets[1]).map(move |y| [x * PARTS, y * PARTS, apply(x, y)]))
            .filter(|row| sets[2].has(row[2], PARTS * PARTS))
            .collect();
        let store = store(&text);
        for (index, (variable, name)) in store.variables().enumerate() {
            // The grid may have no pair of factors for a product of 1.5.
            for half in (-4..=4).filter(|half| half % 2 == 0 || (formula, name) != ("x*y", "z")) {
                let supported = rows.iter().any(|row| 2 * row[index] == half * PARTS * PARTS);
                let value = f64::from(half) / 2.0;
                assert_eq!(
                    store[variable].contains(value),
                    supported,
                    "{name} = {value} in {text}"
                );
            }
        }
    }
}

#[test]
fn the_cap_closes_the_smallest_holes() {
    let text = "var x in [0, 100]; x in {0, 1, 10, 12, 50, 53};";
    let capped = |cap| shown(&Store::with_piece_cap(model(text), cap).unwrap()).remove(0);
    assert_eq!(capped(4), "[0, 1] | [10, 12] | 50 | 53");
    assert_eq!(capped(2), "[0, 12] | [50, 53]");
    assert_eq!(capped(1), "[0, 53]");

    let count = |text| crate::random::domains(&store(text)).next().unwrap().pieces().len();
    assert_eq!(count("var x in [0, 1000]; sin(x) >= 0.5;"), Store::PIECE_CAP);
    assert_eq!(count("var x in [0, 1000] depth 16; sin(x) >= 0.5;"), 160);
    assert!(count("var x in [0, 1000] depth 4; sin(x/20) >= 0.5;") <= 8);
}
