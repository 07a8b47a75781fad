//! Reads the segments of a `.nl` file into lists, and checks them against its header.

use rustc_hash::FxHashMap;

use super::header::Header;
use super::imported;
use super::operator::{Arity, Operator};
use super::source::{Place, Source};
use crate::Error;
use crate::model::builder::Goal;

const TWICE: &str = "this segment is given twice";

/// One item of an expression. An operator comes before its operands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    Number(f64),
    /// The defined variables are numbered on from the others.
    Variable(usize),
    /// With the count of its operands.
    Operator(Operator, usize),
}

/// An expression plus some linear terms.
#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    pub(super) place: Place,
    /// It is empty until its segment is read.
    pub(super) items: Vec<(Item, Place)>,
    pub(super) linear: Vec<(usize, f64, Place)>,
}

/// What is asked of a variable, or of the body of a constraint.
#[derive(Clone, Copy, Debug)]
pub(super) enum Demand {
    Between(f64, f64),
    /// The body is complementary to the variable with this index.
    Complements(usize),
}

/// The contents of a file.
#[derive(Debug, Default)]
pub(super) struct Segments {
    pub(super) bounds: Vec<([f64; 2], Place)>,
    pub(super) start: Vec<(usize, f64)>,
    /// Each with its index, in the order of the file, in which none is used before it is defined.
    pub(super) definitions: Vec<(usize, Body)>,
    pub(super) constraints: Vec<Body>,
    pub(super) demands: Vec<Demand>,
    pub(super) logic: Vec<Body>,
    pub(super) objectives: Vec<Body>,
    /// That of the first objective.
    pub(super) goal: Option<Goal>,
}

struct Parser<'s, 'a> {
    source: &'s mut Source<'a>,
    header: &'s Header,
    /// The imported functions, by their numbers.
    functions: FxHashMap<i32, Operator>,
}

pub(super) fn read(source: &mut Source<'_>, header: &Header) -> Result<Segments, Error> {
    let mut segments = Segments {
        constraints: vec![Body::default(); header.constraints],
        logic: vec![Body::default(); header.logical_constraints],
        objectives: vec![Body::default(); header.objectives],
        ..Segments::default()
    };
    let mut parser = Parser { source, header, functions: FxHashMap::default() };
    while !parser.source.is_at_end() {
        parser.segment(&mut segments)?;
    }
    match segments.lack(header) {
        Some(lack) => Err(source.error(format!("{lack}, so the file is damaged or cut short"))),
        None => Ok(segments),
    }
}

impl Segments {
    /// What the header promised and the file has not given. Without it the model would be another.
    fn lack(&self, header: &Header) -> Option<String> {
        let lists = [('C', &self.constraints), ('L', &self.logic), ('O', &self.objectives)];
        for (letter, bodies) in lists {
            if let Some(index) = bodies.iter().position(|body| body.items.is_empty()) {
                return Some(format!("the segment {letter}{index} is missing"));
            }
        }
        let found = [&self.constraints, &self.objectives]
            .map(|bodies| bodies.iter().map(|body| body.linear.len()).sum::<usize>());
        if self.bounds.len() != header.variables() {
            Some("the segment `b`, with the bounds of the variables, is missing".into())
        } else if self.demands.len() != header.constraints {
            Some("the segment `r`, with the ranges of the constraints, is missing".into())
        } else {
            let mut counts = ['J', 'G'].into_iter().zip(found).zip(header.linear_terms);
            let ((letter, found), promised) = counts.find(|&((_, found), all)| found < all)?;
            Some(format!("the {letter} segments have {found} terms of the header's {promised}"))
        }
    }
}

