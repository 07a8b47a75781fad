//! What each line at the prompt does.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use solver::split::{Ending, Strategy};
use solver::{Cancel, Conflict, ConstraintId, Options, Proof, Status, Store, Var, nearest_name};

use crate::failure::{Failure, note};
use crate::output::side::Side;
use crate::output::{Out, domains, print, reasons};

/// How many changes can be undone.
const UNDO: usize = 100;
/// How many answers are listed, unless more are asked for.
const LISTED: usize = 20;

/// Each command's name, its arguments and what it does.
const COMMANDS: &[(&str, &str, &str)] = &[
    ("add", "STATEMENT", "declare or constrain, as in a .model file; `add` may be left out"),
    ("list", "", "show the constraints in force, with their numbers"),
    ("retract", "NUMBER…", "take constraints back"),
    ("undo", "", "take the last change back"),
    ("push", "", "mark the present state"),
    ("pop", "", "return to the last mark"),
    ("depth", "NAME DEPTH", "keep a variable to this depth, or `unlimited`"),
    ("narrow", "[NAME…]", "show the domains"),
    ("conditions", "[NAME…]", "show what is undecided, solved in terms of these variables"),
    ("split", "[NAME…]", "split these variables until each is precise"),
    ("solve", "[COUNT]", "find solutions with proofs, up to 20 or COUNT"),
    ("why", "", "show constraints that cannot hold together"),
    ("help", "", "show this list"),
    ("quit", "", "leave"),
];

#[derive(Clone)]
struct State {
    store: Store,
    /// Each constraint that has had a number, from 1.
    numbered: Vec<ConstraintId>,
}

pub struct Prompt {
    state: State,
    earlier: VecDeque<State>,
    interrupted: Arc<AtomicBool>,
}

impl State {
    fn write_constraints(
        &self,
        out: &mut Out,
        wanted: impl Fn(ConstraintId) -> bool,
    ) -> io::Result<()> {
        for (id, origin) in self.store.constraints().filter(|&(id, _)| wanted(id)) {
            writeln!(out, "  #{}: {origin}", self.numbered.partition_point(|&other| other <= id))?;
        }
        Ok(())
    }

    fn write_conflict(&self, out: &mut Out, conflict: &Conflict) -> io::Result<()> {
        writeln!(out, "There is no solution. That rests on:")?;
        self.write_constraints(out, |id| conflict.involves(id))
    }

    /// The domains of the variables that are wanted, or why there are none.
    fn write_domains(&self, out: &mut Out, wanted: impl Fn(Var) -> bool) -> io::Result<()> {
        let store = &self.store;
        if let Some(conflict) = store.conflict() {
            return self.write_conflict(out, &conflict);
        }
        for (variable, name) in store.variables().filter(|&(variable, _)| wanted(variable)) {
            domains::line(out, store.model(), (variable.index(), name), &store[variable])?;
        }
        domains::settled_text(out, store)
    }

    /// The variables with these names. The name of an array stands for all its members.
    fn named(&self, names: &[&str]) -> Result<Vec<Var>, Failure> {
        let mut found = Vec::new();
        for &name in names {
            let is_meant = |full: &str| {
                full.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
            };
            let count = found.len();
            found.extend(
                self.store.variables().filter(|entry| is_meant(entry.1)).map(|entry| entry.0),
            );
            if found.len() == count {
                let hint = suggestion(nearest_name(name, self.store.model().names()));
                return Err(Failure::new(format!("there is no variable `{name}`{hint}")));
            }
        }
        Ok(found)
    }

    fn named_or_all(&self, names: &[&str]) -> Result<Vec<Var>, Failure> {
        if names.is_empty() {
            Ok(self.store.variables().map(|entry| entry.0).collect())
        } else {
            self.named(names)
        }
    }

    fn retract(&mut self, number: &str) -> Result<(), Failure> {
        let index =
            number.trim_start_matches('#').parse::<usize>().ok().and_then(|n| n.checked_sub(1));
        match index.and_then(|index| self.numbered.get(index)) {
            Some(&id) if self.store.retract(id) => Ok(()),
            _ => Err(Failure::new(format!(
                "no constraint in force has the number `{number}`; `list` shows them"
            ))),
        }
    }

