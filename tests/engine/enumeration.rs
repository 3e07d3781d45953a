//! The engine against state enumeration. `FRAIG_BMC_CASES=FIRST..END` picks other seeds.

use std::collections::BTreeMap;
use std::ops::Range;

use fraig_bmc::sat::AnyBackend;
use fraig_bmc::sweep::{Options, Rung};
use fraig_bmc::{Bmc, Engine, Verdict};

use crate::choices::Choices;
use crate::circuits::Size;
use crate::{bursts, case, circuits, oracle, planted, twins};

/// Runs cases, and counts those in which each thing of interest happened.
fn run(seeds: Range<u64>, backend: &str, jobs: usize) -> BTreeMap<&'static str, usize> {
    let mut tally = BTreeMap::new();
    for seed in seeds {
        let checked = std::panic::catch_unwind(|| case::check(&mut Choices::new(&[], seed), backend, jobs));
        let case::Ran { subject, outcome, interruptions } =
            checked.unwrap_or_else(|_| panic!("case {seed} fails on {backend}, with {jobs} jobs"));
        let (stats, sweep) = (outcome.stats(), outcome.stats().sweep);
        let depth = outcome.verdict().trace().map(|trace| trace.depth());
        let events = [
            ("late counterexample", depth > Some(8)),
            ("counterexample behind a deep counter", depth > Some(100)),
            ("counterexample in a large circuit", subject.is_large && depth > Some(8)),
            ("lasso", outcome.verdict().trace().is_some_and(|trace| trace.loop_start().is_some())),
            ("proof", matches!(outcome.verdict(), Verdict::Proved)),
            ("certified proof", outcome.is_certified()),
            ("deep induction", stats.induction_depth > Some(1) && outcome.vacuous_from().is_none()),
            ("vacuity", outcome.vacuous_from() > Some(0)),
            ("late vacuity", outcome.vacuous_from() > Some(8)),
            (
                "constraints that can be met for ever",
                !subject.aig.constraints().is_empty() && outcome.is_always_feasible(),
            ),
            ("long constant prefix", subject.aig.inputs().is_empty() && depth > Some(6)),
            ("interruption", interruptions > 0),
            ("functional merge", stats.merged.functional > 0),
            ("repeated", sweep.repeated > 0),
            ("table", sweep.by_table > 0),
            ("search", sweep.by_search > 0),
            ("window", sweep.by_window > 0),
            ("premises", sweep.by_premises > 0),
            ("cone", sweep.by_cone > 0),
            ("recheck", sweep.rechecked > 0),
            ("audit", sweep.audited > 0),
            ("refutation", sweep.refuted > 0),
            ("spent budget", sweep.undecided > 0),
            ("filtered patterns", sweep.patterns_filtered > 0),
            ("sampled patterns", sweep.patterns_sampled > 0),
            ("frame by window", stats.frames_by_window > 0),
            ("frame not swept", sweep.frames_skipped > 0),
            ("frame by the unswept unrolling", stats.frames_unswept > 0),
            ("proof by a dead end", outcome.engine() == Some(Engine::Constraints)),
            ("counterexample in the base case", depth.is_some() && outcome.engine() == Some(Engine::Induction)),
            ("proof by IC3", matches!(outcome.verdict(), Verdict::Proved) && outcome.engine() == Some(Engine::Ic3)),
            ("counterexample by IC3", depth > Some(2) && outcome.engine() == Some(Engine::Ic3)),
            ("counterexample by simulation", outcome.engine() == Some(Engine::Simulation)),
            ("counterexample that may not be shortest", depth.is_some() && !outcome.is_shortest()),
            ("frame by an abstraction with copies", stats.abstraction.frames > 0 && stats.abstraction.paired > 0),
            ("resweep", stats.resweeps > 0),
        ];
        events.into_iter().for_each(|(name, happened)| *tally.entry(name).or_default() += usize::from(happened));
    }
    tally
}

