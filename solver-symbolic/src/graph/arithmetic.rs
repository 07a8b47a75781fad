//! Builders of numeric nodes. Each rewrite keeps both the value and the domain of definition.
//!
//! They do not open nested sums or products, which may be shared; `simplify` does that once the
//! whole model is known.

use smallvec::SmallVec;

use super::{Binary, Comparison, Graph, Node, NodeId, Term, Unary};

impl Graph {
    /// `left + right`.
    pub fn add(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.sum([left, right])
    }

    /// `left - right`.
    pub fn subtract(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.weighted_sum([Term::new(NodeId::ONE, left), Term::new(NodeId::MINUS_ONE, right)])
    }

    /// `-operand`.
    pub fn negate(&mut self, operand: NodeId) -> NodeId {
        self.weighted_sum([Term::new(NodeId::MINUS_ONE, operand)])
    }

    /// `left * right`.
    pub fn multiply(&mut self, left: NodeId, right: NodeId) -> NodeId {
        match (left, right) {
            (NodeId::ONE, only) | (only, NodeId::ONE) => only,
            _ => self.product([left, right]),
        }
    }

    /// The sum of any number of nodes.
    pub fn sum(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.weighted_sum(nodes.into_iter().map(|node| Term::new(NodeId::ONE, node)))
    }

    /// The sum of any number of terms, whose coefficients are constant nodes.
    pub fn weighted_sum(&mut self, terms: impl IntoIterator<Item = Term>) -> NodeId {
        let terms = terms.into_iter();
        let mut offset = NodeId::ZERO;
        let mut gathered = SmallVec::<[Term; 8]>::with_capacity(terms.size_hint().0);
        for Term { coefficient, node } in terms {
            debug_assert!(self.is_constant(coefficient));
            let constant = if self.is_constant(node) {
                node
            } else if let Some((inner, inner_offset)) = self.as_affine(node) {
                let coefficient = self.fold(Binary::Multiply, coefficient, inner.coefficient);
                gathered.push(Term::new(coefficient, inner.node));
                inner_offset
            } else {
                gathered.push(Term::new(coefficient, node));
                continue;
            };
            let scaled = self.fold(Binary::Multiply, coefficient, constant);
            offset = self.fold(Binary::Add, offset, scaled);
        }
        gathered.sort_by_key(|term| term.node);
        gathered.dedup_by(|next, kept| {
            let alike = next.node == kept.node;
            if alike {
                kept.coefficient = self.fold(Binary::Add, kept.coefficient, next.coefficient);
            }
            alike
        });
        // `0 * sqrt(x)` must still exclude negative `x`.
        gathered.retain(|term| term.coefficient != NodeId::ZERO || !self.can_drop(term.node));
        match gathered[..] {
            [] => offset,
            [Term { coefficient: NodeId::ONE, node }] if offset == NodeId::ZERO => node,
            _ => self.intern(Node::Sum { terms: gathered[..].into(), offset }),
        }
    }

    /// The product of any number of nodes.
    pub fn product(&mut self, factors: impl IntoIterator<Item = NodeId>) -> NodeId {
        let mut coefficient = NodeId::ONE;
        let mut powers = SmallVec::<[(NodeId, i64); 4]>::new();
        for factor in factors {
            let Term { coefficient: scale, node } = self.split_coefficient(factor);
            coefficient = self.fold(Binary::Multiply, coefficient, scale);
            match *self.node(node) {
                _ if node == NodeId::ONE => {}
                Node::Power(base, exponent) => powers.push((base, exponent)),
                _ => powers.push((node, 1)),
            }
        }
        powers.sort_unstable();
        // Exponents of opposite signs stay apart: `x * x^-1` is undefined at zero.
        powers.dedup_by(|next, kept| {
            let alike = next.0 == kept.0 && ((next.1 < 0) == (kept.1 < 0) || self.assume_defined);
            let total = kept.1.checked_add(next.1).filter(|total| alike && total.abs() < 1 << 53);
            kept.1 = total.unwrap_or(kept.1);
            total.is_some()
        });
        let mut nodes: SmallVec<[NodeId; 4]> =
            powers.into_iter().map(|(base, exponent)| self.bare_power(base, exponent)).collect();
        nodes.retain(|node| *node != NodeId::ONE);
        nodes.sort_unstable();
        let node = match nodes[..] {
            [] => return coefficient,
            [only] => only,
            _ => self.intern(Node::Product(nodes[..].into())),
        };
        if coefficient == NodeId::ONE {
            node
        } else {
            self.weighted_sum([Term::new(coefficient, node)])
        }
    }

