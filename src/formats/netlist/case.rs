//! The `$pmux`, which a `case` becomes. It is undefined where several arms hold and disagree.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::json::Bit;
use super::operators::Partial;
use crate::aig::{Aig, Lit};

/// The most patterns with wildcards that are compared in pairs.
const MOST_PATTERNS: usize = 512;

/// The values that some nets have in one item of a `case`.
type Pattern = BTreeMap<u32, bool>;

/// The cells that compare a signal with the items of a `case`, by their outputs.
pub(super) struct Comparators<'a>(FxHashMap<u32, &'a Cell<'a>>);

impl<'a> Comparators<'a> {
    pub fn new(cells: &'a [Cell<'a>]) -> Comparators<'a> {
        let comparators = cells.iter().filter(|cell| matches!(cell.kind(), "$eq" | "$logic_not" | "$reduce_or"));
        Comparators(comparators.filter_map(|cell| Some((cell.bit("Y", 0).ok()?.net()?, cell))).collect())
    }

    /// Whether it is plain to see that no two selects hold together.
    pub fn are_exclusive(&self, selects: &[Bit]) -> bool {
        let alternatives = selects.iter().flat_map(|select| {
            let any_of = select.net().and_then(|net| self.0.get(&net)).filter(|cell| cell.kind() == "$reduce_or");
            any_of.and_then(|cell| cell.port("A").ok()).unwrap_or(std::slice::from_ref(select))
        });
        let Some(mut patterns) = alternatives.map(|&bit| self.pattern(bit)).collect::<Option<Vec<_>>>() else {
            return false;
        };
        patterns.sort_unstable();
        let disagree =
            |a: &Pattern, b: &Pattern| a.iter().any(|(net, value)| b.get(net).is_some_and(|other| other != value));
        if patterns.windows(2).all(|pair| pair[0].keys().eq(pair[1].keys())) {
            return patterns.windows(2).all(|pair| disagree(&pair[0], &pair[1]));
        }
        let is_apart = |(at, pattern)| patterns[..at].iter().all(|earlier| disagree(earlier, pattern));
        patterns.len() <= MOST_PATTERNS && patterns.iter().enumerate().all(is_apart)
    }

    /// Values that nets must have for a bit to hold.
    fn pattern(&self, bit: Bit) -> Option<Pattern> {
        let net = bit.net()?;
        let Some(cell) = self.0.get(&net).filter(|cell| cell.kind() != "$reduce_or") else {
            return Some(Pattern::from([(net, true)]));
        };
        let signal = cell.port("A").ok()?;
        let zero = vec![Bit::Constant(false); signal.len()];
        let required = |pair| match pair {
            (&Bit::Net(net), &Bit::Constant(value)) | (&Bit::Constant(value), &Bit::Net(net)) => Some((net, value)),
            _ => None,
        };
        Some(signal.iter().zip(cell.port("B").unwrap_or(&zero)).filter_map(required).collect())
    }
}

pub(super) fn choose(aig: &mut Aig, default: Lit, arms: &[Lit], selects: &[Lit], are_exclusive: bool) -> Partial {
    let value = arms.iter().zip(selects).fold(default, |rest, (&arm, &select)| aig.mux(select, arm, rest));
    if are_exclusive {
        return Partial { value, is_defined: Lit::TRUE };
    }
    let (mut one_holds, mut several_hold) = (Lit::FALSE, Lit::FALSE);
    for &select in selects {
        let is_second = aig.and(one_holds, select);
        several_hold = aig.or(several_hold, is_second);
        one_holds = aig.or(one_holds, select);
    }
    let [gives_one, gives_zero] = [false, true].map(|inverted| {
        let terms: Vec<Lit> = arms.iter().zip(selects).map(|(&arm, &select)| aig.and(select, arm ^ inverted)).collect();
        aig.or_all(terms)
    });
    Partial { value, is_defined: !aig.and_all([several_hold, gives_one, gives_zero]) }
}
