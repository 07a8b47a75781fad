//! Interval arithmetic on several boxes at once, in vector lanes chosen at run time.
//!
//! Nothing changes the rounding mode. Each result is computed to nearest, and stepped outward when
//! an exact test shows that it fell short.

mod arithmetic;
mod lanes;
mod portable;
mod power;
#[cfg(target_arch = "x86_64")]
mod x86;

use solver_symbolic::graph::{Binary, Unary};

pub(crate) use arithmetic::Batch;
pub(crate) use lanes::{Block, Isa, Kernel, LANES, Lanes, lanes_in};

use crate::number::interval::Interval;
use crate::number::primitive;

/// The environment variable that forces a narrower path.
pub const PATH_VARIABLE: &str = "SOLVER_VECTOR_PATH";

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
}

/// The chosen path. A search reports a wrong name before it starts.
impl Default for Path {
    fn default() -> Self {
        Self::chosen().unwrap_or(Self(Instructions::Portable))
    }
}

impl Path {
    /// The paths that this processor can run, the widest last.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = x86::Avx2::detect().map(Instructions::Avx2);
        #[cfg(not(target_arch = "x86_64"))]
        let wide = None;
        [Instructions::Portable].into_iter().chain(wide).map(Self).collect()
    }

    /// The path that [`PATH_VARIABLE`] names, or else the widest.
    ///
    /// # Errors
    /// If the variable names a path that is not available.
    pub fn chosen() -> Result<Self, String> {
        let paths = Self::available();
        match std::env::var_os(PATH_VARIABLE).filter(|name| !name.is_empty()) {
            None => Ok(paths[paths.len() - 1]),
            Some(name) => paths.iter().copied().find(|path| name == path.name()).ok_or_else(|| {
                let names: Vec<_> = paths.iter().map(|path| path.name()).collect();
                format!(
                    "{PATH_VARIABLE} is {name:?}, but this processor offers: {}",
                    names.join(", ")
                )
            }),
        }
    }

    /// Its name in [`PATH_VARIABLE`].
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) => "avx2",
        }
    }

    /// Runs `kernel`, compiled for this path.
    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Instructions::Portable => portable::run(kernel),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(proof) => proof.run(kernel),
        }
    }
}

/// One step of propagation, for [`apply`]. Operands are named `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// `a / b`
    Divide,
    /// `a^exponent`
    Power(i64),
    /// A function of `a`.
    Unary(Unary),
    /// A function of `a` and `b`.
    Binary(Binary),
    /// The part of `c` whose product with some `b` lies in `a`.
    MultiplyProject,
    /// The part of `b` whose power lies in `a`. Beyond the square it is quick and not tight.
    PowerProject(i64),
    /// The part of `b` that the function maps into `a`.
    UnaryProject(Unary),
}

/// Intervals laid out in lanes, as a search keeps them.
#[derive(Clone, Debug, Default)]
pub struct Packed(Vec<[Block; 2]>);

impl Packed {
    /// The lanes that `list` leaves over are empty.
    pub fn new(list: &[Interval]) -> Self {
        let side = |chunk: &[Interval], bound: fn(&Interval) -> f64| {
            Block(std::array::from_fn(|lane| bound(chunk.get(lane).unwrap_or(&Interval::EMPTY))))
        };
        Self(
            list.chunks(LANES)
                .map(|chunk| [side(chunk, |value| -value.lo), side(chunk, |value| value.hi)])
                .collect(),
        )
    }

    /// Runs the lane code of propagation, and overwrites `self` with the results. An operand that
    /// the operation does not use may have no intervals.
    pub fn compute(&mut self, path: Path, operation: Operation, operands: [&Self; 3]) {
        path.run(Compute(operation, operands, self));
    }
}

struct Compute<'a>(Operation, [&'a Packed; 3], &'a mut Packed);

impl Kernel for Compute<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        // Choosing the operation anew for each batch would cost as much as these do.
        match self.0 {
            Operation::Add => self.each::<I>(Operation::Add, 2),
            Operation::Multiply => self.each::<I>(Operation::Multiply, 2),
            Operation::Divide => self.each::<I>(Operation::Divide, 2),
            Operation::Unary(Unary::Sqrt) => self.each::<I>(Operation::Unary(Unary::Sqrt), 1),
            other => self.each::<I>(other, 3),
        }
    }
}

impl Compute<'_> {
    /// `operation` reads no more than `arity` operands.
    #[inline(always)]
    fn each<I: Isa>(self, operation: Operation, arity: usize) {
        let Self(_, [a, b, c], results) = self;
        let [b, c] = [if arity > 1 { &b.0[..] } else { &[] }, if arity > 2 { &c.0 } else { &[] }];
        for (index, result) in results.0.iter_mut().enumerate() {
            let first = Batch::<I::Many>::load(&a.0[index]);
            let second = Batch::<I::Many>::load(b.get(index).unwrap_or(&a.0[index]));
            let third = Batch::<I::Many>::load(c.get(index).unwrap_or(&a.0[index]));
            let empty = first.is_empty().or(second.is_empty()).or(third.is_empty());
            let value =
                compute(operation, [first, second, third], !empty.signs() & ((1 << LANES) - 1));
            *result = Batch::select(empty, Batch::splat(Interval::EMPTY), value).store();
        }
    }
}

/// [`Packed::compute`] on plain lists, for tests.
pub fn apply(
    path: Path,
    operation: Operation,
    operands: [&[Interval]; 3],
    results: &mut [Interval],
) {
    let mut packed = Packed::new(results);
    packed.compute(path, operation, operands.map(Packed::new).each_ref());
    for (index, result) in results.iter_mut().enumerate() {
        let [minus_lo, hi] = &packed.0[index / LANES];
        *result = Interval::new(-minus_lo.0[index % LANES], hi.0[index % LANES]);
    }
}

/// Runs the code for a single lane, for tests. The result is empty if any operand is.
pub fn apply_singly(path: Path, operation: Operation, operands: [Interval; 3]) -> Interval {
    if operands.iter().any(|operand| operand.is_empty()) {
        return Interval::EMPTY;
    }
    path.run(ComputeOne(operation, operands))
}

struct ComputeOne(Operation, [Interval; 3]);

impl Kernel for ComputeOne {
    type Output = Interval;

    #[inline(always)]
    fn run<I: Isa>(self) -> Interval {
        let Self(operation, [a, b, c]) = self;
        let operands = [Batch::<I::One>::splat(a), Batch::splat(b), Batch::splat(c)];
        let Interval { lo, hi } = compute(operation, operands, 1).scatter()[0];
        Interval::new(lo, hi)
    }
}

#[inline(always)]
fn compute<L: Lanes>(operation: Operation, [a, b, c]: [Batch<L>; 3], alive: u32) -> Batch<L> {
    match operation {
        Operation::Add => a.add(b),
        Operation::Subtract => a.add(b.negate()),
        Operation::Multiply => a.multiply(b),
        Operation::Divide => a.divide(b),
        Operation::Power(exponent) => a.power(exponent, alive),
        Operation::Unary(function) => a.unary(function, alive),
        Operation::Binary(function) => {
            Batch::by_lane([a, b], alive, |[a, b]| [primitive::binary_value(function, a, b)])[0]
        }
        Operation::MultiplyProject => c.multiply_project(a, b),
        Operation::PowerProject(exponent) => b.power_project(exponent, a, alive),
        Operation::UnaryProject(function) => b.unary_project(function, a, alive),
    }
}
