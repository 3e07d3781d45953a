//! Parsing, simulation, unrolling, sweeping and whole runs, on generated circuits.

use divan::Bencher;
use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::sat::{DefaultBackend, Stop};
use fraig_bmc::sim::Simulator;
use fraig_bmc::sweep::Options;
use fraig_bmc::unroll::Unroller;
use fraig_bmc::{Aig, Bmc, Reduction};

fn main() {
    divan::main();
}

/// The sum of two words. The two styles have no gate in common.
fn add(aig: &mut Aig, a: &[Lit], b: &[Lit], by_mux: bool) -> Vec<Lit> {
    let mut carry = Lit::FALSE;
    let column = |(&a, &b): (&Lit, &Lit)| {
        let (half, last) = if by_mux { (aig.xor(a, carry), b) } else { (aig.xor(a, b), carry) };
        carry = aig.mux(half, last, a);
        aig.xor(half, last)
    };
    a.iter().zip(b).map(column).collect()
}

fn register(aig: &mut Aig, word: &[Lit]) -> Vec<Lit> {
    let delay = |&bit: &Lit| {
        let latch = aig.latch(Reset::Zero);
        aig.set_next(latch, bit);
        latch
    };
    word.iter().map(delay).collect()
}

/// A miter of two rows of accumulators. One registers the operands of each, and the other their sum.
fn miter(stages: usize) -> Aig {
    let mut aig = Aig::new();
    let inputs: Vec<Vec<Lit>> = (0..=stages).map(|_| (0..16).map(|_| aig.input()).collect()).collect();
    let [golden, revised] = [false, true].map(|is_retimed| {
        inputs[1..].iter().fold(inputs[0].clone(), |before, input| {
            let sum = if is_retimed {
                let sum = add(&mut aig, &before, input, true);
                register(&mut aig, &sum)
            } else {
                let operands = [&before, input].map(|word| register(&mut aig, word));
                add(&mut aig, &operands[0], &operands[1], false)
            };
            let total: Vec<Lit> = sum.iter().map(|_| aig.latch(Reset::Zero)).collect();
            let next = add(&mut aig, &total, &sum, is_retimed);
            total.iter().zip(next).for_each(|(&latch, next)| aig.set_next(latch, next));
            total
        })
    });
    for (a, b) in golden.into_iter().zip(revised) {
        let differ = aig.xor(a, b);
        aig.add_bad(differ);
    }
    aig
}

fn unroller(reduction: Reduction, frames: usize) -> Unroller<DefaultBackend> {
    let mut unroller = Unroller::new(&miter(16), DefaultBackend::default(), reduction, Options::new(), 0).unwrap();
    (0..frames).for_each(|_| unroller.step(&Stop::new()).unwrap());
    unroller
}

#[divan::bench(args = ["binary", "ascii"])]
fn parse(bencher: Bencher, form: &str) {
    let (aig, mut bytes) = (miter(256), Vec::new());
    if form == "binary" { aig.write_binary(&mut bytes) } else { aig.write_ascii(&mut bytes) }.unwrap();
    bencher.counter(aig.num_gates()).bench(|| Aig::from_bytes(&bytes).unwrap());
}

#[divan::bench(args = ["vector", "scalar"])]
fn simulate(bencher: Bencher, code: &str) {
    let aig = miter(16);
    let simulator = Simulator::new(&aig, 0).unwrap();
    let mut simulator = if code == "scalar" { simulator.with_scalar_code() } else { simulator };
    bencher.counter(aig.num_gates()).bench_local(|| simulator.step());
}

/// One frame once the merges repeat, against one with structural hashing alone.
#[divan::bench(args = [Reduction::None, Reduction::Structural, Reduction::Functional])]
fn unroll_one_frame(bencher: Bencher, reduction: Reduction) {
    let mut unroller = unroller(reduction, 100);
    bencher.counter(miter(16).num_gates()).bench_local(|| unroller.step(&Stop::new()).unwrap());
}

/// The first frames, in which the merges are found and proved.
#[divan::bench(sample_count = 10)]
fn sweep_first_frames() -> usize {
    unroller(Reduction::Functional, 20).frames()
}

#[divan::bench(args = [false, true], sample_count = 10)]
fn run_with_induction(bencher: Bencher, induction: bool) {
    bencher.with_inputs(|| miter(16)).bench_values(|aig| Bmc::new(aig).with_induction(induction).run(200).unwrap());
}
