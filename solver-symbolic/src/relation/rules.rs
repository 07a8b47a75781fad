//! Minimal rules: how they are asked for, held and read.

use std::fmt;
use std::sync::Arc;

use super::{Items, Table, TableError, bits, equality, inclusion};

/// The steps that a generator may take for each rule that it is allowed.
const STEPS_FOR_EACH_RULE: usize = 1000;

/// Which rules to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct RuleOptions {
    inclusion: bool,
    max_premise: usize,
    max_rules: usize,
}

impl RuleOptions {
    /// The limit on the number of rules, unless [`max_rules`](Self::max_rules) sets another.
    pub const DEFAULT_MAX_RULES: usize = 100_000;

    /// Rules such as `x = a, y = b -> z != c`.
    pub const fn equality() -> Self {
        Self { inclusion: false, max_premise: usize::MAX, max_rules: Self::DEFAULT_MAX_RULES }
    }

    /// Rules such as `x in {a, b}, y = c -> z != d`.
    pub const fn inclusion() -> Self {
        Self { inclusion: true, ..Self::equality() }
    }

    /// Only the rules whose premise names at most this many columns.
    pub const fn max_premise(self, columns: usize) -> Self {
        Self { max_premise: columns, ..self }
    }

    /// Refuses a generation that gives more rules than this, or that takes more than a thousand
    /// steps for each rule allowed.
    pub const fn max_rules(self, count: usize) -> Self {
        Self { max_rules: count, ..self }
    }
}

/// A generation passed its limits.
pub(super) struct TooLarge;

/// What a generator may still spend.
pub(super) struct Budget {
    steps: usize,
    rules: usize,
}

impl Budget {
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.steps = self.steps.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }

    /// Pays for one more rule over sets of `words` words. Memory costs more than a step does.
    pub(super) fn add_rule(&mut self, words: usize) -> Result<(), TooLarge> {
        self.rules = self.rules.checked_sub(1).ok_or(TooLarge)?;
        self.spend(16 * words)
    }
}

/// Rules, merged by premise, as pairs of sets of [`Items`]: once no item of the first set is left,
/// those of the second go.
///
/// The rule with no premise, which removes the symbols that occur in no row, is left implicit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleMasks {
    inclusion: bool,
    complete: bool,
    words: usize,
    masks: Vec<u64>,
}

impl RuleMasks {
    /// Whether they are inclusion rules.
    pub fn is_inclusion(&self) -> bool {
        self.inclusion
    }

    /// Whether no bound on the premise left a rule out. Only then do they refute every wrong row.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.masks.len() / (2 * self.words)
    }

    /// The words of all the pairs, one after another.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.masks
    }

    /// Each pair of sets.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (&[u64], &[u64])> {
        self.masks.chunks_exact(2 * self.words).map(|pair| pair.split_at(self.words))
    }

    /// Takes the [`words`](Self::words) of a complete set of rules that was made for the same rows
    /// under another numbering, in which item `i` stood for what is now item `renumbered[i]`.
    pub fn renumber(inclusion: bool, old: &[u64], renumbered: &[usize]) -> Self {
        let words = bits::words_for(renumbered.len()).max(1);
        let mut masks = vec![0; old.len()];
        for (new, old) in masks.chunks_exact_mut(words).zip(old.chunks_exact(words)) {
            bits::members(old).for_each(|item| bits::insert(new, renumbered[item]));
        }
        Self { inclusion, complete: true, words, masks }
    }

    fn generate(items: &Items, options: RuleOptions) -> Result<Self, TooLarge> {
        let RuleOptions { inclusion, max_premise, max_rules } = options;
        // A small limit on the rules still leaves room to look at a modest table.
        let steps = max_rules.max(100).saturating_mul(STEPS_FOR_EACH_RULE);
        let mut budget = Budget { steps, rules: max_rules };
        let bound = max_premise.min(items.arity() - 1);
        let generator = if inclusion { inclusion::generate } else { equality::generate };
        let masks = generator(items, bound, &mut budget)?;
        Ok(Self { inclusion, complete: bound == items.arity() - 1, words: items.words(), masks })
    }
}

