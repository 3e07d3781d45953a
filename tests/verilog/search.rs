//! The retention search, against a check of each set on its own.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::formats::Netlist;
use fraig_bmc::miter::{Miter, Options};
use fraig_bmc::retention::{Retention, Search};
use fraig_bmc::{Aig, Bmc, CancelHandle, Design};

use crate::support::depth;

fn run(search: &Search) -> Retention {
    search.run(|aig| Ok(Bmc::new(aig))).unwrap()
}

fn assert_is_maximal(design: &Design, standby: &str, options: &Options, found: &Retention) {
    let passes = |names: &[String]| {
        names.is_empty()
            || depth(&Miter::partret_with(design, &names.join(","), Some(standby), options).unwrap()).is_none()
    };
    assert!(found.is_maximal() && passes(found.lost()), "{found:?}");
    for register in found.retained() {
        assert!(!passes(&[found.lost(), std::slice::from_ref(register)].concat()), "{register} in {found:?}");
    }
}

fn generate(random: &mut fastrand::Rng) -> Aig {
    let mut aig = Aig::new();
    let (request, reset) = (aig.named_input("request"), aig.named_input("rst"));
    let resets = [Reset::Zero, Reset::Zero, Reset::One, Reset::Free];
    let latches: Vec<Lit> =
        (0..8).map(|at| aig.named_latch(format!("r{}[{}]", at * 2 / 3, at % 3), resets[random.usize(..4)])).collect();
    let mut lits = [&latches[..], &[request, aig.named_input("d")]].concat();
    let mut pick = |lits: &[Lit]| lits[random.usize(..lits.len())] ^ random.bool();
    for _ in 0..12 {
        let gate = aig.and(pick(&lits), pick(&lits));
        lits.push(gate);
    }
    for &latch in &latches {
        let enable = pick(&[request, latches[0], Lit::TRUE, reset]);
        let next = aig.mux(enable, pick(&lits), pick(&[latch, Lit::FALSE]));
        aig.set_next(latch, next);
    }
    for _ in 0..2 {
        let shown = aig.and(pick(&lits), pick(&latches));
        aig.add_output(shown);
    }
    if pick(&[Lit::TRUE]) == Lit::TRUE && pick(&[Lit::TRUE]) == Lit::TRUE {
        let constraint = aig.or(pick(&lits), request);
        aig.add_constraint(constraint);
    }
    aig
}

#[test]
fn the_set_passes_and_no_register_can_be_added() {
    let (mut lost, mut retained) = (0, 0);
    for seed in 0..150 {
        let design = generate(&mut fastrand::Rng::with_seed(seed)).into();
        let options = if seed % 2 == 0 { Options::new() } else { Options::new().with_reset("rst") };
        let standby = ["!request", "!request & !r0[0]"][seed as usize % 3 % 2];
        let found = run(&Search::new(&design, Some(standby), &options).unwrap());
        assert_is_maximal(&design, standby, &options, &found);
        (lost, retained) = (lost + found.lost().len(), retained + found.retained().len());
    }
    assert!(lost > 150 && retained > 150, "{lost} and {retained}");
}

#[test]
fn registers_that_can_only_be_lost_together_are_found() {
    let mut aig = Aig::new();
    let (push, pop) = (aig.named_input("push"), aig.named_input("pop"));
    let [head, tail] = [("head", push), ("tail", pop)].map(|(name, moves)| {
        let pointer = aig.named_latch(name, Reset::Zero);
        let next = aig.xor(pointer, moves);
        aig.set_next(pointer, next);
        pointer
    });
    let is_full = aig.xor(head, tail);
    aig.add_output(is_full);
    let found = run(&Search::new(&aig.into(), Some("head == tail & !push & !pop"), &Options::new()).unwrap());
    assert_eq!(found.lost(), ["head", "tail"]);
}

#[test]
fn a_search_names_whole_registers_and_can_be_narrowed_or_stopped() {
    let design = Netlist::new().read_bytes(include_bytes!("../../examples/circuits/uart.json")).unwrap();
    let (standby, options) = ("idle & !send", Options::new().with_reset("rst"));
    let found = run(&Search::new(&design, Some(standby), &options).unwrap());
    assert_is_maximal(&design, standby, &options, &found);
    assert_eq!(found.lost(), ["left", "shifter", "timer.count"]);
    let mut upf = Vec::new();
    found.write_upf("PD", &mut upf).unwrap();
    assert_eq!(String::from_utf8(upf).unwrap(), "set_retention PD_retention -domain PD -elements {timer/divisor}\n");

    let narrowed = run(&Search::among(&design, "timer.*,left[1]", Some(standby), &options).unwrap());
    assert_eq!(narrowed.lost(), ["left[1]", "timer.count"]);
    assert_eq!(narrowed.retained(), ["left[0]", "left[2]", "left[3]", "shifter", "timer.divisor"]);

    let cancel = CancelHandle::default();
    cancel.cancel();
    let stopped = run(&Search::new(&design, Some(standby), &options).unwrap().with_cancel_handle(cancel));
    assert!(stopped.lost().is_empty() && !stopped.is_maximal() && stopped.undecided() == stopped.retained());
}
