//! Which arm the golden copy takes where it branches on an undefined value.
//!
//! The revised design is right if it behaves as the golden one does for *some* values of its `x`s. A safety property
//! cannot ask that in general, so the miter computes one choice from what the revised copy does. Every choice is a
//! behaviour of the golden design, so a proof is sound whatever is chosen, and a poor choice can only raise a false
//! alarm, whose explanation names the branch. The choice is made in three ways, each of which overrides the one before:
//!
//! 1. The undefined inputs have the values of [`choose_undefined_values`](super::synthesis::choose_undefined_values).
//! 2. A register that feeds a branch takes the value of its partner in the revised design while it is undefined.
//! 3. The other undefined values that feed branches within a step are *unknowns*. Unknowns that meet in some gate form
//!    a *cluster*. The gates of a small cluster are copied once for each value of its unknowns, and the miter takes the
//!    first copy in which the outputs and the next states agree with the revised design's.

use std::collections::{BTreeMap, HashMap};

use bitvec::vec::BitVec;

use super::builder::Builder;
use super::pairing::Pairing;
use super::side::Side;
use super::undefined::{self, Flags, Gate, Undefined};
use crate::aig::{Aig, Lit, Node};

/// The most unknowns in a cluster whose values are all tried. More are tried only as all 0 and all 1.
const MOST_UNKNOWNS: usize = 4;
/// The most gates in all copies of a cluster. A larger one keeps the first choice.
const MOST_GATES: usize = 1 << 12;

/// Finishes the golden copy, whose gates are in the miter and whose `latches` are not connected yet.
pub(super) fn resolve(
    builder: &mut Builder,
    left: &mut Side<'_>,
    right: &Side<'_>,
    pairing: &Pairing,
    latches: &[Lit],
) {
    let (design, is_select) = (left.design, undefined::selects(left.source));
    let sources: Vec<Lit> = left.source.left_open().chain(left.recoded.iter().copied()).collect();
    let leaves = Flags::of_leaves(builder.aig(), design, &sources);
    // A recoded register has no value that could be called the right one, so its flags do pass through branches.
    let recoded = Flags::follow(builder.aig(), left, left.recoded.clone());
    let mut golden =
        Golden { design, is_select, recoded, leaves: &leaves, values: left.values.clone(), flags: leaves.clone() };
    golden.follow_all(builder.aig());

    let partners = partners(left, right, pairing);
    let mut targets = Targets::new();
    for pair in pairing.outputs.iter().filter(|_| builder.latency == 0) {
        let own = left.shown(pair.left);
        targets
            .entry(own.node())
            .or_default()
            .push(Target { value: right.value(pair.right) ^ own.is_negated(), is_output: true });
    }
    for (&position, &next) in &partners {
        let own = design.latches()[position].next();
        targets.entry(own.node()).or_default().push(Target { value: next ^ own.is_negated(), is_output: false });
    }
    let selects = || left.source.branches().iter().map(|branch| branch.select);
    let is_unknown = |&lit: &Lit| leaves.get(lit) != Lit::FALSE;
    let unpaired = design.latches().iter().enumerate().filter(|(position, _)| !partners.contains_key(position));
    let unknowns = left.source.left_open().chain(unpaired.map(|(_, latch)| latch.lit())).filter(is_unknown);
    let mut is_feeding = read_in_step(design, selects());
    for latch in &left.recoded {
        is_feeding.set(latch.index(), false);
    }
    for cluster in clusters(design, unknowns.filter(|lit| is_feeding[lit.index()])) {
        golden.choose(builder.aig(), &cluster, &targets);
    }

    let feeds_branch = design.cone(selects());
    left.values = golden.values;
    builder.close_copy(left, latches, &HashMap::new());
    let miter = builder.aig();
    for (position, latch) in design.latches().iter().enumerate().filter(|(_, latch)| is_unknown(&latch.lit())) {
        let will_be_undefined = golden.flags.get(latch.next());
        miter.set_next(leaves.get(latch.lit()), will_be_undefined);
        if let Some(&partner) = partners.get(&position).filter(|_| feeds_branch[latch.lit().index()]) {
            let next = miter.mux(will_be_undefined, partner, left.get(latch.next()));
            miter.set_next(latches[position], next);
        }
    }
    left.undefined = Undefined { excusing: golden.flags, uncertain: Flags::through_branches(miter, left) };
}

