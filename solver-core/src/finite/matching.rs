//! Matching-based filtering for `all_different` (Régin, 1994), on bitsets.
//!
//! Take one way to give each operand its own value. An operand can switch to another value exactly
//! if that value's holder can move on in turn, along a chain that ends at a free value or comes
//! back to the value given up. Every other value is in no solution.

use solver_symbolic::relation::bits;

/// Scratch space, which keeps nothing from one call to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Matcher {
    /// The operands that are not yet settled.
    open: Vec<usize>,
    /// The value of each operand.
    mates: Vec<usize>,
    /// The operand that holds each value, where one does.
    holders: Vec<usize>,
    /// For each value, the operand from which the search for a chain reached it.
    reached_from: Vec<usize>,
    queue: Vec<usize>,
    sets: Vec<u64>,
}

impl Matcher {
    /// Narrows `domains`, which are sets of `words` words each, to the values that are in some
    /// solution. Returns the values that every solution uses, or `None` if there is no solution.
    pub(super) fn narrow(&mut self, domains: &mut [u64], words: usize) -> Option<&[u64]> {
        let mut sets = std::mem::take(&mut self.sets);
        sets.clear();
        let solvable = if words == 1 {
            // On the stack the sets become registers, and the loops over their words vanish.
            let mut small = [0; 4];
            let solvable = self.narrow_with(domains, &mut small);
            sets.push(small[0]);
            solvable
        } else {
            sets.resize(4 * words, 0);
            self.narrow_with(domains, &mut sets)
        };
        self.sets = sets;
        solvable.then(|| &self.sets[..words])
    }

    /// `sets` holds four empty sets. The first ends as the values that every solution uses.
    #[inline(always)]
    fn narrow_with(&mut self, domains: &mut [u64], sets: &mut [u64]) -> bool {
        let words = sets.len() / 4;
        let of = |operand: usize| operand * words..(operand + 1) * words;
        let Self { open, mates, holders, reached_from, queue, .. } = self;
        let (used, sets) = sets.split_at_mut(words);
        let (held, sets) = sets.split_at_mut(words);
        let (ahead, cycle) = sets.split_at_mut(words);
        let cycle = &mut cycle[..words];
        open.clear();
        open.extend(0..domains.len() / words);
        mates.resize(open.len(), 0);
        holders.resize(64 * words, 0);
        reached_from.resize(64 * words, 0);

        // An operand with one value left takes it from all the others.
        loop {
            let (before, mut kept) = (open.len(), 0);
            for place in 0..before {
                let domain = &mut domains[of(open[place])];
                bits::subtract(domain, used);
                match bits::count_up_to_two(domain) {
                    0 => return false,
                    1 => bits::unite(used, domain),
                    _ => {
                        open[kept] = open[place];
                        kept += 1;
                    }
                }
            }
            open.truncate(kept);
            if kept == before {
                break;
            }
        }

        for &operand in open.iter() {
            // A breadth-first search for a chain from `operand` to a free value.
            let (mut last, mut next) = (operand, 0);
            queue.clear();
            ahead.fill(0);
            let mut value = loop {
                let domain = &domains[of(last)];
                if let Some(free) = first_outside(domain, held) {
                    break free;
                }
                while let Some(value) = first_outside(domain, ahead) {
                    bits::insert(ahead, value);
                    reached_from[value] = last;
                    queue.push(holders[value]);
                }
                let Some(&holder) = queue.get(next) else { return false };
                (last, next) = (holder, next + 1);
            };
            bits::insert(held, value);
            loop {
                holders[value] = last;
                value = std::mem::replace(&mut mates[last], value);
                if last == operand {
                    break;
                }
                last = reached_from[value];
            }
        }

        // Release each value whose holder can move on to a free value, or to a released one.
        queue.clone_from(open);
        retain_until_stable(open, |operand| {
            let movable = first_outside(&domains[of(operand)], held).is_some();
            if movable {
                bits::remove(held, mates[operand]);
            }
            !movable
        });
        bits::unite(used, held);
        if open.is_empty() {
            return true;
        }
        for &operand in queue.iter().filter(|&&operand| !bits::contains(held, mates[operand])) {
            bits::subtract(&mut domains[of(operand)], held);
        }

        // The rest use up their values between them, so they can only swap within a cycle.
        while let Some(start) = bits::first(held) {
            ahead.fill(0);
            cycle.fill(0);
            bits::insert(ahead, start);
            open.clear();
            while let Some(value) = first_outside(ahead, cycle) {
                bits::insert(cycle, value);
                open.push(holders[value]);
                bits::unite(ahead, &domains[of(holders[value])]);
                bits::intersect(ahead, held);
            }
            cycle.fill(0);
            bits::insert(cycle, start);
            retain_until_stable(open, |operand| {
                let leads_back = bits::meet(&domains[of(operand)], cycle);
                if leads_back {
                    bits::insert(cycle, mates[operand]);
                }
                !leads_back
            });
            for value in bits::members(cycle) {
                bits::intersect(&mut domains[of(holders[value])], cycle);
            }
            bits::subtract(held, cycle);
        }
        true
    }
}

#[inline]
fn first_outside(set: &[u64], other: &[u64]) -> Option<usize> {
    let mut rest = set.iter().zip(other).map(|(word, other)| word & !other).enumerate();
    rest.find(|&(_, word)| word != 0)
        .map(|(place, word)| place * 64 + word.trailing_zeros() as usize)
}

/// `Vec::retain` would put `keep` out of line, and the sets that it captures in memory.
#[inline(always)]
fn retain_until_stable(list: &mut Vec<usize>, mut keep: impl FnMut(usize) -> bool) {
    loop {
        let (before, mut kept) = (list.len(), 0);
        for place in 0..before {
            list[kept] = list[place];
            kept += usize::from(keep(list[kept]));
        }
        list.truncate(kept);
        if kept == before || kept == 0 {
            return;
        }
    }
}
