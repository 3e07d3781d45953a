//! The values of flags.

use std::time::Duration;

pub fn equation(text: &str) -> Result<(String, String), &'static str> {
    let sides = text.split_once('=').filter(|(left, right)| !left.is_empty() && !right.is_empty());
    sides.map(|(left, right)| (left.to_owned(), right.to_owned())).ok_or("expected two sides with = between them")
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
