//! One generated case: a circuit, settings and interruptions, judged against enumeration.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use fraig_bmc::aig::Property;
use fraig_bmc::constraints::Source;
use fraig_bmc::sat::{self, Answer, AnyBackend, Limits, Stop};
use fraig_bmc::sweep::{Options, Rung};
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Bmc, CancelHandle, Engine, Outcome, Reduction, SatBackend, StopReason, Verdict, certificate};

use super::choices::Choices;
use super::subject::Subject;

/// Cancels a run when it has burnt down.
#[derive(Clone, Default)]
pub struct Fuse {
    left: Arc<AtomicI64>,
    pub cancel: CancelHandle,
}

impl Fuse {
    /// Prepares for the next run. Without a length, it lets that run end.
    pub fn light(&self, length: Option<usize>) {
        self.left.store(length.map_or(i64::MAX, |length| length as i64), Ordering::Relaxed);
        self.cancel.reset();
    }

    fn burn(&self, amount: i64) {
        if self.left.fetch_sub(amount, Ordering::Relaxed) <= amount {
            self.cancel.cancel();
        }
    }
}

/// Each clause and each call takes a bit of its fuse.
/// A `stingy` one also answers `Unknown` to every call with a small budget.
pub struct Meddler {
    pub inner: AnyBackend,
    pub fuse: Fuse,
    pub stingy: bool,
}

impl SatBackend for Meddler {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn fresh(&self) -> Result<Self, sat::Error> {
        Ok(Meddler { inner: self.inner.fresh()?, fuse: self.fuse.clone(), ..*self })
    }

    fn add_clause(&mut self, clause: &[sat::Lit]) -> Result<(), sat::Error> {
        self.fuse.burn(1);
        self.inner.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[sat::Lit], limits: &Limits) -> Result<Answer, sat::Error> {
        self.fuse.burn(20);
        if self.stingy && limits.is_reached(4_000) {
            return Ok(Answer::Unknown);
        }
        self.inner.solve(assumptions, limits)
    }

    fn conflicts(&self) -> Option<u64> {
        self.inner.conflicts()
    }
}

fn options(choices: &mut Choices) -> Options {
    let mut options = if choices.one_in(10) { Options::plain() } else { Options::new() };
    if choices.one_in(2) {
        for rung in [Rung::Repeat, Rung::Table, Rung::Search, Rung::Window, Rung::Premises, Rung::Cone] {
            options = if choices.one_in(3) { options.with_rung(rung, false) } else { options };
        }
    }
    if choices.one_in(3) {
        options = options.with_class_limit(choices.pick(&[0, 1, 2, 16])).with_conflicts(choices.pick(&[0, 1, 1_000]));
        options = options.with_widest_window(choices.below(9)).with_window_signatures(!choices.one_in(3));
    }
    let options = options.with_window(choices.pick(&[0, 1, 1, 1, 2, 3, 4])).with_simulation_words(1 + choices.below(2));
    options
        .with_source(choices.pick(&[Source::Auto, Source::Auto, Source::Filter, Source::Sat]))
        .with_back_off(!choices.one_in(3))
        .with_stress((!choices.one_in(3)).then(|| choices.below(1 << 30) as u64))
}

pub struct Ran {
    pub subject: Subject,
    /// That of the last run.
    pub outcome: Outcome,
    pub interruptions: usize,
}

