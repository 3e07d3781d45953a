//! The public modules on their own.

use fraig_bmc::constraints::{Sampler, Source};
use fraig_bmc::graph::{Graph, Lit};
use fraig_bmc::sat::{DefaultBackend, Stop};
use fraig_bmc::sim::{Simulator, Word};
use fraig_bmc::sweep::{self, Comparison, Options, Rung};
use fraig_bmc::unroll::{Reduction, Unroller};
use fraig_bmc::{Aig, Halt, aig};

use crate::choices::Choices;
use crate::circuits;
use crate::oracle::Values;

/// The value of every node, given those of the inputs.
fn evaluate(graph: &Graph, mut input: impl FnMut(u32) -> Word) -> impl Fn(Lit) -> Word {
    let mut values = vec![Word::ZERO];
    let of = |values: &[Word], lit: Lit| values[lit.node() as usize] ^ lit.is_negated();
    for node in 1..graph.num_nodes() as u32 {
        values.push(graph.fanins(node).map_or_else(|| input(node), |[a, b]| of(&values, a) & of(&values, b)));
    }
    move |lit| of(&values, lit)
}

fn all_lits(aig: &Aig) -> impl Iterator<Item = aig::Lit> + use<> {
    (0..aig.num_nodes() as u32).map(|node| aig::Lit::new(node, false))
}

#[test]
fn the_simulator_agrees_with_plain_evaluation() {
    for seed in 0..50 {
        let aig = circuits::miter(&mut Choices::new(&[], seed));
        let (mut vector, mut scalar) =
            (Simulator::new(&aig, seed).unwrap(), Simulator::new(&aig, seed).unwrap().with_scalar_code());
        for lane in [0, 77, 130, 255] {
            vector.step();
            scalar.step();
            let bits = |lits: Vec<aig::Lit>| {
                lits.iter().enumerate().map(|(at, &lit)| u128::from(vector.value(lit).unwrap().get(lane)) << at).sum()
            };
            let values = Values::new(
                &aig,
                bits(aig.latches().iter().map(|latch| latch.lit()).collect()),
                bits(aig.inputs().to_vec()),
            );
            for lit in all_lits(&aig) {
                assert_eq!(vector.value(lit), scalar.value(lit));
                assert!(vector.value(lit).is_none_or(|word| word.get(lane) == values.get(lit)));
            }
        }
    }
}

#[test]
fn every_unrolled_literal_has_the_value_of_its_gate() {
    let (stop, mut merges) = (Stop::new(), 0);
    for seed in 0..1_000 {
        let aig = circuits::miter(&mut Choices::new(&[], seed));
        let mut unroller =
            Unroller::new(&aig, DefaultBackend::default(), Reduction::Functional, Options::new(), seed).unwrap();
        let (mut simulator, mut sampler) =
            (Simulator::new(&aig, !seed).unwrap(), Sampler::new(DefaultBackend::default(), Source::Filter));
        let (mut leaves, mut expected) = (std::collections::HashMap::new(), Vec::new());
        for frame in 0..40 {
            unroller.step(&stop).unwrap();
            sampler.step(&mut simulator, &stop).unwrap();
            let inputs = aig.inputs().iter().enumerate().map(|(at, &lit)| (unroller.input(frame, at), lit));
            let latches = aig
                .latches()
                .iter()
                .enumerate()
                .map(|(at, latch)| (unroller.initial(at).filter(|_| frame == 0), latch.lit()));
            leaves.extend(inputs.chain(latches).filter_map(|(leaf, lit)| Some((leaf?.node(), simulator.value(lit)?))));
            expected.extend(
                all_lits(&aig)
                    .filter_map(|lit| Some((unroller.lit(lit)?, simulator.value(lit)?, simulator.valid_lanes()))),
            );
        }
        let value = evaluate(unroller.graph(), |node| leaves[&node]);
        assert!(expected.iter().all(|&(lit, word, lanes)| (value(lit) ^ word) & lanes == Word::ZERO), "seed {seed}");
        let met = unroller.constraints(39).iter().fold(Word::ONES, |all, &lit| all & value(lit));
        assert_eq!(met, simulator.valid_lanes(), "seed {seed}");
        merges += unroller.sweep_stats().repeated;
    }
    assert!(merges > 10_000);
}

#[test]
fn each_rung_compares_as_the_truth_table_does() {
    let mut equal = 0;
    for seed in 0..300 {
        let (choices, mut graph) = (&mut Choices::new(&[], seed), Graph::new());
        let mut pool: Vec<Lit> = (0..8).map(|_| graph.input().unwrap()).collect();
        for _ in 0..60 {
            let [a, b, c] = [(); 3].map(|()| choices.pick(&pool[pool.len().saturating_sub(12)..]) ^ choices.one_in(2));
            let halves = [graph.and(a, b).unwrap(), graph.and(!a, c).unwrap()];
            pool.push(graph.and(!halves[0], !halves[1]).unwrap());
        }
        let table = evaluate(&graph, |node| Word::from_fn(|lane| lane >> (node - 1) & 1 == 1));
        let (a, fact) = (choices.pick(&pool[40..]), choices.pick(&pool));
        let differs = |b: Lit| (table(a) ^ table(b)) & table(fact);
        let b = pool.iter().copied().filter(|&b| b != a).min_by_key(|&b| differs(b).count_ones()).unwrap();
        for first in [Rung::Table, Rung::Search, Rung::Cone] {
            let options = Options::new()
                .with_rung(Rung::Table, first == Rung::Table)
                .with_rung(Rung::Search, first != Rung::Cone);
            match sweep::compare(&graph, [a, b], &[fact], &DefaultBackend::default(), &options, &Stop::new()).unwrap() {
                Comparison::Different(pattern) => {
                    let lanes = pattern.iter().fold(Word::ONES, |all, &lit| all & table(lit));
                    assert!(lanes != Word::ZERO && lanes & differs(b) == lanes, "seed {seed}");
                }
                answer => assert!(matches!(answer, Comparison::Equal(_)) && differs(b) == Word::ZERO, "seed {seed}"),
            }
        }
        equal += usize::from(differs(b) == Word::ZERO);
    }
    assert!((30..290).contains(&equal), "{equal}");
}

#[test]
fn a_foreign_literal_is_an_error() {
    let foreign = Graph::new().input().unwrap();
    assert!(matches!(Graph::new().and(foreign, Lit::TRUE), Err(Halt::ForeignLiteral)));
}

#[test]
fn sampling_meets_a_constraint_that_filtering_cannot() {
    let mut aig = Aig::new();
    let inputs: Vec<_> = (0..40).map(|_| aig.input()).collect();
    let (all, none) = (aig.and_all(inputs.iter().copied()), aig.and_all(inputs.iter().map(|&lit| !lit)));
    let either = aig.xor(all, none);
    aig.add_constraint(either);
    let (mut simulator, mut sampler) =
        (Simulator::new(&aig, 0).unwrap(), Sampler::new(DefaultBackend::default(), Source::Auto));
    sampler.step(&mut simulator, &Stop::new()).unwrap();
    assert!(sampler.filtered() < 128 && sampler.sampled() > 0);
    assert_eq!(simulator.valid_lanes(), Word::ONES);
}
