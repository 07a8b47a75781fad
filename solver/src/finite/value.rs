//! The Rust types that can stand in a table.

use solver_symbolic::relation::Column;

use crate::Interval;

/// A type whose values stand for whole numbers: the integers, `bool`, and your own enums.
///
/// Derive it for an enum whose variants have no fields. They stand for 0, 1, 2, … in order,
/// whatever their discriminants.
///
/// ```
/// use solver::prelude::*;
///
/// #[derive(Clone, Copy, Debug, PartialEq, Finite)]
/// enum Light { Red, Amber, Green }
///
/// let mut model = Model::new();
/// let light = model.symbol::<Light>("light");
/// model.add(constraint!(light > Light::Amber));
/// let answer = model.solve()?;
/// assert_eq!(Light::from_interval(answer.solutions()[0][light]), Some(Light::Green));
/// # Ok::<(), solver::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in a relation",
    note = "use whole numbers, `bool`, or an enum with `#[derive(Clone, Copy, Finite)]`"
)]
pub trait Finite: Copy {
    /// The names of the values 0, 1, 2, …, or none if the type is a number.
    const SYMBOLS: &'static [&'static str];

    /// The number that it stands for.
    fn to_whole(self) -> i64;

    /// The value that stands for this number, if there is one.
    fn from_whole(whole: i64) -> Option<Self>;

    /// The value of a variable in a solution. `None` unless that is one number that stands for one.
    fn from_interval(interval: Interval) -> Option<Self> {
        let whole = interval.lo() as i64;
        (interval == Interval::point(whole as f64)).then(|| Self::from_whole(whole))?
    }
}

impl Finite for bool {
    const SYMBOLS: &'static [&'static str] = &["false", "true"];

    fn to_whole(self) -> i64 {
        self.into()
    }

    fn from_whole(whole: i64) -> Option<Self> {
        matches!(whole, 0 | 1).then_some(whole == 1)
    }
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Finite for $number {
            const SYMBOLS: &'static [&'static str] = &[];

            /// A number that does not fit becomes one that every table refuses.
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn to_whole(self) -> i64 {
                self.try_into().unwrap_or(i64::MAX)
            }

            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn from_whole(whole: i64) -> Option<Self> {
                whole.try_into().ok()
            }
        }
    )*};
}

numbers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// One row of a [`Relation`](crate::Relation): an array, slice or `Vec` of [`Finite`] values, or a
/// tuple of up to twelve, whose types may differ.
pub trait Row {
    /// Gives each value, with the symbols of its type.
    #[doc(hidden)]
    fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])>;
}

impl<T: Finite> Row for [T] {
    fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])> {
        self.iter().map(|value| (value.to_whole(), T::SYMBOLS))
    }
}

impl<T: Finite, const N: usize> Row for [T; N] {
    fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])> {
        self[..].cells()
    }
}

impl<T: Finite> Row for Vec<T> {
    fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])> {
        self[..].cells()
    }
}

impl<R: Row + ?Sized> Row for &R {
    fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])> {
        (**self).cells()
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Finite, $($rest: Finite),*> Row for ($first, $($rest),*) {
            #[allow(non_snake_case)]
            fn cells(&self) -> impl Iterator<Item = (i64, &'static [&'static str])> {
                let ($first, $($rest),*) = self;
                [($first.to_whole(), $first::SYMBOLS), $(($rest.to_whole(), $rest::SYMBOLS)),*].into_iter()
            }
        }
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L);

/// A column over these symbols, or over numbers if there are none.
pub(crate) fn column<S: AsRef<str>>(symbols: &[S]) -> Column {
    match symbols {
        [] => Column::numbers(),
        _ => Column::symbolic(symbols.iter().map(|symbol| symbol.as_ref().to_owned()).collect()),
    }
}
