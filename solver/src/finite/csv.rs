//! Reads a relation from CSV, as people and spreadsheets write it.

use std::collections::hash_map::Entry;
use std::io::Read;
use std::path::Path;

use csv_core::{ReadFieldResult, ReaderBuilder};
use rustc_hash::FxHashMap;
use solver_symbolic::relation::{Column, Table, wrong_length};

use super::value::column;
use crate::model::limits::FILE_BYTES;
use crate::{Error, Finite, Interval, Location, Relation, decode_text};

struct Record {
    line: u32,
    /// Trimmed, and without the empty ones at the end.
    fields: Vec<String>,
}

/// A line, and what is wrong there.
type Fault = (u32, String);

impl Relation {
    /// Reads a CSV file as [`from_csv`](Self::from_csv) does. The relation is named after the file.
    ///
    /// # Errors
    /// The file cannot be read, or has a fault, whose line is given.
    pub fn read_csv(path: impl AsRef<Path>, enums: &[&[&str]]) -> Result<Self, Error> {
        let path = path.as_ref();
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::new(format!("cannot read {}: {cause}", path.display()), None)
        };
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| unreadable(&cause))?;
        if bytes.len() > FILE_BYTES {
            return Err(unreadable(&format!("it is over the limit of {} MB", FILE_BYTES >> 20)));
        }
        let text = decode_text(&bytes).map_err(|cause| unreadable(&cause))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        relation(&name, &text, enums, &path.to_string_lossy())
    }

    /// Reads rows of whole numbers and words, separated by commas, semicolons, tabs or bars.
    ///
    /// The first row names the columns, unless it holds only numbers. A column of words is over
    /// `bool` or one of `enums` (each a [`Finite::SYMBOLS`]) if it uses one of their names, in any
    /// case. Otherwise its words become symbols of its own, in the order in which they first come.
    ///
    /// # Errors
    /// A fault in the text, with its line.
    pub fn from_csv(name: &str, text: &str, enums: &[&[&str]]) -> Result<Self, Error> {
        let text = decode_text(text.as_bytes()).map_err(|cause| Error::new(cause, None))?;
        relation(name, &text, enums, name)
    }
}

fn relation(name: &str, text: &str, enums: &[&[&str]], file: &str) -> Result<Relation, Error> {
    let table = table(name, records(text), enums).map_err(|(line, message)| {
        Error::new(message, Some(Location { file: Some(file.into()), line, column: 1 }))
    })?;
    Ok(Relation { table: table.into() })
}

fn table(name: &str, records: Vec<Record>, enums: &[&[&str]]) -> Result<Table, Fault> {
    // A title, a comment or a spreadsheet's `sep=;` may stand above a table of several columns.
    let is_note = |record: &Record| record.fields.len() == 1 && !looks_numeric(&record.fields[0]);
    let start =
        records.iter().position(|record| !is_note(record) && !record.fields[0].starts_with('#'));
    let start = start.filter(|&start| records[start].fields.len() > 1).unwrap_or(0);
    let Some((first, below)) = records[start..].split_first() else {
        return Err((1, "the file has no rows".into()));
    };
    let headed = !first.fields.iter().all(|field| looks_numeric(field));
    let rows = if headed { below } else { &records[start..] };
    let arity = first.fields.len();
    if let Some(row) = rows.iter().find(|row| row.fields.len() != arity) {
        return Err((row.line, wrong_length(row.fields.len(), arity)));
    }

    if let Some(last) = rows.last().filter(|row| row.fields[0].eq_ignore_ascii_case("total")) {
        return Err((last.line, "this looks like a row of totals; remove it".into()));
    }

    let (mut columns, mut values) = (Vec::new(), Vec::new());
    for (place, heading) in first.fields.iter().enumerate() {
        let cells: Vec<(u32, &str)> =
            rows.iter().map(|row| (row.line, &*row.fields[place])).collect();
        if heading.is_empty() && cells.iter().all(|cell| cell.1.is_empty()) {
            continue;
        }
        let (column, column_values) = read_column(&cells, enums)?;
        let is_value = column.symbols().is_some_and(|symbols| symbols.contains(heading));
        if headed && (is_value || looks_numeric(heading)) {
            let message =
                format!("`{heading}` looks like a value; start with a row of column names");
            return Err((first.line, message));
        }
        columns.push(if headed && !heading.is_empty() { column.named(heading) } else { column });
        values.push(column_values);
    }
    let cells =
        (0..rows.len()).map(|row| values.iter().map(|column| column[row]).collect::<Vec<_>>());
    Table::new(name, columns, cells)
        .map_err(|fault| (fault.row.map_or(first.line, |row| rows[row].line), fault.message))
}

fn read_column(cells: &[(u32, &str)], enums: &[&[&str]]) -> Result<(Column, Vec<i64>), Fault> {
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
fn looks_numeric(cell: &str) -> bool {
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

/// The rows that are not blank.
fn records(text: &str) -> Vec<Record> {
    // The separator is the one that most lines have. Of equals the last wins, since a file with
    // semicolons may also have decimal commas.
    let lines_with =
        |mark: &u8| text.lines().take(100).filter(|line| line.contains(char::from(*mark))).count();
    let separator = b",|;\t".iter().copied().max_by_key(lines_with).unwrap_or(b',');
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let (mut input, mut buffer) = (text.as_bytes(), vec![0; text.len() + 1]);
    let (mut records, mut fields, mut length, mut line) = (Vec::new(), Vec::new(), 0, 1);
    let mut start = None;
    loop {
        let blank = input.iter().take_while(|&&byte| byte == b'\n').count() as u32;
        let first_line = *start.get_or_insert(line + blank);
        let (result, read, written) = reader.read_field(input, &mut buffer[length..]);
        line += input[..read].iter().filter(|&&byte| byte == b'\n').count() as u32;
        (input, length) = (&input[read..], length + written);
        let record_end = match result {
            ReadFieldResult::Field { record_end } => record_end,
            ReadFieldResult::InputEmpty => continue,
            ReadFieldResult::End | ReadFieldResult::OutputFull => return records,
        };
        let field = String::from_utf8_lossy(&buffer[..std::mem::take(&mut length)]);
        fields.push(field.trim_matches(|c: char| c.is_whitespace() || c == '"').to_owned());
        if record_end {
            start = None;
            fields.truncate(
                fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1),
            );
            if !fields.is_empty() {
                records.push(Record { line: first_line, fields: std::mem::take(&mut fields) });
            }
        }
    }
}
