//! Tables and `all_different` inside the general search, whose domains are bounds with holes.

use std::sync::Arc;

use solver_symbolic::graph::{Graph, Node, NodeId};
use solver_symbolic::relation::Table;

use super::{filter_all_different, filter_table};
use crate::number::interval::Interval;
use crate::problem::Problem;
use crate::problem::layer::{Hole, Layer};

/// Up to here every whole number is a float.
const LARGEST: i128 = 1 << 53;

/// What is known of an argument.
#[derive(Clone, Copy, Debug)]
enum Operand {
    Constant(i64),
    /// `scale * variable + offset`. It is whole only where the variable is.
    Affine {
        slot: usize,
        scale: i128,
        offset: i128,
    },
    /// Any value at all.
    Opaque,
}

#[derive(Debug)]
struct Constraint {
    /// `None` for `all_different`.
    table: Option<Arc<Table>>,
    operands: Vec<Operand>,
    /// Whether two operands share a variable, so that one pass may not be a fixed point.
    repeats: bool,
}

/// A variable that some constraint names.
#[derive(Clone, Debug)]
struct Slot {
    variable: u32,
    whole: bool,
    constraints: Vec<usize>,
    /// The closed pieces of its domain, in ascending order.
    pieces: Vec<(f64, f64)>,
    changed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Mixed {
    constraints: Arc<[Constraint]>,
    slots: Vec<Slot>,
    waiting: Vec<bool>,
    lists: Vec<Vec<i64>>,
}

impl Mixed {
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let mut slots: Vec<Slot> = Vec::new();
        let mut slot_of = rustc_hash::FxHashMap::default();
        let mut constraints = Vec::new();
        for root in problem.graph.conjuncts(&problem.constraints) {
            let (table, arguments) = match problem.graph.node(root) {
                Node::Row(table, arguments) => (Some(&problem.tables[*table as usize]), arguments),
                Node::AllDifferent(arguments) => (None, arguments),
                _ => continue,
            };
            let mut repeats = false;
            let operand = |&argument: &NodeId| {
                if let Some(value) = problem.graph.as_integer(argument) {
                    return Operand::Constant(value);
                }
                let Some((variable, scale, offset)) = affine(&problem.graph, argument) else {
                    return Operand::Opaque;
                };
                let whole = problem.variables[variable as usize].whole;
                if !whole && (table.is_none() || scale.abs() != 1) {
                    return Operand::Opaque;
                }
                let slot = *slot_of.entry(variable).or_insert(slots.len());
                if slot == slots.len() {
                    let (constraints, pieces) = Default::default();
                    slots.push(Slot { variable, whole, constraints, pieces, changed: false });
                }
                repeats |= slots[slot].constraints.last() == Some(&constraints.len());
                slots[slot].constraints.push(constraints.len());
                Operand::Affine { slot, scale: scale.into(), offset: offset.into() }
            };
            let operands = arguments.iter().map(operand).collect();
            constraints.push(Constraint { table: table.cloned(), operands, repeats });
        }
        let (waiting, lists) = Default::default();
        (!constraints.is_empty()).then(|| Self {
            constraints: constraints.into(),
            slots,
            waiting,
            lists,
        })
    }

    fn narrow_table(&mut self, table: &Table, operands: &[Operand]) -> bool {
        self.lists.resize_with(operands.len(), Vec::new);
        for ((list, column), &operand) in self.lists.iter_mut().zip(table.columns()).zip(operands) {
            list.clear();
            list.extend(column.values().iter().filter(|&&value| match operand {
                Operand::Constant(only) => value == only,
                Operand::Affine { slot, scale, offset } => match solve(value, scale, offset) {
                    Some(x) => self.slots[slot].contains(x),
                    // No whole variable goes beyond 2^53, but a real one may.
                    None => !self.slots[slot].whole,
                },
                Operand::Opaque => true,
            }));
        }
        filter_table(table, &mut self.lists)
            && operands.iter().enumerate().all(|(place, &operand)| self.keep(operand, place))
    }

    fn narrow_all_different(&mut self, operands: &[Operand]) -> bool {
        let (mut listed, mut wide) = (Vec::new(), Vec::new());
        self.lists.resize_with(operands.len(), Vec::new);
        for &operand in operands {
            let list = &mut self.lists[listed.len()];
            list.clear();
            match operand {
                Operand::Constant(value) => list.push(value),
                Operand::Affine { slot, scale, offset } => {
                    let values = self.slots[slot].values().take(operands.len() + 1);
                    let values = values.map(|x| i64::try_from(scale * i128::from(x) + offset).ok());
                    match values.collect::<Option<Vec<_>>>() {
                        Some(values) if values.len() <= operands.len() => *list = values,
                        _ => {
                            wide.push((slot, scale, offset));
                            continue;
                        }
                    }
                    list.sort_unstable();
                }
                Operand::Opaque => continue,
            }
            listed.push(operand);
        }
        // Leaving operands out only weakens the constraint.
        let Some(used) = filter_all_different(&mut self.lists[..listed.len()]) else {
            return false;
        };
        for (slot, scale, offset) in wide {
            for x in used.iter().filter_map(|&value| solve(value, scale, offset)) {
                if self.slots[slot].remove(x) {
                    self.wake(slot);
                }
            }
            if self.slots[slot].pieces.is_empty() {
                return false;
            }
        }
        listed.iter().enumerate().all(|(place, &operand)| self.keep(operand, place))
    }

