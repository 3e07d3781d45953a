//! Reading circuits and the values of flags.

use std::io;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use fraig_bmc::Aig;
use fraig_bmc::formats::ReadOptions;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Refuse a circuit with more nodes
    #[arg(long, value_name = "N", default_value_t = ReadOptions::DEFAULT_MAX_NODES)]
    max_nodes: u64,
    /// Refuse a compressed file that expands to more
    #[arg(long, value_name = "SIZE", value_parser = size, default_value = "256M")]
    max_decompressed: u64,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        ReadOptions::new().with_max_nodes(self.max_nodes).with_max_decompressed_bytes(self.max_decompressed)
    }

    pub fn read(&self, path: &Path) -> Result<Aig> {
        read(self.options(), path)
    }
}

/// Reads a file, or standard input for `-`.
pub fn read(options: ReadOptions, path: &Path) -> Result<Aig> {
    Ok(if path == Path::new("-") {
        options.with_source("standard input").read(io::stdin().lock())?
    } else {
        options.read_path(path)?
    })
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0).ok_or("expected seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A size in mebibytes, or with a unit: `512`, `64K`, `1.5GiB`.
pub fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_lowercase();
    let power = match unit.as_str() {
        "" => Some(2),
        "b" => Some(0),
        _ => ["k", "m", "g", "t"]
            .iter()
            .position(|prefix| matches!(unit.strip_prefix(prefix), Some("" | "b" | "ib")))
            .map(|at| at + 1),
    };
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => Ok((number * (1u64 << (10 * power)) as f64) as u64),
        _ => Err("expected a size, such as 500M or 4G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        let sizes = ["3", "3B", "2k", "1.5GiB", "4 MB"].map(size);
        assert_eq!(sizes, [3 << 20, 3, 2048, 3 << 29, 4 << 20].map(Ok));
        assert!(["", "-1", "4X", "G", "nan"].iter().all(|text| size(text).is_err()));
    }
}
