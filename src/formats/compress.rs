//! gzip and xz input.

use std::io::{self, Read};

use super::options::HEAD;
use crate::aig::{Error, ErrorKind, Position};

/// Content up to this size is unpacked once. More is first only counted, so that a refusal costs little memory.
const TRUSTED: u64 = 16 << 20;

/// What the largest preset of xz needs, in KiB.
const XZ_MEMORY: u64 = 66 << 10;

/// The content of `bytes`, if they are compressed. `check_head` may refuse it by its start, before all is unpacked.
pub(super) fn unpack(
    bytes: &[u8],
    limit: u64,
    check_head: impl FnOnce(&[u8]) -> Result<(), Error>,
) -> Result<Option<Vec<u8>>, Error> {
    let Some((format, mut reader)) = decoder(bytes, limit) else { return Ok(None) };
    let damaged = |error: io::Error, at: usize| {
        let cause = match error.kind() {
            io::ErrorKind::OutOfMemory => "needs too much memory; unpack the file first".to_owned(),
            _ => format!("is truncated or damaged: {error}"),
        };
        Error::malformed(Position::Byte(at), format!("the {format} stream {cause}"))
    };

    let mut content = Vec::new();
    reader.by_ref().take(TRUSTED).read_to_end(&mut content).map_err(|error| damaged(error, content.len()))?;
    if let Some(head) = content.get(..HEAD) {
        check_head(head)?;
    }
    let (kept, mut size, mut buffer) = (content.len(), content.len(), vec![0; HEAD]);
    while size as u64 <= limit {
        match reader.read(&mut buffer).map_err(|error| damaged(error, size))? {
            0 => break,
            more => size += more,
        }
    }
    drop(reader);
    if size as u64 > limit {
        return Err(ErrorKind::TooManyBytes { limit }.into());
    }
    if let Some((_, mut reader)) = decoder(bytes, limit).filter(|_| size > kept) {
        content = Vec::with_capacity(size);
        reader.read_to_end(&mut content).map_err(|error| damaged(error, content.len()))?;
    }
    Ok(Some(content))
}

/// As much of the content's start as the start of a compressed file gives.
pub(super) fn unpack_head(head: &[u8], limit: u64) -> Option<Vec<u8>> {
    let (_, reader) = decoder(head, limit)?;
    let mut content = Vec::new();
    // The stream is cut off, so an error is expected. Real damage shows when the whole file is unpacked.
    reader.take(HEAD as u64).read_to_end(&mut content).ok();
    Some(content)
}

fn decoder(bytes: &[u8], limit: u64) -> Option<(&'static str, Box<dyn Read + '_>)> {
    if bytes.starts_with(b"\x1f\x8b") {
        return Some(("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))));
    }
    let memory = u32::try_from(XZ_MEMORY.max((limit / 4) >> 10)).unwrap_or(u32::MAX);
    let xz = || ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, memory)) as Box<dyn Read>);
    bytes.starts_with(b"\xfd7zXZ\0").then(xz)
}