    /// Narrows an operand to the values of one of the lists. Returns `false` if nothing is left.
    fn keep(&mut self, operand: Operand, list: usize) -> bool {
        let Operand::Affine { slot, scale, offset } = operand else { return true };
        let values = self.lists[list].iter().map(|&value| solve(value, scale, offset));
        let Some(mut values) = values.collect::<Option<Vec<f64>>>() else { return true };
        if scale < 0 {
            values.reverse();
        }
        let target = &mut self.slots[slot];
        let mut pieces: Vec<(f64, f64)> = Vec::new();
        for x in values.into_iter().filter(|&x| target.contains(x)) {
            match pieces.last_mut() {
                Some(last) if target.whole && x - last.1 == 1.0 => last.1 = x,
                _ => pieces.push((x, x)),
            }
        }
        if pieces != target.pieces {
            target.pieces = pieces;
            self.wake(slot);
        }
        !self.slots[slot].pieces.is_empty()
    }

    fn wake(&mut self, slot: usize) {
        self.slots[slot].changed = true;
        self.slots[slot].constraints.iter().for_each(|&constraint| self.waiting[constraint] = true);
    }
}

impl Layer for Mixed {
    fn narrow(&mut self, bounds: &mut [Interval], holes: &mut Vec<Hole>) -> bool {
        if !self.slots.iter_mut().all(|slot| slot.load(bounds, holes)) {
            return false;
        }
        let constraints = Arc::clone(&self.constraints);
        self.waiting.clear();
        self.waiting.resize(constraints.len(), true);
        while self.waiting.contains(&true) {
            for (place, constraint) in constraints.iter().enumerate() {
                if !std::mem::take(&mut self.waiting[place]) {
                    continue;
                }
                let alive = match &constraint.table {
                    Some(table) => self.narrow_table(table, &constraint.operands),
                    None => self.narrow_all_different(&constraint.operands),
                };
                if !alive {
                    return false;
                }
                self.waiting[place] &= constraint.repeats;
            }
        }

        let changed = || self.slots.iter().filter(|slot| slot.changed);
        let mut renewed: Vec<u32> = changed().map(|slot| slot.variable).collect();
        renewed.sort_unstable();
        holes.retain(|hole| renewed.binary_search(&hole.variable).is_err());
        for &Slot { variable, ref pieces, .. } in changed() {
            bounds[variable as usize] = Interval::new(pieces[0].0, pieces[pieces.len() - 1].1);
            holes.extend(pieces.windows(2).map(|two| Hole {
                variable,
                lo: two[0].1,
                hi: two[1].0,
            }));
        }
        holes.sort_by_key(|hole| hole.variable);
        true
    }

    fn fork(&self) -> Box<dyn Layer> {
        Box::new(self.clone())
    }
}

impl Slot {
    /// Reads its domain from a cell. Returns `false` if that is empty.
    fn load(&mut self, bounds: &[Interval], holes: &[Hole]) -> bool {
        let range = bounds[self.variable as usize];
        let (variable, whole) = (self.variable, self.whole);
        let own = &holes[holes.partition_point(|hole| hole.variable < variable)..];
        let own = own.iter().take_while(|hole| hole.variable == variable);
        self.pieces.clear();
        self.changed = false;
        let mut start = range.lo();
        for (end, next) in own.map(|hole| (hole.lo, hole.hi)).chain([(range.hi(), range.hi())]) {
            let end = end.min(range.hi());
            let (lo, hi) = if whole { (start.ceil(), end.floor()) } else { (start, end) };
            match self.pieces.last_mut() {
                _ if lo > hi => {}
                Some(last) if whole && lo - last.1 <= 1.0 => last.1 = hi,
                _ => self.pieces.push((lo, hi)),
            }
            start = start.max(next);
        }
        !self.pieces.is_empty()
    }

    fn piece_with(&self, x: f64) -> Option<usize> {
        let place = self.pieces.partition_point(|piece| piece.1 < x);
        self.pieces.get(place).is_some_and(|piece| piece.0 <= x).then_some(place)
    }

    fn contains(&self, x: f64) -> bool {
        self.piece_with(x).is_some()
    }

    /// The values of a whole variable.
    fn values(&self) -> impl Iterator<Item = i64> {
        self.pieces.iter().flat_map(|&(lo, hi)| lo as i64..=hi as i64)
    }

    /// Takes a value from a whole variable. Returns whether it was there.
    fn remove(&mut self, x: f64) -> bool {
        let Some(place) = self.piece_with(x) else { return false };
        let (lo, hi) = self.pieces[place];
        let parts = [(lo < x).then_some((lo, x - 1.0)), (x < hi).then_some((x + 1.0, hi))];
        self.pieces.splice(place..=place, parts.into_iter().flatten());
        true
    }
}

/// The whole `x` with `scale * x + offset = value`, if there is one and it is an exact float.
fn solve(value: i64, scale: i128, offset: i128) -> Option<f64> {
    let shifted = i128::from(value) - offset;
    let x = if scale == 1 { shifted } else { (shifted % scale == 0).then(|| shifted / scale)? };
    (x.abs() <= LARGEST).then_some(x as i64 as f64)
}

/// Writes a node as `scale * variable + offset`, with whole numbers and a scale that is not zero.
fn affine(graph: &Graph, id: NodeId) -> Option<(u32, i64, i64)> {
    let (node, scale, offset) = match graph.node(id) {
        Node::Sum { terms, offset } if terms.len() == 1 => {
            (terms[0].node, graph.as_integer(terms[0].coefficient)?, graph.as_integer(*offset)?)
        }
        _ => (id, 1, 0),
    };
    match *graph.node(node) {
        Node::Variable(variable) if scale != 0 => Some((variable, scale, offset)),
        _ => None,
    }
}
