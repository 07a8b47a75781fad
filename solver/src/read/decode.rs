//! From bytes as people save them to text.

use std::borrow::Cow;

use crate::{Error, ErrorKind};

/// The text of a file as the readers see it, so that a [`Location`](crate::Location) can be found in it.
///
/// It reads UTF-8 or UTF-16, with or without a byte-order mark, and takes any byte that is not
/// valid UTF-8 for Windows-1252, which includes Latin-1. Every line then ends in a line feed.
///
/// # Errors
/// The bytes are no text.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    decode(bytes).map_err(|cause| Error::of_kind(ErrorKind::Format, cause))
}

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, &'static str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("the file is in UTF-32; save it as UTF-8");
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => narrow(rest),
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes)?,
        // Without a mark, the zero half of the first character gives UTF-16 away.
        [1..=0xFF, 0, ..] => wide(bytes, u16::from_le_bytes)?,
        [0, 1..=0xFF, ..] => wide(bytes, u16::from_be_bytes)?,
        _ => narrow(bytes),
    };
    if text.contains('\0') {
        return Err("the file holds zero bytes, so it is not text");
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

fn narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            // Of what Windows adds to Latin-1, only the dashes can matter outside a comment.
            0x96 => '–',
            0x97 => '—',
            0x80..=0x9F => char::REPLACEMENT_CHARACTER,
            _ => char::from(byte),
        }));
    }
    text.into()
}

fn wide(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, &'static str> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err("the file starts like UTF-16, but ends in half a character");
    };
    let characters = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    Ok(characters.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}
