//! What `verify` makes of some evidence.

use fraig_bmc::aig::Property;

/// What valid evidence shows.
#[derive(Clone)]
pub enum Claim {
    Hold(Vec<Property>),
    /// Each with its step.
    Fail(Vec<(Property, usize)>),
}

pub enum Judgement {
    /// With the claim in words.
    Valid(Claim, String),
    Invalid(String),
    Undecided(String),
}
