//! Finds the nodes that a gate may equal.
//!
//! A *near* candidate agrees with the gate on runs from reset and also on the window, where older nodes
//! take arbitrary values: a proof on the window is likely. A *far* one agrees on the runs from reset alone.

use super::equivalence_classes::EquivalenceClasses;
use super::random_simulation::RandomSimulation;
use crate::aig::Lit as Row;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::read;
use crate::sat::SatBackend;
use crate::sim::{Window, Word};
use crate::tuning::DEFAULT;
use crate::work;

/// The functional signature of a gate that is not in the graph yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    fanins: [Row; 2],
    /// The hash of its values in the runs from reset, which picks its far class.
    far: u64,
    /// That and the hash of its values on the window, which picks its near class.
    near: u64,
}

/// Whether a gate may have a partner that it did not have a frame ago.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Novelty {
    /// It was unique then, and its window has not changed. So only a novel node can be its partner.
    #[default]
    Repeated,
    Novel,
}

#[derive(Clone, Copy, Debug, Default)]
struct RowInfo {
    /// The hash of its values in the runs from reset.
    from_reset: u64,
    is_member: bool,
    novelty: Novelty,
}

/// The counterexamples that wait to be simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    #[default]
    None,
    Packed,
    /// One of them found no lane.
    Overflowed,
}

#[derive(Debug)]
pub(super) struct Candidates {
    pub window: Window,
    width: usize,
    /// Per row of the window.
    rows: Vec<RowInfo>,
    near: EquivalenceClasses,
    far: EquivalenceClasses,
    /// The frame that the window was last laid over.
    frame: Option<usize>,
    pending: Pending,
    /// Members looked at since the classes were last built.
    scanned: usize,
    work: u64,
}

