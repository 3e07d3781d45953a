//! Any choice of properties as bad states, with liveness turned into safety.

use super::{Aig, Error, Lit, Property, Reset, Signal};

impl Aig {
    /// A circuit with one bad state for each of `properties`, in order, and no output, justice or fairness.
    ///
    /// Nodes, inputs and latches keep their indices and positions, and new ones come after them. The bad state of a
    /// justice property holds at step `d` if the state after that step occurred before, and every literal of the
    /// property and of fairness held in between. So the first failing step gives a shortest lasso, and the `d + 1`
    /// input vectors, cut to the original inputs, are its AIGER witness.
    ///
    /// # Errors
    /// The circuit is [not valid](Aig::validate), or lacks one of the properties.
    pub fn safety_view(&self, properties: &[Property]) -> Result<Aig, Error> {
        self.validate()?;
        let mut view = self.clone();
        view.outputs.clear();
        view.bads.clear();
        view.justice.clear();
        view.fairness.clear();
        view.names.retain(|signal, _| matches!(signal, Signal::Input(_) | Signal::Latch(_) | Signal::Constraint(_)));

        let mut lasso = None;
        for &property in properties {
            let lits = self.property_lits(property)?;
            let bad = match property {
                Property::Bad(_) => lits[0],
                Property::Justice(_) => {
                    let lasso = lasso.get_or_insert_with(|| Lasso::new(&mut view, self));
                    let seen = all_seen(&mut view, lasso.in_loop, lits);
                    view.and(lasso.closes, seen)
                }
            };
            let bad = view.add_bad(bad);
            view.set_name(bad, self.name(property).unwrap_or_default());
        }
        view.validate()?;
        Ok(view)
    }
}

/// The monitor that all justice properties share. It guesses where the loop starts and saves that state.
struct Lasso {
    /// The loop starts at this step or did so earlier.
    in_loop: Lit,
    /// The next state is the saved one, and the loop is fair.
    closes: Lit,
}

impl Lasso {
    fn new(view: &mut Aig, original: &Aig) -> Lasso {
        let (start, started) = (view.input(), view.latch(Reset::Zero));
        let in_loop = view.or(start, started);
        view.set_next(started, in_loop);

        let mut conditions = vec![in_loop, all_seen(view, in_loop, original.fairness())];
        for latch in original.latches() {
            let copy = view.latch(Reset::Zero);
            let saved = view.mux(started, copy, latch.lit());
            view.set_next(copy, saved);
            conditions.push(!view.xor(saved, latch.next()));
        }
        Lasso { in_loop, closes: view.and_all(conditions) }
    }
}

/// Whether each of `lits` has held in the loop, this step included.
fn all_seen(view: &mut Aig, in_loop: Lit, lits: &[Lit]) -> Lit {
    let mut all = Vec::new();
    for &lit in lits {
        let (before, now) = (view.latch(Reset::Zero), view.and(in_loop, lit));
        let seen = view.or(before, now);
        view.set_next(before, seen);
        all.push(seen);
    }
    view.and_all(all)
}
