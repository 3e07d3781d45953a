//! Which arm the golden copy takes where it branches on an undefined value.
//!
//! The revised design is right if it behaves as the golden one does for *some* values of its `x`s. A safety property
//! cannot ask that in general, so the miter computes one choice from what the revised copy does. Every choice is a
//! behaviour of the golden design, so a proof is sound whatever is chosen, and a poor choice can only raise a false
//! alarm, whose explanation names the branch. The choice is made in three ways, each of which overrides the one before:
//!
//! 1. The undefined inputs have the values of [`choose_undefined_values`](super::synthesis::choose_undefined_values).
//! 2. A register that feeds a branch takes the value of its partner in the revised design while it is undefined.
//! 3. The other undefined values that feed branches within a step are *unknowns*, and those that feed the same branch
//!    form a *group*. The gates behind a small group are copied once for each value of its unknowns, and the miter
//!    takes the first value under which the outputs and the next states agree with the revised design's.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use bitvec::vec::BitVec;

use super::builder::Builder;
use super::flags::{Flags, Gate, Undefined};
use super::pairing::Pairing;
use super::side::Side;
use super::undefined::{self, Paths};
use crate::aig::{Aig, Lit};

/// The most unknowns in a group whose values are tried.
const MOST_UNKNOWNS: usize = 4;
/// The most gates in all copies for one group.
const MOST_GATES: usize = 1 << 13;

/// Finishes the golden copy, whose gates are in the miter and whose `latches` are not connected yet.
pub(super) fn resolve(
    builder: &mut Builder,
    left: &mut Side<'_>,
    right: &Side<'_>,
    pairing: &Pairing,
    latches: &[Lit],
) {
    let (design, paths) = (left.design, Paths::new(left));
    let sources: Vec<Lit> = left.source.left_open().chain(left.recoded.iter().copied()).collect();
    let [is_reached, is_loose] = paths.reached(&sources);
    let leaves = Flags::of_leaves(builder.aig(), design, &is_reached, &sources);
    let loose = Flags::of_leaves(builder.aig(), design, &is_loose, &left.recoded);

    let partners = partners(left, right, pairing, &paths);
    let selects = || left.source.branches().iter().map(|branch| branch.select);
    let unpaired = design.latches().iter().enumerate().filter(|(position, _)| !partners.contains_key(position));
    let unpaired = unpaired.map(|(_, latch)| latch.lit()).filter(|lit| !paths.is_recoded[lit.index()]);
    let unknowns = left.source.left_open().chain(unpaired).filter(|&lit| leaves.get(lit) != Lit::FALSE);
    let groups: Vec<Group> =
        groups(design, unknowns, selects()).into_iter().filter_map(|own| Group::of(design, own, &paths)).collect();
    if !left.bypasses.is_empty() {
        let tried = groups.iter().flat_map(|group| &group.unknowns).copied().collect();
        left.bypasses = undefined::bypasses(left.source, &tried);
    }

    let targets = targets(left, right, pairing, &partners, builder.latency);
    let mut golden = Golden { side: left, paths: &paths, leaves: &leaves, flags: leaves.clone(), loose };
    golden.evaluate(builder.aig(), 0..design.num_nodes() as u32);
    for group in &groups {
        golden.choose(builder.aig(), group, &targets);
    }
    let Golden { flags, loose, .. } = golden;

    builder.close_copy(left, latches, &HashMap::new());
    let (miter, feeds_branch) = (builder.aig(), design.cone(left.source.branches().iter().map(|branch| branch.select)));
    for (position, latch) in design.latches().iter().enumerate().filter(|(_, latch)| is_reached[latch.lit().index()]) {
        let (node, will_be_undefined) = (latch.lit().index(), flags.get(latch.next()));
        miter.set_next(leaves.0[node], will_be_undefined);
        if is_loose[node] {
            let will_be_loose = if paths.is_recoded[node] { will_be_undefined } else { loose.get(latch.next()) };
            miter.set_next(loose.0[node], will_be_loose);
        }
        if let Some(&partner) = partners.get(&position).filter(|_| feeds_branch[node]) {
            let next = miter.mux(will_be_undefined, partner, left.get(latch.next()));
            miter.set_next(latches[position], next);
        }
    }
    left.undefined = Undefined { excusing: flags, uncertain: undefined::through_branches(miter, left) };
}

