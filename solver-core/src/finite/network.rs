//! The domains of the labelling search, their propagation, and the trail that restores them.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::matching::Matcher;
use super::plan::{Constraint, Plan};
use super::set::Set;
use super::table;
use super::tabulate::Results;
use super::view::View;

/// One direction of the constraints on two variables.
#[derive(Clone, Copy, Debug)]
struct Link {
    target: u32,
    /// Where the target's allowed codes start in `supports`, with one set for each code.
    first_support: u32,
    /// No code of the target conflicts with more codes than this, so a larger domain removes none.
    most_conflicts: u32,
}

#[derive(Debug)]
struct Propagator {
    constraint: Constraint,
    /// Its part of the tables' states.
    state: std::ops::Range<usize>,
    /// Whether one run always reaches its fixed point.
    idempotent: bool,
}

/// What never changes, and is shared by the workers.
#[derive(Debug)]
struct Structure<const WORDS: usize> {
    /// For each variable, those with the most conflicts first.
    links: Vec<Vec<Link>>,
    supports: Vec<Set<WORDS>>,
    propagators: Vec<Propagator>,
    watchers: Vec<Vec<u32>>,
}

/// What has changed a variable since its constraints were last woken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    None,
    /// This propagator, which need not run again for it.
    Only(u32),
    Other,
}

/// A place on the trail.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    domains: usize,
    states: usize,
}

#[derive(Clone, Debug)]
pub(super) struct BitsetNetwork<const WORDS: usize> {
    structure: Arc<Structure<WORDS>>,
    store: Store<WORDS>,
}

#[derive(Clone, Debug, Default)]
struct Store<const WORDS: usize> {
    domains: Vec<Set<WORDS>>,
    states: Vec<u64>,
    domain_trail: Vec<(usize, Set<WORDS>)>,
    /// Earlier states of tables, each followed by the number of its propagator.
    state_trail: Vec<u64>,
    changed: Vec<usize>,
    causes: Vec<Cause>,
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
    present: Vec<u64>,
    rows: Vec<u64>,
    extremes: Vec<(i64, i64)>,
    narrowed: Vec<(usize, Set<WORDS>)>,
    matcher: Matcher,
}

impl<const WORDS: usize> BitsetNetwork<WORDS> {
    /// Everything is waiting for the first [`propagate`](Self::propagate). No domain may be empty.
    pub fn new(plan: Plan) -> Self {
        let count = plan.domains.len();
        let (links, supports) = links(&plan);
        let mut watchers = vec![Vec::new(); count];
        let mut states = Vec::new();
        let mut propagators = Vec::new();
        for (place, constraint) in (0..).zip(plan.constraints) {
            let start = states.len();
            let of_views = |views: &[View]| views.iter().map(|view| view.variable).collect();
            let variables: Vec<usize> = match &constraint {
                Constraint::Table { table, views } => {
                    states.extend(table::initial_state(table));
                    of_views(views)
                }
                Constraint::AllDifferent { views, .. } => of_views(views),
                Constraint::Linear(linear) => linear.variables().collect(),
            };
            let mut idempotent = !matches!(constraint, Constraint::Linear(_));
            for variable in variables {
                idempotent &= watchers[variable].last() != Some(&place);
                watchers[variable].push(place);
            }
            propagators.push(Propagator { constraint, state: start..states.len(), idempotent });
        }
        let store = Store {
            domains: plan.domains.iter().map(|domain| domain.shortened()).collect(),
            states,
            changed: (0..count).collect(),
            causes: vec![Cause::Other; count],
            waiting: (0..propagators.len() as u32).collect(),
            is_waiting: vec![true; propagators.len()],
            ..Store::default()
        };
        Self { structure: Arc::new(Structure { links, supports, propagators, watchers }), store }
    }

    #[inline]
    pub fn domain(&self, variable: usize) -> Set<WORDS> {
        self.store.domains[variable]
    }

    /// How many constraints name a variable.
    pub fn degree(&self, variable: usize) -> usize {
        self.structure.links[variable].len() + self.structure.watchers[variable].len()
    }

