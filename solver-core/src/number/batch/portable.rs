//! Lanes as plain arrays, for any processor.

use std::array::from_fn;

use super::lanes::{Block, Isa, Kernel, LANES, Lanes};

struct Portable;

impl Isa for Portable {
    type One = Array<1>;
    type Many = Array<LANES>;
}

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
}

#[derive(Clone, Copy)]
struct Array<const N: usize>([f64; N]);

#[inline(always)]
fn mask(holds: bool) -> f64 {
    f64::from_bits(u64::from(holds).wrapping_neg())
}

#[inline(always)]
fn on_bits(a: f64, b: f64, combine: impl Fn(u64, u64) -> u64) -> f64 {
    f64::from_bits(combine(a.to_bits(), b.to_bits()))
}

/// Joins each lane with the one half the width further on, until one is left.
#[inline(always)]
fn by_halves<const N: usize>(mut lanes: [f64; N], join: impl Fn(f64, f64) -> f64) -> f64 {
    for half in [N / 2, N / 4, N / 8] {
        (0..half).for_each(|lane| lanes[lane] = join(lanes[lane], lanes[lane + half]));
    }
    lanes[0]
}

/// Defines methods that work lane by lane on `self` and the named operands.
macro_rules! by_lane {
    ($($name:ident($first:ident $(, $rest:ident)*) => $value:expr;)*) => {$(
        #[inline]
        fn $name(self $(, $rest: Self)*) -> Self {
            let mut result = self;
            for lane in 0..Self::WIDTH {
                let $first = self.0[lane];
                $(let $rest = $rest.0[lane];)*
                result.0[lane] = $value;
            }
            result
        }
    )*};
}

macro_rules! array_lanes {
    ($width:expr, $stored:ty, $load:expr, $store:expr) => {
        impl Lanes for Array<{ $width }> {
            const WIDTH: usize = $width;
            type Stored = $stored;

            #[inline(never)]
            fn apart<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            #[inline(never)]
            fn apart_if_bulky<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            #[inline]
            fn splat(value: f64) -> Self {
                Self([value; $width])
            }

            #[inline]
            fn load(stored: &$stored) -> Self {
                Self($load(stored))
            }

            #[inline]
            fn store(self) -> $stored {
                $store(self.0)
            }

            #[inline]
            fn from_block(block: &Block) -> Self {
                Self(from_fn(|lane| block.0[lane]))
            }

            #[inline]
            fn to_block(self) -> Block {
                Block(from_fn(|lane| self.0[lane.min($width - 1)]))
            }

            #[inline]
            fn signs(self) -> u32 {
                (0..$width).map(|lane| u32::from(self.0[lane].is_sign_negative()) << lane).sum()
            }

            #[inline]
            fn total(self) -> f64 {
                by_halves(self.0, |a, b| a + b)
            }

            #[inline]
            fn least(self) -> f64 {
                by_halves(self.0, |a, b| if a < b { a } else { b })
            }

            by_lane! {
                add(a, b) => a + b;
                sub(a, b) => a - b;
                mul(a, b) => a * b;
                div(a, b) => a / b;
                mul_add(a, b, c) => a.mul_add(b, c);
                mul_add_loose(a, b, c) => a * b + c;
                sqrt(a) => a.sqrt();
                floor(a) => a.floor();
                min(a, b) => if a < b { a } else { b };
                max(a, b) => if a > b { a } else { b };
                less(a, b) => mask(a < b);
                less_equal(a, b) => mask(a <= b);
                equal(a, b) => mask(a == b);
                unordered(a, b) => mask(a.is_nan() || b.is_nan());
                and(a, b) => on_bits(a, b, |a, b| a & b);
                or(a, b) => on_bits(a, b, |a, b| a | b);
                xor(a, b) => on_bits(a, b, |a, b| a ^ b);
                without(a, b) => on_bits(a, b, |a, b| a & !b);
                select(a, set, clear) => if a.is_sign_negative() { set } else { clear };
                add_bits(a, b) => on_bits(a, b, u64::wrapping_add);
                shift_right_12(a) => f64::from_bits(a.to_bits() >> 12);
                shift_left_12(a) => f64::from_bits(a.to_bits() << 12);
            }
        }
    };
}

array_lanes!(1, f64, |stored: &f64| [*stored], |[value]: [f64; 1]| value);
array_lanes!(LANES, Block, |stored: &Block| stored.0, Block);
