//! Depth-first labelling with first-fail: the smallest domain, and its least value first.

use std::cmp::Reverse;
use std::sync::Arc;

use super::network::{BitsetNetwork, Mark};
use super::plan::Plan;
use super::set::Set;
use crate::number::interval::Interval;
use crate::problem::layer::{Cell, Enumerator};

/// A variable that was given the least code of its domain, whose other codes are still to come.
#[derive(Clone, Copy, Debug)]
struct Choice {
    variable: usize,
    before: Mark,
}

#[derive(Clone, Debug)]
pub(super) struct Labelling<const WORDS: usize> {
    /// The value of each code, for the variables of the model. The others follow from these.
    values: Arc<[Vec<i64>]>,
    /// Those variables, the most constrained first, which settles ties.
    order: Arc<[usize]>,
    /// The first fixed point, or `None` if there is none.
    root: Option<(BitsetNetwork<WORDS>, Mark)>,
    choices: Vec<Choice>,
    solution: Vec<i64>,
}

impl<const WORDS: usize> Labelling<WORDS> {
    pub fn new(plan: Plan, count: usize) -> Self {
        let values = plan.values[..count].iter().map(|values| values.to_vec()).collect();
        let mut order: Vec<usize> = (0..count).collect();
        let network = (!plan.domains.contains(&Set::EMPTY)).then(|| BitsetNetwork::new(plan));
        let root = network.and_then(|mut network: BitsetNetwork<WORDS>| {
            network.propagate().then(|| {
                order.retain(|&variable| network.domain(variable).has_several());
                order.sort_by_key(|&variable| Reverse(network.degree(variable)));
                let mark = network.mark();
                (network, mark)
            })
        });
        Self { values, order: order.into(), root, choices: Vec::new(), solution: vec![0; count] }
    }
}

impl<const WORDS: usize> Enumerator for Labelling<WORDS> {
    fn explore(
        &mut self,
        cell: &Cell,
        budget: u64,
        found: &mut dyn FnMut(&[i64]) -> bool,
        rest: &mut Vec<Cell>,
    ) -> u64 {
        let Self { values, order, root, choices, solution } = self;
        let Some((network, start)) = root else { return 1 };
        network.undo(*start);
        choices.clear();
        let mut alive =
            values.iter().zip(&cell.bounds).enumerate().all(|(variable, (values, range))| {
                let inside = |code: usize| range.contains(values[code] as f64);
                network.restrict(variable, network.domain(variable).filter(inside))
            }) && network.propagate();
        let hull = |network: &BitsetNetwork<WORDS>| {
            let mut bounds = cell.bounds.clone();
            for (variable, (values, range)) in values.iter().zip(&mut bounds).enumerate() {
                let domain = network.domain(variable);
                *range = Interval::new(values[domain.first()] as f64, values[domain.last()] as f64);
            }
            Cell { bounds, holes: Vec::new() }
        };

        let (mut nodes, kept) = (1, rest.len());
        loop {
            if !alive {
                let Some(choice) = choices.pop() else { return nodes };
                choice.take_other_branch(network);
            } else if let Some(variable) = first_fail(network, order) {
                // At least one split is made, so that the search always gets on.
                if nodes >= budget.max(2) {
                    rest.push(hull(network));
                    break;
                }
                choices.push(Choice { variable, before: network.mark() });
                network.restrict(variable, Set::single(network.domain(variable).first()));
            } else {
                for (variable, (value, values)) in solution.iter_mut().zip(&**values).enumerate() {
                    *value = values[network.domain(variable).first()];
                }
                if !found(solution) {
                    break;
                }
                alive = false;
                continue;
            }
            nodes += 1;
            alive = network.propagate();
        }
        // Each of these lies above the value chosen, and all that came after it lies at that value.
        // What propagation removed from inside their bounds is in no solution there.
        while let Some(choice) = choices.pop() {
            choice.take_other_branch(network);
            rest.push(hull(network));
        }
        rest[kept..].reverse();
        nodes
    }

    fn fork(&self) -> Box<dyn Enumerator> {
        Box::new(self.clone())
    }
}

impl Choice {
    #[inline]
    fn take_other_branch<const WORDS: usize>(self, network: &mut BitsetNetwork<WORDS>) {
        network.undo(self.before);
        let domain = network.domain(self.variable);
        network.restrict(self.variable, domain.without(domain.first()));
    }
}

/// The variable with the fewest values among those that have several.
#[inline]
fn first_fail<const WORDS: usize>(
    network: &BitsetNetwork<WORDS>,
    order: &[usize],
) -> Option<usize> {
    let mut best = (u32::MAX, None);
    for &variable in order {
        let domain = network.domain(variable);
        if domain.has_several() && domain.size() < best.0 {
            best = (domain.size(), Some(variable));
            if best.0 == 2 {
                break;
            }
        }
    }
    best.1
}
