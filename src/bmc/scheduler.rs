//! Decides whose turn it is.
//!
//! The work of each turn is shared out as credit among the tasks that could have had it, by the share that goes with
//! their [`Outlook`]. The task that took the turn pays for it, and the one with the most credit goes next. So a task
//! that is gaining gets most of the work, and one that is ready is never starved. Work is counted and not timed, so
//! one thread always takes the same turns.
//!
//! Provers that go on at their usual pace share the [`Leeway`] instead, and provers never hold all threads.

use super::leeway::Leeway;
use crate::engines::Outlook;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub worker: usize,
    pub index: usize,
    pub is_prover: bool,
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
    leeway: Leeway,
    pub threads: usize,
    tuning: Tuning,
}

impl Scheduler {
    pub fn new(tasks: impl IntoIterator<Item = Task>, tuning: Tuning) -> Scheduler {
        let open = |task| Account { task, outlook: Outlook::Idle, is_busy: false, credit: 0, spent: 0 };
        Scheduler { accounts: tasks.into_iter().map(open).collect(), leeway: Leeway::default(), threads: 1, tuning }
    }

    /// Asks how each task is doing whose worker is free.
    pub fn survey(&mut self, outlook: impl Fn(Task) -> Outlook) {
        for account in self.accounts.iter_mut().filter(|account| !account.is_busy) {
            account.outlook = outlook(account.task);
        }
    }

    /// Takes note of the steps that all open targets have passed.
    pub fn note_frames(&mut self, frames: usize) {
        let others = self.accounts.iter().filter(|account| !account.task.is_prover);
        self.leeway.note(frames, others.map(|account| account.spent).sum());
    }

    /// The task whose turn it is, if any is ready.
    pub fn next(&self) -> Option<Task> {
        let is_proving = |account: &&Account| account.is_busy && account.task.is_prover;
        let is_last_thread = self.threads > 1 && self.accounts.iter().filter(is_proving).count() + 1 >= self.threads;
        let rank = |account: &&Account| {
            (!(is_last_thread && account.task.is_prover), account.has_head_start(&self.tuning), account.credit)
        };
        self.accounts.iter().filter(|account| account.is_ready()).max_by_key(rank).map(|account| account.task)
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
        let of_steady_provers = self.share_of_steady_provers();
        let share_of = |account: &Account| {
            if account.is_steady_prover() { of_steady_provers } else { account.share(&self.tuning) }
        };
        let shares: u64 = self.accounts.iter().map(share_of).sum();
        for other in (0..self.accounts.len()).filter(|&other| other != payer) {
            let share = share_of(&self.accounts[other]);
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

    /// The share of each of them. It is small while another prover is gaining, whose invariants they will want.
    fn share_of_steady_provers(&self) -> u64 {
        let (tuning, provers) =
            (&self.tuning, self.accounts.iter().filter(|account| account.is_steady_prover()).count().max(1) as u64);
        if self.accounts.iter().any(|account| account.task.is_prover && account.outlook == Outlook::Gaining) {
            return tuning.share_uncertain / provers;
        }
        let others = self.accounts.iter().filter(|account| !account.task.is_prover);
        let theirs: u64 = others.map(|account| account.share(tuning).min(tuning.share_steady)).sum();
        theirs.max(tuning.share_steady) * self.leeway.percent() / 100 / provers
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

    fn is_steady_prover(&self) -> bool {
        self.task.is_prover && !self.is_busy && self.outlook == Outlook::Steady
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