impl Parser<'_, '_> {
    fn segment(&mut self, segments: &mut Segments) -> Result<(), Error> {
        const WHAT: &str = "the letter of a segment";
        match self.source.letter(WHAT)? {
            b'C' => self.expression_of(&mut segments.constraints)?,
            b'L' => self.expression_of(&mut segments.logic)?,
            b'O' => {
                let index = self.source.index("an objective", segments.objectives.len())?;
                let is_minimised = self.source.integer("the objective's direction")? == 0;
                if index == 0 {
                    segments.goal =
                        Some(if is_minimised { Goal::Minimize } else { Goal::Maximize });
                }
                self.expression(&mut segments.objectives[index])?;
            }
            b'V' => segments.definitions.push(self.definition()?),
            b'J' => self.linear_terms_of(&mut segments.constraints)?,
            b'G' => self.linear_terms_of(&mut segments.objectives)?,
            b'b' if !segments.bounds.is_empty() => return Err(self.source.error(TWICE)),
            b'r' if !segments.demands.is_empty() => return Err(self.source.error(TWICE)),
            b'b' => segments.bounds = self.records(self.header.variables(), Self::bounds)?,
            b'r' => segments.demands = self.records(self.header.constraints, Self::demand)?,
            b'x' => {
                let terms = self.counted(|this| this.term(this.header.variables()))?;
                segments.start = terms.iter().map(|&(index, value, _)| (index, value)).collect();
            }
            // Starting multipliers, and the lengths of the Jacobian's columns.
            b'd' => drop(self.counted(|this| this.term(usize::MAX))?),
            b'k' => drop(self.counted(|this| this.source.integer("the length of a column"))?),
            b'S' => self.skip_suffix()?,
            b'F' => self.import()?,
            other => return Err(self.source.unexpected(WHAT, &[other])),
        }
        Ok(())
    }

    /// Ends the record at hand, and reads `count` more.
    fn records<T>(
        &mut self,
        count: usize,
        read: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.source.end_record()?;
        let record = |_| read(self).and_then(|item| self.source.end_record().map(|()| item));
        (0..count).map(record).collect()
    }