/// For the position of each golden latch that has a partner in the same code, the partner's next state.
fn partners(left: &Side<'_>, right: &Side<'_>, pairing: &Pairing, paths: &Paths) -> BTreeMap<usize, Lit> {
    let mut partners = BTreeMap::new();
    for pair in pairing.latches.iter().filter(|pair| !pair.is_guess) {
        let (own, other) = (left.design.latches()[pair.left.position()], right.design.latches()[pair.right.position()]);
        if !paths.is_recoded[own.lit().index()] {
            partners.insert(pair.left.position(), right.get(other.next()) ^ pair.inverted);
        }
    }
    partners
}

/// What the revised design has for a node of the golden one.
struct Target {
    value: Lit,
    /// Otherwise it is a next state.
    is_output: bool,
}

type Targets = HashMap<u32, Vec<Target>>;

fn targets(
    left: &Side<'_>,
    right: &Side<'_>,
    pairing: &Pairing,
    partners: &BTreeMap<usize, Lit>,
    latency: usize,
) -> Targets {
    let mut targets = Targets::new();
    let mut add = |own: Lit, value: Lit, is_output| {
        targets.entry(own.node()).or_default().push(Target { value: value ^ own.is_negated(), is_output });
    };
    // With a latency, the revised design's answer is not there yet.
    for pair in pairing.outputs.iter().filter(|_| latency == 0) {
        add(left.shown(pair.left), right.value(pair.right), true);
    }
    for (&position, &next) in partners {
        add(left.design.latches()[position].next(), next, false);
    }
    targets
}

/// The unknowns that `selects` read through gates alone. Those that meet on the way are joined, by union and find.
fn groups(design: &Aig, unknowns: impl Iterator<Item = Lit>, selects: impl Iterator<Item = Lit>) -> Vec<Vec<u32>> {
    fn root(parents: &mut [Option<u32>], mut node: u32) -> Option<u32> {
        while parents[node as usize]? != node {
            let grandparent = parents[parents[node as usize]? as usize];
            parents[node as usize] = grandparent;
            node = grandparent?;
        }
        Some(node)
    }
    let (mut is_read, mut waiting): (BitVec, Vec<Lit>) = (BitVec::repeat(false, design.num_nodes()), selects.collect());
    while let Some(lit) = waiting.pop() {
        if !is_read.replace(lit.index(), true) {
            waiting.extend(design.fanins(lit).into_iter().flatten());
        }
    }
    let unknowns: Vec<u32> = unknowns.filter(|lit| is_read[lit.index()]).map(Lit::node).collect();
    let mut parents = vec![None; design.num_nodes()];
    for &unknown in &unknowns {
        parents[unknown as usize] = Some(unknown);
    }
    for node in is_read.iter_ones() {
        let Some(fanins) = design.fanins(Lit::new(node as u32, false)) else { continue };
        let [one, other] = fanins.map(|fanin| root(&mut parents, fanin.node()));
        parents[node] = one.or(other);
        if let (Some(one), Some(other)) = (one, other) {
            parents[other as usize] = Some(one);
        }
    }
    let mut groups: BTreeMap<Option<u32>, Vec<u32>> = BTreeMap::new();
    for unknown in unknowns {
        groups.entry(root(&mut parents, unknown)).or_default().push(unknown);
    }
    groups.into_values().collect()
}

/// Unknowns whose values are all tried, and the gates that read them.
struct Group {
    unknowns: Vec<u32>,
    gates: BTreeSet<u32>,
}

impl Group {
    /// None if that would take too many gates.
    fn of(design: &Aig, unknowns: Vec<u32>, paths: &Paths) -> Option<Group> {
        let most = (unknowns.len() <= MOST_UNKNOWNS).then(|| MOST_GATES >> unknowns.len())?;
        let (mut gates, mut waiting) = (BTreeSet::new(), unknowns.clone());
        while let Some(node) = waiting.pop() {
            for &reader in &paths.readers[node as usize] {
                if design.fanins(Lit::new(reader, false)).is_some() && gates.insert(reader) {
                    waiting.push(reader);
                }
                if gates.len() > most {
                    return None;
                }
            }
        }
        Some(Group { unknowns, gates })
    }
}