    fn set_depth(&mut self, name: &str, depth: &str) -> Result<(), Failure> {
        let misread =
            |_| Failure::new(format!("`{depth}` is no depth: give a whole number, or `unlimited`"));
        let depth =
            (depth != "unlimited").then(|| depth.parse::<u32>()).transpose().map_err(misread)?;
        let variables = self.named(&[name])?;
        // The error's place would be this line of Rust.
        let set = |variable| {
            self.store.set_depth_of(variable, depth).map_err(|e| Failure::new(e.message()))
        };
        variables.into_iter().try_for_each(set)
    }
}

fn suggestion(word: Option<&str>) -> String {
    word.map(|word| format!("; did you mean `{word}`?")).unwrap_or_default()
}

impl Prompt {
    pub fn new(store: Store) -> Result<Self, Failure> {
        let interrupted = Arc::default();
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&interrupted))
            .map_err(|cause| Failure::new(format!("cannot watch for Ctrl-C: {cause}")))?;
        let numbered = store.constraints().map(|entry| entry.0).collect();
        Ok(Self { state: State { store, numbered }, earlier: VecDeque::new(), interrupted })
    }

    pub fn enter(&mut self, entry: &str) -> Result<(), Failure> {
        let separates = |c: char| c.is_whitespace() || c == ',' || c == ';';
        let code = entry.split("//").next().unwrap_or_default();
        let words: Vec<&str> = code.split(separates).filter(|word| !word.is_empty()).collect();
        // A variable may share its name with a command.
        let is_statement =
            code.contains(['=', '<', '>', '(', '≤', '≥', '≠']) || words.contains(&"in");
        let state = &self.state;
        match words[..] {
            [] => Ok(()),
            ["add", next, ..] if next != "in" && !next.starts_with(|c| "=<>!*/^+".contains(c)) => {
                self.add(&entry.replacen("add", "   ", 1))
            }
            _ if is_statement => self.add(entry),
            ["list"] => print(|out| state.write_constraints(out, |_| true)),
            ["retract", ref numbers @ ..] if !numbers.is_empty() => {
                self.change(|state| numbers.iter().try_for_each(|number| state.retract(number)))
            }
            ["undo"] => {
                let earlier = self
                    .earlier
                    .pop_back()
                    .ok_or_else(|| Failure::new("there is nothing to undo"))?;
                let before = std::mem::replace(&mut self.state, earlier);
                self.show_changes(&before)
            }
            ["push"] => self.change(|state| {
                state.store.push();
                Ok(())
            }),
            ["pop"] => self.change(|state| {
                state
                    .store
                    .pop()
                    .then_some(())
                    .ok_or_else(|| Failure::new("there is no `push` to return to"))
            }),
            ["depth", name, depth] => self.change(|state| state.set_depth(name, depth)),
            ["narrow", ref names @ ..] => {
                let mut wanted = state.named_or_all(names)?;
                wanted.sort_by_key(|variable| variable.index());
                let is_wanted =
                    |x: Var| wanted.binary_search_by_key(&x.index(), |w| w.index()).is_ok();
                print(|out| state.write_domains(out, is_wanted))
            }
            ["conditions", ref names @ ..] => self.conditions(names),
            ["split", ref names @ ..] => self.split(names),
            ["solve"] => self.solve(LISTED),
            ["solve", count] if let Ok(count @ 1..) = count.parse::<usize>() => self.solve(count),
            ["why"] => {
                let conflict = interruptible(&self.interrupted, |cancel| {
                    state.store.why_with(&Options::new().cancel(cancel))
                })?;
                print(|out| match &conflict {
                    Some(conflict) => state.write_conflict(out, conflict),
                    None => writeln!(out, "No refutation was found."),
                })
            }
            ["help"] => print(|out| {
                COMMANDS.iter().try_for_each(|(name, takes, does)| {
                    writeln!(out, "{:22} {does}", format!("{name} {takes}"))
                })
            }),
            [word, ..] => match COMMANDS.iter().find(|command| command.0 == word) {
                Some((name, takes, _)) => {
                    Err(Failure::new(format!("write `{}`", format!("{name} {takes}").trim_end())))
                }
                None => self.add(entry).map_err(|failure| {
                    match nearest_name(word, COMMANDS.iter().map(|c| c.0)) {
                        None => failure,
                        meant => {
                            Failure::new(format!("`{word}` is no command{}", suggestion(meant)))
                        }
                    }
                }),
            },
        }
    }

    fn add(&mut self, text: &str) -> Result<(), Failure> {
        let warned = self.state.store.model().warnings().len();
        self.change(|state| {
            state.numbered.extend(state.store.parse(text)?);
            Ok(())
        })?;
        for warning in &self.state.store.model().warnings()[warned..] {
            note(format_args!("warning: {}", warning.message()));
        }
        Ok(())
    }

    /// Makes a change, whole or not at all, and shows what it did.
    fn change(
        &mut self,
        change: impl FnOnce(&mut State) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let before = self.state.clone();
        if let Err(failure) = change(&mut self.state) {
            self.state = before;
            return Err(failure);
        }
        let shown = self.show_changes(&before);
        self.earlier.push_back(before);
        if self.earlier.len() > UNDO {
            self.earlier.pop_front();
        }
        shown
    }

    fn show_changes(&self, before: &State) -> Result<(), Failure> {
        let (now, count) = (&self.state, before.store.variables().len());
        print(|out| {
            now.write_constraints(out, |id| before.numbered.last().is_none_or(|&last| id > last))?;
            now.write_domains(out, |x| x.index() >= count || before.store[x] != now.store[x])
        })
    }

    fn conditions(&self, names: &[&str]) -> Result<(), Failure> {
        let conditions = self.state.store.conditions(&self.state.named(names)?);
        print(|out| match self.state.store.conflict() {
            Some(conflict) => self.state.write_conflict(out, &conflict),
            None if conditions.undecided().is_empty() => {
                writeln!(out, "Every constraint holds throughout the domains.")
            }
            None => reasons::conditions_text(out, &conditions),
        })
    }

    fn split(&mut self, names: &[&str]) -> Result<(), Failure> {
        let (variables, store) = (self.state.named_or_all(names)?, &mut self.state.store);
        let strategy = Strategy::new().max_answers(LISTED);
        let cases = interruptible(&self.interrupted, |cancel| {
            store.split(&variables, &strategy.cancel(cancel))
        });
        let model = self.state.store.model();
        print(|out| {
            for (case, number) in cases.answers().iter().zip(1..) {
                let proof = if case.undecided().is_empty() {
                    "every constraint holds throughout"
                } else {
                    "not proved"
                };
                writeln!(out, "Case {number}: {proof}")?;
                for (variable, domain) in model.names().enumerate().zip(case.domains()) {
                    write!(out, "  ").and_then(|()| domains::line(out, model, variable, domain))?;
                }
            }
            match (cases.conflict(), cases.ending()) {
                (Some(conflict), _) => self.state.write_conflict(out, conflict),
                (None, Ending::Complete) => writeln!(out, "There are no other cases."),
                (None, _) => writeln!(out, "Stopped early, so there may be more."),
            }
        })
    }

    fn solve(&self, count: usize) -> Result<(), Failure> {
        let model = self.state.store.to_model();
        // With an objective, each better point would count as a solution.
        let count = if model.goal().is_some() { usize::MAX } else { count };
        let options = Options::new().max_solutions(count);
        let answer =
            interruptible(&self.interrupted, |cancel| model.solve_with(&options.cancel(cancel)))?;
        print(|out| {
            for (solution, number) in answer.solutions().iter().zip(1..) {
                writeln!(out, "Box {number}: {}", solution.proof())?;
                for ((index, name), &range) in model.names().enumerate().zip(solution.bounds()) {
                    writeln!(out, "  {name} {}", Side { model: &model, index, range })?;
                }
                if solution.proof() <= Proof::Boundary {
                    reasons::conditions_text(out, &model.conditions(solution, &[]))?;
                }
            }
            if let Some(objective) = answer.optimum().bounds() {
                writeln!(out, "The optimum is in {objective:#}.")?;
            }
            match (answer.status(), answer.solutions()) {
                (Status::Complete, []) => {
                    writeln!(out, "There is no solution; `why` finds the cause.")
                }
                (Status::Complete, _) => writeln!(out, "The search is complete."),
                (status, _) => writeln!(out, "Stopped, so there may be more: {status}."),
            }
        })
    }
}

/// Runs `work`, which Ctrl-C cancels without ending the prompt.
fn interruptible<T>(interrupted: &AtomicBool, work: impl FnOnce(&Cancel) -> T) -> T {
    let cancel = Cancel::new();
    let (running, ended) = std::sync::mpsc::channel::<()>();
    interrupted.store(false, Ordering::Relaxed);
    std::thread::scope(|scope| {
        let cancel = &cancel;
        scope.spawn(move || {
            while ended.recv_timeout(Duration::from_millis(20))
                == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
            {
                if interrupted.load(Ordering::Relaxed) {
                    cancel.cancel();
                }
            }
        });
        let _running = running;
        work(cancel)
    })
}