    /// Gives a variable part of its domain. Returns `false`, and changes nothing, if that is empty.
    #[inline]
    pub fn restrict(&mut self, variable: usize, domain: Set<WORDS>) -> bool {
        self.store.restrict(variable, domain, Cause::Other)
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { domains: self.store.domain_trail.len(), states: self.store.state_trail.len() }
    }

    /// Goes back to a mark that was made at a fixed point.
    pub fn undo(&mut self, mark: Mark) {
        let store = &mut self.store;
        for (variable, domain) in store.domain_trail.drain(mark.domains..).rev() {
            store.domains[variable] = domain;
        }
        while let [.., propagator] = store.state_trail[mark.states..] {
            let state =
                &mut store.states[self.structure.propagators[propagator as usize].state.clone()];
            let start = store.state_trail.len() - 1 - state.len();
            state.copy_from_slice(&store.state_trail[start..][..state.len()]);
            store.state_trail.truncate(start);
        }
        store.changed.drain(..).for_each(|variable| store.causes[variable] = Cause::None);
        store
            .waiting
            .drain(..)
            .for_each(|propagator| store.is_waiting[propagator as usize] = false);
    }

    /// Runs to a fixed point, matrices first. Returns `false` if a domain becomes empty.
    pub fn propagate(&mut self) -> bool {
        let (structure, store) = (&*self.structure, &mut self.store);
        loop {
            while let Some(variable) = store.changed.pop() {
                let cause = std::mem::replace(&mut store.causes[variable], Cause::None);
                for &watcher in &structure.watchers[variable] {
                    if cause != Cause::Only(watcher)
                        && !std::mem::replace(&mut store.is_waiting[watcher as usize], true)
                    {
                        store.waiting.push_back(watcher);
                    }
                }
                if !store.follow_links(structure, variable) || !store.claim(structure, variable) {
                    return false;
                }
            }
            let Some(next) = store.waiting.pop_front() else { return true };
            store.is_waiting[next as usize] = false;
            if !store.run(next, &structure.propagators[next as usize]) {
                return false;
            }
        }
    }
}

impl<const WORDS: usize> Store<WORDS> {
    #[inline]
    fn restrict(&mut self, variable: usize, domain: Set<WORDS>, cause: Cause) -> bool {
        let old = self.domains[variable];
        if domain != old {
            if domain == Set::EMPTY {
                return false;
            }
            self.domain_trail.push((variable, old));
            self.domains[variable] = domain;
            // A propagator runs only when no change is pending, so it never hides another cause.
            if std::mem::replace(&mut self.causes[variable], cause) == Cause::None {
                self.changed.push(variable);
            }
        }
        true
    }

    /// A neighbour keeps only the codes that some code of `variable` allows.
    #[inline]
    fn follow_links(&mut self, structure: &Structure<WORDS>, variable: usize) -> bool {
        let (links, domain) = (&structure.links[variable], self.domains[variable]);
        if !domain.has_several() {
            let supports = &structure.supports[domain.first()..];
            return links.iter().all(|link| {
                let target = link.target as usize;
                let kept = self.domains[target] & supports[link.first_support as usize];
                self.restrict(target, kept, Cause::Other)
            });
        }
        let size = domain.size();
        links.iter().take_while(|link| size <= link.most_conflicts).all(|link| {
            let (target, mut allowed) = (link.target as usize, Set::EMPTY);
            // A fixed neighbour removes the codes that conflict with it by its own links.
            !self.domains[target].has_several() || {
                let supports = &structure.supports[link.first_support as usize..];
                domain.for_each(|code| allowed = allowed | supports[code]);
                self.restrict(target, self.domains[target] & allowed, Cause::Other)
            }
        })
    }

    /// The value of a fixed variable goes from its rivals at once, which often saves a matching.
    #[inline]
    fn claim(&mut self, structure: &Structure<WORDS>, variable: usize) -> bool {
        let domain = self.domains[variable];
        domain.has_several()
            || structure.watchers[variable].iter().all(|&watcher| {
                let constraint = &structure.propagators[watcher as usize].constraint;
                let Constraint::AllDifferent { views, words: 1 } = constraint else { return true };
                let mut taken = [0];
                let own = views.iter().filter(|view| view.variable == variable);
                own.for_each(|view| view.gather(domain, &mut taken));
                views.iter().filter(|view| view.variable != variable).all(|view| {
                    let kept = view.scatter(self.domains[view.variable], &[!taken[0]]);
                    self.restrict(view.variable, kept, Cause::Other)
                })
            })
    }

