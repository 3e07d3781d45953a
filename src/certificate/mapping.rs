//! Which literals of a certificate stand for which of the model, in the three ways that certifaiger reads.

use super::Error;
use crate::aig::{Aig, Lit, Node, Signal};
use crate::formats::text;

/// A literal of the certificate, and what it stands for.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub own: Lit,
    pub other: Lit,
}

/// The model is never restricted: a pair either defines a leaf of the certificate, or is a claim to be proved.
/// So no mapping can make a false proof pass.
#[derive(Default)]
pub(super) struct Mapping {
    /// Inputs and latches of the certificate, each once and not negated.
    pub shared: Vec<Pair>,
    /// Any other literals of the certificate.
    pub claimed: Vec<Pair>,
    /// It pairs leaves one to one, so it means the same here as in certifaiger.
    pub is_plain: bool,
    /// It goes by position, and some of the model's leaves are left over.
    pub is_short: bool,
}

impl Mapping {
    pub fn new(model: &Aig, certificate: &Aig) -> Result<Mapping, Error> {
        let Some(pairs) = declared(certificate, "MAPPING", '=', model)? else {
            return Ok(Mapping::by_position(model, certificate));
        };
        let is_leaf = |aig: &Aig, lit: Lit| matches!(aig.node(lit.node()), Some(Node::Input(_) | Node::Latch(_)));
        let (mut is_defined, mut is_read) = (vec![false; certificate.num_nodes()], vec![false; model.num_nodes()]);
        let mut mapping = Mapping { is_plain: true, ..Mapping::default() };
        for pair @ Pair { own, other } in pairs {
            mapping.is_plain &= is_leaf(model, other) && !std::mem::replace(&mut is_read[other.index()], true);
            if is_leaf(certificate, own) && !std::mem::replace(&mut is_defined[own.index()], true) {
                mapping.shared.push(Pair { own: own ^ own.is_negated(), other: other ^ own.is_negated() });
            } else {
                mapping.claimed.push(pair);
                mapping.is_plain = false;
            }
        }
        Ok(mapping)
    }

    fn by_position(model: &Aig, certificate: &Aig) -> Mapping {
        let inputs = certificate.inputs().iter().zip(model.inputs()).map(|(&own, &other)| Pair { own, other });
        let latches = certificate.latches().iter().zip(model.latches());
        let shared: Vec<Pair> =
            inputs.chain(latches.map(|(own, other)| Pair { own: own.lit(), other: other.lit() })).collect();
        let is_short = shared.len() < model.inputs().len() + model.latches().len();
        Mapping { shared, claimed: Vec::new(), is_plain: true, is_short }
    }
}

/// For the rank of two states: a literal of the second, and the one that takes its value in the first.
/// By default a latch's next state takes the value of that latch.
pub(super) fn interventions(certificate: &Aig) -> Result<Vec<Pair>, Error> {
    let by_default =
        || certificate.latches().iter().map(|latch| Pair { own: latch.lit(), other: latch.next() }).collect();
    let pairs: Vec<Pair> = declared(certificate, "INTERVENTION", '<', certificate)?.unwrap_or_else(by_default);
    Ok(pairs.into_iter().filter(|pair| !pair.other.is_const()).collect())
}

/// The pairs after `keyword` in the comment, or else those of the symbols with `sign`.
fn declared(certificate: &Aig, keyword: &str, sign: char, other: &Aig) -> Result<Option<Vec<Pair>>, Error> {
    let Some(codes) = in_comment(certificate.comment(), keyword).or_else(|| in_symbols(certificate, sign)) else {
        return Ok(None);
    };
    let (own_literals, other_literals) = (certificate.file_literals(), other.file_literals());
    let resolve = |[own, other]: [u64; 2]| match (own_literals(own), other_literals(other)) {
        (Some(own), Some(other)) => Ok(Pair { own, other }),
        _ => Err(Error::Mismatch(format!(
            "the certificate pairs its literal {own} with {other}, and one does not exist"
        ))),
    };
    codes.into_iter().map(resolve).collect::<Result<_, _>>().map(Some)
}

/// As in certifaiger, a list that is cut short or garbled counts as none.
fn in_comment(comment: &str, keyword: &str) -> Option<Vec<[u64; 2]>> {
    let mut lines = comment.lines().filter(|line| !line.is_empty());
    let (count, _) = leading_number(lines.find_map(|line| line.strip_prefix(keyword))?)?;
    let mut pair = || {
        let (own, rest) = leading_number(lines.next()?)?;
        Some([own, leading_number(rest)?.0])
    };
    (0..count).map(|_| pair()).collect()
}

fn in_symbols(certificate: &Aig, sign: char) -> Option<Vec<[u64; 2]>> {
    let pair = |(signal, name): (Signal, &str)| {
        let variable = match signal {
            Signal::Input(position) => 1 + position,
            Signal::Latch(position) => 1 + certificate.inputs().len() + position,
            _ => return None,
        };
        Some([2 * variable as u64, leading_number(name.split_once(sign)?.1)?.0])
    };
    Some(certificate.names().filter_map(pair).collect::<Vec<_>>()).filter(|pairs| !pairs.is_empty())
}

fn leading_number(text: &str) -> Option<(u64, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((text::number(digits.as_bytes())?, rest))
}
