//! From files to tokens.
//!
//! We preprocess the sources ourselves, and Yosys gets one file without macros or comments. So both of its readers see
//! exactly the tokens that we have accounted for, whatever the encoding and the line ends of the sources were, and we
//! know every file that the design is made of.

mod files;
mod keywords;
mod lexer;
mod macros;
mod preprocessor;
mod scan;
#[cfg(test)]
mod tests;
mod tokens;

pub(super) use self::files::{Files, Place, folder_of};
pub(super) use self::lexer::{Language, Lexer};
pub(super) use self::preprocessor::Preprocessor;
pub(super) use self::scan::is_identifier;
pub(super) use self::tokens::{Kind, Span, Tokens, escaped};
