//! Lanes in AVX2 registers, with FMA. This is the only `unsafe` code of the project.
//!
//! The lane types are private, and are named only by `Avx2::run`, which needs the value that
//! `Avx2::detect` returns. So no instruction here runs on a processor that lacks it.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{Block, Isa, Kernel, LANES, Lanes};

/// Shows that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,fma")]
        fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Registers>()
        }
        // SAFETY: `self` exists only where both features were detected.
        unsafe { run_avx2(kernel) }
    }
}

struct Registers;

impl Isa for Registers {
    type One = One;
    type Many = Many;
}

/// One float, held twice. Working in a vector register keeps selections free of branches.
#[derive(Clone, Copy)]
struct One([__m128d; 1]);

/// Two registers, whose independent instructions hide each other's latency.
#[derive(Clone, Copy)]
struct Many([__m256d; 2]);

/// Defines methods that work register by register on `self` and the named operands.
macro_rules! by_register {
    ($parts:tt $($name:ident $operands:tt => $value:expr;)*) => {
        $(by_register!(@method $parts $name $operands $value);)*
    };
    (@method [$($part:literal)*] $name:ident ($first:ident) $value:expr) => {
        #[inline(always)]
        fn $name(self) -> Self {
            // SAFETY: the instructions are present, as the module explains, and touch no memory.
            Self([$({ let $first = self.0[$part]; unsafe { $value } }),*])
        }
    };
    (@method [$($part:literal)*] $name:ident ($first:ident, $second:ident) $value:expr) => {
        #[inline(always)]
        fn $name(self, second: Self) -> Self {
            // SAFETY: as above.
            Self([$({ let ($first, $second) = (self.0[$part], second.0[$part]); unsafe { $value } }),*])
        }
    };
    (@method [$($part:literal)*] $name:ident ($first:ident, $second:ident, $third:ident) $value:expr) => {
        #[inline(always)]
        fn $name(self, second: Self, third: Self) -> Self {
            Self([$({
                let ($first, $second, $third) = (self.0[$part], second.0[$part], third.0[$part]);
                // SAFETY: as above.
                unsafe { $value }
            }),*])
        }
    };
}

/// Defines a method that joins each lane with the one half the width further on, until one is left.
macro_rules! by_halves {
    ($name:ident, $wide:ident, $narrow:ident) => {
        #[inline(always)]
        fn $name(self) -> f64 {
            // SAFETY: the instructions are present, as the module explains, and touch no memory.
            unsafe {
                let four = $wide(self.0[0], self.0[1]);
                let two = $narrow(_mm256_castpd256_pd128(four), _mm256_extractf128_pd::<1>(four));
                _mm_cvtsd_f64($narrow(two, _mm_unpackhi_pd(two, two)))
            }
        }
    };
}

macro_rules! outlining {
    () => {
        #[inline(always)]
        fn apart<R>(work: impl FnOnce() -> R) -> R {
            #[inline(never)]
            #[target_feature(enable = "avx2,fma")]
            fn call<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: both features are present, as the module explains.
            unsafe { call(work) }
        }

        #[inline(always)]
        fn apart_if_bulky<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
    };
}

impl Lanes for One {
    const WIDTH: usize = 1;
    type Stored = f64;

    outlining!();

    #[inline(always)]
    fn splat(value: f64) -> Self {
        // SAFETY: every x86-64 processor has SSE2.
        Self([unsafe { _mm_set1_pd(value) }])
    }

    #[inline(always)]
    fn load(stored: &f64) -> Self {
        Self::splat(*stored)
    }

