//! From the cells of one column to whole numbers or symbols.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use solver_symbolic::relation::Column;

use super::Fault;
use crate::finite::column;
use crate::{Finite, Interval};

pub(super) fn read_column(
    cells: &[(u32, &str)],
    enums: &[&[&str]],
) -> Result<(Column, Vec<i64>), Fault> {
    let convert = |value: &mut dyn FnMut(&str) -> Result<i64, String>| {
        let values = cells.iter().map(|&(line, cell)| match cell {
            "" => Err((line, "a cell is empty".to_owned())),
            _ if cell.contains('\n') => Err((line, "a quoted cell runs past its line".to_owned())),
            _ => value(cell).map_err(|cause| (line, format!("`{cell}` {cause}"))),
        });
        values.collect::<Result<Vec<i64>, Fault>>()
    };
    let numbers = cells.iter().filter(|cell| looks_numeric(cell.1)).count();
    if 2 * numbers >= cells.len() {
        let advice = "is not a whole number in plain digits; scale its column to whole units";
        return Ok((
            Column::numbers(),
            convert(&mut |cell| whole(cell).ok_or_else(|| advice.into()))?,
        ));
    }

    let position = |symbols: &[&str], cell: &str| {
        let exact = symbols.iter().position(|symbol| *symbol == cell);
        exact.or_else(|| symbols.iter().position(|symbol| symbol.eq_ignore_ascii_case(cell)))
    };
    let known = enums.iter().copied().chain([bool::SYMBOLS]).map(|symbols| {
        (cells.iter().filter(|cell| position(symbols, cell.1).is_none()).count(), symbols)
    });
    if let Some((_, symbols)) = known.min_by_key(|fit| fit.0).filter(|fit| fit.0 < cells.len()) {
        let unknown = || format!("is not one of {}", symbols.join(", "));
        let values = convert(&mut |cell| Ok(position(symbols, cell).ok_or_else(unknown)? as i64))?;
        return Ok((column(symbols), values));
    }

    let (mut symbols, mut known) = (Vec::new(), FxHashMap::default());
    let values = convert(&mut |cell| match known.entry(cell.to_owned()) {
        _ if looks_numeric(cell) => Err("is a number in a column of words".into()),
        Entry::Occupied(entry) => Ok(*entry.get()),
        Entry::Vacant(entry) => {
            symbols.push(cell.to_owned());
            Ok(*entry.insert(symbols.len() as i64 - 1))
        }
    })?;
    Ok((column(&symbols), values))
}

/// Whether someone meant `cell` as a number, however it is written.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '−', '(', '.', '$', '€', '£', ' ']);
    let part = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’_eE+-)%$€£".contains(c);
    digits.starts_with(|first: char| first.is_ascii_digit()) && digits.chars().all(part)
}

/// `12`, `−12`, `12.0` or `1.2E+01`. In `12.000` the point might separate thousands.
fn whole(cell: &str) -> Option<i64> {
    if cell.contains(['e', 'E']) {
        return i64::from_interval(Interval::from_decimal(cell)?);
    }
    let (digits, zeros) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    let plain = zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0');
    digits.replace('−', "-").parse().ok().filter(|_| plain)
}
