//! A generated circuit of any family, with the truth about it.

use std::sync::Arc;

use fraig_bmc::Aig;
use fraig_bmc::aig::Property;

use super::choices::Choices;
use super::circuits::{self, Size};
use super::{bursts, oracle, planted, twins};

pub struct Subject {
    pub aig: Arc<Aig>,
    /// The first failing step of each property.
    pub depths: Vec<(Property, Option<usize>)>,
    pub vacuous_from: Option<usize>,
    /// Whether it is too large to enumerate.
    pub is_large: bool,
}

impl Subject {
    pub fn new(choices: &mut Choices) -> Subject {
        match choices.below(48) {
            0..4 => Subject::enumerated(circuits::live(choices)),
            4..12 => Subject::enumerated(bursts::miter(choices)),
            12 => Subject::planted(choices),
            40.. => Subject::enumerated(twins::miter(choices)),
            _ => Subject::enumerated(circuits::miter(choices)),
        }
    }

    fn enumerated(aig: Aig) -> Subject {
        let depths = aig.properties().zip(oracle::depths(&aig)).collect();
        Subject { depths, vacuous_from: oracle::vacuous_from(&aig), aig: Arc::new(aig), is_large: false }
    }

    fn planted(choices: &mut Choices) -> Subject {
        let size =
            Size { inputs: 12 + choices.below(8), latches: 20 + choices.below(30), gates: 30 + choices.below(40) };
        let depth = choices.below(14);
        let (aig, depths) = planted::miter(choices, size, depth);
        Subject {
            depths: aig.properties().zip(depths).collect(),
            vacuous_from: None,
            aig: Arc::new(aig),
            is_large: true,
        }
    }

    /// The step of the first failure.
    pub fn depth(&self) -> Option<usize> {
        self.depths.iter().filter_map(|&(_, depth)| depth).min()
    }
}
