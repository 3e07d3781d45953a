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
use crate::sat::SatBackend;
use crate::sim::Window;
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
    window: Window,
    width: usize,
    signed_by_window: bool,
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
    pub fn new(width: usize, signed_by_window: bool, seed: u64) -> Candidates {
        Candidates {
            window: Window::new(seed),
            width,
            signed_by_window,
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
        if !self.signed_by_window {
            return None;
        }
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

    /// Whether the runs from reset show the gate as a constant.
    pub fn looks_constant(&self, probe: &Probe) -> bool {
        self.far.constant(probe.from_reset).is_some()
    }

    /// The far candidates, the constant first.
    pub fn far(&self, probe: &Probe) -> impl Iterator<Item = Lit> {
        let rows = self.far.constant(probe.from_reset).into_iter().chain(self.far.with_hash(probe.from_reset));
        rows.map(|row| self.window.lit(row))
    }

    /// Whether a literal is a far candidate.
    pub fn is_far(&mut self, frames: &Frames, probe: &Probe, lit: Lit) -> bool {
        let row = self.window.row(&frames.graph, lit);
        let Note { from_reset, filed, .. } = *self.note(row);
        (filed || lit.is_const()) && self.far.signed(from_reset, lit.is_negated()) == probe.from_reset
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