    /// `above / below`.
    pub fn divide(&mut self, above: NodeId, below: NodeId) -> NodeId {
        if self.is_constant(below) {
            if self.is_constant(above) {
                return self.fold(Binary::Divide, above, below);
            }
            let reciprocal = self.fold(Binary::Divide, NodeId::ONE, below);
            return self.multiply(reciprocal, above);
        }
        let Term { coefficient, node } = self.split_coefficient(above);
        let quotient = match node {
            NodeId::ONE => self.power(below, -1),
            _ => self.intern(Node::Binary(Binary::Divide, node, below)),
        };
        self.multiply(coefficient, quotient)
    }

    /// `base^exponent`, for any base. The exponent is at most 2^53 in size.
    pub fn power(&mut self, base: NodeId, exponent: i64) -> NodeId {
        let Term { coefficient, node } = self.split_coefficient(base);
        match self.as_rational(coefficient).and_then(|value| value.raised(exponent)) {
            Some(scale) if coefficient != NodeId::ONE => {
                let (scale, power) = (self.rational(scale), self.bare_power(node, exponent));
                self.multiply(scale, power)
            }
            _ => self.bare_power(base, exponent),
        }
    }

    /// A function of one argument.
    pub fn unary(&mut self, function: Unary, operand: NodeId) -> NodeId {
        match self.as_rational(operand).and_then(|x| function.exact_value(x)) {
            Some(value) => self.rational(value),
            None => self.intern(Node::Unary(function, operand)),
        }
    }

    /// A function of two arguments. A power with a constant whole exponent takes any base.
    pub fn binary(&mut self, function: Binary, left: NodeId, right: NodeId) -> NodeId {
        match (function, self.as_integer(right)) {
            (Binary::Add, _) => self.add(left, right),
            (Binary::Multiply, _) => self.multiply(left, right),
            (Binary::Divide, _) => self.divide(left, right),
            (Binary::Pow, Some(exponent)) => self.power(left, exponent),
            (Binary::Min | Binary::Max, _) if left == right => left,
            _ => self.fold(function, left, right),
        }
    }

    /// `base^exponent` for `base > 0`, and for `base = 0` with `exponent > 0`, and undefined
    /// elsewhere even if the exponent is a whole constant.
    pub(super) fn real_power(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let power = self.binary(Binary::Pow, base, exponent);
        if !self.is_constant(exponent) {
            return power;
        }
        // Zero times a function with just that domain adds nothing but the domain.
        let takes_zero = self.compare(Comparison::Greater, exponent, NodeId::ZERO);
        let (closed, open) = (self.unary(Unary::Sqrt, base), self.unary(Unary::Ln, base));
        let guard = self.select(takes_zero, closed, open);
        self.weighted_sum([Term::new(NodeId::ONE, power), Term::new(NodeId::ZERO, guard)])
    }

    /// Writes `id` as a constant times a node, which is 1 if `id` is constant.
    pub fn split_coefficient(&self, id: NodeId) -> Term {
        match self.as_affine(id) {
            Some((term, NodeId::ZERO)) => term,
            _ if self.is_constant(id) => Term::new(id, NodeId::ONE),
            _ => Term::new(NodeId::ONE, id),
        }
    }

    /// The term and offset of a sum that has one term.
    fn as_affine(&self, id: NodeId) -> Option<(Term, NodeId)> {
        match self.node(id) {
            Node::Sum { terms, offset } if terms.len() == 1 => Some((terms[0], *offset)),
            _ => None,
        }
    }

    fn bare_power(&mut self, base: NodeId, exponent: i64) -> NodeId {
        if exponent == 1 || base == NodeId::ONE {
            return base;
        }
        if exponent == 0 && self.can_drop(base) {
            return NodeId::ONE;
        }
        match *self.node(base) {
            // With a negative inner exponent, the joined power might lose the pole at zero.
            Node::Power(inner, first)
                if first > 0 && first.saturating_mul(exponent.abs()) < 1 << 53 =>
            {
                self.intern(Node::Power(inner, first * exponent))
            }
            _ => self.intern(Node::Power(base, exponent)),
        }
    }

    /// A plain two-operand node, worked out exactly where that is possible.
    fn fold(&mut self, function: Binary, left: NodeId, right: NodeId) -> NodeId {
        match (function, left, right) {
            (Binary::Add, NodeId::ZERO, other)
            | (Binary::Multiply, NodeId::ONE, other)
            | (Binary::Add, other, NodeId::ZERO)
            | (Binary::Multiply | Binary::Divide, other, NodeId::ONE) => return other,
            (Binary::Multiply, NodeId::ZERO, other) | (Binary::Multiply, other, NodeId::ZERO)
                if self.can_drop(other) =>
            {
                return NodeId::ZERO;
            }
            _ => {}
        }
        let operands = self.as_rational(left).zip(self.as_rational(right));
        match operands.and_then(|(a, b)| function.exact_value(a, b)) {
            Some(value) => self.rational(value),
            None => self.intern(Node::Binary(function, left, right)),
        }
    }
}