    #[inline(always)]
    fn store(self) -> f64 {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_cvtsd_f64(self.0[0]) }
    }

    #[inline(always)]
    fn from_block(block: &Block) -> Self {
        Self::splat(block.0[0])
    }

    #[inline(always)]
    fn to_block(self) -> Block {
        Block([self.store(); LANES])
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_movemask_pd(self.0[0]) as u32 & 1 }
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self.store()
    }

    #[inline(always)]
    fn least(self) -> f64 {
        self.store()
    }

    by_register! { [0]
        add(a, b) => _mm_add_pd(a, b);
        sub(a, b) => _mm_sub_pd(a, b);
        mul(a, b) => _mm_mul_pd(a, b);
        div(a, b) => _mm_div_pd(a, b);
        mul_add(a, b, c) => _mm_fmadd_pd(a, b, c);
        mul_add_loose(a, b, c) => _mm_fmadd_pd(a, b, c);
        sqrt(a) => _mm_sqrt_pd(a);
        floor(a) => _mm_floor_pd(a);
        min(a, b) => _mm_min_pd(a, b);
        max(a, b) => _mm_max_pd(a, b);
        less(a, b) => _mm_cmplt_pd(a, b);
        less_equal(a, b) => _mm_cmple_pd(a, b);
        equal(a, b) => _mm_cmpeq_pd(a, b);
        unordered(a, b) => _mm_cmpunord_pd(a, b);
        and(a, b) => _mm_and_pd(a, b);
        or(a, b) => _mm_or_pd(a, b);
        xor(a, b) => _mm_xor_pd(a, b);
        without(a, b) => _mm_andnot_pd(b, a);
        select(a, set, clear) => _mm_blendv_pd(clear, set, a);
        add_bits(a, b) => _mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(a), _mm_castpd_si128(b)));
        shift_right_12(a) => _mm_castsi128_pd(_mm_srli_epi64::<12>(_mm_castpd_si128(a)));
        shift_left_12(a) => _mm_castsi128_pd(_mm_slli_epi64::<12>(_mm_castpd_si128(a)));
    }
}

impl Lanes for Many {
    const WIDTH: usize = LANES;
    type Stored = Block;

    outlining!();

    #[inline(always)]
    fn splat(value: f64) -> Self {
        // SAFETY: AVX is present, as the module explains.
        Self([unsafe { _mm256_set1_pd(value) }; 2])
    }

    #[inline(always)]
    fn load(stored: &Block) -> Self {
        // SAFETY: both types are eight floats, and every bit pattern is valid in each.
        Self(unsafe { transmute::<Block, [__m256d; 2]>(*stored) })
    }

    #[inline(always)]
    fn store(self) -> Block {
        // SAFETY: both types are eight floats, and every bit pattern is valid in each.
        unsafe { transmute::<[__m256d; 2], Block>(self.0) }
    }

    #[inline(always)]
    fn from_block(block: &Block) -> Self {
        Self::load(block)
    }

    #[inline(always)]
    fn to_block(self) -> Block {
        self.store()
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: AVX is present, as the module explains.
        unsafe { (_mm256_movemask_pd(self.0[0]) | _mm256_movemask_pd(self.0[1]) << 4) as u32 }
    }

    by_halves!(total, _mm256_add_pd, _mm_add_pd);
    by_halves!(least, _mm256_min_pd, _mm_min_pd);

    by_register! { [0 1]
        add(a, b) => _mm256_add_pd(a, b);
        sub(a, b) => _mm256_sub_pd(a, b);
        mul(a, b) => _mm256_mul_pd(a, b);
        div(a, b) => _mm256_div_pd(a, b);
        mul_add(a, b, c) => _mm256_fmadd_pd(a, b, c);
        mul_add_loose(a, b, c) => _mm256_fmadd_pd(a, b, c);
        sqrt(a) => _mm256_sqrt_pd(a);
        floor(a) => _mm256_floor_pd(a);
        min(a, b) => _mm256_min_pd(a, b);
        max(a, b) => _mm256_max_pd(a, b);
        less(a, b) => _mm256_cmp_pd::<_CMP_LT_OQ>(a, b);
        less_equal(a, b) => _mm256_cmp_pd::<_CMP_LE_OQ>(a, b);
        equal(a, b) => _mm256_cmp_pd::<_CMP_EQ_OQ>(a, b);
        unordered(a, b) => _mm256_cmp_pd::<_CMP_UNORD_Q>(a, b);
        and(a, b) => _mm256_and_pd(a, b);
        or(a, b) => _mm256_or_pd(a, b);
        xor(a, b) => _mm256_xor_pd(a, b);
        without(a, b) => _mm256_andnot_pd(b, a);
        select(a, set, clear) => _mm256_blendv_pd(clear, set, a);
        add_bits(a, b) => _mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b)));
        shift_right_12(a) => _mm256_castsi256_pd(_mm256_srli_epi64::<12>(_mm256_castpd_si256(a)));
        shift_left_12(a) => _mm256_castsi256_pd(_mm256_slli_epi64::<12>(_mm256_castpd_si256(a)));
    }
}
