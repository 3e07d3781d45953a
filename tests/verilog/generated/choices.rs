//! The random choices that make a piece, recorded so that they can be changed and played again.

/// Every choice is a small number, and 0 is always the simplest.
#[derive(Clone)]
pub struct Choices {
    made: Vec<usize>,
    source: Source,
}

#[derive(Clone)]
enum Source {
    Random(fastrand::Rng),
    /// Followed by zeros without end.
    Recorded(Vec<usize>),
}

impl Choices {
    pub fn random(seed: u64) -> Choices {
        Choices { made: Vec::new(), source: Source::Random(fastrand::Rng::with_seed(seed)) }
    }

    pub fn recorded(choices: Vec<usize>) -> Choices {
        Choices { made: Vec::new(), source: Source::Recorded(choices) }
    }

    pub fn made(&self) -> &[usize] {
        &self.made
    }

    pub fn below(&mut self, end: usize) -> usize {
        let choice = match &mut self.source {
            Source::Random(random) => random.u32(..end as u32) as usize,
            Source::Recorded(choices) => choices.get(self.made.len()).map_or(0, |choice| choice % end),
        };
        self.made.push(choice);
        choice
    }
}
