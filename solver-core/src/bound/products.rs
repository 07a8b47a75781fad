//! Cuts from a linear row times the distance of a variable from one of its bounds: the
//! reformulation-linearisation technique (Sherali and Adams, 1999). They tie together products that
//! McCormick's planes treat one by one.

use rustc_hash::FxHashMap;

use super::lift::Lifted;
use super::outer::Outer;
use super::program::Source;
use super::row::{Row, middle};
use crate::number::interval::Interval;
use crate::tape::Slot;

/// A longer row is not multiplied,
const LONGEST_ROW: usize = 60;
/// and no more pairs of a row and a variable than this are kept.
const MOST_PAIRS: usize = 5_000;
/// A column of many rows may be in many products too, so the search for pairs ends after this many.
const MOST_VISITS: usize = 1_000_000;
/// With fewer products than this in the model, a pair gives little that their own planes do not.
const FEWEST_PRODUCTS: usize = 2;
/// One round adds at most this many cuts, the most violated.
const MOST_ADDED: usize = 20;
/// A cut must be violated by this much in the scaled program.
const LEAST_VIOLATION: f64 = 1e-4;
/// The work of looking at one entry of one pair.
const ENTRY_WORK: usize = 25;

/// A stated row and a factor, for which the model has some of the products.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    row: usize,
    factor: Slot,
    /// For each entry of the row, the slot of its product with the factor, if there is one.
    products: Vec<Option<Slot>>,
}

pub(super) fn pairs(lifted: &Lifted) -> Vec<Pair> {
    let mut partners: FxHashMap<Slot, Vec<(Slot, Slot)>> = FxHashMap::default();
    for slot in lifted.terms.iter().map(|term| term.slot) {
        let Some([a, b]) = lifted.tape.as_product(slot) else { continue };
        partners.entry(a).or_default().push((b, slot));
        partners.entry(b).or_default().extend((a != b).then_some((a, slot)));
    }
    let (mut pairs, mut visits) = (Vec::new(), 0);
    for (index, row) in
        lifted.rows.iter().enumerate().filter(|row| row.1.entries.len() <= LONGEST_ROW)
    {
        let of_entry = |(place, entry): (usize, &(Slot, Interval))| {
            partners
                .get(&entry.0)
                .into_iter()
                .flatten()
                .map(move |&(factor, product)| (factor, place, product))
        };
        let mut found: Vec<_> = row.entries.iter().enumerate().flat_map(of_entry).collect();
        found.sort_unstable();
        for group in
            found.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() >= FEWEST_PRODUCTS)
        {
            let mut products = vec![None; row.entries.len()];
            group.iter().for_each(|&(_, place, product)| products[place] = Some(product));
            pairs.push(Pair { row: index, factor: group[0].0, products });
        }
        visits += found.len();
        if pairs.len() > MOST_PAIRS || visits > MOST_VISITS {
            break;
        }
    }
    pairs
}

/// `sign * (value - bound)`, which is not negative at any solution in the box.
#[derive(Clone, Copy)]
struct Distance {
    sign: f64,
    bound: f64,
}

fn distances(range: Interval) -> impl Iterator<Item = Distance> + Clone {
    let ends = [Distance { sign: 1.0, bound: range.lo }, Distance { sign: -1.0, bound: range.hi }];
    ends.into_iter().filter(|end| end.bound.is_finite())
}

impl Outer {
    /// Adds the cuts that the vertex violates.
    pub(super) fn add_product_cuts(&mut self) {
        let lifted = std::sync::Arc::clone(&self.lifted);
        let mut cuts = Vec::new();
        for pair in &lifted.pairs {
            let matters =
                pair.products.iter().flatten().any(|&slot| self.relevance.matters[slot as usize]);
            if !matters || self.program.frames[pair.factor as usize].scale == 0.0 {
                continue;
            }
            let row = &*lifted.rows[pair.row];
            for slack in distances(row.range) {
                for factor in distances(self.ranges[pair.factor as usize]) {
                    self.program.work += (ENTRY_WORK * row.entries.len()) as u64;
                    if self.product_at_vertex(row, pair, slack, factor) < 0.0 {
                        let cut = self.product_cut(row, pair, slack, factor);
                        let rated = cut.map(|cut| (self.program.violation(&cut), cut));
                        cuts.extend(rated.filter(|rated| rated.0 > LEAST_VIOLATION));
                    }
                }
            }
        }
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, cut) in cuts.into_iter().take(MOST_ADDED) {
            self.program.offer(Source::Derived, Some(cut));
        }
    }

    /// For an entry with no product: the corner of the plane that bounds `weight * entry * factor` from
    /// above most tightly at the vertex, and the plane's value there.
    fn corner(&self, entry: Slot, factor: Slot, weight: f64) -> Option<([f64; 2], f64)> {
        let [x, y] = [entry, factor].map(|slot| self.program.point[slot as usize]);
        let [own, other] = [entry, factor].map(|slot| distances(self.ranges[slot as usize]));
        let ends = own
            .flat_map(|p| other.clone().map(move |q| (p, q)))
            .filter(|(p, q)| weight * p.sign * q.sign < 0.0);
        let planes = ends.map(|(p, q)| {
            ([p.bound, q.bound], weight * (q.bound * x + p.bound * y - p.bound * q.bound))
        });
        planes.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// What the vertex makes of the product of the two distances, in floats.
    fn product_at_vertex(&self, row: &Row, pair: &Pair, slack: Distance, factor: Distance) -> f64 {
        let (point, sign) = (&self.program.point, slack.sign * factor.sign);
        let mut total = -sign * slack.bound * (point[pair.factor as usize] - factor.bound);
        for (&(slot, entry), product) in row.entries.iter().zip(&pair.products) {
            let weight = sign * middle(entry);
            total -= weight * factor.bound * point[slot as usize];
            total += match product {
                Some(product) => weight * point[*product as usize],
                None => {
                    self.corner(slot, pair.factor, weight).map_or(f64::INFINITY, |corner| corner.1)
                }
            };
        }
        total
    }

    /// The product of two distances is not negative. Each product of columns in it is replaced by its
    /// own slot, or else by a plane that can only raise the total.
    fn product_cut(
        &self,
        row: &Row,
        pair: &Pair,
        slack: Distance,
        factor: Distance,
    ) -> Option<Row> {
        let sign = slack.sign * factor.sign;
        let mut entries = vec![(pair.factor, Interval::point(-sign * slack.bound))];
        let mut constant = Interval::point(sign * slack.bound) * factor.bound;
        for (&(slot, entry), product) in row.entries.iter().zip(&pair.products) {
            let weight = entry * sign;
            entries.push((slot, -weight * factor.bound));
            if let Some(product) = *product {
                entries.push((product, weight));
                continue;
            }
            let ([p, q], _) =
                self.corner(slot, pair.factor, weight.lo).filter(|_| !weight.contains(0.0))?;
            entries.extend([(slot, weight * q), (pair.factor, weight * p)]);
            constant -= weight * p * q;
        }
        Row::new(entries, Interval::new(-constant.hi, f64::INFINITY))
    }
}
