//! The ways in: from a path, a stream or bytes to a circuit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::aiger::{self, Header};
#[cfg(feature = "compress")]
use super::compress;
use super::options::{HEAD, ReadOptions};
use super::{btor2, text};
use crate::aig::{Aig, Error};

impl ReadOptions {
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
        Ok(aig.with_source(self.source.clone()))
    }

    fn parse(&self, bytes: &[u8]) -> Result<Aig, Error> {
        #[cfg(feature = "compress")]
        if let Some(content) = compress::unpack(bytes, self.max_decompressed_bytes, |head| self.check_head(head))? {
            return self.parse_unpacked(&content);
        }
        self.parse_unpacked(bytes)
    }

    fn parse_unpacked(&self, bytes: &[u8]) -> Result<Aig, Error> {
        let text = text::decode(bytes);
        if btor2::recognises(&text) { btor2::read(&text, self) } else { aiger::parse(bytes, self.max_nodes) }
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
        let unpacked = compress::unpack_head(head, self.max_decompressed_bytes);
        #[cfg(feature = "compress")]
        let head = unpacked.as_deref().unwrap_or(head);
        let head = text::decode(head);
        // After a great many blank lines the header may be cut off.
        if head.trim_ascii_start().len() < HEAD / 4 || btor2::recognises(&head) {
            return Ok(());
        }
        Header::parse(&mut text::Lines::new(&head), self.max_nodes).map(drop)
    }
}

impl Aig {
    /// Reads an AIGER file, binary or ASCII, or a BTOR2 file. With the feature `compress` it may be packed by gzip or xz.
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