/// For the position of each golden latch that has a partner in the same code, the partner's next state.
fn partners(left: &Side<'_>, right: &Side<'_>, pairing: &Pairing) -> BTreeMap<usize, Lit> {
    let mut partners = BTreeMap::new();
    for pair in pairing.latches.iter().filter(|pair| !pair.is_guess) {
        let next = right.design.latches()[pair.right.position()].next();
        partners.insert(pair.left.position(), right.get(next) ^ pair.inverted);
    }
    for latch in &left.recoded {
        if let Some(Node::Latch(position)) = left.design.node(latch.node()) {
            partners.remove(&(position as usize));
        }
    }
    partners
}

/// For each node, whether one of `roots` reads it through gates alone.
fn read_in_step(design: &Aig, roots: impl Iterator<Item = Lit>) -> BitVec {
    let (mut is_read, mut waiting) = (BitVec::repeat(false, design.num_nodes()), roots.collect::<Vec<_>>());
    while let Some(lit) = waiting.pop() {
        if !is_read.replace(lit.index(), true) {
            waiting.extend(design.fanins(lit).into_iter().flatten());
        }
    }
    is_read
}

/// What the revised design has for a node of the golden one.
struct Target {
    value: Lit,
    /// Otherwise it is a next state.
    is_output: bool,
}

type Targets = HashMap<u32, Vec<Target>>;

/// Unknowns, and all gates that read them, in the order of their nodes.
#[derive(Default)]
struct Cluster {
    unknowns: Vec<u32>,
    gates: Vec<u32>,
}

impl Cluster {
    fn nodes(&self) -> impl Iterator<Item = u32> {
        self.unknowns.iter().chain(&self.gates).copied()
    }

    /// The values to try, as a bit for each unknown. Those beyond the last bit repeat it.
    fn assignments(&self) -> Vec<u32> {
        let fits = |count: usize| count * self.gates.len() <= MOST_GATES;
        match self.unknowns.len() {
            count @ ..=MOST_UNKNOWNS if fits(1 << count) => (0..1 << count).collect(),
            _ if fits(2) => vec![0, u32::MAX],
            _ => Vec::new(),
        }
    }
}

/// Groups the unknowns by union and find. No gate is in two clusters, so each can be chosen on its own.
fn clusters(design: &Aig, unknowns: impl Iterator<Item = Lit>) -> Vec<Cluster> {
    fn root(parents: &mut [Option<u32>], mut node: u32) -> Option<u32> {
        while parents[node as usize]? != node {
            let grandparent = parents[parents[node as usize]? as usize];
            parents[node as usize] = grandparent;
            node = grandparent?;
        }
        Some(node)
    }
    let mut parents = vec![None; design.num_nodes()];
    for unknown in unknowns {
        parents[unknown.index()] = Some(unknown.node());
    }
    let nodes = || (0..design.num_nodes() as u32).map(|node| (node, design.fanins(Lit::new(node, false))));
    for (node, fanins) in nodes() {
        let Some(fanins) = fanins else { continue };
        let [one, other] = fanins.map(|fanin| root(&mut parents, fanin.node()));
        parents[node as usize] = one.or(other);
        if let (Some(one), Some(other)) = (one, other) {
            parents[other as usize] = Some(one);
        }
    }
    let mut clusters: BTreeMap<u32, Cluster> = BTreeMap::new();
    for (node, fanins) in nodes() {
        if let Some(root) = root(&mut parents, node) {
            let cluster = clusters.entry(root).or_default();
            if fanins.is_some() { &mut cluster.gates } else { &mut cluster.unknowns }.push(node);
        }
    }
    clusters.into_values().collect()
}

