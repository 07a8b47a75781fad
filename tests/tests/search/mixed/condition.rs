//! Conditions on random formulas, with a judge that shares nothing with the search.

use solver::Interval;

use crate::formula::{Formula, as_box, exact_text};

const UNDECIDED: Interval = Interval::new(0.0, 1.0);

#[derive(Clone, Debug)]
pub enum Condition {
    /// Compares a formula with `offset` more than its own value at the point `through`.
    Compare {
        left: Formula,
        relation: &'static str,
        through: Vec<f64>,
        offset: f64,
    },
    Not(Box<Condition>),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    If(Box<[Condition; 3]>),
    /// Two whole variables differ.
    Different([usize; 2]),
    /// Two whole variables form one of these rows.
    Row([usize; 2], Vec<[i64; 2]>),
}

fn truth(may_fail: bool, may_hold: bool) -> Interval {
    Interval::new(f64::from(!may_fail), f64::from(may_hold))
}

fn compare(difference: Interval, relation: &str) -> Interval {
    let signs = [
        ('<', difference.lo() < 0.0),
        ('=', difference.contains(0.0)),
        ('>', difference.hi() > 0.0),
    ];
    let accepts = |sign: char| if relation == "!=" { sign != '=' } else { relation.contains(sign) };
    let may = |outcome| signs.iter().any(|&(sign, occurs)| occurs && accepts(sign) == outcome);
    truth(may(false), may(true))
}

impl Condition {
    /// Whether every point of the box surely satisfies it.
    pub fn holds(&self, inputs: &[Interval]) -> bool {
        self.truth(inputs) == Interval::ONE && self.is_defined(inputs)
    }

    /// Whether surely no point of the box does.
    pub fn fails(&self, inputs: &[Interval]) -> bool {
        !self.truth(inputs).contains(1.0)
    }

    /// Holds 1 if it may hold on the box and 0 if it may fail, so it is empty where it is undefined.
    fn truth(&self, inputs: &[Interval]) -> Interval {
        let each = |parts: &[Self]| parts.iter().map(|part| part.truth(inputs)).collect::<Vec<_>>();
        match self {
            Self::Compare { left, relation, through, offset } => {
                // Intervals cannot show that a formula has the same value twice, but its text can.
                let point: Vec<f64> = inputs.iter().map(|side| side.lo()).collect();
                let is_same = inputs.iter().all(|side| side.is_point())
                    && left.value(inputs) == left.value(&as_box(through))
                    && left.text(&point) == left.text(through);
                let change = match is_same {
                    true => Interval::ZERO,
                    false => left.value(inputs) - left.value(&as_box(through)),
                };
                compare(change - *offset, relation)
            }
            Self::Not(inner) => 1.0 - inner.truth(inputs),
            Self::And(all) => each(all).into_iter().fold(Interval::ONE, Interval::min),
            Self::Or(any) => each(any).into_iter().fold(Interval::ZERO, Interval::max),
            Self::If(parts) => {
                let taken = self::taken(parts, inputs);
                taken.map(|branch| branch.truth(inputs)).fold(Interval::EMPTY, Interval::hull)
            }
            Self::Different([a, b]) => compare(inputs[*a] - inputs[*b], "!="),
            Self::Row(cells, rows) => {
                let cells = cells.map(|index| inputs[index]);
                let is_row = |row: &[i64; 2]| row.map(|cell| Interval::point(cell as f64)) == cells;
                match cells.iter().all(|cell| cell.is_point()) {
                    true => Interval::point(f64::from(rows.iter().any(is_row))),
                    false => UNDECIDED,
                }
            }
        }
    }

    fn is_defined(&self, inputs: &[Interval]) -> bool {
        match self {
            Self::Compare { left, .. } => left.is_defined(inputs),
            Self::Not(inner) => inner.is_defined(inputs),
            Self::And(parts) | Self::Or(parts) => parts.iter().all(|part| part.is_defined(inputs)),
            Self::If(parts) => {
                parts[0].is_defined(inputs)
                    && taken(parts, inputs).all(|part| part.is_defined(inputs))
            }
            Self::Different(_) | Self::Row(..) => true,
        }
    }

    /// In the notation. The relations that it needs are added to `tables`.
    pub fn text(&self, tables: &mut Vec<String>) -> String {
        let mut joined = |parts: &[Self], word: &str| {
            let parts: Vec<String> = parts.iter().map(|part| part.text(tables)).collect();
            format!("({})", parts.join(word))
        };
        match self {
            Self::Compare { left, relation, through, offset } => {
                let (left, right) = (left.text(&[]), left.text(through));
                format!("({left} {relation} {right} + {})", exact_text(*offset))
            }
            Self::Not(inner) => format!("(not {})", inner.text(tables)),
            Self::And(all) => joined(all, " and "),
            Self::Or(any) => joined(any, " or "),
            Self::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| part.text(tables));
                format!("(if {test} {{ {then} }} else {{ {otherwise} }})")
            }
            Self::Different([a, b]) => format!("all_different(x{a}, x{b})"),
            Self::Row([a, b], rows) => {
                let rows: Vec<String> = rows.iter().map(|[a, b]| format!("({a}, {b})")).collect();
                let name = format!("table{}", tables.len());
                tables.push(format!("relation {name} {{ {} }};\n", rows.join(", ")));
                format!("{name}(x{a}, x{b})")
            }
        }
    }
}

/// The branches of an `if` that some point of the box may take.
fn taken<'a>(
    parts: &'a [Condition; 3],
    inputs: &[Interval],
) -> impl Iterator<Item = &'a Condition> {
    let test = parts[0].truth(inputs);
    let branches = [(1.0, &parts[1]), (0.0, &parts[2])].into_iter();
    branches.filter(move |branch| test.contains(branch.0)).map(|branch| branch.1)
}
