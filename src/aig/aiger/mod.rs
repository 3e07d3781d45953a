//! AIGER 1.9, binary and ASCII: the ways in, and their limits.

#[cfg(feature = "compress")]
mod compress;
mod header;
mod parse;
mod renumber;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::header::Header;
use super::circuit::MAX_NODES;
use super::{Aig, Error, text};

/// How much of a stream is read before its header is judged.
const HEAD: usize = 1 << 16;

/// The limits under which a circuit is read.
///
/// ```
/// use fraig_bmc::aig::ReadOptions;
///
/// let strict = ReadOptions::new().with_max_nodes(2).with_source("upload");
/// let error = strict.read_bytes(b"aig 3 3 0 0 0\n").unwrap_err();
/// assert_eq!(error.to_string(), "upload: line 1: the circuit has 3 nodes, more than the limit of 2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    max_nodes: u64,
    max_decompressed_bytes: u64,
    source: Option<String>,
}

impl Default for ReadOptions {
    fn default() -> ReadOptions {
        ReadOptions::new()
    }
}

impl ReadOptions {
    /// The default of [`ReadOptions::with_max_nodes`].
    pub const DEFAULT_MAX_NODES: u64 = 50_000_000;
    /// The default of [`ReadOptions::with_max_decompressed_bytes`]: 256 MiB.
    pub const DEFAULT_MAX_DECOMPRESSED_BYTES: u64 = 256 << 20;

    /// The default limits.
    pub fn new() -> ReadOptions {
        ReadOptions {
            max_nodes: ReadOptions::DEFAULT_MAX_NODES,
            max_decompressed_bytes: ReadOptions::DEFAULT_MAX_DECOMPRESSED_BYTES,
            source: None,
        }
    }

    /// Refuses a circuit with more inputs, latches and gates than this. No circuit can have over 2³¹ − 2.
    #[must_use]
    pub fn with_max_nodes(self, nodes: u64) -> ReadOptions {
        ReadOptions { max_nodes: nodes.min(MAX_NODES as u64 - 1), ..self }
    }

    /// Refuses a compressed file that expands to more bytes than this.
    #[must_use]
    pub fn with_max_decompressed_bytes(self, bytes: u64) -> ReadOptions {
        ReadOptions { max_decompressed_bytes: bytes, ..self }
    }

    /// Sets the name by which errors refer to the input. For a file it defaults to the path.
    #[must_use]
    pub fn with_source(self, source: impl Into<String>) -> ReadOptions {
        ReadOptions { source: Some(source.into()), ..self }
    }

    /// As [`Aig::from_path`], under these limits.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Aig, Error> {
        let source = self.source.clone().unwrap_or_else(|| path.as_ref().display().to_string());
        let file = File::open(path).map_err(|error| Error::from(error).in_file(Some(&source)))?;
        self.clone().with_source(source).read(file)
    }

    /// As [`Aig::from_reader`], under these limits.
    pub fn read(&self, reader: impl Read) -> Result<Aig, Error> {
        let bytes = self.load(reader).map_err(|error| error.in_file(self.source.as_deref()))?;
        self.read_bytes(&bytes)
    }

    /// As [`Aig::from_bytes`], under these limits.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<Aig, Error> {
        let aig = self.parse(bytes).map_err(|error| error.in_file(self.source.as_deref()))?;
        Ok(Aig { source: self.source.clone(), ..aig })
    }

    fn parse(&self, bytes: &[u8]) -> Result<Aig, Error> {
        #[cfg(feature = "compress")]
        if let Some(content) = compress::unpack(bytes, self)? {
            return parse::parse(&content, self.max_nodes);
        }
        parse::parse(bytes, self.max_nodes)
    }

    /// Reads a stream to its end, unless its start is reason enough to refuse it.
    fn load(&self, mut reader: impl Read) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        if reader.by_ref().take(HEAD as u64).read_to_end(&mut bytes)? == HEAD {
            self.check_head(&bytes)?;
            reader.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    fn check_head(&self, head: &[u8]) -> Result<(), Error> {
        #[cfg(feature = "compress")]
        let unpacked = compress::unpack_head(head, self);
        #[cfg(feature = "compress")]
        let head = unpacked.as_deref().unwrap_or(head);
        let head = text::decode(head);
        // After a great many blank lines the header may be cut off.
        if head.trim_ascii_start().len() < HEAD / 4 {
            return Ok(());
        }
        Header::parse(&mut text::Lines::new(&head), self.max_nodes).map(drop)
    }
}

impl Aig {
    /// Reads an AIGER file, binary or ASCII. With the feature `compress` it may be packed by gzip or xz.
    ///
    /// The content decides the format, not the name. [`ReadOptions`] has the limits.
    ///
    /// # Errors
    /// The file cannot be read, is malformed or is over a limit. The error names the file, the place and the cause.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Aig, Error> {
        ReadOptions::new().read_path(path)
    }

    /// As [`Aig::from_path`], from a stream. The stream needs no buffer.
    pub fn from_reader(reader: impl Read) -> Result<Aig, Error> {
        ReadOptions::new().read(reader)
    }

    /// As [`Aig::from_path`], from the file's content.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Aig, Error> {
        ReadOptions::new().read_bytes(bytes.as_ref())
    }
}
