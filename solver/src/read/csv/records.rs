//! From text to rows of fields.

use csv_core::{ReadFieldResult, ReaderBuilder};

pub(super) struct Record {
    pub line: u32,
    /// Trimmed, and without the empty ones at the end.
    pub fields: Vec<String>,
}

/// The rows that are not blank.
pub(super) fn records(text: &str) -> Vec<Record> {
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
