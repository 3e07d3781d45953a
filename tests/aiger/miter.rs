//! Miters, against two copies of a design that are simulated side by side.

use std::collections::BTreeSet;

use fraig_bmc::aig::{Aig, Lit, Property, Reset, Signal};
use fraig_bmc::miter;

use crate::model::{Step, TIMER, ascii, binary, depth, mask, random};

const CASES: u64 = 300;

/// How two copies of a design from [`random`] are tied together. All fields are masks.
#[derive(Default)]
struct Ties {
    secret_inputs: u64,
    secret_latches: u64,
    lost: u64,
    standby: u64,
}

/// The first step at which the outputs can differ.
fn first_difference(left: &Aig, right: &Aig, ties: &Ties) -> Option<usize> {
    let equal = mask(left, |r| r == Reset::Free) & mask(right, |r| r == Reset::Free) & !ties.secret_latches;
    let pairs = |len: u64| (0..len * len).map(move |n| (n / len, n % len));
    let mut layer: BTreeSet<_> = pairs(8).filter(|(a, b)| (a ^ b) & equal == 0).map(|(a, b)| (a, b, false)).collect();
    let mut seen = BTreeSet::new();
    for depth in 0.. {
        for (a, b, woke) in std::mem::take(&mut layer) {
            for (x, y) in pairs(4).filter(|(x, y)| (x ^ y) & !ties.secret_inputs == 0) {
                let (a, b) = (Step::new(left, a, x), Step::new(right, b, y));
                let starts = depth > 0 || (a.is_reset(!ties.secret_latches) && b.is_reset(!ties.secret_latches));
                if !(starts && a.is_allowed() && b.is_allowed() && (!woke || b.is_reset(ties.lost))) {
                    continue;
                }
                let outputs = a.word(left.outputs());
                if outputs != b.word(right.outputs()) {
                    return Some(depth);
                }
                let may_sleep = ties.lost != 0 && outputs & ties.standby == ties.standby;
                let asleep = (0..8).filter(|state| may_sleep && (state ^ b.next()) & !ties.lost == 0);
                let next = asleep.map(|state| (a.next(), state, true)).chain([(a.next(), b.next(), false)]);
                layer.extend(next.filter(|&states| seen.insert(states)));
            }
        }
        if layer.is_empty() {
            break;
        }
    }
    None
}

/// Also checks that the cases hold passes, and failures at several depths.
fn agree(case: impl Fn(u64) -> (Aig, Option<usize>)) {
    let mut depths = BTreeSet::new();
    for seed in 0..CASES {
        let (miter, expected) = case(seed);
        assert_eq!(depth(&Aig::from_bytes(binary(&miter)).unwrap()), expected, "seed {seed}");
        depths.insert(expected);
    }
    assert!(depths.contains(&None) && depths.len() > 3, "{depths:?}");
}

fn names(prefix: &str, mask: u64) -> String {
    (0..3).filter(|position| mask >> position & 1 == 1).map(|position| format!("{prefix}{position},")).collect()
}

#[test]
fn sec_finds_the_first_difference() {
    agree(|seed| {
        let (golden, mut revised) = (random(seed), random(seed));
        let latch = revised.latches()[seed as usize % 3];
        match seed % 4 {
            0 => revised.set_reset(latch.lit(), Reset::Free),
            1 => revised.set_reset(latch.lit(), Reset::One),
            _ => revised.set_next(latch.lit(), revised.outputs()[1]),
        }
        (miter::sec(&golden, &revised).unwrap(), first_difference(&golden, &revised, &Ties::default()))
    });
}

#[test]
fn ifc_finds_the_first_leak() {
    agree(|seed| {
        let (design, secrets) = (random(seed), 1 << (seed % 5) | 1 << (seed / 5 % 5));
        let ties = Ties { secret_inputs: secrets & 3, secret_latches: secrets >> 2, ..Ties::default() };
        let secret = names("in", ties.secret_inputs) + &names("r", ties.secret_latches);
        (miter::ifc(&design, &secret, "out*").unwrap(), first_difference(&design, &design, &ties))
    });
}

