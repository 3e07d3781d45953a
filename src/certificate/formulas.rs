//! The formulas that make a witness circuit a proof.

use super::Obligation;
use super::frame::{Frame, Given, equal};
use super::mapping::{Mapping, Pair};
use crate::Halt;
use crate::aig::{self, Aig};
use crate::allowance::Allowance;
use crate::graph::{Graph, Lit};

/// One conjunction implies another.
pub(super) struct Formula {
    pub name: Obligation,
    pub given: Vec<Lit>,
    pub then: Vec<Lit>,
}

impl Formula {
    fn new(name: Obligation, given: &[&[Lit]], then: &[&[Lit]]) -> Formula {
        Formula { name, given: given.concat(), then: then.concat() }
    }
}

/// The model and the certificate in the same step.
struct Step {
    model: Frame,
    witness: Frame,
    /// What the mapping claims.
    agree: Vec<Lit>,
}

/// The rank of two states, as the certificate's justice and fairness literals define it.
struct Rank {
    /// The first state ranks no higher than the second.
    is_at_most: Lit,
    /// For each justice or fairness literal of the model, that the certificate's is false.
    is_quiet: Vec<Lit>,
}

pub(super) struct Builder<'a> {
    pub graph: Graph,
    pub model: &'a Aig,
    pub certificate: &'a Aig,
    pub mapping: &'a Mapping,
    pub allowance: &'a Allowance,
}

