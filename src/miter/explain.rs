//! Finding out why a miter fails.

use std::collections::{BTreeMap, HashMap};

use super::lanes::{self, Lanes, Stimuli};
use super::listing::ranges;
use super::{Comparison, Difference, Explanation, Miter};
use crate::aig::symbol::bus_and_index;
use crate::aig::{Aig, Lit, Reset};
use crate::trace::Trace;

/// The sets of 64 other start values that are tried.
const TRIALS: u64 = 4;

impl Miter {
    /// Explains a trace of this miter. There is nothing to explain for [`Miter::check`], or for another circuit's trace.
    pub fn explain(&self, trace: &Trace) -> Option<Explanation> {
        let [left, right] = &self.copies[..] else { return None };
        let stimuli = &self.fits(trace).then(|| Stimuli::of(trace))?;
        let (mut differences, mut failing) = (Vec::new(), Vec::new());
        lanes::replay(
            &self.aig,
            stimuli,
            |_, _, _| None,
            |step, lanes| {
                if step == trace.depth() {
                    differences = self.differences(lanes);
                    failing.extend(self.aig.bads().iter().filter(|&&bad| lanes.holds(bad)));
                }
            },
        );
        let is_one_design = self.pairs.is_none();
        let latches = if is_one_design {
            self.spread(stimuli, |_, _, _| None).latches
        } else {
            self.first_to_differ(stimuli, &failing)
        };
        let mut registers: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (position, step) in latches {
            registers.entry(step).or_default().push(left.register_name(position));
        }
        Some(Explanation {
            step: trace.depth(),
            copies: [left.scope, right.scope],
            differences,
            registers: registers.into_iter().collect(),
            is_from_start_values: !is_one_design && self.passes_from_other_starts(stimuli),
            undriven: self.undriven_behind(stimuli),
            branches: self.branches_behind(stimuli),
            has_reset: self.after_reset != Lit::TRUE,
        })
    }

    pub(super) fn fits(&self, trace: &Trace) -> bool {
        let shape = |aig: &Aig| (aig.num_nodes(), aig.inputs().len(), aig.latches().len());
        shape(trace.aig()) == shape(&self.aig)
    }

    fn differences(&self, lanes: &Lanes) -> Vec<Difference> {
        let mut buses: BTreeMap<&str, BTreeMap<Option<i32>, &Comparison>> = BTreeMap::new();
        for comparison in &self.comparisons {
            let (bus, index) = bus_and_index(&comparison.name);
            buses.entry(bus).or_default().insert(index, comparison);
        }
        let mut differences = Vec::new();
        for (bus, bits) in buses {
            let mut bits: Vec<&Comparison> = bits.into_values().collect();
            let differs =
                |bit: &&Comparison| lanes.holds(bit.counts) && lanes.holds(bit.values[0]) != lanes.holds(bit.values[1]);
            if !bits.iter().any(differs) {
                continue;
            }
            let mut name = ranges(bits.iter().map(|bit| &bit.name)).join(", ");
            if let Some(net) =
                self.copies[0].design.net(bus).filter(|net| net.is_ascending && net.bits().len() == bits.len())
            {
                name = net.range().map_or(name, |(left, right)| format!("{bus}[{left}:{right}]"));
                bits.reverse();
            }
            let value = |copy: usize| {
                bits.iter().map(|bit| lanes.holds(bit.counts).then(|| lanes.holds(bit.values[copy]))).collect()
            };
            differences.push(Difference { name, values: [number(value(0)), number(value(1))] });
        }
        differences
    }

    /// The latches of the first copy that differ from their partners first, among those that the `failing` bad states read.
    fn first_to_differ(&self, stimuli: &Stimuli, failing: &[Lit]) -> BTreeMap<usize, usize> {
        let (left, right, is_read) = (&self.copies[0], &self.copies[1], self.aig.cone(failing.iter().copied()));
        let mut latches = BTreeMap::new();
        lanes::replay(
            &self.aig,
            stimuli,
            |_, _, _| None,
            |step, lanes| {
                if latches.is_empty() && lanes.holds(self.after_reset) {
                    let pairs = self
                        .pairs
                        .iter()
                        .flatten()
                        .filter(|pair| is_read[left.latch(pair.left.position(), step).index()]);
                    let differing = pairs.filter(|pair| {
                        let (one, other) =
                            (left.latch(pair.left.position(), step), right.latch(pair.right.position(), step));
                        lanes.holds(one) != lanes.holds(other ^ pair.inverted)
                            && !lanes.holds(
                                left.undefined.excusing.get(left.design.aig().latches()[pair.left.position()].lit()),
                            )
                    });
                    latches.extend(differing.map(|pair| (pair.left.position(), step)));
                }
            },
        );
        latches
    }

    /// Tries other values for what starts free without a partner, and lets corresponding registers start alike.
    fn passes_from_other_starts(&self, stimuli: &Stimuli) -> bool {
        let (left, right) = (&self.copies[0], &self.copies[1]);
        let mut varied: Vec<Lit> =
            self.copies.iter().flat_map(|copy| copy.unpaired.iter().map(|&at| copy.latch(at, 0))).collect();
        // Without a reset, a name may also tie registers that have different codes.
        let varies_all = !varied.is_empty() && self.after_reset == Lit::TRUE;
        let mut aligned = HashMap::new();
        for pair in self.pairs.iter().flatten() {
            let (one, other) = (left.latch(pair.left.position(), 0), right.latch(pair.right.position(), 0));
            let is_free = left.design.aig().latches()[pair.left.position()].reset() == Reset::Free;
            if varies_all && is_free {
                varied.extend([one, other]);
            }
            if one.node() < other.node() {
                aligned.insert(other.index(), one ^ (other.is_negated() != pair.inverted));
            }
        }
        let passes = |trial: u64| {
            let mut random = fastrand::Rng::with_seed(trial);
            // The first lane starts at 0, and half of them have few 1s, as a one-hot code does.
            let mut draw = |lit: &Lit| {
                (random.u64(..) & (random.u64(..) & random.u64(..) | u64::MAX >> 32) & !1)
                    ^ lanes::all(lit.is_negated())
            };
            let drawn: HashMap<usize, u64> =
                varied.iter().filter(|lit| !lit.is_const()).map(|lit| (lit.index(), draw(lit))).collect();
            let change = |step, node, lanes: &Lanes| {
                let as_partner = || aligned.get(&node).map(|&lit| lanes.get(lit));
                (step == 0).then(|| drawn.get(&node).copied().or_else(as_partner)).flatten()
            };
            lanes::replay(&self.aig, stimuli, change, |_, _| {}).passed != 0
        };
        (0..TRIALS).any(passes)
    }
}

/// `bits` are from the least significant up.
fn number(bits: Vec<Option<bool>>) -> String {
    let (base, bits_per_digit) = if bits.len() < 8 || bits.contains(&None) { ('b', 1) } else { ('h', 4) };
    let digit = |bits: &[Option<bool>]| {
        let value = bits.iter().rev().try_fold(0, |value, &bit| Some(2 * value + u32::from(bit?)));
        value.and_then(|value| char::from_digit(value, 16)).unwrap_or('x')
    };
    let digits: String = bits.chunks(bits_per_digit).rev().map(digit).collect();
    if bits.len() == 1 { digits } else { format!("{}'{base}{digits}", bits.len()) }
}
