//! What each name stands for.

use std::rc::Rc;

use super::matrix::Value;
use super::syntax::{Function, Name};

#[derive(Clone)]
pub(in crate::read) enum Meaning {
    Value(Value),
    Function(Rc<Callable>),
}

pub(in crate::read) struct Callable {
    pub function: Function,
    /// Whether `diff` occurs in it.
    pub differentiates: bool,
    /// Its operands, and those of the functions that it calls, once for each call.
    pub size: usize,
}

struct Local {
    /// The depth of calls at which it was bound. A function does not see its caller's names.
    call: u32,
    value: Value,
    used: bool,
}

/// Both lists are indexed by symbol, so a look-up takes no search.
#[derive(Default)]
pub(in crate::read) struct Scope {
    globals: Vec<Option<Meaning>>,
    locals: Vec<Option<Local>>,
    /// Each local binding in force, and what it hides.
    hidden: Vec<(Name, Option<Local>)>,
    pub call: u32,
}

fn slot<T>(list: &mut Vec<Option<T>>, symbol: u32) -> &mut Option<T> {
    if list.len() <= symbol as usize {
        list.resize_with(symbol as usize + 1, || None);
    }
    &mut list[symbol as usize]
}

impl Scope {
    pub fn find(&mut self, symbol: u32) -> Option<Meaning> {
        match self.locals.get_mut(symbol as usize) {
            Some(Some(local)) if local.call == self.call => {
                local.used = true;
                Some(Meaning::Value(local.value.clone()))
            }
            _ => self.globals.get(symbol as usize)?.clone(),
        }
    }

    /// Returns whether the name was free.
    pub fn define(&mut self, symbol: u32, meaning: Meaning) -> bool {
        slot(&mut self.globals, symbol).replace(meaning).is_none()
    }

    pub fn bind(&mut self, name: Name, value: Value) {
        let local = Local { call: self.call, value, used: false };
        self.hidden.push((name, slot(&mut self.locals, name.symbol).replace(local)));
    }

    /// A point to which [`unbind`](Self::unbind) can go back.
    pub fn mark(&self) -> usize {
        self.hidden.len()
    }

    /// Ends the bindings made since `mark`, and tells `report` whether each was used.
    pub fn unbind(&mut self, mark: usize, mut report: impl FnMut(Name, bool)) {
        for (name, earlier) in self.hidden.drain(mark..).rev() {
            let ended = std::mem::replace(&mut self.locals[name.symbol as usize], earlier);
            report(name, ended.is_some_and(|local| local.used));
        }
    }
}
