//! The limits on what is read.

use crate::aig::MAX_NODES;

/// How much of a stream is read before its header is judged.
pub(super) const HEAD: usize = 1 << 16;

/// The limits under which a circuit is read.
///
/// ```
/// use fraig_bmc::formats::ReadOptions;
///
/// let strict = ReadOptions::new().with_max_nodes(2).with_source("upload");
/// let error = strict.read_bytes(b"aig 3 3 0 0 0\n").unwrap_err();
/// assert_eq!(error.to_string(), "upload: line 1: the circuit has 3 nodes, more than the limit of 2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    pub(super) max_nodes: u64,
    pub(super) max_decompressed_bytes: u64,
    pub(super) max_array_bits: u64,
    pub(super) source: Option<String>,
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
    /// The default of [`ReadOptions::with_max_array_bits`]: 128 KiB of memory.
    pub const DEFAULT_MAX_ARRAY_BITS: u64 = 1 << 20;

    /// The default limits.
    pub fn new() -> ReadOptions {
        ReadOptions {
            max_nodes: ReadOptions::DEFAULT_MAX_NODES,
            max_decompressed_bytes: ReadOptions::DEFAULT_MAX_DECOMPRESSED_BYTES,
            max_array_bits: ReadOptions::DEFAULT_MAX_ARRAY_BITS,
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

    /// Refuses a BTOR2 file with an array of more bits than this. Each bit becomes a latch.
    #[must_use]
    pub fn with_max_array_bits(self, bits: u64) -> ReadOptions {
        ReadOptions { max_array_bits: bits, ..self }
    }

    /// Sets the name by which errors refer to the input. For a file it defaults to the path.
    #[must_use]
    pub fn with_source(self, source: impl Into<String>) -> ReadOptions {
        ReadOptions { source: Some(source.into()), ..self }
    }
}
