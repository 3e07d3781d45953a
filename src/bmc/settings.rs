//! The choices that shape a run.

use std::sync::Arc;

use super::certification::Policy;
use crate::aig::{Aig, Property};
use crate::engines::{Engine, Problem, Selection};
use crate::unroll::{Recipe, Reduction};
use crate::{Error, sweep};

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub reduction: Reduction,
    pub sweep: sweep::Options,
    pub selection: Selection,
    pub certify: bool,
    pub certify_if_possible: bool,
    /// Whether any counterexample will do.
    pub takes_any: bool,
    pub seed: u64,
    pub properties: Option<Vec<Property>>,
    /// Whether each property gets its own verdict.
    pub each: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            reduction: Reduction::default(),
            sweep: sweep::Options::default(),
            selection: Selection { chosen: Engine::CHOICES.to_vec(), allows_proofs: true, jobs: 1 },
            certify: false,
            certify_if_possible: false,
            takes_any: false,
            seed: 0,
            properties: None,
            each: false,
        }
    }
}

impl Settings {
    pub fn problem(&self, aig: &Arc<Aig>) -> Result<Problem, Error> {
        Problem::new(aig, self.properties.as_deref(), self.each)
    }

    pub fn policy(&self) -> Policy {
        match (self.certify, self.certify_if_possible) {
            (true, _) => Policy::Required,
            (false, true) => Policy::IfPossible,
            (false, false) => Policy::Unchecked,
        }
    }

    pub fn recipe(&self) -> Recipe {
        Recipe { reduction: self.reduction, options: self.sweep.clone(), seed: self.seed, ..Recipe::default() }
    }
}
