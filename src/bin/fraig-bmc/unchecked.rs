//! The properties that a command leaves out, in words.

use fraig_bmc::Aig;
use fraig_bmc::aig::Property;

use crate::output;

const MOST_LISTED: usize = 12;

/// The sentence that names `unchecked`, if there are any.
pub fn sentence(unchecked: &[impl ToString]) -> Option<String> {
    let listed: Vec<String> = unchecked.iter().take(MOST_LISTED).map(ToString::to_string).collect();
    let more = match unchecked.len() - listed.len() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!listed.is_empty()).then(|| format!("not checked: {}{more}", listed.join(", ")))
}

/// Says on standard error which properties of a file lie outside `checked`.
pub fn note(aig: &Aig, checked: &[Property]) {
    if let Some(sentence) = sentence(&aig.properties_besides(checked)) {
        output::note(format!("{}: {sentence}", aig.source().unwrap_or_default()));
    }
}
