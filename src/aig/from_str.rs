//! Signals and properties from the way they are written: `i0`, `b1`.

use std::str::FromStr;

use super::{Error, ErrorKind, Property, Signal};

impl FromStr for Signal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Signal, Error> {
        let digits = text.get(1..).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
        let signal = digits.and_then(|digits| Signal::from_parts(text.as_bytes()[0], digits.parse().ok()?));
        signal.ok_or_else(|| ErrorKind::Malformed(format!("{text:?} is not a signal such as i0 or l1")).into())
    }
}

impl FromStr for Property {
    type Err = Error;

    fn from_str(text: &str) -> Result<Property, Error> {
        match text.parse() {
            Ok(Signal::Bad(position)) => Ok(Property::Bad(position)),
            Ok(Signal::Justice(position)) => Ok(Property::Justice(position)),
            _ => Err(ErrorKind::Malformed(format!("{text:?} is not a property such as b0 or j1")).into()),
        }
    }
}
