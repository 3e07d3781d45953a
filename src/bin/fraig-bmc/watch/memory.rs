//! The resident memory of this process, of the programs that it runs, and of all that those have started.

use std::collections::HashMap;
use std::time::Instant;

use fraig_bmc::watchdog;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Finding descendants takes a look at every process of the machine. The pause after it is this many times as long.
const SCAN_PAUSE: u32 = 20;

pub struct Gauge {
    system: System,
    /// What the programs had started at the last scan.
    descendants: Vec<Pid>,
    next_scan: Instant,
}

impl Gauge {
    pub fn new() -> Gauge {
        Gauge { system: System::new(), descendants: Vec::new(), next_scan: Instant::now() }
    }

    /// The bytes that the machine or the container has.
    pub fn total(&mut self) -> Option<u64> {
        self.system.refresh_memory();
        let sizes = [Some(self.system.total_memory()), self.system.cgroup_limits().map(|limits| limits.total_memory)];
        sizes.into_iter().flatten().filter(|&size| size > 0).min()
    }

    /// The bytes in use now.
    pub fn used(&mut self) -> u64 {
        let mut family: Vec<Pid> = watchdog::programs().into_iter().map(Pid::from_u32).collect();
        let now = Instant::now();
        if family.is_empty() {
            self.descendants.clear();
        } else if now >= self.next_scan {
            self.descendants = descendants(&family);
            self.next_scan = Instant::now() + now.elapsed() * SCAN_PAUSE;
        }
        family.extend(&self.descendants);
        family.push(Pid::from_u32(std::process::id()));
        // A process that has ended must leave no size behind.
        if family.len() > 1 {
            self.system = System::new();
        }
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&family), false, memory);
        family.iter().filter_map(|&id| self.system.process(id)).map(sysinfo::Process::memory).sum()
    }
}

fn descendants(programs: &[Pid]) -> Vec<Pid> {
    // Otherwise a file stays open for each process of the machine.
    sysinfo::set_open_files_limit(0);
    let mut system = System::new();
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, ProcessRefreshKind::nothing().without_tasks());
    let mut children: HashMap<Option<Pid>, Vec<Pid>> = HashMap::new();
    for (&id, process) in system.processes() {
        children.entry(process.parent()).or_default().push(id);
    }
    let (mut found, mut parents) = (Vec::new(), programs.to_vec());
    while let Some(parent) = parents.pop() {
        let own = children.remove(&Some(parent)).unwrap_or_default();
        found.extend(&own);
        parents.extend(own);
    }
    found
}
