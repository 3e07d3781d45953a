//! The literals of a miter that hold while the nodes of a copy are [undefined](super::undefined).

use bitvec::vec::BitVec;

use crate::aig::mux::Mux;
use crate::aig::{Aig, Lit, Node, Reset};

/// The flags of one copy.
#[derive(Clone, Debug, Default)]
pub(super) struct Undefined {
    /// These excuse a difference.
    pub excusing: Flags,
    /// These also pass through branches. An assumption or a condition that they reach counts as met, so that the
    /// choice of an arm never takes a run or a step out of the comparison.
    pub uncertain: Flags,
}

/// A flag for each node of a design, or none if it is never undefined.
#[derive(Clone, Debug, Default)]
pub(super) struct Flags(pub Vec<Lit>);

impl Flags {
    pub fn get(&self, lit: Lit) -> Lit {
        self.0.get(lit.index()).copied().unwrap_or(Lit::FALSE)
    }

    /// The flags of the inputs and latches alone. The `sources` are undefined: an input always, and a latch at first.
    ///
    /// The flag of a latch that `is_reached` is a latch, which has no next state yet.
    pub fn of_leaves(miter: &mut Aig, design: &Aig, is_reached: &BitVec, sources: &[Lit]) -> Flags {
        let mut flags = vec![Lit::FALSE; design.num_nodes()];
        for source in sources {
            flags[source.index()] = Lit::TRUE;
        }
        for node in design.latches().iter().map(|latch| latch.lit().index()).filter(|&node| is_reached[node]) {
            flags[node] = miter.latch(if flags[node] == Lit::TRUE { Reset::One } else { Reset::Zero });
        }
        Flags(flags)
    }
}

/// A gate of the design, as three-valued simulation sees it.
#[derive(Clone, Copy)]
pub(super) enum Gate {
    And(Lit, Lit),
    Mux(Mux),
}

impl Gate {
    /// Three gates are no multiplexer if one of the inner two `is_select` of a branch, which must not be passed over.
    pub fn of(design: &Aig, node: u32, is_select: impl Fn(Lit) -> bool) -> Option<Gate> {
        let Node::And(a, b) = design.node(node)? else { return None };
        if let Some(mux) = design.as_mux(node).filter(|_| !is_select(a) && !is_select(b)) {
            return Some(Gate::Mux(mux));
        }
        // Of `s ? 1 : b` only `s | !s & b` is left. That is `s | b`, which is defined where `b` is 1.
        for (outer, inner) in [(a, b), (b, a)] {
            match design.fanins(inner).filter(|_| inner.is_negated() && !is_select(inner)) {
                Some([same, arm] | [arm, same]) if same == outer => return Some(Gate::And(outer, !arm)),
                _ => {}
            }
        }
        Some(Gate::And(a, b))
    }

    /// `value` gives the miter's literal for one of the design.
    pub fn flag(self, miter: &mut Aig, value: impl Fn(Lit) -> Lit, flags: &Flags) -> Lit {
        match self {
            Gate::Mux(Mux { select, then, otherwise }) => {
                let [of_select, of_then, of_otherwise] = [select, then, otherwise].map(|lit| flags.get(lit));
                let of_chosen = miter.mux(value(select), of_then, of_otherwise);
                if of_select == Lit::FALSE {
                    return of_chosen;
                }
                let arms_differ = miter.xor(value(then), value(otherwise));
                let of_either = miter.or_all([of_then, of_otherwise, arms_differ]);
                miter.mux(of_select, of_either, of_chosen)
            }
            Gate::And(a, b) => {
                let (of_a, of_b) = (flags.get(a), flags.get(b));
                let (a_is_open, b_is_open) = (miter.or(of_a, value(a)), miter.or(of_b, value(b)));
                let (from_a, from_b) = (miter.and(of_a, b_is_open), miter.and(of_b, a_is_open));
                miter.or(from_a, from_b)
            }
        }
    }
}