    fn counted<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let count = self.source.count("a count")?;
        self.records(count, read)
    }

    /// An index below `limit`, and a number.
    fn term(&mut self, limit: usize) -> Result<(usize, f64, Place), Error> {
        let index = self.source.index("a variable", limit)?;
        let place = self.source.last;
        Ok((index, self.source.double("a number")?, place))
    }

    fn linear_terms_of(&mut self, bodies: &mut [Body]) -> Result<(), Error> {
        let body = &mut bodies[self.source.index("the number of this segment", bodies.len())?];
        if !body.linear.is_empty() {
            return Err(self.source.error(TWICE));
        }
        body.linear = self.counted(|this| this.term(this.header.variables()))?;
        Ok(())
    }

    fn expression_of(&mut self, bodies: &mut [Body]) -> Result<(), Error> {
        let index = self.source.index("the number of this segment", bodies.len())?;
        self.expression(&mut bodies[index])
    }

    fn all_variables(&self) -> usize {
        self.header.variables() + self.header.defined_variables
    }

    fn definition(&mut self) -> Result<(usize, Body), Error> {
        let index = self.source.index("a defined variable", self.all_variables())?;
        let (place, count) = (self.source.last, self.source.count("a count")?);
        self.source.integer("where it is used")?;
        let linear = self.records(count, |this| this.term(this.all_variables()))?;
        Ok((index, Body { place, linear, items: self.items()? }))
    }

    fn expression(&mut self, body: &mut Body) -> Result<(), Error> {
        if !body.items.is_empty() {
            return Err(self.source.error(TWICE));
        }
        body.place = self.source.last;
        self.source.end_record()?;
        body.items = self.items()?;
        Ok(())
    }

    /// Reads items until every operator has its operands.
    fn items(&mut self) -> Result<Vec<(Item, Place)>, Error> {
        const WHAT: &str = "a number, a variable or an operator";
        let (mut items, mut owed) = (Vec::new(), 1);
        while owed > 0 {
            let letter = self.source.letter(WHAT)?;
            let place = self.source.last;
            let item = match letter {
                b'n' | b's' | b'l' => Item::Number(self.source.constant(letter)?),
                b'v' => Item::Variable(self.source.index("a variable", self.all_variables())?),
                b'o' => self.operator()?,
                b'f' => self.call()?,
                b'h' => return Err(self.source.error("a string is not supported in a formula")),
                _ => return Err(self.source.unexpected(WHAT, &[letter])),
            };
            self.source.end_record()?;
            owed = owed - 1 + if let Item::Operator(_, count) = item { count } else { 0 };
            items.push((item, place));
        }
        Ok(items)
    }

    fn operator(&mut self) -> Result<Item, Error> {
        let code = self.source.integer("the code of an operator")?;
        let (operator, arity) = Operator::of(code).map_err(|cause| self.source.error(cause))?;
        let count = match arity {
            Arity::Fixed(count) => count,
            Arity::Listed => {
                self.source.end_record()?;
                self.source.count("the count of the operands")?
            }
        };
        match operator {
            _ if count == 0 => Err(self.source.error("an operator has no operands")),
            // The count is of the slopes. A breakpoint follows each, or for the last the argument.
            Operator::PiecewiseLinear => Ok(Item::Operator(operator, 2 * count)),
            _ => Ok(Item::Operator(operator, count)),
        }
    }

    fn import(&mut self) -> Result<(), Error> {
        let number = self.source.integer("the number of a function")?;
        // Whether it takes strings, and how many operands. Each call shows both again.
        (0..2).try_for_each(|_| self.source.integer("a whole number").map(drop))?;
        let name = self.source.name("the name of a function")?;
        let operator = imported::operator(&name).map_err(|cause| self.source.error(cause))?;
        if self.functions.insert(number, operator).is_some() {
            return Err(self.source.error(TWICE));
        }
        self.source.end_record()
    }

    fn call(&mut self) -> Result<Item, Error> {
        let number = self.source.integer("the number of a function")?;
        let Some(&operator) = self.functions.get(&number) else {
            return Err(self.source.error(format!("f{number} is used before it is imported")));
        };
        match self.source.count("the count of the operands")? {
            1 => Ok(Item::Operator(operator, 1)),
            count => Err(self.source.error(format!("f{number} takes 1 operand, not {count}"))),
        }
    }

    fn bounds(&mut self) -> Result<([f64; 2], Place), Error> {
        match self.demand()? {
            Demand::Between(lo, hi) => Ok(([lo, hi], self.source.last)),
            Demand::Complements(_) => Err(self.source.error("only a constraint can complement")),
        }
    }

    fn demand(&mut self) -> Result<Demand, Error> {
        const WHAT: &str = "a kind of bound from 0 to 5";
        let kind = self.source.letter(WHAT)?;
        let mut bound = || self.source.double("a bound");
        Ok(match kind {
            b'0' => Demand::Between(bound()?, bound()?),
            b'1' => Demand::Between(f64::NEG_INFINITY, bound()?),
            b'2' => Demand::Between(bound()?, f64::INFINITY),
            b'3' => Demand::Between(f64::NEG_INFINITY, f64::INFINITY),
            b'4' => bound().map(|value| Demand::Between(value, value))?,
            b'5' => {
                // Which of the variable's bounds are finite, as those bounds show again.
                self.source.integer("a kind of complementarity")?;
                let number = self.source.index("a variable", self.header.variables() + 1)?;
                let index = number.checked_sub(1);
                Demand::Complements(index.ok_or_else(|| self.source.error("this counts from 1"))?)
            }
            _ => return Err(self.source.unexpected(WHAT, &[kind])),
        })
    }

    /// A suffix is advice to a solver, except for those that make special ordered sets.
    fn skip_suffix(&mut self) -> Result<(), Error> {
        const HAS_DOUBLES: i32 = 4;
        let kind = self.source.integer("a kind of suffix")?;
        let count = self.source.count("a count")?;
        let name = self.source.name("the name of a suffix")?;
        if count > 0 && matches!(&*name, "sos" | "sosno") {
            return Err(self.source.error("special ordered sets are not supported"));
        }
        let entry = |this: &mut Self| match kind & HAS_DOUBLES {
            0 => (0..2).try_for_each(|_| this.source.integer("a whole number").map(drop)),
            _ => this.term(usize::MAX).map(drop),
        };
        self.records(count, entry).map(drop)
    }
}