impl Builder<'_> {
    /// The five for safety, and with interventions the four for liveness.
    pub fn formulas(&mut self, interventions: Option<&[Pair]>) -> Result<Vec<Formula>, Halt> {
        let now = self.step(None)?;
        let then = self.step(Some(&now))?;
        let (m, w) = (&now.model, &now.witness);
        let w_after = self.successor(w)?;

        let mut is_shared = vec![false; self.certificate.num_nodes()];
        self.mapping.shared.iter().for_each(|pair| is_shared[pair.own.index()] = true);
        let (shared, private): (Vec<_>, Vec<_>) =
            self.certificate.latches().iter().partition(|latch| is_shared[latch.lit().index()]);
        let graph = &mut self.graph;
        let m_reset = m.is_reset(graph, self.model.latches())?;
        // Resets form no cycle, so the private latches can have theirs whatever the shared ones are.
        let (shared_reset, private_reset) = (w.is_reset(graph, &shared)?, w.is_reset(graph, &private)?);
        let same_step = then.witness.follows(graph, w, &shared)?;

        let mut formulas = vec![
            Formula::new(
                Obligation::Reset,
                &[&m_reset, &m.allowed, &private_reset],
                &[&shared_reset, &w.allowed, &now.agree],
            ),
            Formula::new(
                Obligation::Transition,
                &[&m.allowed, &then.model.allowed, &w.allowed, &now.agree],
                &[&same_step, &then.witness.allowed, &then.agree],
            ),
            Formula::new(Obligation::Safety, &[&m.allowed, &w.is_well(), &now.agree], &[&m.good]),
            Formula::new(Obligation::Base, &[&shared_reset, &private_reset, &w.allowed], &[&w.good]),
            Formula::new(Obligation::Step, &[&w.is_well(), &w_after.allowed], &[&w_after.good]),
        ];
        if let Some(interventions) = interventions {
            formulas.push(self.liveness(&now, &then, &same_step, interventions)?);
            formulas.extend(self.ranking(w, &w_after, interventions)?);
        }
        Ok(formulas)
    }

    fn liveness(
        &mut self,
        now: &Step,
        then: &Step,
        same_step: &[Lit],
        interventions: &[Pair],
    ) -> Result<Formula, Halt> {
        let rank = self.rank(&now.witness, &then.witness, interventions)?;
        let own = self.model.fairness().iter().chain(self.model.justice().iter().flatten());
        let model_is_quiet: Vec<Lit> = own.map(|&lit| !now.model.get(lit)).collect();
        let [first, second] =
            [now, then].map(|step| [&step.model.allowed[..], &step.witness.is_well(), &step.agree].concat());
        let carries_over = self.implications(&rank.is_quiet, &model_is_quiet)?;
        Ok(Formula::new(Obligation::Liveness, &[&first, &second, same_step], &[&carries_over]))
    }

    /// By decrease and closure, all states of a loop have one rank. So in each of its steps a literal of every justice
    /// property, or of fairness, is false. By consistency that one is false throughout, and the loop is no violation.
    fn ranking(&mut self, s: &Frame, t: &Frame, interventions: &[Pair]) -> Result<[Formula; 3], Halt> {
        let (u, given) = (self.successor(t)?, Given::fresh(&mut self.graph, self.certificate)?);
        let any = Frame::new(&mut self.graph, self.certificate, given, self.allowance)?;
        let mut rank = |first, second| self.rank(first, second, interventions);
        let (ts, s_any, t_any, st, tu) = (rank(t, s)?, rank(s, &any)?, rank(t, &any)?, rank(s, t)?, rank(t, &u)?);
        let stays_quiet = self.implications(&st.is_quiet, &tu.is_quiet)?;
        let step = [s.is_well(), t.is_well()].concat();
        Ok([
            Formula::new(Obligation::Decrease, &[&step], &[&[ts.is_at_most]]),
            Formula::new(Obligation::Closure, &[&step, &any.is_well(), &[s_any.is_at_most]], &[&[t_any.is_at_most]]),
            Formula::new(
                Obligation::Consistent,
                &[&step, &u.is_well(), &[st.is_at_most, tu.is_at_most]],
                &[&stays_quiet],
            ),
        ])
    }

    /// Only literals with a counterpart in the model count. One that the certificate lacks is false.
    fn rank(&mut self, first: &Frame, second: &Frame, interventions: &[Pair]) -> Result<Rank, Halt> {
        let mut given = first.given.clone();
        interventions.iter().for_each(|pair| given.set(pair.other, second.get(pair.own)));
        let frame = Frame::new(&mut self.graph, self.certificate, given, self.allowance)?;
        let quiet = |own: &[aig::Lit], count: usize| -> Vec<Lit> {
            (0..count).map(|at| own.get(at).map_or(Lit::TRUE, |&lit| !frame.get(lit))).collect()
        };
        let unfair = quiet(self.certificate.fairness(), self.model.fairness().len());
        let mut rank = Rank { is_at_most: Lit::TRUE, is_quiet: unfair.clone() };
        for (position, property) in self.model.justice().iter().enumerate() {
            let own = quiet(self.certificate.justice().get(position).map_or(&[], Vec::as_slice), property.len());
            let none =
                unfair.iter().chain(&own).try_fold(Lit::TRUE, |none, &is_quiet| self.graph.and(none, !is_quiet))?;
            rank.is_at_most = self.graph.and(rank.is_at_most, !none)?;
            rank.is_quiet.extend(own);
        }
        Ok(rank)
    }

    fn implications(&mut self, given: &[Lit], then: &[Lit]) -> Result<Vec<Lit>, Halt> {
        given.iter().zip(then).map(|(&given, &then)| Ok(!self.graph.and(given, !then)?)).collect()
    }

    /// Any step, or the one after `before`. The certificate's shared leaves take the model's values.
    fn step(&mut self, before: Option<&Step>) -> Result<Step, Halt> {
        let graph = &mut self.graph;
        let (of_model, mut of_witness) = match before {
            Some(step) => {
                (Given::after(graph, self.model, &step.model)?, Given::after(graph, self.certificate, &step.witness)?)
            }
            None => (Given::fresh(graph, self.model)?, Given::fresh(graph, self.certificate)?),
        };
        let model = Frame::new(graph, self.model, of_model, self.allowance)?;
        self.mapping.shared.iter().for_each(|pair| of_witness.set(pair.own, model.get(pair.other)));
        let witness = Frame::new(graph, self.certificate, of_witness, self.allowance)?;
        let agree = self.mapping.claimed.iter().map(|pair| equal(graph, witness.get(pair.own), model.get(pair.other)));
        Ok(Step { agree: agree.collect::<Result<_, _>>()?, model, witness })
    }

    /// The next step of the certificate on its own.
    fn successor(&mut self, before: &Frame) -> Result<Frame, Halt> {
        let given = Given::after(&mut self.graph, self.certificate, before)?;
        Frame::new(&mut self.graph, self.certificate, given, self.allowance)
    }
}