impl Table {
    /// The minimal valid rules, or `None` if they pass the limits.
    pub fn try_rules(&self, options: RuleOptions) -> Option<Arc<RuleMasks>> {
        if options.max_premise < self.arity() - 1 {
            return RuleMasks::generate(self.items(), options).ok().map(Arc::new);
        }
        let known = &self.known_rules[usize::from(options.inclusion)];
        if known.get().is_none() {
            let _ = known.set(Arc::new(RuleMasks::generate(self.items(), options).ok()?));
        }
        known.get().filter(|rules| rules.count() <= options.max_rules).cloned()
    }

    /// The minimal valid rules.
    ///
    /// # Errors
    /// If they pass the limits. The message names the largest bound on the premise that does not.
    pub fn rules(&self, options: RuleOptions) -> Result<Arc<RuleMasks>, TableError> {
        self.try_rules(options).ok_or_else(|| {
            let smaller = 1..options.max_premise.min(self.arity() - 1);
            let fitting =
                smaller.take_while(|&bound| self.try_rules(options.max_premise(bound)).is_some());
            let advice = match fitting.last() {
                Some(bound) => format!("a bound of {bound} on the size of a premise fits"),
                None => "no bound on the size of a premise fits, so raise the limit".into(),
            };
            let kind = if options.inclusion { "inclusion rules" } else { "rules" };
            TableError::new(format!(
                "the {kind} of `{}` pass the limit of {} rules, or of the work allowed for so \
                 many; {advice}",
                self.name(),
                options.max_rules
            ))
        })
    }

    /// Spells out rules that were made for this table, those with the shortest premise first.
    pub fn spell(&self, masks: &RuleMasks) -> Vec<Rule> {
        let (items, columns) = (self.items(), self.columns());
        let value = |item: usize| {
            let column = items.column(item);
            columns[column].values()[item - items.of_column(column).start]
        };
        let labels: Arc<Table> = Arc::new(self.without_rows());
        let rule = |premise, conclusions| Rule { premise, conclusions, labels: labels.clone() };
        let mut rules: Vec<Rule> = masks
            .pairs()
            .map(|(outside, removed)| {
                let mut named: Vec<usize> =
                    bits::members(outside).map(|item| items.column(item)).collect();
                named.dedup();
                let inside = |column| {
                    let kept = items.of_column(column).filter(|&i| !bits::contains(outside, i));
                    (column, kept.map(value).collect())
                };
                let conclusions = bits::members(removed).map(|i| (items.column(i), value(i)));
                rule(named.into_iter().map(inside).collect(), conclusions.collect())
            })
            .collect();

        let mut absent = Vec::new();
        for (place, column) in columns.iter().enumerate() {
            let unused = column.domain().into_iter().filter(|&value| column.code(value).is_none());
            absent.extend(unused.map(|value| (place, value)));
        }
        // With no row at all, not even the empty premise is feasible.
        if !absent.is_empty() && items.row_count() > 0 {
            rules.push(rule(Vec::new(), absent));
        }
        rules.sort_unstable_by(|a, b| {
            (a.premise.len(), &a.premise).cmp(&(b.premise.len(), &b.premise))
        });
        rules
    }
}

/// All the minimal rules that share one premise. Columns are counted from 0.
#[derive(Clone)]
pub struct Rule {
    premise: Vec<(usize, Vec<i64>)>,
    conclusions: Vec<(usize, i64)>,
    /// Gives the names of the columns and the values.
    labels: Arc<Table>,
}

impl Rule {
    /// The rule applies once each of these columns has only values of its list left.
    pub fn premise(&self) -> &[(usize, Vec<i64>)] {
        &self.premise
    }

    /// The values that then go, each with its column.
    pub fn conclusions(&self) -> &[(usize, i64)] {
        &self.conclusions
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |column| self.labels.column_name(column);
        let show = |column: usize, value| self.labels.columns()[column].show(value);
        let premise = self.premise.iter().map(|&(column, ref values)| match values[..] {
            [only] => format!("{} = {}", name(column), show(column, only)),
            _ => {
                let values = commas(values.iter().map(|&value| show(column, value)));
                format!("{} in {{{values}}}", name(column))
            }
        });
        let premise = if self.premise.is_empty() { "true".into() } else { commas(premise) };
        let conclusions = self.conclusions.iter();
        let conclusions =
            conclusions.map(|&(c, value)| format!("{} != {}", name(c), show(c, value)));
        write!(out, "{premise} -> {}", commas(conclusions))
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Rule({self})")
    }
}

pub(super) fn commas(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}
