//! The kinds of node in a graph.

use super::{Binary, Constant, Quantified, Unary};

/// The place of a node in its [`Graph`](super::Graph).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The number 0, in every graph.
    pub const ZERO: Self = Self(0);
    /// The number 1, in every graph.
    pub const ONE: Self = Self(1);
    /// The number -1, in every graph.
    pub const MINUS_ONE: Self = Self(2);
    /// The condition that never holds, in every graph.
    pub const FALSE: Self = Self(3);
    /// The condition that always holds, in every graph.
    pub const TRUE: Self = Self(4);

    /// The id of the node at this position.
    pub const fn from_index(index: usize) -> Self {
        assert!(index <= u32::MAX as usize, "a graph holds at most 2^32 nodes");
        Self(index as u32)
    }

    /// The position of the node.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// One term of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// A constant node.
    pub coefficient: NodeId,
    /// What the coefficient multiplies.
    pub node: NodeId,
}

impl Term {
    /// `coefficient * node`.
    pub const fn new(coefficient: NodeId, node: NodeId) -> Self {
        Self { coefficient, node }
    }
}

/// How two numbers are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
}

impl Comparison {
    /// The comparison that holds exactly where this one does not.
    pub const fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }

    /// Whether it holds for two numbers in this order.
    pub const fn accepts(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterEqual => order.is_ge(),
        }
    }

    /// How the notation writes it.
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
        }
    }
}

/// One operation. It is undefined wherever an operand is, but for the branch of a `Select` that
/// is not taken.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An exact number.
    Constant(Constant),
    /// An unknown.
    Variable(u32),
    /// A number known only to lie in a range.
    Parameter(u32),
    /// Stands in for a quantifier's name while its body is built. No finished model has one.
    Bound(u32),
    /// A weighted sum of distinct nodes that are not constant, plus a constant.
    Sum {
        /// The terms, in id order.
        terms: Box<[Term]>,
        /// A constant node.
        offset: NodeId,
    },
    /// Two or more factors that are not constant, in id order.
    Product(Box<[NodeId]>),
    /// A whole power of any base.
    Power(NodeId, i64),
    /// A function of one argument.
    Unary(Unary, NodeId),
    /// A function of two arguments.
    Binary(Binary, NodeId, NodeId),
    /// `if test { then } else { otherwise }`. The branches are both numbers or both conditions.
    Select(NodeId, NodeId, NodeId),
    /// A condition with a fixed answer.
    Truth(bool),
    /// A comparison of two numbers.
    Compare(Comparison, NodeId, NodeId),
    /// The opposite of a condition.
    Not(NodeId),
    /// Every condition holds.
    And(Box<[NodeId]>),
    /// Some condition holds.
    Or(Box<[NodeId]>),
    /// No two of the numbers are equal.
    AllDifferent(Box<[NodeId]>),
    /// The numbers form a row of the problem's table with this index.
    Row(u32, Box<[NodeId]>),
    /// `forall` or `exists`. Its operands are the numbers that its body takes from outside.
    Quantified(Box<Quantified>),
}

impl Node {
    /// Calls `visit` on each operand, constant ones too.
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(NodeId)) {
        match self {
            Self::Constant(_)
            | Self::Variable(_)
            | Self::Parameter(_)
            | Self::Bound(_)
            | Self::Truth(_) => {}
            Self::Quantified(quantified) => quantified.arguments.iter().copied().for_each(visit),
            Self::Sum { terms, offset } => {
                for term in terms {
                    visit(term.coefficient);
                    visit(term.node);
                }
                visit(*offset);
            }
            Self::Power(operand, _) | Self::Unary(_, operand) | Self::Not(operand) => {
                visit(*operand)
            }
            Self::Binary(_, left, right) | Self::Compare(_, left, right) => {
                [*left, *right].into_iter().for_each(visit);
            }
            Self::Select(test, then, otherwise) => {
                [*test, *then, *otherwise].into_iter().for_each(visit)
            }
            Self::Product(operands)
            | Self::And(operands)
            | Self::Or(operands)
            | Self::AllDifferent(operands)
            | Self::Row(_, operands) => operands.iter().copied().for_each(visit),
        }
    }

    /// Whether it is a number that has a name.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::Parameter(_) | Self::Bound(_))
    }

    /// Whether the operation itself is defined for all values of its operands.
    #[inline]
    pub fn is_total(&self) -> bool {
        match self {
            Self::Power(_, exponent) => *exponent >= 0,
            Self::Unary(function, _) => function.is_total(),
            Self::Binary(function, ..) => function.is_total(),
            Self::Constant(_)
            | Self::Variable(_)
            | Self::Parameter(_)
            | Self::Bound(_)
            | Self::Sum { .. }
            | Self::Product(_)
            | Self::Select(..)
            | Self::Truth(_)
            | Self::Compare(..)
            | Self::Not(_)
            | Self::And(_)
            | Self::Or(_)
            | Self::AllDifferent(_)
            | Self::Row(..)
            | Self::Quantified(_) => true,
        }
    }
}
