//! The engine against state enumeration. `FRAIG_BMC_CASES=FIRST..END` picks other seeds.

use std::collections::BTreeMap;
use std::ops::Range;

use fraig_bmc::Verdict;
use fraig_bmc::sat::AnyBackend;

use crate::case;
use crate::choices::Choices;

/// Runs cases, and counts those in which each thing of interest happened.
fn run(seeds: Range<u64>, backend: &str) -> BTreeMap<&'static str, usize> {
    let mut tally = BTreeMap::new();
    for seed in seeds {
        let checked = std::panic::catch_unwind(|| case::check(&mut Choices::new(&[], seed), backend));
        let (outcome, interruptions) = checked.unwrap_or_else(|_| panic!("case {seed} fails on {backend}"));
        let (stats, sweep) = (outcome.stats(), outcome.stats().sweep);
        let events = [
            ("late counterexample", outcome.verdict().trace().is_some_and(|trace| trace.depth() > 8)),
            ("lasso", outcome.verdict().trace().is_some_and(|trace| trace.loop_start().is_some())),
            ("proof", matches!(outcome.verdict(), Verdict::Proved)),
            ("deep induction", stats.induction_depth > Some(1) && outcome.vacuous_from().is_none()),
            ("vacuity", outcome.vacuous_from() > Some(0)),
            ("interruption", interruptions > 0),
            ("functional merge", stats.merged.functional > 0),
            ("repeated", sweep.repeated > 0),
            ("table", sweep.by_table > 0),
            ("search", sweep.by_search > 0),
            ("window", sweep.by_window > 0),
            ("premises", sweep.by_premises > 0),
            ("cone", sweep.by_cone > 0),
            ("recheck", sweep.rechecked > 0),
            ("refutation", sweep.refuted > 0),
            ("filtered patterns", sweep.patterns_filtered > 0),
            ("sampled patterns", sweep.patterns_sampled > 0),
            ("frame by window", stats.frames_by_window > 0),
            ("resweep", stats.resweeps > 0),
        ];
        events.into_iter().for_each(|(name, happened)| *tally.entry(name).or_default() += usize::from(happened));
    }
    tally
}

#[test]
fn verdicts_and_depths_are_right() {
    let chosen = std::env::var("FRAIG_BMC_CASES").ok().map(|text| {
        let (first, end) = text.split_once("..").expect("FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let (backend, is_default) = (AnyBackend::names()[0], chosen.is_none());
    let tally = run(chosen.unwrap_or(0..if backend == "splr" { 1_000 } else { 3_000 }), backend);
    println!("{tally:?}");
    assert!(!is_default || tally.values().all(|&cases| cases > 0), "something never happened: {tally:?}");
}

#[test]
fn every_backend_gives_them() {
    for backend in AnyBackend::names() {
        let tally = run(10_000..10_300, backend);
        assert!(
            ["proof", "window", "late counterexample"].iter().all(|event| tally[event] > 0),
            "{backend}: {tally:?}"
        );
    }
}
