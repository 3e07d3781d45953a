//! The part of a system that one bad state depends on.
//!
//! A search starts a solver for each frame, with room for the whole system and with every cube that is known to be
//! unreachable. With thousands of small targets, that would take time in the square of their number. So a target that
//! reads only a small part of the system is searched on a copy of that part, and gets only the cubes that lie in it.
//! The part has all constraints, and is closed under next states, so its runs are those of the whole.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::system::System;
use crate::sat::Lit;

pub(super) struct Narrowing {
    /// Its only bad state is the one that it was made for.
    pub system: Arc<System>,
    /// The variable in the whole system of each of its latches, ascending.
    latches: Vec<u32>,
}

impl Narrowing {
    /// There is none unless the part is small.
    pub fn new(whole: &System, bad: Lit) -> Option<Narrowing> {
        let mut variables = whole.cone(bad, whole.variables() / whole.tuning.ic3_narrowing_share)?;
        cov_mark::hit!(ic3_narrowed_to_a_target);
        let system = Arc::new(whole.restricted_to(&variables, bad));
        variables.truncate(system.latches().len());
        Some(Narrowing { system, latches: variables })
    }

    /// Those of the whole system's cubes that speak only of its latches, in its own terms.
    pub fn cubes_among(&self, cubes: &CubeIndex) -> Vec<Cube> {
        let narrow = |lit: &Lit| Some(Lit::new(self.latches.binary_search(&lit.var()).ok()? as u32, lit.is_negated()));
        let candidates = self.latches.iter().flat_map(|&latch| cubes.filed_under(latch));
        candidates.filter_map(|cube| cube.iter().map(narrow).collect::<Option<_>>().map(Cube::new)).collect()
    }

    /// One of its cubes in terms of the whole system.
    pub fn widen(&self, cube: &Cube) -> Cube {
        Cube::new(cube.iter().map(|lit| Lit::new(self.latches[lit.var() as usize], lit.is_negated())).collect())
    }
}

/// A list of cubes, each of which can be found through one of its latches.
#[derive(Default)]
pub(super) struct CubeIndex {
    cubes: Vec<Cube>,
    by_latch: FxHashMap<u32, Vec<usize>>,
}

impl CubeIndex {
    pub fn all(&self) -> &[Cube] {
        &self.cubes
    }

    /// Files the cube under its latch with the fewest cubes, so that a latch which all targets share gets few.
    pub fn push(&mut self, cube: Cube) {
        let latches = cube.iter().map(|lit| lit.var());
        if let Some(latch) = latches.min_by_key(|latch| self.by_latch.get(latch).map_or(0, Vec::len)) {
            self.by_latch.entry(latch).or_default().push(self.cubes.len());
        }
        self.cubes.push(cube);
    }

    fn filed_under(&self, latch: u32) -> impl Iterator<Item = &Cube> {
        self.by_latch.get(&latch).into_iter().flatten().map(|&at| &self.cubes[at])
    }
}
