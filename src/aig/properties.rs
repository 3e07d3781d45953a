//! Which of a circuit's properties a check takes, and which it leaves out.

use std::collections::HashSet;

use super::{Aig, Lit, Property};

impl Aig {
    /// The properties that are checked unless others are named: those of safety.
    ///
    /// If there are none, or all are the constant 0, the justice properties are checked too. Yosys writes such a
    /// constant where a design has no assertion.
    pub fn default_properties(&self) -> Vec<Property> {
        let has_real_safety = self.safety().iter().any(|&bad| bad != Lit::FALSE);
        self.properties().filter(|property| !has_real_safety || matches!(property, Property::Bad(_))).collect()
    }

    /// The properties that are not among `checked`, in order.
    pub fn properties_besides(&self, checked: &[Property]) -> Vec<Property> {
        let checked: HashSet<&Property> = checked.iter().collect();
        self.properties().filter(|property| !checked.contains(property)).collect()
    }
}
