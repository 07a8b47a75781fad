//! Reads a relation from CSV, as people and spreadsheets write it.

mod cells;
mod records;

use std::path::Path;

use solver_symbolic::relation::{Table, wrong_length};

use super::decode::decode;
use super::{open, read_bytes, unreadable};
use crate::{Error, Location, Relation};
use cells::{looks_numeric, read_column};
use records::{Record, records};

/// A line, and what is wrong there.
type Fault = (u32, String);

impl Relation {
    /// Reads a CSV file as [`from_csv`](Self::from_csv) does. The relation is named after the file.
    ///
    /// # Errors
    /// The file cannot be read, or has a fault, whose line is given.
    pub fn read_csv(path: impl AsRef<Path>, enums: &[&[&str]]) -> Result<Self, Error> {
        let path = path.as_ref();
        let (file, (source, length)) = (path.to_string_lossy(), open(path)?);
        let bytes = read_bytes(&file, source, length)?;
        let text = decode(&bytes).map_err(|cause| unreadable(&file, cause))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        relation(&name, &text, enums, &file)
    }

    /// Reads rows of whole numbers and words, separated by commas, semicolons, tabs or bars.
    ///
    /// The first row names the columns, unless it holds only numbers. A column of words is over
    /// `bool` or one of `enums` (each a [`SYMBOLS`](crate::Finite::SYMBOLS)) if it uses one of their names, in any
    /// case. Otherwise its words become symbols of its own, in the order in which they first come.
    ///
    /// # Errors
    /// A fault in the text, with its line.
    pub fn from_csv(name: &str, text: &str, enums: &[&[&str]]) -> Result<Self, Error> {
        let text = super::decode_text(text.as_bytes())?;
        relation(name, &text, enums, name)
    }
}

fn relation(name: &str, text: &str, enums: &[&[&str]], file: &str) -> Result<Relation, Error> {
    let table = table(name, records(text), enums)
        .map_err(|(line, message)| Error::new(message, Some(Location::new(file, line, 1))))?;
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
