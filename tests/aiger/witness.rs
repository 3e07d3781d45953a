//! Replay, and witnesses in and out.

use std::sync::Arc;

use fraig_bmc::aig::{Aig, Property};
use fraig_bmc::trace::{Error, Trace};
use proptest::prelude::*;

use crate::model::{Step, TIMER, as_saved, bits, mutate, random};

/// `r0` starts at 1 and follows `in0`, and `r1` starts as the complement of `in0` and stays. `in1` is assumed 0.
/// `b0` is `!r0`, `b1` is `r1`, `j0` is `{!r0}`, and `r0` is fair.
const MODEL: &str = "aag 4 2 2 0 0 2 1 1 1\n2\n4\n6 2 1\n8 8 3\n7\n8\n5\n1\n7\n6\n";

fn read(model: &str, witness: impl AsRef<[u8]>) -> Result<Vec<Trace>, Error> {
    Trace::read_witness(&Arc::new(Aig::from_bytes(model).unwrap()), witness.as_ref())
}

fn written(traces: &[Trace]) -> String {
    let mut bytes = Vec::new();
    traces.iter().for_each(|trace| trace.write_witness(&mut bytes).unwrap());
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_way_a_witness_was_saved_does_not_matter() {
    let witness = "1\nb0\n11\n00\n10\n.\n1\nj0\n10\n10\n00\n10\n.\n";
    for bytes in as_saved(witness) {
        assert_eq!(written(&read(MODEL, bytes).unwrap()), witness);
    }
}

#[test]
fn witnesses_of_other_tools_are_understood() {
    let traces = read(MODEL, "u0\n2\nj0\n.\nc a comment\n1\nb0b1\nxx\nx0\n1x\n00\n.\n").unwrap();
    assert_eq!(written(&traces), "1\nb0\n11\n00\n10\n.\n1\nb1\n11\n00\n.\n");
}

#[test]
fn counterexamples_of_abc_are_understood() {
    // A latch that starts at 1 and takes the input, and a free one that stays. Both at 1 is bad.
    let model = "aag 4 1 2 0 1 2\n2\n4 2 1\n6 6 6\n5\n8\n8 4 6\n";
    // ABC starts all its latches at 0, has one more after `fold`, and gives the free one an input.
    for bytes in as_saved("000\n01\n00# DONE\n") {
        assert_eq!(written(&read(model, bytes).unwrap()), "1\nb0\n11\n0\n0\n.\n1\nb1\n11\n0\n.\n");
    }
    assert_eq!(written(&read(model, "00\n0\n1\n# DONE").unwrap()), "1\nb0\n10\n0\n1\n.\n");
    assert!(read(model, "00\n1\n1# DONE").unwrap_err().is_refutation());
    assert_eq!(written(&read("aag 1 0 1 1 0\n2 1\n2\n", "0\n\n# DONE\n").unwrap()), "1\nb0\n0\n\n\n.\n");
}

#[test]
fn vectors_of_no_values_are_empty_lines() {
    let (no_inputs, no_latches) = ("aag 1 0 1 1 0\n2 1\n2\n", "aag 1 1 0 1 0\n2\n2\n");
    assert_eq!(written(&read(no_inputs, "1\nb0\n0\n\n\n.\n").unwrap()), "1\nb0\n0\n\n\n.\n");
    for witness in ["1\nb0\n\n1\n.\n", "1\nb0\n0\n1\n.\n"] {
        assert_eq!(written(&read(no_latches, witness).unwrap()), "1\nb0\n\n1\n.\n");
    }
}

#[test]
fn each_kind_of_false_witness_is_refused() {
    let cases = [
        ("2\nb0\n.\n", "the file holds no counterexample"),
        ("sat\n", "line 1: expected the status"),
        ("1\no0\n", "line 2: expected properties"),
        ("1\nb0\n1\n", "line 3: found 1 values for 2 latches"),
        ("1\nb0\n11\n02\n", "line 4: expected 0, 1 or x"),
        ("1\nb0\n11\n00\n00\n", "line 5: the witness ends"),
        ("1\nb0\n11\n.\n", "a trace needs at least one step"),
        ("1\nb2\n11\n00\n.\n", "there is no property b2"),
        ("1\nb0\n01\n00\n.\n", "latch 0 does not start"),
        ("1\nb1\n11\n10\n.\n", "latch 1 does not start"),
        ("1\nb0\n11\n00\n01\n.\n", "constraint 0 fails at step 1"),
        ("1\nb1b0\n11\n00\n.\n", "b0 is not violated"),
        ("1\nj0\n11\n00\n.\n", "the state after the last step did not occur"),
        ("1\nj0\n10\n10\n.\n", "j0 is not violated"),
        ("1\nj0\n11\n00\n00\n.\n", "fairness constraint 0 never holds"),
    ];
    for (witness, expected) in cases {
        let message = read(MODEL, witness).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message} should start with {expected}");
    }
}

#[test]
fn values_are_read_by_position_and_by_name() {
    let trace = read(TIMER, "1\nb0\n00000\n010011\n000000\n.\n").unwrap().remove(0);
    assert_eq!((trace.depth(), trace.input(0, 1), trace.latch(1, 1)), (1, Some(true), Some(false)));
    for (step, name) in [(0, "enable"), (0, "limit[0]"), (1, "limit[0]"), (0, "ticks.count[1]"), (1, "alarm")] {
        assert_eq!(trace.value(step, name), Some(true), "{name} at {step}");
    }
    assert_eq!([trace.value(0, "nothing"), trace.value(2, "alarm"), trace.input(0, 6)], [None; 3]);
}

proptest! {
    #[test]
    fn replay_accepts_exactly_the_counterexamples(seed: u64, words in prop::collection::vec(0..4u64, 1..4)) {
        let aig = Arc::new(random(seed));
        for initial in 0..8 {
            let (mut state, mut valid) = (initial, Step::new(&aig, initial, words[0]).is_reset(!0));
            for (at, &word) in words.iter().enumerate() {
                let step = Step::new(&aig, state, word);
                valid &= step.is_allowed() && (at + 1 < words.len() || step.get(aig.outputs()[1]));
                state = step.next();
            }
            let inputs = words.iter().map(|&word| bits(word, 2)).collect();
            prop_assert_eq!(Trace::replay(&aig, Property::Bad(1), bits(initial, 3), inputs).is_ok(), valid);
        }
        prop_assert!(Trace::replay(&aig, Property::Bad(1), bits(0, 2), vec![bits(0, 2)]).is_err());
        prop_assert!(Trace::replay(&aig, Property::Bad(1), bits(0, 3), vec![bits(0, 1)]).is_err());
    }

    #[test]
    fn whatever_is_accepted_survives_writing(seed: u64) {
        if let Ok(traces) = read(MODEL, mutate("1\nb0j0\n10\n10\n00\n10\n.\n".into(), seed)) {
            prop_assert_eq!(written(&read(MODEL, written(&traces)).unwrap()), written(&traces));
        }
    }
}
