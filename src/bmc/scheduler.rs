//! Decides whose turn it is.
//!
//! The work of each turn is shared out as credit among the tasks that could have had it, by the share that goes with
//! their [`Outlook`]. The task that took the turn pays for it, and the one with the most credit goes next. So a task
//! that is gaining gets most of the work, and one that is ready is never starved. Work is counted and not timed, so
//! one thread always takes the same turns.

use crate::engines::Outlook;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub worker: usize,
    pub index: usize,
}

#[derive(Debug)]
struct Account {
    task: Task,
    outlook: Outlook,
    /// Whether its worker is taking a turn.
    is_busy: bool,
    credit: i64,
    spent: u64,
}

#[derive(Debug)]
pub(super) struct Scheduler {
    accounts: Vec<Account>,
    tuning: Tuning,
}

impl Scheduler {
    pub fn new(tasks: impl IntoIterator<Item = Task>, tuning: Tuning) -> Scheduler {
        let open = |task| Account { task, outlook: Outlook::Idle, is_busy: false, credit: 0, spent: 0 };
        Scheduler { accounts: tasks.into_iter().map(open).collect(), tuning }
    }

    /// Asks how each task is doing whose worker is free.
    pub fn survey(&mut self, outlook: impl Fn(Task) -> Outlook) {
        for account in self.accounts.iter_mut().filter(|account| !account.is_busy) {
            account.outlook = outlook(account.task);
        }
    }

    /// The task whose turn it is, if any is ready.
    pub fn next(&self) -> Option<Task> {
        let ready = self.accounts.iter().filter(|account| account.is_ready());
        ready.max_by_key(|account| (account.has_head_start(&self.tuning), account.credit)).map(|account| account.task)
    }

    pub fn begin_turn(&mut self, task: Task) {
        self.set_busy(task.worker, true);
    }

    pub fn end_turn(&mut self, task: Task, work: u64) {
        self.set_busy(task.worker, false);
        let Some(payer) = self.accounts.iter().position(|account| account.task == task) else { return };
        let is_free = self.accounts[payer].has_head_start(&self.tuning);
        self.accounts[payer].spent += work;
        if is_free {
            return;
        }
        let shares: u64 = self.accounts.iter().map(|account| account.share(&self.tuning)).sum();
        for other in (0..self.accounts.len()).filter(|&other| other != payer) {
            let share = self.accounts[other].share(&self.tuning);
            if share > 0 {
                let credit = (work.saturating_mul(share) / shares) as i64;
                self.accounts[other].credit += credit;
                self.accounts[payer].credit -= credit;
            }
        }
    }

    /// Whether a task that is gaining has had less than its head start and its share of all work so far.
    pub fn owes_work(&self) -> bool {
        let (tuning, total) = (&self.tuning, self.accounts.iter().map(|account| account.spent).sum::<u64>());
        let due = |account: &Account| {
            tuning.head_start + (total - account.spent) / tuning.share_steady * tuning.share_gaining
        };
        self.accounts.iter().any(|account| account.outlook == Outlook::Gaining && account.spent <= due(account))
    }

    fn set_busy(&mut self, worker: usize, is_busy: bool) {
        let own = self.accounts.iter_mut().filter(|account| account.task.worker == worker);
        own.for_each(|account| account.is_busy = is_busy);
    }
}

impl Account {
    fn is_ready(&self) -> bool {
        !self.is_busy && self.outlook != Outlook::Idle
    }

    fn has_head_start(&self, tuning: &Tuning) -> bool {
        self.outlook == Outlook::Gaining && self.spent < tuning.head_start
    }

    fn share(&self, tuning: &Tuning) -> u64 {
        match self.outlook {
            _ if self.is_busy => 0,
            Outlook::Idle => 0,
            Outlook::Dormant => tuning.share_dormant,
            Outlook::Stalled => tuning.share_stalled,
            Outlook::Uncertain => tuning.share_uncertain,
            Outlook::Steady => tuning.share_steady,
            Outlook::Gaining => tuning.share_gaining,
        }
    }
}

#[cfg(test)]
mod tests;
