//! The one place where a file becomes text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::InputError;

/// Room for the largest matrix that is accepted.
const MAX_BYTES: u64 = 2 << 30;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    let unreadable = |error| InputError::new(path.display(), error, "check the path and that you may read the file");
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Vec::new();
    if size <= MAX_BYTES {
        bytes.reserve(size as usize + 1);
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if size.max(bytes.len() as u64) > MAX_BYTES {
        return Err(InputError::new(path.display(), "the file is over 2 GiB", "split the day into smaller files"));
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    bytes.drain(..mark);
    let garbled = |place: String| {
        InputError::new(place, format!("this is not {} text", encoding.name()), "save the file as UTF-8")
    };
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|error| {
            let lines = error.as_bytes()[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n');
            garbled(format!("{}, line {}", path.display(), lines.count() + 1))
        });
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    text.map(|text| text.into_owned()).ok_or_else(|| garbled(path.display().to_string()))
}
