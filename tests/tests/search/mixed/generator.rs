//! Draws models in which logic, `if`, unbounded and whole variables, parameters, objectives and
//! clusters of roots meet, around some planted points.

use rand::prelude::*;
use solver::Interval;

use super::condition::Condition;
use super::model::{Input, Kind, Mixed, Objective};
use crate::formula::Formula::{self, Variable};
use crate::formula::as_box;

/// A constraint that must hold at several points is drawn this often before a plain one is taken.
const TRIES: usize = 20;
const RELATIONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

type Point = Vec<f64>;

pub struct Generator {
    pub random: SmallRng,
    pub model: Mixed,
    /// Most of these are solutions.
    pub points: Vec<Point>,
    /// The distance between the points of a cluster.
    pub spacing: f64,
    pool: Vec<Formula>,
}

impl Generator {
    pub fn draw(seed: u64) -> Self {
        let mut this = Self {
            random: SmallRng::seed_from_u64(seed),
            model: Mixed { inputs: Vec::new(), constraints: Vec::new(), objective: None },
            points: Vec::new(),
            spacing: 1.0,
            pool: Vec::new(),
        };
        this.declare_inputs();
        let first = this.point();
        this.points.push(first.clone());
        this.model.constraints = match this.random.random_range(0..10) {
            0..4 => this.case(&first),
            4..7 => this.cluster(),
            _ => this.unlike_cases(),
        };
        while this.chance(0.35) {
            let points = this.points.clone();
            let side = this.holding_at(&points, |this| this.condition(&first, 2));
            this.model.constraints.extend(side);
        }
        this.model.objective = this.chance(0.25).then(|| this.objective(&first));
        this.choose_ranges();
        this
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.random.random_bool(share)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    fn declare_inputs(&mut self) {
        let variables = self.pick(&[1, 1, 2, 2, 2, 3]);
        for index in 0..variables + usize::from(self.chance(0.25)) {
            let kind = match index < variables {
                true => self.pick(&[Kind::Real, Kind::Real, Kind::Real, Kind::Whole]),
                false => Kind::Parameter,
            };
            self.model.inputs.push(Input { kind, range: Interval::ENTIRE });
        }
    }

    /// Ranges around all the points, which may end at one of them.
    fn choose_ranges(&mut self) {
        for index in 0..self.model.inputs.len() {
            let values = self.points.iter().map(|point| Interval::point(point[index]));
            let hull = values.fold(Interval::EMPTY, Interval::hull);
            let kind = self.model.inputs[index].kind;
            let margins: &[f64] = match kind {
                Kind::Real if self.chance(0.2) => &[f64::INFINITY],
                Kind::Real => &[0.0, 0.125, 0.125, 1.0, 2.0, 4.0, 4.0, f64::INFINITY],
                Kind::Whole => &[0.0, 1.0, 2.0, 3.0, 7.0],
                Kind::Parameter => &[0.0, 1.0 / 1_048_576.0, 1.0 / 64.0, 0.5, 3.0],
            };
            let mut range = hull + Interval::new(-self.pick(margins), self.pick(margins));
            // A parameter with one value would be read as a constant.
            if kind == Kind::Parameter && range.is_point() {
                range += Interval::new(0.0, 1.0);
            }
            self.model.inputs[index].range = range;
        }
    }

    /// A point with short fractions.
    pub fn point(&mut self) -> Point {
        let kinds: Vec<Kind> = self.model.inputs.iter().map(|input| input.kind).collect();
        let value = |kind| {
            let grain = if kind == Kind::Whole { 1 } else { self.pick(&[1, 4, 64]) };
            f64::from(self.random.random_range(-4 * grain..=4 * grain)) / f64::from(grain)
        };
        kinds.into_iter().map(value).collect()
    }

    fn any_input(&mut self) -> usize {
        self.random.random_range(0..self.model.inputs.len())
    }

    /// A formula that is defined at `point`. Those drawn for one point share subterms.
    fn formula(&mut self, point: &[f64], depth: u32) -> Formula {
        self.pool.retain(|formula| formula.is_defined(&as_box(point)));
        Formula::random(&mut self.random, point, depth, &mut self.pool)
    }

    fn holding_at(
        &mut self,
        points: &[Point],
        mut draw: impl FnMut(&mut Self) -> Condition,
    ) -> Option<Condition> {
        (0..TRIES)
            .map(|_| draw(self))
            .find(|drawn| points.iter().all(|at| drawn.holds(&as_box(at))))
    }

    /// Constraints that hold at `point`: most often one equation for each variable.
    fn case(&mut self, point: &[f64]) -> Vec<Condition> {
        let variables = self.model.variables();
        let equations =
            if self.chance(0.65) { variables } else { self.random.random_range(0..=variables + 1) };
        let start = self.random.random_range(0..variables);
        let mut parts: Vec<Condition> =
            (0..equations).map(|rank| self.equation((start + rank) % variables, point)).collect();
        while parts.is_empty() || self.chance(0.25) {
            parts.push(self.inequality(point));
        }
        parts
    }

    /// Points that nearly coincide, as roots of one product or of the sides of an `or`.
    fn cluster(&mut self) -> Vec<Condition> {
        let (first, variables) = (self.points[0].clone(), self.model.variables());
        let moving = self.random.random_range(0..variables);
        if self.model.inputs[moving].kind == Kind::Real {
            self.spacing = 0.5_f64.powi(self.random.random_range(18..=28));
        }
        for _ in 0..self.random.random_range(1..=3) {
            let mut near = first.clone();
            near[moving] += self.spacing * f64::from(self.random.random_range(-4..=4));
            self.points.push(near);
        }
        let points = self.points.clone();
        let mut constraints = vec![if self.chance(0.25) {
            let factors = points.iter().map(|point| Variable(moving) - point[moving]);
            compare(factors.reduce(|a, b| a * b).unwrap(), "=", &first, 0.0)
        } else {
            Condition::Or(points.iter().map(|point| self.equation(moving, point)).collect())
        }];
        for other in (0..variables).filter(|&other| other != moving) {
            constraints.extend(self.holding_at(&points, |this| this.equation(other, &first)));
        }
        constraints
    }

    fn unlike_cases(&mut self) -> Vec<Condition> {
        for _ in 0..self.random.random_range(1..=2) {
            let other = self.point();
            self.points.push(other);
        }
        let points = self.points.clone();
        vec![Condition::Or(points.iter().map(|point| Condition::And(self.case(point))).collect())]
    }

    /// An equation through `point` that has a say on the variable `main`.
    fn equation(&mut self, main: usize, point: &[f64]) -> Condition {
        let (x, offset) = (|| Variable(main), || Variable(main) - point[main]);
        let mut left = match self.random.random_range(0..12) {
            0..4 => {
                let depth = self.random.random_range(0..=2);
                self.formula(point, depth) + x() * self.pick(&[-1.625, 0.375, 2.0])
            }
            4 => x() * self.pick(&[1.0, 2.0, -3.0]),
            5 | 6 => offset().power(self.pick(&[2, 2, 3])),
            // At the edge of a domain, or with an infinite slope.
            7 => {
                let root = (offset() * self.pick(&[1.0, -1.0])).apply(self.pick(&["sqrt", "cbrt"]));
                root + x() * self.pick(&[0.0, 0.125])
            }
            // Terms that nearly cancel leave the root to Newton's method.
            8 | 9 => {
                let weight = self.pick(&[3.0, 20.0]);
                offset().apply(self.pick(&["sin", "atan", "tanh"])) * weight
                    - offset() * (weight - 1.0)
            }
            // The other root is a fraction.
            10 => offset() * (x() * 2.0 - self.pick(&[-3.0, 1.0, 5.0])),
            _ => x().power(3) - x(),
        };
        if let Some(&parameter) = self.model.of_kind(Kind::Parameter).first()
            && self.chance(0.4)
        {
            left = left + Variable(parameter) * self.pick(&[-1.0, 0.25]);
        }
        compare(self.disguised(left, point), "=", point, 0.0)
    }

    /// A formula that is defined at `point`, perhaps under an `if` or beside terms that cancel late.
    fn disguised(&mut self, formula: Formula, point: &[f64]) -> Formula {
        let (a, b) = (self.any_input(), self.any_input());
        let disguised = match self.random.random_range(0..12) {
            0..3 => {
                let test = Variable(a) - (point[a] + self.pick(&[1.0 / 64.0, 1.0, 32.0, 32.0]));
                let (elsewhere, depth) = (self.point(), self.random.random_range(0..=1));
                let untaken = self.formula(&elsewhere, depth) + Variable(b);
                Formula::If(Box::new([test, formula.clone(), untaken]))
            }
            3 if a != b => {
                let sum = Variable(a) + Variable(b);
                let zero = sum * 2.0 - Variable(a) * 2.0 - Variable(b) * 2.0;
                let main = self.any_input();
                let base = Variable(main) - (point[main] - self.pick(&[0.0, 0.25, 1.0]));
                let exponent = zero + self.pick(&[-1.0, 0.0, 1.0, 2.0, 3.0]);
                formula.clone() + Formula::Binary("^", Box::new(base), Box::new(exponent))
            }
            _ => return formula,
        };
        if disguised.is_defined(&as_box(point)) { disguised } else { formula }
    }

    /// An inequality that holds at `point`, tightly or with slack.
    fn inequality(&mut self, point: &[f64]) -> Condition {
        let (a, b) = (self.any_input(), self.any_input());
        let left = match self.random.random_range(0..7) {
            0 => Variable(a) * self.pick(&[1.0, 2.0]),
            1 => Variable(a).apply("abs"),
            2 => (Variable(a) - Variable(b)).apply("abs"),
            // The last input is the parameter, if there is one.
            3 => Variable(point.len() - 1) + Variable(a) * 0.125,
            choice => self.formula(point, choice - 4),
        };
        let (relation, offset) = self.pick(&[
            ("<=", 0.0),
            (">=", 0.0),
            ("<=", 0.5),
            ("<=", 8.5),
            (">=", -1.5),
            ("<", 0.25),
            (">", -1.0),
            ("!=", 0.5),
        ]);
        compare(self.disguised(left, point), relation, point, offset)
    }

    /// Any condition that is defined at `point`.
    fn condition(&mut self, point: &[f64], depth: u32) -> Condition {
        let wholes = self.model.of_kind(Kind::Whole);
        let choice = self.random.random_range(0..if depth == 0 { 4 } else { 9 });
        let mut part = || self.condition(point, depth - 1);
        match (choice, &wholes[..]) {
            (4, _) => Condition::Not(Box::new(part())),
            (5, _) => Condition::And(vec![part(), part()]),
            (6 | 7, _) => Condition::Or(vec![part(), part()]),
            (8, _) => Condition::If(Box::new([part(), part(), part()])),
            (0, &[a, b, ..]) => Condition::Different([a, b]),
            (1, &[a, b, ..]) => {
                let mut points = self.points.clone();
                points.extend((0..5).map(|_| self.point()));
                Condition::Row(
                    [a, b],
                    points.iter().map(|at| [at[a] as i64, at[b] as i64]).collect(),
                )
            }
            (2, _) => self.inequality(point),
            _ => {
                let (left, relation) = (self.formula(point, 1), self.pick(&RELATIONS));
                compare(left, relation, point, self.pick(&[-1.0, 0.0, 0.0, 0.5]))
            }
        }
    }

    fn objective(&mut self, point: &[f64]) -> Objective {
        let mut formula = self.formula(point, 2) * self.pick(&[0.0, 1.0, 1.0]);
        for index in 0..self.model.variables() {
            formula =
                formula + Variable(index).power(self.pick(&[1, 1, 2])) * self.pick(&[-1.0, 1.0]);
        }
        if self.chance(0.25) {
            formula = formula * Formula::Number(2.0).power(self.pick(&[1005, 1010, 1015, -1000]));
        }
        Objective {
            goal: self.pick(&["minimize", "maximize"]),
            formula: self.disguised(formula, point),
        }
    }

    /// A constraint that holds everywhere, although intervals may not show it.
    pub fn tautology(&mut self) -> Condition {
        let (x, zeros) = (Variable(self.any_input()), vec![0.0; self.model.inputs.len()]);
        let with_zero = |left: Formula, relation| compare(left, relation, &zeros, 0.0);
        match self.random.random_range(0..4) {
            0 => with_zero(x.power(2), ">="),
            1 => with_zero(x.apply("cos"), "<="),
            2 => with_zero(x.clone().apply("abs") - x, ">="),
            _ => Condition::Or(vec![with_zero(x.clone(), ">"), with_zero(x, "<=")]),
        }
    }
}

fn compare(left: Formula, relation: &'static str, through: &[f64], offset: f64) -> Condition {
    Condition::Compare { left, relation, through: through.to_vec(), offset }
}
