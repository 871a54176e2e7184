//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Result, fail};

/// The largest data file, in bytes.
pub const MAX_BYTES: usize = 128 << 20;
/// The most lines with text in a data file.
pub(super) const MAX_LINES: usize = 2_000_000;
/// The longest line, in bytes.
const MAX_LINE: usize = 100_000;

/// The text, with `\n` ending each line.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if bytes.len() > MAX_BYTES {
        return fail(
            &[],
            format!("the file passes the limit of {} MiB", MAX_BYTES >> 20),
        );
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return fail(
            &[],
            "this is a spreadsheet or an archive, not text; save the sheet as CSV",
        );
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |offset: usize| {
        bytes
            .iter()
            .take(400)
            .skip(offset)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let quarter = bytes.len().min(400) / 4;
    let mut text = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding.decode(bytes).0,
        None if zeros(1) > quarter => UTF_16LE.decode(bytes).0,
        None if zeros(0) > quarter => UTF_16BE.decode(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::from),
    };
    if text.contains('\0') {
        return fail(
            &[],
            "this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV",
        );
    }
    if text.ends_with('\u{1a}') {
        text = text.trim_end_matches('\u{1a}').to_owned().into();
    }
    for line_end in ["\r\n", "\r"] {
        if text.contains('\r') {
            text = text.replace(line_end, "\n").into();
        }
    }
    check_lines(&text)?;
    if text.trim().is_empty() {
        fail(&[], "the file is empty")
    } else {
        Ok(text)
    }
}

fn check_lines(text: &str) -> Result<()> {
    // A long line would cover a whole one of these stretches.
    let count = |bytes: &[u8]| {
        bytes
            .iter()
            .map(|byte| u16::from(*byte == b'\n'))
            .sum::<u16>()
    };
    let ends: Vec<usize> = text
        .as_bytes()
        .chunks(MAX_LINE / 2)
        .map(|bytes| count(bytes).into())
        .collect();
    if !ends.contains(&0) && ends.iter().sum::<usize>() < MAX_LINES {
        return Ok(());
    }
    let mut filled = 0;
    for (i, line) in text.split('\n').enumerate() {
        filled += usize::from(!line.is_empty());
        if line.len() > MAX_LINE {
            return fail(
                &[i + 1],
                format!("the line passes the limit of {MAX_LINE} bytes"),
            );
        }
        if filled > MAX_LINES || i > 2 * MAX_LINES {
            return fail(
                &[],
                format!("the file passes the limit of {MAX_LINES} lines"),
            );
        }
    }
    Ok(())
}