    fn run(&mut self, place: u32, propagator: &Propagator) -> bool {
        let cause = if propagator.idempotent { Cause::Only(place) } else { Cause::Other };
        match &propagator.constraint {
            Constraint::Table { table, views } => {
                self.gather(views, 0, table.items().words());
                let state = &mut self.states[propagator.state.clone()];
                if !state.is_empty() {
                    self.state_trail.extend_from_slice(state);
                    self.state_trail.push(place.into());
                }
                table::narrow(table, &mut self.present, state, &mut self.rows)
                    && self.scatter(views, 0, cause)
            }
            Constraint::AllDifferent { views, words } => {
                self.gather(views, *words, views.len() * words);
                self.matcher.narrow(&mut self.present, *words).is_some()
                    && self.scatter(views, *words, cause)
            }
            Constraint::Linear(linear) => {
                self.narrowed.clear();
                linear.narrow(&self.domains, &mut self.extremes, &mut self.narrowed)
                    && (0..self.narrowed.len()).all(|place| {
                        let (variable, domain) = self.narrowed[place];
                        self.restrict(variable, domain, cause)
                    })
            }
        }
    }

    /// Fills `present` with `words` words, in which each view starts `stride` after the last.
    #[inline]
    fn gather(&mut self, views: &[View], stride: usize, words: usize) {
        self.present.clear();
        self.present.resize(words, 0);
        for (place, view) in views.iter().enumerate() {
            view.gather(self.domains[view.variable], &mut self.present[place * stride..]);
        }
    }

    #[inline]
    fn scatter(&mut self, views: &[View], stride: usize, cause: Cause) -> bool {
        views.iter().enumerate().all(|(place, view)| {
            let kept = view.scatter(self.domains[view.variable], &self.present[place * stride..]);
            self.restrict(view.variable, kept, cause)
        })
    }
}

/// The links of each variable, and the sets that they refer to. Pairs of variables with the same
/// conditions share those sets.
fn links<const WORDS: usize>(plan: &Plan) -> (Vec<Vec<Link>>, Vec<Set<WORDS>>) {
    let mut links = vec![Vec::new(); plan.domains.len()];
    let mut supports: Vec<Set<WORDS>> = Vec::new();
    let mut known = FxHashMap::default();
    for (&(first, second), conditions) in &plan.pairs {
        let (rows, columns) = (plan.values[first].len(), plan.values[second].len());
        let key: Vec<_> = conditions.iter().map(|results: &Results| results.as_ptr()).collect();
        let [forward, backward] = *known.entry(key).or_insert_with(|| {
            let start = supports.len();
            supports.resize(start + rows + columns, Set::EMPTY);
            let (of_row, of_column) = supports[start..].split_at_mut(rows);
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |c| (row, c))) {
                if conditions.iter().all(|results| results[row * columns + column] == Some(1)) {
                    of_row[row] = of_row[row] | Set::single(column);
                    of_column[column] = of_column[column] | Set::single(row);
                }
            }
            let conflicts = |sets: &[Set<WORDS>], count: usize| {
                sets.iter().map(|set| count as u32 - set.size()).max().unwrap_or(0)
            };
            [(start, conflicts(of_column, rows)), (start + rows, conflicts(of_row, columns))]
        });
        for (from, to, (start, most_conflicts)) in
            [(first, second, forward), (second, first, backward)]
        {
            links[from].push(Link {
                target: to as u32,
                first_support: start as u32,
                most_conflicts,
            });
        }
    }
    links.iter_mut().for_each(|list| list.sort_by_key(|link| Reverse(link.most_conflicts)));
    // A variable with no links still looks up the start of its code.
    supports.resize(supports.len().max(64 * WORDS), Set::EMPTY);
    (links, supports)
}
