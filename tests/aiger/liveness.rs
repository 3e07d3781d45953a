//! The safety view of justice properties, against a search over all short runs.

use std::collections::BTreeSet;
use std::sync::Arc;

use fraig_bmc::aig::{Aig, ErrorKind, Lit, Property};
use fraig_bmc::trace::Trace;

use crate::model::{Step, bits, random, shortest};

const LONGEST: usize = 4;

/// Whether the run, or one that goes on from it, is a fair lasso of exactly `len` steps.
fn has_lasso(aig: &Aig, needed: &[Lit], run: &mut Vec<(u64, u64)>, state: u64, len: usize) -> bool {
    if run.len() == len {
        let seen = run.iter().skip_while(|step| step.0 != state).map(|step| step.1).reduce(|a, b| a | b);
        return seen == Some((1 << needed.len()) - 1);
    }
    (0..4).any(|inputs| {
        let step = Step::new(aig, state, inputs);
        let allowed = step.is_allowed() && (!run.is_empty() || step.is_reset(!0));
        run.push((state, step.word(needed)));
        let found = allowed && has_lasso(aig, needed, run, step.next(), len);
        run.pop();
        found
    })
}

#[test]
fn the_first_failure_of_the_view_is_a_shortest_lasso() {
    let mut depths = BTreeSet::new();
    for seed in 0..300 {
        let mut aig = random(seed);
        let (outputs, fair) = (aig.outputs().to_vec(), aig.latches()[0].lit());
        let property = aig.add_justice(outputs.into_iter().take(seed as usize % 3));
        if seed % 2 == 0 {
            aig.add_fairness(fair);
        }
        let needed = [&aig.justice()[0], aig.fairness()].concat();
        let exists = |&depth: &usize| (0..8).any(|state| has_lasso(&aig, &needed, &mut Vec::new(), state, depth + 1));
        let expected = (0..LONGEST).find(exists);

        let found = shortest(&aig.safety_view(&[property]).unwrap());
        assert_eq!(found.as_ref().map(|run| run.1.len() - 1).filter(|&depth| depth < LONGEST), expected, "seed {seed}");
        if let Some((state, inputs)) = found {
            let inputs = inputs.iter().map(|&word| bits(word, 2)).collect();
            assert!(Trace::replay(&Arc::new(aig), property, bits(state, 3), inputs).unwrap().loop_start().is_some());
        }
        depths.insert(expected);
    }
    assert_eq!(depths.len(), LONGEST + 1);
}

#[test]
fn the_view_extends_the_circuit() {
    let mut aig = random(1);
    let lit = aig.outputs()[0];
    let (justice, bad) = (aig.add_justice([lit]), aig.add_bad(!lit));
    aig.set_name(justice, "progress");
    let view = aig.safety_view(&[justice, bad]).unwrap();
    assert!(view.nodes().take(aig.num_nodes()).eq(aig.nodes()));
    assert_eq!((view.bads().len(), view.bads()[1], view.name(Property::Bad(0))), (2, !lit, Some("progress")));
    assert!(view.outputs().is_empty() && view.justice().is_empty());
    assert!(matches!(aig.safety_view(&[Property::Bad(1)]).unwrap_err().kind(), ErrorKind::UnknownProperty { .. }));
}
