//! An engine as the scheduler sees it.

use std::time::Duration;

use super::board::Board;
use super::report::Report;
use super::stats::Stats;
use crate::Error;
use crate::sat::Stop;

/// How a task is doing. That is all that the scheduler knows of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outlook {
    /// It has nothing to do for now.
    Idle,
    /// It has had many times its chance.
    Dormant,
    /// It has gone long without a result.
    Stalled,
    /// It may pay, but has not shown that.
    Uncertain,
    /// It goes on at its usual pace.
    Steady,
    /// It is closing in on a result.
    Gaining,
}

/// One instance of an engine. It has one or more tasks, which are numbered from 0 and never run at the same time.
///
/// A turn is [`Worker::read`] and then [`Worker::advance`]. Only the first holds the board, so it must be quick.
pub(crate) trait Worker {
    fn tasks(&self) -> usize {
        1
    }

    fn outlook(&self, task: usize, board: &Board) -> Outlook;

    /// Takes from the board what the next slice needs.
    fn read(&mut self, board: &Board);

    /// Does a slice of a task. What it has reported counts even if it then fails, and after a stop it can go on.
    fn advance(&mut self, task: usize, stop: &Stop, reports: &mut Vec<Report>) -> Result<(), Error>;

    /// Has the last word, once every target has its verdict or has passed the bound. The others have done `work`.
    fn finish(&mut self, _board: &Board, _work: u64, _stop: &Stop, _reports: &mut Vec<Report>) -> Result<(), Error> {
        Ok(())
    }

    /// All its work so far, in the units of `work.rs`.
    fn work(&self) -> u64;

    /// Its part of the statistics, given that its turns have taken `time`.
    fn stats(&self, time: Duration) -> Stats;
}
