use super::*;
use crate::engines::Outlook::{Gaining, Idle, Stalled, Steady, Uncertain};
use crate::tuning::DEFAULT;

fn one_task_each(workers: usize, head_start: u64) -> Scheduler {
    Scheduler::new(
        (0..workers).map(|worker| Task { worker, index: 0, is_prover: false }),
        Tuning { head_start, ..Tuning::default() },
    )
}

/// Gives out turns on one thread until `total` work is done, and returns what each worker got.
fn play<const N: usize>(scheduler: &mut Scheduler, tasks: [(Outlook, u64); N], total: u64) -> [u64; N] {
    let mut got = [0; N];
    while got.iter().sum::<u64>() < total {
        scheduler.survey(|task| tasks[task.worker].0);
        let task = scheduler.next().unwrap();
        scheduler.begin_turn(task);
        scheduler.end_turn(task, tasks[task.worker].1);
        got[task.worker] += tasks[task.worker].1;
    }
    got
}

#[test]
fn work_follows_the_shares_whatever_the_size_of_the_slices() {
    let shares = [DEFAULT.share_gaining, DEFAULT.share_steady, DEFAULT.share_uncertain, DEFAULT.share_stalled, 0];
    let tasks = [(Gaining, 10_000), (Steady, 900_000), (Uncertain, 30_000), (Stalled, 500_000), (Idle, 1)];
    let got = play(&mut one_task_each(5, 0), tasks, shares.iter().sum::<u64>() * 50_000_000);
    for (got, share) in got.into_iter().zip(shares) {
        assert!(got.abs_diff(share * 50_000_000) <= share * 1_500_000, "{got} for a share of {share}");
    }
}

/// The first worker clears frames, and the others are provers.
fn with_provers(provers: usize) -> Scheduler {
    let tasks = (0..=provers).map(|worker| Task { worker, index: 0, is_prover: worker > 0 });
    Scheduler::new(tasks, Tuning { head_start: 0, ..Tuning::default() })
}

#[test]
fn steady_provers_share_the_leeway_and_give_way_to_one_that_is_gaining() {
    let [bounded, first, second] = play(&mut with_provers(2), [(Steady, 10_000); 3], 1_000_000_000);
    assert!(first.abs_diff(second) <= 10_000 && (55..=62).contains(&(100 * (first + second) / bounded)));
    let [bounded, first, second] =
        play(&mut with_provers(2), [(Steady, 10_000), (Steady, 10_000), (Gaining, 10_000)], 1_000_000_000);
    assert!(3 * first < bounded && 4 * bounded < second);
}

#[test]
fn provers_leave_a_thread_to_the_others() {
    let mut scheduler = with_provers(2);
    scheduler.threads = 2;
    scheduler.accounts.iter_mut().for_each(|account| account.credit = account.task.worker as i64);
    scheduler.survey(|_| Steady);
    let first = scheduler.next().unwrap();
    scheduler.begin_turn(first);
    assert_eq!((first.worker, scheduler.next().unwrap().worker), (2, 0));
}

#[test]
fn an_idle_task_saves_up_nothing() {
    let mut scheduler = one_task_each(2, 0);
    play(&mut scheduler, [(Steady, 1_000), (Idle, 1_000)], 1_000_000);
    assert_eq!(play(&mut scheduler, [(Steady, 1_000), (Steady, 1_000)], 10_000), [5_000, 5_000]);
}

#[test]
fn a_gaining_task_has_a_head_start_and_is_owed_its_share() {
    let mut scheduler = one_task_each(2, 50_000);
    assert_eq!(play(&mut scheduler, [(Steady, 1_000), (Gaining, 1_000)], 50_000), [0, 50_000]);
    play(&mut scheduler, [(Steady, 1_000), (Idle, 1_000)], 14_000);
    play(&mut scheduler, [(Idle, 1_000), (Gaining, 1_000)], 70_000);
    assert!(scheduler.owes_work());
    play(&mut scheduler, [(Idle, 1_000), (Gaining, 1_000)], 1_000);
    assert!(!scheduler.owes_work());
}

#[test]
fn the_tasks_of_a_worker_never_run_together() {
    let tasks = [(0, 0), (0, 1), (1, 0)].map(|(worker, index)| Task { worker, index, is_prover: false });
    let mut scheduler = Scheduler::new(tasks, Tuning::default());
    scheduler.survey(|task| if task.worker == 0 { Gaining } else { Stalled });
    let mut workers = Vec::new();
    while let Some(task) = scheduler.next() {
        scheduler.begin_turn(task);
        workers.push(task.worker);
    }
    assert_eq!(workers, [0, 1]);
}