/// The golden copy, with the flags that stop at branches.
struct Golden<'a, 'b> {
    side: &'a mut Side<'b>,
    paths: &'a Paths,
    /// The flags of inputs and latches, also where they are selects.
    leaves: &'a Flags,
    flags: Flags,
    /// The flags that come from recoded registers. These do pass through branches.
    loose: Flags,
}

impl Golden<'_, '_> {
    /// Gives some nodes their values and flags anew. Their fanins must come before them.
    fn evaluate(&mut self, miter: &mut Aig, nodes: impl Iterator<Item = u32>) {
        let (design, is_select) = (self.side.design, &self.paths.is_select);
        for lit in nodes.map(|node| Lit::new(node, false)) {
            let mut flag = self.leaves.get(lit);
            if let Some(gate) = Gate::of(design, lit.node(), |lit| is_select[lit.index()]) {
                self.side.values[lit.index()] = self.side.gate(miter, lit.node());
                self.loose.0[lit.index()] = gate.flag(miter, |lit| self.side.get(lit), &self.loose);
                flag = gate.flag(miter, |lit| self.side.get(lit), &self.flags);
            }
            self.flags.0[lit.index()] =
                if is_select[lit.index()] { miter.and(flag, self.loose.get(lit)) } else { flag };
        }
    }

    /// Gives the unknowns of a group the first values under which the copies agree.
    fn choose(&mut self, miter: &mut Aig, group: &Group, targets: &Targets) {
        let nodes = group.unknowns.iter().chain(&group.gates);
        let own: Vec<(u32, &Target)> =
            nodes.flat_map(|node| targets.get(node).into_iter().flatten().map(|target| (*node, target))).collect();
        let first: Vec<Lit> = group.unknowns.iter().map(|&node| self.side.values[node as usize]).collect();
        let mut trials = vec![(first.clone(), self.agreements(miter, &own))];
        for assignment in 0..1 << first.len() {
            let value = |at: usize| {
                let is_undefined = self.leaves.0[group.unknowns[at] as usize];
                miter.mux(is_undefined, Lit::from(assignment >> at & 1 == 1), first[at])
            };
            let values: Vec<Lit> = (0..first.len()).map(value).collect();
            self.assign(miter, group, &values);
            trials.push((values, self.agreements(miter, &own)));
        }

        // A target that no trial meets has no say. It may be an output that is not compared now, or a wrong partner.
        let has_say: Vec<Lit> =
            (0..own.len()).map(|at| miter.or_all(trials.iter().map(|(_, agreements)| agreements[at]))).collect();
        let mut chosen = first;
        for needs_states in [false, true] {
            for (values, agreements) in trials.iter().rev() {
                let needed = (0..own.len()).filter(|&at| needs_states || own[at].1.is_output);
                let met: Vec<Lit> = needed.map(|at| miter.or(agreements[at], !has_say[at])).collect();
                let agrees = miter.and_all(met);
                for (so_far, &value) in chosen.iter_mut().zip(values) {
                    *so_far = miter.mux(agrees, value, *so_far);
                }
            }
        }
        self.assign(miter, group, &chosen);
    }

    fn assign(&mut self, miter: &mut Aig, group: &Group, values: &[Lit]) {
        for (&node, &value) in group.unknowns.iter().zip(values) {
            self.side.values[node as usize] = value;
        }
        self.evaluate(miter, group.gates.iter().copied());
    }

    /// For each target, what holds if it is met or excused with the values as they are now.
    fn agreements(&self, miter: &mut Aig, targets: &[(u32, &Target)]) -> Vec<Lit> {
        let agreement = |&(node, target): &(u32, &Target)| {
            let differs = miter.xor(self.side.values[node as usize], target.value);
            miter.or(self.flags.0[node as usize], !differs)
        };
        targets.iter().map(agreement).collect()
    }
}
