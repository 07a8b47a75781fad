//! What the names in texts stand for. A model keeps them, so that a later text can use them.

use std::sync::Arc;

use solver_symbolic::notation::{Id, Name, Names, Tree};
use solver_symbolic::relation::Symbols;

use super::builder::{Builder, Formula};
use super::limits::DIMENSIONS;

/// What the texts read so far have declared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub names: Names,
    pub scope: Scope,
}

/// What a formula gives.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A whole number up to 2^53. It stays out of the graph while it is only an index.
    Whole(i64),
    Number(Formula),
    /// A symbol, or a variable over symbols, of the `enum` at this place in the scope.
    Symbol(u32, Formula),
    Condition(Formula),
    Vector(Arc<Vec<Value>>),
}

impl Value {
    pub fn vector(items: Vec<Self>) -> Self {
        Self::Vector(Arc::new(items))
    }

    /// How many indices it takes.
    pub fn dimensions(&self) -> usize {
        match self {
            Self::Vector(items) => 1 + items.first().map_or(0, Self::dimensions),
            _ => 0,
        }
    }

    /// Puts `item` at `path`, if that is the next free place.
    fn append(&mut self, path: &[usize], item: Self) -> Option<()> {
        let (Self::Vector(items), [first, rest @ ..]) = (self, path) else { return None };
        let items = Arc::make_mut(items);
        if *first == items.len() {
            if rest.is_empty() {
                items.push(item);
                return Some(());
            }
            items.push(Self::vector(Vec::new()));
        }
        items.get_mut(*first)?.append(rest, item)
    }
}

/// A declared `fn`.
#[derive(Debug)]
pub(crate) struct Function {
    pub arguments: Vec<Name>,
    pub tree: Tree,
    pub body: Id,
}

/// What a declared name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Value(Value),
    Function(Arc<Function>),
    /// The place of an `enum` in the scope.
    Enum(u32),
    /// The place of a table in the problem.
    Relation(u32),
    /// Several variables that were declared from Rust.
    Ambiguous,
}

/// The meaning of each name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// By name: the meaning, and the line that gave it, which is 0 if no text did.
    meanings: Vec<Option<(Meaning, u32)>>,
    /// The names that the present text has declared.
    fresh: Vec<Name>,
    pub enums: Vec<Symbols>,
    /// How many of the model's variables and parameters have their names here.
    adopted: (usize, usize),
}

impl Scope {
    pub fn get(&self, name: Name) -> Option<&(Meaning, u32)> {
        self.meanings.get(name.index())?.as_ref()
    }

    pub fn insert(&mut self, name: Name, meaning: Meaning, line: u32) {
        *self.slot(name) = Some((meaning, line));
        self.fresh.push(name);
    }

    /// Keeps what the present text has declared.
    pub fn commit(&mut self, builder: &Builder) {
        self.fresh.clear();
        self.adopted = (builder.names().len(), builder.parameter_names().len());
    }

    /// Forgets what the present text has declared.
    pub fn roll_back(&mut self) {
        for name in self.fresh.drain(..) {
            self.meanings[name.index()] = None;
        }
    }

    fn slot(&mut self, name: Name) -> &mut Option<(Meaning, u32)> {
        if self.meanings.len() <= name.index() {
            self.meanings.resize(name.index() + 1, None);
        }
        &mut self.meanings[name.index()]
    }

    /// Learns the names that Rust code or another reader has declared since the last text.
    pub fn adopt(&mut self, builder: &mut Builder, names: &mut Names) {
        for index in self.adopted.0..builder.names().len() {
            let variable = builder.variable(index as u32);
            let value = match builder.symbols(index).cloned() {
                Some(symbols) => Value::Symbol(self.adopt_enum(symbols, builder, names), variable),
                None => Value::Number(variable),
            };
            self.adopt_value(&builder.names()[index], value, names);
        }
        for named in self.adopted.1..builder.parameter_names().len() {
            let (index, name) = builder.parameter_names()[named].clone();
            self.adopt_value(&name, Value::Number(builder.parameter(index)), names);
        }
        for (index, table) in builder.problem().tables.iter().enumerate() {
            self.slot(names.intern(table.name()))
                .get_or_insert((Meaning::Relation(index as u32), 0));
        }
        self.commit(builder);
    }

    fn adopt_enum(&mut self, symbols: Symbols, builder: &mut Builder, names: &mut Names) -> u32 {
        if let Some(known) = self.enums.iter().position(|known| *known == symbols) {
            return known as u32;
        }
        let kind = self.enums.len() as u32;
        for (position, symbol) in symbols.iter().enumerate() {
            let value = Value::Symbol(kind, builder.integer(position as i64));
            self.adopt_value(symbol, value, names);
        }
        self.enums.push(symbols);
        kind
    }

    /// Names such as `m[0][1]` gather into arrays, if they come in order.
    fn adopt_value(&mut self, written: &str, value: Value, names: &mut Names) {
        let element = written.strip_suffix(']').and_then(|open| {
            let (array, indices) = open.split_once('[')?;
            let path: Option<Vec<usize>> = indices.split("][").map(|i| i.parse().ok()).collect();
            Some((array, path.filter(|path| path.len() <= DIMENSIONS)?))
        });
        let (name, path) = element.unwrap_or((written, Vec::new()));
        let slot = self.slot(names.intern(name));
        if slot.is_none() && path.is_empty() {
            *slot = Some((Meaning::Value(value), 0));
            return;
        }
        let (meaning, _) =
            slot.get_or_insert_with(|| (Meaning::Value(Value::vector(Vec::new())), 0));
        let appended = match meaning {
            Meaning::Value(array) => array.append(&path, value),
            _ => None,
        };
        if appended.is_none() {
            *meaning = Meaning::Ambiguous;
        }
    }
}
