//! Which properties a certificate proves, in whichever form it has.

use fraig_bmc::Aig;
use fraig_bmc::aig::Property;
use fraig_bmc::certificate::{self, Error};
use fraig_bmc::sat::{AnyBackend, Stop};

use crate::evidence::certified_view;

pub struct Proof<'a> {
    pub model: &'a Aig,
    pub certificate: &'a Aig,
    /// The justice properties that its run checked too.
    pub beside: &'a [Property],
    pub backend: AnyBackend,
    pub stop: Stop,
}

impl Proof<'_> {
    /// The properties that it proves. Those of `named`, which is sorted, are among them.
    pub fn check(&self, named: &[Property]) -> Result<Vec<Property>, Error> {
        let wanted = if named.is_empty() { self.model.default_properties() } else { named.to_vec() };
        let wants_justice = wanted.iter().any(|property| matches!(property, Property::Justice(_)));
        let has_rank = !self.certificate.justice().is_empty() && !self.model.justice().is_empty();
        if has_rank && (wants_justice || named.is_empty()) {
            return self.by_rank(named);
        }
        let error = match self.as_safety(wanted) {
            Err(error @ (Error::Fails(_) | Error::Mismatch(_))) if wants_justice => error,
            result => return result,
        };
        // Where a justice literal never holds, other tools need no rank.
        match self.by_rank(&[]) {
            Err(Error::Fails(_) | Error::Mismatch(_)) => {}
            result => return result,
        }
        // Version 0.1.0 took constant bad states alone, without the justice properties beside them.
        let safety: Vec<Property> = (0..self.model.safety().len()).map(Property::Bad).collect();
        let may_be_older = named.is_empty() && !safety.is_empty() && matches!(error, Error::Mismatch(_));
        if may_be_older { self.as_safety(safety) } else { Err(error) }
    }

    /// Our own proofs of justice properties are about the safety view.
    fn as_safety(&self, properties: Vec<Property>) -> Result<Vec<Property>, Error> {
        let view = certified_view(self.model, &properties, self.beside)?;
        certificate::verify(&view, self.certificate, &self.backend, &self.stop).map(|()| properties)
    }

    /// As certifaiger, for all properties together.
    fn by_rank(&self, named: &[Property]) -> Result<Vec<Property>, Error> {
        // This refuses a property that the model lacks.
        self.model.safety_view(named)?;
        let is_about_all = named.is_empty() || self.model.properties_besides(named).is_empty();
        match certificate::verify_with_liveness(self.model, self.certificate, &self.backend, &self.stop) {
            Err(error @ Error::Fails(_)) if !is_about_all => {
                Err(Error::Unsupported(format!("its rank is for all properties together, and for those {error}")))
            }
            result => result.map(|()| self.model.properties().collect()),
        }
    }
}
