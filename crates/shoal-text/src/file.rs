//! The one place where users' files are opened and decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{InputError, formats};

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 30;

/// Reads a whole file or pipe of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |cause| InputError::new(path, format!("cannot be read: {cause}"));
    let too_large = || InputError::new(path, format!("is over the limit of {} MiB", limit >> 20));
    if path.is_dir() {
        return Err(InputError::new(path, formats::of_folder(path)));
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    // Its values take at least as much again.
    crate::require_memory(2.0 * size as f64)
        .map_err(|cause| InputError::new(path, format!("{cause}; cut it to the model's area")))?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Reads and [`decode`]s a file of at most [`MAX_FILE_BYTES`].
pub fn read_text(path: &Path) -> Result<String, InputError> {
    Ok(decode(&read_bytes(path, MAX_FILE_BYTES)?, path)?.into_owned())
}

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252, and ends every line with `\n`.
///
/// Numbers read the same in any legacy code page; only accented names could differ.
pub fn decode<'a>(bytes: &'a [u8], path: &Path) -> Result<Cow<'a, str>, InputError> {
    if let Some(advice) = formats::unread(bytes, path) {
        return Err(InputError::new(path, advice));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (mut text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        return Err(InputError::new(path, formats::of_binary(path)));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if text.trim().is_empty() {
        return Err(InputError::new(path, "is empty"));
    }
    Ok(text)
}