impl Candidates {
    pub fn new(width: usize, seed: u64) -> Candidates {
        Candidates {
            window: Window::new(seed),
            width,
            rows: Vec::new(),
            near: EquivalenceClasses::default(),
            far: EquivalenceClasses::default(),
            frame: None,
            pending: Pending::None,
            scanned: 0,
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.window.work
    }

    pub fn memory(&self) -> usize {
        self.window.memory() + size_of_val(&self.rows[..]) + self.near.memory() + self.far.memory()
    }

    #[inline]
    pub fn is_open(&self, frames: &Frames) -> bool {
        self.frame == Some(frames.now())
    }

    /// Moves the kept patterns on to a new frame.
    pub fn shift(&mut self, image: impl Fn(Lit) -> Lit) {
        self.window.shift(image);
    }

    /// Lays the window over the newest frames.
    pub fn open<B: SatBackend>(&mut self, frames: &Frames, runs: &RandomSimulation<B>) {
        let floor = frames.start(frames.window_start(self.width));
        let held = frames.maps().take(self.width + 1).flat_map(|map| &map[frames.plan.latches.clone()]);
        self.window.rebuild(&frames.graph, floor, held.copied());
        self.rows.clear();
        self.frame = Some(frames.now());
        self.reassume(frames);
        self.sign(frames, runs);
    }

    /// Takes in new facts.
    pub fn assume(&mut self, frames: &Frames) {
        if self.is_open(frames) {
            self.reassume(frames);
            self.classify();
        }
    }

    /// Takes in new runs from reset.
    pub fn sign<B: SatBackend>(&mut self, frames: &Frames, runs: &RandomSimulation<B>) {
        self.far.clear(runs.total());
        self.rows.iter_mut().for_each(|info| info.is_member = false);
        for (age, map) in frames.maps().take(self.width + 1).enumerate() {
            for (slot, &lit) in map.iter().enumerate().filter(|(_, lit)| !lit.is_none() && !lit.is_const()) {
                let row = self.window.row(&frames.graph, lit);
                if !self.info(row).is_member {
                    let from_reset = self.far.signed(runs.hash(age, slot), lit.is_negated());
                    *self.info(row) = RowInfo { from_reset, is_member: true, ..*self.info(row) };
                    self.far.insert(Row::new(row.node(), false), from_reset);
                    self.work += work::SIGN_NODE;
                }
            }
        }
        self.classify();
    }

    /// The signature of a gate whose values in the runs from reset have this hash.
    #[inline]
    pub fn signature(&mut self, frames: &Frames, fanins: [Lit; 2], from_reset: u64) -> Signature {
        let fanins = fanins.map(|lit| self.window.row(&frames.graph, lit));
        self.work += work::SIGN_GATE;
        Signature { fanins, far: from_reset, near: from_reset.wrapping_add(self.window.hash(fanins)) }
    }

    /// Adds the node that a unique gate has become to its classes.
    #[inline]
    pub fn insert(&mut self, frames: &Frames, lit: Lit, signature: &Signature, novelty: Novelty) {
        let row = self.window.row(&frames.graph, lit);
        *self.info(row) = RowInfo { from_reset: signature.far, is_member: true, novelty };
        self.near.insert(row, signature.near);
        self.far.insert(row, signature.far);
    }

    /// The first near candidate that `wanted` accepts.
    #[inline]
    pub fn near(&mut self, signature: &Signature, novelty: Novelty, wanted: impl Fn(Lit) -> bool) -> Option<Lit> {
        let is_novel = novelty == Novelty::Novel;
        let mut scanned = 0;
        let members = self.near.with_hash(signature.near).inspect(|_| scanned += 1);
        let members = members.filter(|row| is_novel || self.rows[row.node() as usize].novelty == Novelty::Novel);
        let rows = self.near.constant(signature.near).filter(|_| is_novel).into_iter().chain(members);
        let found = rows
            .filter(|&row| self.window.agree(signature.fanins, row))
            .map(|row| self.window.lit(row))
            .find(|&lit| wanted(lit));
        self.scanned += scanned;
        self.work += work::SCAN_MEMBER * scanned as u64;
        found
    }

    /// Names the gate's far class, which is that of its complement too.
    pub fn class_key(&self, signature: &Signature) -> u64 {
        signature.far.min(self.far.signed(signature.far, true))
    }

    /// Whether the runs from reset show the gate as a constant.
    pub fn looks_constant(&self, signature: &Signature) -> bool {
        self.far.constant(signature.far).is_some()
    }

    /// The far candidates, the constant first.
    pub fn far(&self, signature: &Signature) -> impl Iterator<Item = Lit> {
        let rows = self.far.constant(signature.far).into_iter().chain(self.far.with_hash(signature.far));
        rows.map(|row| self.window.lit(row))
    }

    /// The first far candidate among `lits` that agrees with the gate in these `lanes` of `values` too.
    pub fn agreeing(
        &mut self,
        signature: &Signature,
        lanes: Word,
        values: &[Word],
        mut lits: impl Iterator<Item = Lit>,
    ) -> Option<Lit> {
        let own = read(values, signature.fanins[0]) & read(values, signature.fanins[1]);
        let mut scanned = 0;
        let found = lits.find(|&lit| {
            scanned += 1;
            self.far_row(signature, lit).is_some_and(|row| ((own ^ read(values, row)) & lanes).is_zero())
        });
        self.work += work::SCAN_MEMBER * scanned;
        found
    }

    /// Whether a far candidate is also a near one.
    pub fn is_near(&self, signature: &Signature, lit: Lit) -> bool {
        let same_hash = |row| signature.far.wrapping_add(self.window.hash([row; 2])) == signature.near;
        self.window.find(lit).is_some_and(|row| self.window.agree(signature.fanins, row) && same_hash(row))
    }

    /// Whether a literal is a far candidate.
    pub fn is_far(&self, signature: &Signature, lit: Lit) -> bool {
        self.far_row(signature, lit).is_some()
    }

    /// Keeps a counterexample on the window's leaves for the next [`Candidates::refine`].
    pub fn learn(&mut self, pattern: &[Lit]) {
        let packed = if self.window.pack(pattern) { Pending::Packed } else { Pending::Overflowed };
        self.pending = self.pending.max(packed);
    }

    /// Simulates the counterexamples learnt since the last call. The classes are built anew only once that pays.
    pub fn refine(&mut self) {
        let is_coarse = self.scanned > DEFAULT.scans_per_row * self.window.rows();
        match std::mem::take(&mut self.pending) {
            Pending::None => {}
            Pending::Packed if !is_coarse => self.window.refresh(),
            Pending::Packed | Pending::Overflowed => {
                self.window.rotate();
                self.classify();
            }
        }
    }

    #[inline]
    fn far_row(&self, signature: &Signature, lit: Lit) -> Option<Row> {
        let row = self.window.find(lit)?;
        let info = self.rows.get(row.node() as usize).filter(|info| info.is_member || lit.is_const())?;
        (self.far.signed(info.from_reset, lit.is_negated()) == signature.far).then_some(row)
    }

    fn reassume(&mut self, frames: &Frames) {
        let from = frames.window_start(self.width);
        self.window.assume(&frames.graph, frames.facts.of(from..frames.count()));
    }

    fn classify(&mut self) {
        self.rows.resize(self.window.rows(), RowInfo::default());
        let mut hashes: Vec<u64> = self.rows.iter().map(|info| info.from_reset).collect();
        self.window.add_hashes(&mut hashes);
        self.near.clear(self.far.signed(0, true).wrapping_add(self.window.hash([Row::TRUE; 2])));
        for (row, hash) in hashes.into_iter().enumerate().filter(|&(row, _)| self.rows[row].is_member) {
            self.near.insert(Row::new(row as u32, false), hash);
        }
        self.scanned = 0;
        self.work += work::SIGN_NODE * self.rows.len() as u64;
    }

    #[inline]
    fn info(&mut self, row: Row) -> &mut RowInfo {
        if self.rows.len() <= row.node() as usize {
            self.rows.resize(self.window.rows(), RowInfo::default());
        }
        &mut self.rows[row.node() as usize]
    }
}