fn chosen_seeds() -> Option<Range<u64>> {
    let text = std::env::var("FRAIG_BMC_CASES").ok()?;
    let (first, end) = text.split_once("..").expect("FIRST..END");
    Some(first.parse().unwrap()..end.parse().unwrap())
}

#[test]
fn verdicts_and_depths_are_right() {
    let backend = AnyBackend::names()[0];
    if let Some(seeds) = chosen_seeds() {
        let _prints_how_often_each_mark_was_hit = cov_mark::survey();
        return println!("{:?}", run(seeds, backend, 1));
    }
    // Each of these fails the test unless the cases reach the place in the source that has this mark.
    cov_mark::check!(resweep_with_invariants);
    cov_mark::check!(resweep_with_more_effort);
    cov_mark::check!(step_repeated);
    cov_mark::check!(property_solver_replaced);
    cov_mark::check!(constraint_behind_a_switch);
    cov_mark::check!(cleared_step_forgotten);
    cov_mark::check!(dead_end_certified_by_constants);
    cov_mark::check!(dead_end_certified_by_the_whole_run);
    cov_mark::check!(certificate_checked_by_cases);
    cov_mark::check!(cone_mapped_in_chunks);
    cov_mark::check!(sampling_solver_recycled);
    cov_mark::check!(hash_table_aged);
    cov_mark::check!(induction_schedule_restarted);
    cov_mark::check!(induction_took_merges_across_frames);
    cov_mark::check!(induction_asked_the_backend);
    cov_mark::check!(windows_share_a_floor_but_not_their_facts);
    cov_mark::check!(window_solver_recycled);
    cov_mark::check!(window_solver_reused);
    cov_mark::check!(cone_solver_reused);
    cov_mark::check!(history_outgrown);
    cov_mark::check!(held_node_became_its_own_image);
    cov_mark::check!(proof_with_constraints_repeated);
    cov_mark::check!(proof_with_premises_repeated);
    cov_mark::check!(old_node_kept_its_image);
    cov_mark::check!(stopped_in_the_second_proof_of_a_merge_with_premises);
    cov_mark::check!(premises_given_to_the_backend);
    cov_mark::check!(frame_paused);
    cov_mark::check!(frame_without_nodes);
    cov_mark::check!(copies_paired_under_a_split);
    cov_mark::check!(abstraction_kept_more_latches);
    cov_mark::check!(abstraction_added_masks);
    cov_mark::check!(abstraction_compared_next_states);
    cov_mark::check!(abstraction_found_a_real_failure);
    cov_mark::check!(simulation_restarted_from_a_seed);
    cov_mark::check!(simulation_shortened_a_trace);
    cov_mark::check!(sweeping_lost_its_opening);
    cov_mark::check!(long_encoding_paid_in_advance);
    cov_mark::check!(induction_proved_what_settles_after_reset);
    cov_mark::check!(ic3_took_an_invariant);
    cov_mark::check!(ic3_gave_an_invariant);
    cov_mark::check!(ic3_narrowed_to_a_target);
    cov_mark::check!(small_cone_failed);
    cov_mark::check!(small_cone_cleared);
    let tally = run(0..6_000, backend, 1);
    assert!(tally.values().all(|&cases| cases > 0), "something never happened: {tally:?}");
}

#[test]
fn several_threads_give_them() {
    let seeds = chosen_seeds().unwrap_or(20_000..23_000);
    let middle = seeds.start.midpoint(seeds.end);
    for (seeds, jobs) in [(seeds.start..middle, 2), (middle..seeds.end, 4)] {
        let tally = run(seeds, AnyBackend::names()[0], jobs);
        println!("{jobs} jobs: {tally:?}");
        let events = ["certified proof", "deep induction", "late counterexample", "late vacuity", "interruption"];
        assert!(chosen_seeds().is_some() || events.iter().all(|event| tally[event] > 0), "{tally:?}");
    }
}

#[test]
fn every_backend_gives_them() {
    for backend in AnyBackend::names() {
        let tally = run(10_000..10_300, backend, 1);
        assert!(
            ["proof", "window", "late counterexample"].iter().all(|event| tally[event] > 0),
            "{backend}: {tally:?}"
        );
    }
}

