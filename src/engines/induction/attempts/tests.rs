use super::*;
use crate::aig::Reset;
use crate::sat::DefaultBackend;

/// A binary counter and a one-hot ring, both of period 16. The counter's carries equal two places of the ring that lie
/// eight apart, so those equalities are inductive only at depth 8.
fn counter_and_ring(aig: &mut Aig) -> (Vec<Lit>, Vec<Lit>) {
    let counter: Vec<Lit> = (0..4).map(|_| aig.latch(Reset::Zero)).collect();
    let mut carry = Lit::TRUE;
    for &bit in &counter {
        let cases = [aig.and(bit, !carry), aig.and(!bit, carry)];
        let sum = aig.or_all(cases);
        aig.set_next(bit, sum);
        carry = aig.and(bit, carry);
    }
    let ring: Vec<Lit> = (0..16).map(|at| aig.latch(if at == 0 { Reset::One } else { Reset::Zero })).collect();
    (0..16).for_each(|at| aig.set_next(ring[(at + 1) % 16], ring[at]));
    aig.add_output(carry);
    aig.add_output(ring[0]);
    (counter, ring)
}

#[test]
fn goals_that_are_proved_on_a_part_of_the_invariant_get_the_whole() {
    cov_mark::check!(goals_proved_on_a_part_of_the_invariant);
    for choice in 0..4 {
        let mut aig = Aig::new();
        let (counter, ring) = counter_and_ring(&mut aig);
        // No simulation meets the first goal, and the run that refutes it can put the two out of step.
        let rare: Vec<Lit> = (0..40).map(|_| aig.input()).collect();
        let refutable = aig.and_all([counter[0], ring[1 + 2 * choice]].into_iter().chain(rare));
        let tuning = Tuning { induction_depth: 8, ..Tuning::default() };
        let mut attempts = Attempts::new(DefaultBackend::default(), aig, vec![refutable, Lit::FALSE], 0, tuning);

        // The goals join only at depth 4 of the second pass through the schedule.
        let mut whole: Option<Finding> = None;
        let proof = loop {
            let is_due = whole.is_some() && attempts.frames_needed() == 4;
            match attempts.advance((0..2).filter(|_| is_due), &Stop::new()).unwrap() {
                Some(finding) if !finding.goals.is_empty() => break finding,
                Some(finding) if finding.depth == 8 => whole = Some(finding),
                _ => {}
            }
        };
        assert_eq!((proof.depth, proof.goals), (8, vec![1]));
        assert_eq!(Some(proof.equalities), whole.map(|whole| whole.equalities));
    }
}
