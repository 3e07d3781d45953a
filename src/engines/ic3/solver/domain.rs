//! The variables that a query decides: the cone of what it asks, and that of the lemmas and constraints.
//!
//! Every other variable is a leaf or a function of earlier ones, and no clause restricts it. So a model of the domain
//! extends to them, and their clauses count as satisfied.

/// What has become of a variable.
pub(super) const LOADED: u8 = 1;
pub(super) const PINNED: u8 = 2;
pub(super) const FOCUSED: u8 = 4;

#[derive(Debug)]
pub(super) struct Domain {
    pub marks: Vec<u8>,
    /// The part that belongs to every query.
    pub pinned: Vec<u32>,
    /// The part that stays until the solver is unfocused.
    pub focused: Vec<u32>,
    /// Those whose definitions the solver has yet to get.
    pub unloaded: Vec<u32>,
}

impl Domain {
    pub fn new(variables: usize) -> Domain {
        Domain { marks: vec![0; variables], pinned: Vec::new(), focused: Vec::new(), unloaded: Vec::new() }
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.pinned.iter().chain(&self.focused).copied()
    }
}