/// The golden copy, with the flags that stop at branches.
struct Golden<'a> {
    design: &'a Aig,
    is_select: BitVec,
    /// The flags that come from recoded registers alone.
    recoded: Flags,
    /// The flags of inputs and latches, also where they are selects.
    leaves: &'a Flags,
    values: Vec<Lit>,
    flags: Flags,
}

/// One copy of a cluster.
struct Trial {
    /// The value and the flag of each node.
    nodes: Vec<[Lit; 2]>,
    /// For each target, what holds if it is met or excused.
    agreements: Vec<Lit>,
}

impl Golden<'_> {
    fn get(&self, lit: Lit) -> Lit {
        self.values[lit.index()] ^ lit.is_negated()
    }

    fn follow_all(&mut self, miter: &mut Aig) {
        for node in 0..self.design.num_nodes() as u32 {
            self.follow(miter, node);
        }
    }

    /// Gives a node its flag, once its fanins have theirs.
    fn follow(&mut self, miter: &mut Aig, node: u32) {
        let lit = Lit::new(node, false);
        let flag = match Gate::of(self.design, node, |lit| self.is_select[lit.index()]) {
            Some(gate) => gate.flag(miter, |lit| self.get(lit), &self.flags),
            None => self.leaves.get(lit),
        };
        let passes = if self.is_select[lit.index()] { self.recoded.get(lit) } else { Lit::TRUE };
        self.flags.0[lit.index()] = miter.and(flag, passes);
    }

    /// Replaces the values of a cluster by those of its first copy that agrees with the revised design.
    fn choose(&mut self, miter: &mut Aig, cluster: &Cluster, targets: &Targets) {
        let own: Vec<(u32, &Target)> = cluster
            .nodes()
            .flat_map(|node| targets.get(&node).into_iter().flatten().map(move |own| (node, own)))
            .collect();
        let assignments = cluster.assignments();
        if own.is_empty() || assignments.is_empty() {
            return;
        }
        let mut trials = vec![self.trial(miter, cluster, &own)];
        for assignment in assignments {
            for (at, &node) in cluster.unknowns.iter().enumerate() {
                let value = Lit::from(assignment >> at.min(31) & 1 == 1);
                self.values[node as usize] = miter.mux(self.leaves.0[node as usize], value, trials[0].nodes[at][0]);
            }
            for &node in &cluster.gates {
                if let Some([a, b]) = self.design.fanins(Lit::new(node, false)) {
                    self.values[node as usize] = miter.and(self.get(a), self.get(b));
                }
                self.follow(miter, node);
            }
            trials.push(self.trial(miter, cluster, &own));
        }

        // A target that no copy meets has no say. It may be an output that is not compared now, or a wrong partner.
        let mut has_say = Vec::new();
        for at in 0..own.len() {
            has_say.push(miter.or_all(trials.iter().map(|trial| trial.agreements[at])));
        }
        let mut chosen = trials[0].nodes.clone();
        for needs_states in [false, true] {
            for trial in trials.iter().rev() {
                let needed = (0..own.len()).filter(|&at| needs_states || own[at].1.is_output);
                let met: Vec<Lit> = needed.map(|at| miter.or(trial.agreements[at], !has_say[at])).collect();
                let agrees = miter.and_all(met);
                for (so_far, &tried) in chosen.as_flattened_mut().iter_mut().zip(trial.nodes.as_flattened()) {
                    *so_far = miter.mux(agrees, tried, *so_far);
                }
            }
        }
        for (node, [value, flag]) in cluster.nodes().zip(chosen) {
            (self.values[node as usize], self.flags.0[node as usize]) = (value, flag);
        }
    }

    /// The cluster as it is now.
    fn trial(&self, miter: &mut Aig, cluster: &Cluster, targets: &[(u32, &Target)]) -> Trial {
        let state = |node: u32| [self.values[node as usize], self.flags.0[node as usize]];
        let agreement = |&(node, target): &(u32, &Target)| {
            let [value, is_undefined] = state(node);
            let differs = miter.xor(value, target.value);
            miter.or(is_undefined, !differs)
        };
        Trial { nodes: cluster.nodes().map(state).collect(), agreements: targets.iter().map(agreement).collect() }
    }
}
