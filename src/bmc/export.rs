//! The reduced problem at a bound, for other solvers.

use std::io::{self, BufWriter, Write};

use crate::Halt;
use crate::aig::Aig;
use crate::cnf::Encoder;
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::sat::{self, SatBackend, Stop};
use crate::unroll::Unroller;

/// A combinational formula that is satisfiable exactly if a property fails in one of the steps `0..=k`.
///
/// [`Bmc::export`](super::Bmc::export) makes it.
#[derive(Clone, Debug)]
pub struct Export {
    graph: Graph,
    root: Lit,
    /// Each input's node and name, by node.
    names: Vec<(u32, String)>,
}

impl Export {
    pub(super) fn new<B: SatBackend>(
        view: &Aig,
        mut unroller: Unroller<B>,
        bound: usize,
        stop: &Stop,
    ) -> Result<Export, Halt> {
        let mut bads = Vec::new();
        while unroller.frames() <= bound {
            Halt::check(stop)?;
            unroller.step(stop)?;
            bads.push(unroller.frames.plan.bads.iter().map(|&bad| read(&unroller.frames.map, bad)).collect::<Vec<_>>());
        }
        let names = input_names(view, &unroller.frames);
        let Frames { mut graph, conjuncts, .. } = unroller.frames;
        // What the table knows holds only under the constraints, so the gates that apply those bypass it.
        let mut and = |a, b| graph.reserve(1).map(|()| Graph::trivial(a, b).unwrap_or_else(|| graph.push(a, b)));
        let mut root = Lit::FALSE;
        for (frame, bads) in bads.iter().enumerate().rev() {
            root = !bads.iter().try_fold(!root, |none, &bad| and(none, !bad))?;
            root = conjuncts.of(frame..frame + 1).iter().try_fold(root, |all, &conjunct| and(all, conjunct))?;
        }
        Ok(Export { graph, root, names })
    }

    /// The formula as a circuit with one output and no latch. An input is named `name@step`.
    pub fn to_aig(&self) -> Aig {
        let mut aig = Aig::new();
        let roots = self.graph.copy_into(&mut aig, &[self.root], |aig, node| aig.named_input(self.name(node)));
        roots.into_iter().for_each(|root| _ = aig.add_output(root));
        aig
    }

    /// Writes the formula as DIMACS CNF. A comment `c input VARIABLE name@step` names each input's variable.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_dimacs(&self, writer: impl Write) -> io::Result<()> {
        let (mut encoder, mut numbers, mut clauses) = (Encoder::new(0), Vec::new(), 0u64);
        let mut emit = |clause: &[sat::Lit]| {
            numbers.extend(
                clause.iter().map(|lit| i64::from(lit.var() + 1) * if lit.is_negated() { -1 } else { 1 }).chain([0]),
            );
            clauses += 1;
        };
        let root = encoder.encode(&self.graph, self.root, &Stop::new(), &mut emit).map_err(io::Error::other)?;
        emit(&[root]);
        let mut writer = BufWriter::new(writer);
        for (node, lit) in
            encoder.leaves().iter().filter_map(|&node| Some((node, encoder.find(Lit::new(node, false))?)))
        {
            writeln!(writer, "c input {} {}", lit.var() + 1, self.name(node).replace(char::is_control, "_"))?;
        }
        writeln!(writer, "p cnf {} {clauses}", encoder.variables())?;
        for number in numbers {
            write!(writer, "{number}{}", if number == 0 { '\n' } else { ' ' })?;
        }
        writer.flush()
    }

    fn name(&self, node: u32) -> &str {
        self.names.binary_search_by_key(&node, |&(node, _)| node).map_or("", |at| &self.names[at].1)
    }
}

fn input_names(view: &Aig, frames: &Frames) -> Vec<(u32, String)> {
    use crate::aig::Signal;
    let name = |signal: Signal, frame: usize| {
        format!("{}@{frame}", view.name(signal).map_or(signal.to_string(), str::to_owned))
    };
    let plan = &frames.plan;
    let mut names = Vec::new();
    for frame in 0..frames.count() {
        let inputs = plan.input_positions.iter().map(|&position| Signal::Input(position));
        let latches =
            frames.free_latches.iter().filter(|_| frame == 0).map(|&at| Signal::Latch(plan.latch_positions[at]));
        names
            .extend(inputs.chain(latches).zip(frames.start(frame)..).map(|(signal, node)| (node, name(signal, frame))));
    }
    names
}
