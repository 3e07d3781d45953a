//! How the cost of a frame grows with depth: `cargo bench --bench depth -- FILE...` prints a row for each file.

use std::error::Error;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use fraig_bmc::sat::{DefaultBackend, Stop};
use fraig_bmc::sweep::Options;
use fraig_bmc::unroll::Unroller;
use fraig_bmc::{Aig, Bmc, Reduction};

const TIMEOUT: Duration = Duration::from_secs(10);
/// The frames that structural hashing is timed on, at most.
const HASHED_FRAMES: usize = 2_000;

fn main() -> Result<(), Box<dyn Error>> {
    println!("| circuit | frames | last tenth / second tenth | frame / hashed frame | bytes / node |");
    println!("|---|---|---|---|---|");
    for file in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let aig = Aig::from_path(&file)?;
        let (sender, receiver) = mpsc::channel();
        let mut bmc = Bmc::new(aig.clone())
            .with_induction(false)
            .with_timeout(TIMEOUT)
            .with_observer(move |progress| _ = sender.send(progress.stats.time.total));
        let nodes = bmc.run(usize::MAX)?.stats().nodes;
        let bytes = resident_bytes().map_or(f64::NAN, |bytes| bytes / nodes as f64);
        drop(bmc);

        let times: Vec<Duration> = receiver.iter().collect();
        let Some(last) = times.len().checked_sub(1) else { continue };
        let tenth = |number: usize| (times[number * last / 10] - times[(number - 1) * last / 10]).as_secs_f64();
        let late_frame = (6..=10).map(tenth).sum::<f64>() / (last - last / 2) as f64;
        let (growth, distance) = (tenth(10) / tenth(2), late_frame / hashed_frame(&aig, last.min(HASHED_FRAMES))?);
        println!("| {file} | {} | {growth:.2} | {distance:.2} | {bytes:.0} |", times.len());
    }
    Ok(())
}

/// The seconds that a frame takes with structural hashing and no solving.
fn hashed_frame(aig: &Aig, frames: usize) -> Result<f64, Box<dyn Error>> {
    let mut unroller = Unroller::new(aig, DefaultBackend::default(), Reduction::Structural, Options::new(), 0)?;
    let start = Instant::now();
    (0..frames).try_for_each(|_| unroller.step(&Stop::new()))?;
    Ok(start.elapsed().as_secs_f64() / frames as f64)
}

/// The memory of the whole process, solvers included, where Linux tells it.
fn resident_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?;
    Some(1024.0 * kibibytes.parse::<f64>().ok()?)
}