#[test]
fn partret_finds_the_first_effect_of_sleep() {
    agree(|seed| {
        let (design, ties) = (random(seed), Ties { lost: 1 + seed % 7, standby: seed % 2, ..Ties::default() });
        let miter = miter::partret(&design, &names("r", ties.lost), (ties.standby == 1).then_some("out0")).unwrap();
        assert_eq!(miter.name(Signal::Input(2)), Some("sleep"));
        (miter, first_difference(&design, &design, &ties))
    });
}

fn read(text: &str) -> Aig {
    Aig::from_bytes(text).unwrap()
}

#[test]
fn ports_pair_by_name_or_else_by_position() {
    let golden = read("aag 2 2 0 2 0\n2\n4\n2\n5\ni0 a\ni1 b\no0 x\no1 y\n");
    let shuffled = "aag 2 2 0 2 0\n2\n4\n3\n4\n";
    let miter = miter::sec(&golden, &read(&format!("{shuffled}i0 b\ni1 a\no0 y\no1 x\n"))).unwrap();
    assert_eq!(miter.bads(), [Lit::FALSE; 2]);
    let miter = miter::sec(&read(shuffled), &golden).unwrap();
    assert_eq!((depth(&miter), miter.name(Property::Bad(1))), (Some(0), Some("y")));
}

#[test]
fn a_mismatch_lists_the_ports() {
    let mut golden = read("aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 rst\no0 x\n");
    golden.set_source("golden.aig");
    let revised = read("aag 2 2 0 2 0\n2\n4\n2\n2\ni0 a\ni1 reset\n");
    assert_eq!(
        miter::sec(&golden, &revised).unwrap_err().to_string(),
        "the ports do not match; only in golden.aig: input rst; only in the revised design: input reset, output o1"
    );
    assert!(matches!(miter::sec(&Aig::new(), &Aig::new()), Err(miter::Error::NoOutputs { .. })));
}

#[test]
fn only_corresponding_free_latches_start_equal() {
    let with = |symbols: &str| read(&format!("aag 2 0 2 1 0\n2 2 2\n4 4 4\n2\n{symbols}"));
    let check = |golden, revised| depth(&miter::sec(&with(golden), &with(revised)).unwrap());
    assert_eq!(check("l0 p\nl1 q\n", "l0 other p\nl1 q\n"), None);
    assert_eq!(check("l0 p\nl1 q\n", "l0 q\nl1 p\n"), Some(0));
    assert_eq!(check("l0 p\nl1 q\n", ""), None);
}

#[test]
fn inputs_that_stand_for_initial_values_are_no_ports() {
    let timer = read(TIMER);
    let renamed = read(&TIMER.replace("limit", "bound"));
    assert_eq!(depth(&miter::sec(&timer, &timer).unwrap()), None);
    assert_eq!(depth(&miter::sec(&timer, &renamed).unwrap()), Some(0));
    assert_eq!(depth(&miter::ifc(&timer, "limit", "alarm").unwrap()), Some(0));
    assert_eq!(depth(&miter::ifc(&timer, "limit", "limit").unwrap()), Some(0));
    assert_eq!(depth(&miter::ifc(&timer, "limit,mask", "shown").unwrap()), None);
}

#[test]
fn a_register_without_a_reset_wakes_with_any_value() {
    // `seen` is masked at step 0, and `r` is 0 from step 1 on unless sleep disturbs it.
    let design = read("aag 4 1 2 1 1\n2\n4 0\n6 1\n8\n8 6 4\ni0 init:r\nl0 r\no0 seen\n");
    assert_eq!(depth(&miter::partret(&design, "r", None).unwrap()), Some(1));
}

#[test]
fn symbols_and_constraints_carry_over() {
    let design = read("aag 3 2 1 1 0 0 1\n2\n4\n6 2 6\n6\n7\ni0 sleep\ni1 key\nl0 !p q\no0 out\nc0 calm\n");
    let text = ascii(&miter::ifc(&design, "key", "out").unwrap());
    let symbols = "i0 sleep\ni1 left.key\ni2 right.key\ni3 init:left.q init:right.q\nl0 !left.p left.q\n\
                   l1 miter.started\nl2 !right.p right.q\nb0 out\nc0 left.calm\nc1 right.calm\n";
    assert!(text.ends_with(symbols), "{text}");
    assert_eq!(miter::partret(&design, "p", Some("out")).unwrap().name(Signal::Input(2)), Some("sleep_"));
}
