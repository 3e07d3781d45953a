//! Finds the nodes that a gate may equal.
//!
//! A *near* candidate agrees with the gate on runs from reset and also on the window, where older nodes
//! take arbitrary values: a proof on the window is likely. A *far* one agrees on the runs from reset alone.

use super::classes::Classes;
use super::runs::Runs;
use super::shift::Shift;
use crate::aig::Lit as Row;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::read;
use crate::sat::SatBackend;
use crate::sim::{Window, Word};
use crate::work;

/// A gate that is not in the graph yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    rows: [Row; 2],
    from_reset: u64,
    both: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Note {
    from_reset: u64,
    filed: bool,
    /// Whether it was made in this frame, and is no mere repetition.
    novel: bool,
}

#[derive(Debug)]
pub(super) struct Candidates {
    pub window: Window,
    width: usize,
    /// Per row.
    notes: Vec<Note>,
    near: Classes,
    far: Classes,
    /// The frame that the window was last laid over.
    frame: Option<usize>,
    /// Patterns that wait to be simulated.
    packed: usize,
    /// Members looked at since the classes were last built.
    scanned: usize,
    crowded: bool,
    work: u64,
}

impl Candidates {
    pub fn new(width: usize, seed: u64) -> Candidates {
        Candidates {
            window: Window::new(seed),
            width,
            notes: Vec::new(),
            near: Classes::default(),
            far: Classes::default(),
            frame: None,
            packed: 0,
            scanned: 0,
            crowded: false,
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.window.work
    }

    pub fn memory(&self) -> usize {
        self.window.memory() + size_of_val(&self.notes[..]) + self.near.memory() + self.far.memory()
    }

    #[inline]
    pub fn is_open(&self, frames: &Frames) -> bool {
        self.frame == Some(frames.now())
    }

    /// Moves the kept patterns on to a new frame.
    pub fn shift(&mut self, shift: &Shift) {
        self.window.shift(|lit| shift.image(lit));
    }

    /// Lays the window over the newest frames.
    pub fn open<B: SatBackend>(&mut self, frames: &Frames, runs: &Runs<B>) {
        let floor = frames.start(frames.now().saturating_sub(self.width));
        let held = frames.maps().take(self.width + 1).flat_map(|map| &map[frames.plan.latches.clone()]);
        self.window.rebuild(&frames.graph, floor, held.copied());
        self.notes.clear();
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
    pub fn sign<B: SatBackend>(&mut self, frames: &Frames, runs: &Runs<B>) {
        self.far.clear(runs.total());
        self.notes.iter_mut().for_each(|note| note.filed = false);
        for (age, map) in frames.maps().take(self.width + 1).enumerate() {
            for (slot, &lit) in map.iter().enumerate().filter(|(_, lit)| !lit.is_none() && !lit.is_const()) {
                let row = self.window.row(&frames.graph, lit);
                if !self.note(row).filed {
                    let from_reset = self.far.signed(runs.hash(age, slot), lit.is_negated());
                    *self.note(row) = Note { from_reset, filed: true, ..*self.note(row) };
                    self.far.file(Row::new(row.node(), false), from_reset);
                    self.work += 2 * work::CLASSIFY_NODE;
                }
            }
        }
        self.classify();
    }

    #[inline]
    pub fn probe(&mut self, frames: &Frames, fanins: [Lit; 2], from_reset: u64) -> Probe {
        let rows = fanins.map(|lit| self.window.row(&frames.graph, lit));
        self.work += 4 * work::CLASSIFY_NODE;
        Probe { rows, from_reset, both: from_reset.wrapping_add(self.window.hash(rows)) }
    }

    /// Files the node that a probed gate has become.
    #[inline]
    pub fn file(&mut self, frames: &Frames, lit: Lit, probe: &Probe, novel: bool) {
        let row = self.window.row(&frames.graph, lit);
        *self.note(row) = Note { from_reset: probe.from_reset, filed: true, novel };
        self.near.file(row, probe.both);
        self.far.file(row, probe.from_reset);
    }

    /// A near candidate that `wanted` accepts. With `novel_only`, it is a node that the last frame had no counterpart of.
    #[inline]
    pub fn near(&mut self, probe: &Probe, novel_only: bool, wanted: impl Fn(Lit) -> bool) -> Option<Lit> {
        let mut scanned = 0;
        let members = self.near.with_hash(probe.both).inspect(|_| scanned += 1);
        let members = members.filter(|row| !novel_only || self.notes[row.node() as usize].novel);
        let rows = self.near.constant(probe.both).filter(|_| !novel_only).into_iter().chain(members);
        let found = rows
            .filter(|&row| self.window.agree(probe.rows, row))
            .map(|row| self.window.lit(row))
            .find(|&lit| wanted(lit));
        self.scanned += scanned;
        self.work += 4 * scanned as u64;
        found
    }

    /// The gate's signature from reset, which is that of its complement too.
    pub fn signature(&self, probe: &Probe) -> u64 {
        probe.from_reset.min(self.far.signed(probe.from_reset, true))
    }

    /// Whether the runs from reset show the gate as a constant.
    pub fn looks_constant(&self, probe: &Probe) -> bool {
        self.far.constant(probe.from_reset).is_some()
    }

    /// The far candidates, the constant first.
    pub fn far(&self, probe: &Probe) -> impl Iterator<Item = Lit> {
        let rows = self.far.constant(probe.from_reset).into_iter().chain(self.far.with_hash(probe.from_reset));
        rows.map(|row| self.window.lit(row))
    }

    /// The first of `lits` that is a far candidate, and that also agrees with the gate in some lanes of more values.
    pub fn agreeing(
        &mut self,
        probe: &Probe,
        (lanes, values): (Word, &[Word]),
        mut lits: impl Iterator<Item = Lit>,
    ) -> Option<Lit> {
        let (own, mut scanned) = (read(values, probe.rows[0]) & read(values, probe.rows[1]), 0);
        let found = lits.find(|&lit| {
            scanned += 1;
            self.far_row(probe, lit).is_some_and(|row| ((own ^ read(values, row)) & lanes).is_zero())
        });
        self.work += 4 * scanned;
        found
    }

    /// Whether a far candidate is also a near one.
    pub fn is_near(&self, probe: &Probe, lit: Lit) -> bool {
        let same_hash = |row| probe.from_reset.wrapping_add(self.window.hash([row; 2])) == probe.both;
        self.window.find(lit).is_some_and(|row| self.window.agree(probe.rows, row) && same_hash(row))
    }

    /// Whether a literal is a far candidate.
    pub fn is_far(&self, probe: &Probe, lit: Lit) -> bool {
        self.far_row(probe, lit).is_some()
    }

    /// Keeps a pattern of the window's leaves for the next [`Candidates::refine`].
    pub fn learn(&mut self, pattern: &[Lit]) {
        self.crowded |= !self.window.pack(pattern);
        self.packed += 1;
    }

    /// Simulates the patterns learnt since the last call.
    pub fn refine(&mut self) {
        if std::mem::take(&mut self.packed) == 0 {
            return;
        }
        if std::mem::take(&mut self.crowded) || self.scanned > 16 * self.window.rows() {
            self.window.rotate();
            self.classify();
        } else {
            self.window.refresh();
        }
    }

    #[inline]
    fn far_row(&self, probe: &Probe, lit: Lit) -> Option<Row> {
        let row = self.window.find(lit)?;
        let note = self.notes.get(row.node() as usize).filter(|note| note.filed || lit.is_const())?;
        (self.far.signed(note.from_reset, lit.is_negated()) == probe.from_reset).then_some(row)
    }

    fn reassume(&mut self, frames: &Frames) {
        let from = frames.now().saturating_sub(self.width);
        self.window.assume(&frames.graph, frames.facts.of(from..frames.count()));
    }

    fn classify(&mut self) {
        self.notes.resize(self.window.rows(), Note::default());
        let mut hashes: Vec<u64> = self.notes.iter().map(|note| note.from_reset).collect();
        self.window.add_hashes(&mut hashes);
        self.near.clear(self.far.signed(0, true).wrapping_add(self.window.hash([Row::TRUE; 2])));
        for (row, hash) in hashes.into_iter().enumerate().filter(|&(row, _)| self.notes[row].filed) {
            self.near.file(Row::new(row as u32, false), hash);
        }
        self.scanned = 0;
        self.work += 2 * work::CLASSIFY_NODE * self.notes.len() as u64;
    }

    #[inline]
    fn note(&mut self, row: Row) -> &mut Note {
        if self.notes.len() <= row.node() as usize {
            self.notes.resize(self.window.rows(), Note::default());
        }
        &mut self.notes[row.node() as usize]
    }
}
