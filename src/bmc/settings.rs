//! The choices that shape a run.

use crate::aig::Property;
use crate::sweep;
use crate::unroll::{Recipe, Reduction};

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub reduction: Reduction,
    pub sweep: sweep::Options,
    pub induction: bool,
    pub certify: bool,
    pub seed: u64,
    pub properties: Option<Vec<Property>>,
    /// Whether each property gets its own verdict.
    pub each: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        let (reduction, sweep) = Default::default();
        Settings { reduction, sweep, induction: true, certify: false, seed: 0, properties: None, each: false }
    }
}

impl Settings {
    pub fn recipe(&self) -> Recipe {
        Recipe { reduction: self.reduction, options: self.sweep.clone(), seed: self.seed, ..Recipe::default() }
    }
}