/// Runs one case, and panics on any wrong answer.
pub fn check(choices: &mut Choices, backend: &str, jobs: usize) -> Ran {
    let subject = Subject::new(choices);
    let Subject { aig, depths: truth, vacuous_from, .. } = &subject;
    let vacuous_from = *vacuous_from;
    let fuse = Fuse::default();
    let solver = Meddler { inner: backend.parse().unwrap(), fuse: fuse.clone(), stingy: choices.one_in(8) };
    let (recheck, induction, each) = (choices.one_in(3) && !subject.is_large, choices.one_in(2), choices.one_in(3));
    let (audit, must_certify) = (choices.one_in(2), choices.one_in(3));
    let reduction =
        if choices.one_in(8) { choices.pick(&[Reduction::None, Reduction::Structural]) } else { Reduction::Functional };
    let observer = {
        let fuse = fuse.clone();
        move |_: &_| fuse.burn(30)
    };
    let bmc = Bmc::with_solver(Arc::clone(aig), solver).with_cancel_handle(fuse.cancel.clone());
    // Without an observer, several frames share a turn.
    let bmc = if choices.one_in(4) { bmc } else { bmc.with_observer(observer) };
    let bmc =
        bmc.with_reduction(reduction).with_sweep_options(options(choices).with_recheck(recheck).with_audit(audit));
    let bmc = bmc.with_properties(aig.properties()).with_certify(must_certify);
    let bmc = bmc.with_induction(induction).with_each_property(each).with_seed(choices.below(4) as u64);

    let deepest = if recheck || reduction != Reduction::Functional || subject.is_large { 20 } else { 70 };
    let last = match subject.depth() {
        Some(depth) if depth < 4 * deepest && choices.one_in(2) => depth + choices.below(3),
        _ => choices.below(deepest),
    };
    // Enumeration is out of reach for a large circuit, and so may IC3 alone be.
    let provers = choices.pick(&[[true, true], [true, true], [true, false], [false, true]]);
    let [inducts, runs_ic3] = if subject.is_large && !provers[0] { [true, true] } else { provers };
    let runs_bmc = !(induction && last < 20 && choices.one_in(3));
    let (simulates, takes_any) = (choices.one_in(2), choices.one_in(4));
    let engines = [
        (Engine::Bmc, runs_bmc),
        (Engine::Induction, inducts),
        (Engine::Ic3, runs_ic3),
        (Engine::Simulation, simulates),
    ];
    let engines = engines.into_iter().filter_map(|(engine, runs)| runs.then_some(engine));
    let bmc = bmc.with_engines(engines).with_any_counterexample(takes_any).with_jobs(jobs);
    let mut interruptions = 0;
    let mut bound = if choices.one_in(3) { choices.below(last + 1) } else { last };
    let mut left = if choices.one_in(3) { 1 + choices.below(12) } else { 0 };
    let may_certify = choices.one_in(4);
    let mut bmc = bmc.with_certify_if_possible(may_certify);
    let outcome = loop {
        fuse.light((left > 0).then(|| choices.below(250)));
        let outcome = bmc.run(bound).unwrap();
        let is_cut = fuse.cancel.is_cancelled();
        judge(&outcome, truth, bound, is_cut, takes_any);
        assert!(outcome.vacuous_from().is_none_or(|step| vacuous_from == Some(step)), "vacuity is {vacuous_from:?}");
        assert!(vacuous_from.is_none_or(|step| outcome.feasible_frames() <= step && !outcome.is_always_feasible()));
        if !is_cut && bound == last {
            break outcome;
        }
        if is_cut {
            interruptions += 1;
        } else {
            bound = last;
        }
        left = left.saturating_sub(1);
    };
    if vacuous_from.is_some_and(|step| step < outcome.frames()) {
        assert_eq!(outcome.vacuous_from(), vacuous_from);
    }
    let took_part = |engine| outcome.efforts().iter().any(|effort| effort.engine == engine);
    assert!(outcome.engine().is_some_and(took_part));
    assert_eq!(
        [Engine::Bmc, Engine::Induction, Engine::Ic3].map(took_part),
        [runs_bmc, induction && inducts, induction && runs_ic3]
    );
    let stats = outcome.stats();
    for (is_on, second_proofs) in [(recheck, stats.sweep.rechecked), (audit, stats.sweep.audited)] {
        // The equalities that provers find are merges too, which only their certificate checks.
        assert!(!is_on || induction || second_proofs >= stats.merged.functional, "a merge escaped its second proof");
    }
    assert!(induction || bmc.certificate().is_none());
    assert_eq!(outcome.is_certified(), (must_certify || may_certify) && bmc.certificate().is_some());
    certify(aig, &outcome, bmc.certificate());
    Ran { subject, outcome, interruptions }
}

fn judge(outcome: &Outcome, truth: &[(Property, Option<usize>)], bound: usize, is_cut: bool, takes_any: bool) {
    let depth_of = |property| truth.iter().find(|(listed, _)| *listed == property).unwrap().1;
    let is_real = |trace: &Trace| depth_of(trace.property()).is_some_and(|depth| depth <= trace.depth());
    let judge = |verdict: &Verdict, frames: usize, is_shortest: bool, depth: Option<usize>| {
        assert!(depth.is_none_or(|depth| frames <= depth), "cleared {frames} frames, but the depth is {depth:?}");
        match verdict {
            Verdict::Unsafe(trace) if takes_any && !is_shortest => {
                assert!(is_real(trace) && trace.depth() <= bound);
            }
            Verdict::Unsafe(trace) => {
                assert!(is_shortest);
                assert_eq!([Some(trace.depth()), depth_of(trace.property()), Some(frames)], [depth; 3])
            }
            Verdict::Proved => assert_eq!(depth, None),
            Verdict::Bounded => assert!(frames > bound),
            Verdict::Unknown(reason) => assert!(is_cut && *reason == StopReason::Cancelled),
        }
    };
    for own in outcome.properties() {
        judge(own.verdict(), own.frames(), own.is_shortest(), depth_of(own.property()));
    }
    if outcome.properties().is_empty() || !is_cut {
        let depth = truth.iter().filter_map(|&(_, depth)| depth).min();
        judge(outcome.verdict(), outcome.frames(), outcome.is_shortest(), depth);
    }
    assert!(outcome.fails_by().is_none_or(|trace| is_real(trace) && is_cut && !takes_any));
}

/// Every proof has a certificate that passes.
pub fn certify(aig: &Aig, outcome: &Outcome, witness: Option<Aig>) {
    let all: Vec<Property> = aig.properties().collect();
    let is_proved = |at: usize| {
        matches!(outcome.properties().get(at).map_or(outcome.verdict(), |own| own.verdict()), Verdict::Proved)
    };
    let view = aig.safety_view(&all).unwrap();
    let proved: Vec<_> = (0..all.len()).filter(|&at| is_proved(at)).map(Property::Bad).collect();
    assert_eq!(witness.is_some(), !proved.is_empty());
    if let Some(witness) = witness {
        certificate::verify(&view.safety_view(&proved).unwrap(), &witness, &AnyBackend::default(), &Stop::new())
            .unwrap();
    }
}