/// Every merge goes to a kept solver, and no second proof stands between a wrong one and the verdict.
#[test]
fn kept_solvers_are_right_where_frames_make_no_node() {
    let options = Options::new().with_rung(Rung::Table, false).with_rung(Rung::Search, false).with_back_off(false);
    for seed in 0..1_500 {
        let choices = &mut Choices::new(&[], seed);
        let aig = bursts::miter(choices);
        let bmc = Bmc::new(aig.clone()).with_sweep_options(options.clone().with_window(choices.below(3)));
        let outcome = bmc.with_induction(false).with_each_property(true).run(20).unwrap();
        let found = outcome.properties().iter().map(|own| own.verdict().trace().map(|trace| trace.depth()));
        assert_eq!(found.collect::<Vec<_>>(), oracle::depths(&aig), "seed {seed}");
    }
}

/// The abstraction gets the first turns, and neither an audit nor simulation stands between it and the verdict.
#[test]
fn the_abstraction_is_right_on_copies_that_agree_under_conditions() {
    let mut frames = 0;
    for seed in chosen_seeds().unwrap_or(0..6_000) {
        let choices = &mut Choices::new(&[], seed);
        let aig = twins::miter(choices);
        let bmc = Bmc::new(aig.clone()).with_sweep_options(Options::new().with_stress(seed));
        let outcome = bmc.with_engines([Engine::Bmc]).with_each_property(true).with_observer(|_| ()).run(12).unwrap();
        let found = outcome.properties().iter().map(|own| own.verdict().trace().map(|trace| trace.depth()));
        let truth = oracle::depths(&aig).into_iter().map(|depth| depth.filter(|&depth| depth <= 12));
        assert!(found.eq(truth), "seed {seed}");
        frames += outcome.stats().abstraction.frames;
    }
    assert!(frames > 500, "{frames}");
}

/// IC3 has no bound here, so it must settle every property.
#[test]
fn ic3_alone_settles_everything() {
    cov_mark::check!(ic3_took_reset_functions_as_constraints);
    cov_mark::check!(ic3_took_in_a_constraint);
    cov_mark::check!(ic3_blocked_a_counterexample_to_generalization);
    cov_mark::check!(ic3_found_invariants);
    cov_mark::check!(ic3_proved_the_abstraction);
    cov_mark::check!(ic3_query_ran_out);
    cov_mark::check!(ic3_lemmas_loaded_again);
    cov_mark::check!(ic3_solver_dropped);
    for seed in chosen_seeds().unwrap_or(0..3_000) {
        let choices = &mut Choices::new(&[], seed);
        let aig = [twins::miter, twins::miter, circuits::miter, circuits::live][seed as usize % 4](choices);
        let options = Options::new().with_stress((!choices.one_in(3)).then_some(seed));
        let bmc = Bmc::new(aig.clone()).with_sweep_options(options).with_properties(aig.properties());
        let mut bmc = bmc.with_engines([Engine::Ic3]).with_each_property(true);
        let outcome = bmc.run(usize::MAX).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for (own, truth) in outcome.properties().iter().zip(oracle::depths(&aig)) {
            assert_eq!(own.verdict().trace().map(|trace| trace.depth()), truth, "seed {seed}");
            assert_eq!(matches!(own.verdict(), Verdict::Proved), truth.is_none(), "seed {seed}");
        }
        case::certify(&aig, &outcome, bmc.certificate());
    }
}

#[test]
fn planted_failures_lie_where_enumeration_finds_them() {
    for seed in 0..300 {
        let choices = &mut Choices::new(&[], seed);
        let (size, depth) = (Size::small(choices), choices.below(12));
        let (aig, depths) = planted::miter(choices, size, depth);
        assert_eq!((oracle::depths(&aig), oracle::vacuous_from(&aig)), (depths, None), "seed {seed}");
    }
}
