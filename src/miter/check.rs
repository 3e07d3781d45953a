//! One copy of a design, with its own properties.

use super::builder::Builder;
use super::listing::label;
use super::side::Side;
use super::{Error, Miter, Options, Report, Role, Warning};
use crate::aig::{Lit, Node, Property, Reset, Signal};
use crate::design::Design;

impl Miter {
    /// The assertions of one design in an environment. The properties keep their positions and their names.
    ///
    /// # Errors
    /// The design has no property, or one of the options does not fit it. The outputs of a netlist are no properties.
    pub fn check(design: &Design, options: &Options) -> Result<Miter, Error> {
        options.validate(false)?;
        if !options.ignored.is_empty() || !options.conditions.is_empty() {
            return Err(Error::Options(
                "only a miter has outputs to ignore, or to compare under a condition".to_owned(),
            ));
        }
        let (aig, mut side) = (design.aig(), Side::new(design, "")?);
        let (mut builder, mut report) = (Builder::default(), Report::new());
        if options.starts_at_zero {
            side.start_at_zero();
        }
        for signal in (0..aig.inputs().len()).map(Signal::Input) {
            let input = builder.aig().named_input(aig.name(signal).unwrap_or_default());
            side.sources.entry(signal).or_insert(input);
        }
        let latches = (0..aig.latches().len())
            .map(|at| builder.aig().named_latch(aig.name(Signal::Latch(at)).unwrap_or_default(), Reset::Free));
        let latches: Vec<Lit> = latches.collect();
        builder.begin_reset(options, &mut [&mut side]);
        side.values = builder.aig().embed(aig, |node| match aig.node(node as u32)? {
            Node::Input(position) => Some(side.sources[&Signal::Input(position as usize)]),
            Node::Latch(position) => Some(latches[position as usize]),
            _ => None,
        });
        for (position, (&latch, original)) in latches.iter().zip(aig.latches()).enumerate() {
            let first = side.sources.get(&Signal::Latch(position)).copied().unwrap_or(side.get(original.reset_lit()));
            builder.aig().set_next(latch, side.get(original.next()));
            builder.aig().set_reset(latch, Reset::Function(first));
        }

        builder.assume_constraints(&side);
        builder.assume_environment(options, &[&[&side]], &mut report)?;
        add_properties(&mut builder, &side);
        for position in 0..aig.constraints().len() {
            report.add(Role::Environment, label(aig, Signal::Constraint(position)));
        }
        for (name, lit) in design.covers() {
            builder.expect(side.get(*lit), Warning::NeverCovered { name: name.clone() });
        }
        aig.source().into_iter().for_each(|file| builder.aig().set_source(file));
        // A BTOR2 witness has no place for the start value of a register that the environment adds.
        let added = &builder.aig().latches()[latches.len()..];
        if added.iter().all(|latch| latch.reset() != Reset::Free) && builder.aig().inputs().len() == aig.inputs().len()
        {
            builder.aig().share_layout(aig);
        }
        builder.finish(&[&side], report)
    }
}

fn add_properties(builder: &mut Builder, side: &Side<'_>) {
    let design = side.design;
    let safety = if side.source.top().is_some() { design.bads() } else { design.safety() };
    for (position, &lit) in safety.iter().enumerate() {
        let (counts, miter) = (builder.when_checked(side, Signal::Bad(position)), builder.aig());
        let fails = miter.and(counts, side.get(lit));
        let property = miter.add_bad(fails);
        miter.set_name(property, design.name(Property::Bad(position)).unwrap_or_default());
    }
    let miter = builder.aig();
    for (position, lits) in design.justice().iter().enumerate() {
        let property = miter.add_justice(lits.iter().map(|&lit| side.get(lit)));
        miter.set_name(property, design.name(Property::Justice(position)).unwrap_or_default());
    }
    for &lit in design.fairness() {
        miter.add_fairness(side.get(lit));
    }
}
