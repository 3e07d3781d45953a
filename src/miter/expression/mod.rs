//! Conditions on the signals of a design, in a small part of Verilog.

mod lookup;
mod number;
mod parse;
mod syntax;

pub(super) use self::lookup::find;
pub(super) use self::syntax::Value;
use self::syntax::{Operator, Step};
use super::Error;
use super::builder::Builder;
use crate::aig::{Aig, Lit, words};

/// Builds the gates, and returns whether the expression holds or is undefined. `value_of` gives the signals.
pub(super) fn build(
    text: &str,
    builder: &mut Builder,
    mut value_of: impl FnMut(&mut Builder, &str) -> Result<Value, Error>,
) -> Result<Lit, Error> {
    let invalid = |cause: String| Error::Expression { text: text.to_owned(), cause };
    let mut stack: Vec<Value> = Vec::new();
    let operand = |stack: &mut Vec<Value>| stack.pop().expect("the parser gives each operator its operands");
    for step in parse::parse(text).map_err(invalid)? {
        let value = match step {
            Step::Name(name) => value_of(builder, &name)?,
            Step::Number(value) => value,
            Step::Not | Step::Invert => {
                let a = operand(&mut stack);
                if matches!(step, Step::Invert) && a.bits.len() > 1 {
                    return Err(invalid("~ takes only one bit".to_owned()));
                }
                Value::bit(!words::any(builder.aig(), &a.bits), a.is_undefined)
            }
            Step::Past => {
                let a = operand(&mut stack);
                let bits = a.bits.iter().map(|&lit| builder.past(lit)).collect();
                Value { bits, is_undefined: builder.delay(a.is_undefined, "miter.past_undefined"), ..a }
            }
            Step::Binary(operator) => {
                let (b, a) = (operand(&mut stack), operand(&mut stack));
                if let Some(name) = doubt(&a, &b).filter(|_| operator.depends_on_sign(&a.bits, &b.bits)) {
                    return Err(invalid(format!(
                        "the netlist does not tell whether {name} is signed, and here that matters. Use an unsigned \
                         number such as 'd3, or select the bits"
                    )));
                }
                operator.apply(builder.aig(), &a, &b)
            }
        };
        stack.push(value);
    }
    let result = operand(&mut stack);
    Ok(builder.aig().or_all(result.bits.into_iter().chain([result.is_undefined])))
}

/// The name that leaves open whether an operation is signed. One unsigned operand settles that.
fn doubt<'a>(left: &'a Value, right: &'a Value) -> Option<&'a String> {
    let may_be_signed = [left, right].iter().all(|value| value.is_signed || value.doubt.is_some());
    left.doubt.as_ref().or(right.doubt.as_ref()).filter(|_| may_be_signed)
}

impl Operator {
    /// False if it is plain that signed and unsigned operands give the same bits.
    fn depends_on_sign(self, a: &[Lit], b: &[Lit]) -> bool {
        let (narrow, wide) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let is_extended = narrow.len() < wide.len() && narrow.last() != Some(&Lit::FALSE);
        let has_bits_from = |position: usize| wide[position..].iter().any(|&bit| bit != Lit::FALSE);
        match self {
            Operator::LogicalOr | Operator::LogicalAnd => false,
            Operator::Or | Operator::Xor => is_extended,
            Operator::And => is_extended && has_bits_from(narrow.len()),
            Operator::Equal | Operator::NotEqual => is_extended && has_bits_from(narrow.len().saturating_sub(1)),
            Operator::Less | Operator::LessOrEqual | Operator::Greater | Operator::GreaterOrEqual => true,
        }
    }

    fn apply(self, aig: &mut Aig, left: &Value, right: &Value) -> Value {
        let (is_signed, width) = (left.is_signed && right.is_signed, left.bits.len().max(right.bits.len()));
        let [a, b] = [left, right].map(|value| words::resize(&value.bits, width, is_signed));
        let is_undefined = aig.or(left.is_undefined, right.is_undefined);
        let doubt = doubt(left, right);
        let mut bitwise =
            |gate| Value { bits: words::bitwise(aig, &a, &b, gate), is_signed, doubt: doubt.cloned(), is_undefined };
        let holds = match self {
            Operator::Or => return bitwise(Aig::or),
            Operator::Xor => return bitwise(Aig::xor),
            Operator::And => return bitwise(Aig::and),
            Operator::LogicalOr => aig.or_all(a.into_iter().chain(b)),
            Operator::LogicalAnd => {
                let (a, b) = (words::any(aig, &a), words::any(aig, &b));
                aig.and(a, b)
            }
            Operator::Equal => words::equal(aig, &a, &b),
            Operator::NotEqual => !words::equal(aig, &a, &b),
            Operator::Less => words::less(aig, &a, &b, is_signed),
            Operator::LessOrEqual => !words::less(aig, &b, &a, is_signed),
            Operator::Greater => words::less(aig, &b, &a, is_signed),
            Operator::GreaterOrEqual => !words::less(aig, &a, &b, is_signed),
        };
        Value::bit(holds, is_undefined)
    }
}
