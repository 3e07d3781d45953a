//! The targets of one worker, and which of them goes next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::step::Step;
use crate::engines::depths::Depths;

/// Every `count`-th target, from `index` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const ALL: Shard = Shard { index: 0, count: 1 };
}

#[derive(Debug)]
pub(super) struct Targets {
    /// The targets of other workers are closed here from the start.
    depths: Depths,
    /// The last step to check.
    limit: Option<usize>,
    work: Vec<u64>,
    /// The open targets within the limit, by their work. Others may linger below the top.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Targets {
    pub fn new(count: usize, shard: Shard) -> Targets {
        let mut depths = Depths::new(count);
        (0..count).filter(|target| target % shard.count != shard.index).for_each(|target| depths.close(target));
        Targets { depths, limit: None, work: vec![0; count], queue: BinaryHeap::new() }
    }

    pub fn depths(&self) -> &Depths {
        &self.depths
    }

    pub fn set_limit(&mut self, limit: usize) {
        if self.limit.replace(limit) != Some(limit) {
            self.queue = self.depths.open_from(0).map(|target| Reverse((self.work[target], target))).collect();
            self.tidy();
        }
    }

    /// The next step of the target that has had the least work, so that a hard one starves no other.
    pub fn next(&self) -> Option<Step> {
        let &Reverse((_, target)) = self.queue.peek()?;
        Some(Step { target, frame: self.depths.cleared(target) })
    }

    /// Ends a slice of work on the step that [`Targets::next`] named.
    pub fn charge(&mut self, step: Step, work: u64) {
        self.work[step.target] = self.work[step.target].saturating_add(work);
        if let Some(mut first) = self.queue.peek_mut().filter(|first| first.0.1 == step.target) {
            *first = Reverse((self.work[step.target], step.target));
        }
        self.tidy();
    }

    pub fn clear(&mut self, step: Step) {
        self.depths.clear(step.target, step.frame);
        self.tidy();
    }

    /// Takes over the steps that another worker has cleared.
    pub fn catch_up(&mut self, others: &Depths) {
        for target in self.depths.open_from(0).collect::<Vec<_>>() {
            self.depths.skip_to(target, others.cleared(target));
        }
        self.tidy();
    }

    pub fn close(&mut self, target: usize) {
        self.depths.close(target);
        self.tidy();
    }

    fn tidy(&mut self) {
        while let Some(step) = self.next()
            && (self.depths.open_at(step.target).is_none() || self.limit.is_none_or(|limit| step.frame > limit))
        {
            self.queue.pop();
        }
    }
}
