//! Every operator against Z3, and its size against what the reader estimates.

use std::io::Write;
use std::process::Command;
use std::sync::Arc;

use bitvec::prelude::*;
use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Node, Property};
use fraig_bmc::formats::ReadOptions;
use fraig_bmc::trace::Trace;

/// The keyword and the SMT-LIB function.
const WORD_OPERATORS: &str = "and=bvand nand=bvnand or=bvor nor=bvnor xor=bvxor xnor=bvxnor add=bvadd sub=bvsub mul=bvmul \
    udiv=bvudiv sdiv=bvsdiv urem=bvurem srem=bvsrem smod=bvsmod sll=bvshl srl=bvlshr sra=bvashr \
    rol=ext_rotate_left ror=ext_rotate_right";
const PREDICATES: &str = "eq== neq=distinct ult=bvult ulte=bvule ugt=bvugt ugte=bvuge slt=bvslt slte=bvsle sgt=bvsgt \
    sgte=bvsge uaddo=bvuaddo saddo=bvsaddo usubo=bvusubo ssubo=bvssubo umulo=bvumulo smulo=bvsmulo sdivo=bvsdivo";

/// An operation on the inputs 10 and 11, which are `a` and `b` in its term.
struct Case {
    /// The last line defines 99, of the sort 3.
    lines: String,
    result_width: usize,
    term: String,
}

fn cases(width: usize) -> Vec<Case> {
    let case = |line: &str, result_width, term: &str| Case {
        lines: format!("99 {line}"),
        result_width,
        term: term.to_owned(),
    };
    let pairs = |list: &'static str| list.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    let (upper, lower, one) = (width - 1, width / 2, format!("(_ bv1 {width})"));
    let bits: Vec<String> = (0..width).map(|at| format!("((_ extract {at} {at}) a)")).collect();
    let mut cases = vec![
        case("not 3 10", width, "(bvnot a)"),
        case("neg 3 10", width, "(bvneg a)"),
        case("inc 3 10", width, &format!("(bvadd a {one})")),
        case("dec 3 10", width, &format!("(bvsub a {one})")),
        case("sub 3 -10 -11", width, "(bvsub (bvnot a) (bvnot b))"),
        case("redand 3 10", 1, "(bvredand a)"),
        case("redor 3 10", 1, "(bvredor a)"),
        case("redxor 3 10", 1, &format!("(bvxor #b0 {})", bits.join(" "))),
        case("uext 3 10 3", width + 3, "((_ zero_extend 3) a)"),
        case("sext 3 10 3", width + 3, "((_ sign_extend 3) a)"),
        case(&format!("slice 3 10 {upper} {lower}"), upper - lower + 1, &format!("((_ extract {upper} {lower}) a)")),
        case("concat 3 10 11", 2 * width, "(concat a b)"),
    ];
    cases.extend(
        pairs(WORD_OPERATORS).map(|(own, smt)| case(&format!("{own} 3 10 11"), width, &format!("({smt} a b)"))),
    );
    cases.extend(
        pairs(PREDICATES).map(|(own, smt)| case(&format!("{own} 3 10 11"), 1, &format!("(ite ({smt} a b) #b1 #b0)"))),
    );
    let with =
        |lines: &str, result_width, term: &str| Case { lines: lines.to_owned(), result_width, term: term.to_owned() };
    cases.push(with("20 ult 1 10 11\n99 ite 3 20 10 11", width, "(ite (bvult a b) a b)"));
    if width == 1 {
        cases.push(case("iff 3 10 11", 1, "(ite (= a b) #b1 #b0)"));
        cases.push(case("implies 3 10 11", 1, "(ite (=> (= a #b1) (= b #b1)) #b1 #b0)"));
    }
    if width <= 5 {
        let array =
            "20 sort array 2 2\n21 state 20\n22 init 20 21 10\n23 next 20 21 21\n24 write 20 21 10 11\n25 one 2\n";
        let written = format!("(store ((as const (Array (_ BitVec {width}) (_ BitVec {width}))) a) a b)");
        cases.push(with(&format!("{array}99 read 3 24 -11"), width, &format!("(select {written} (bvnot b))")));
        cases.push(with(&format!("{array}99 read 3 24 25"), width, &format!("(select {written} {one})")));
        let twice = format!("(select (store {written} {one} (bvnot a)) b)");
        cases.push(with(&format!("{array}26 write 20 24 25 -10\n99 read 3 26 11"), width, &twice));
    }
    cases
}

fn file(width: usize, case: &Case) -> String {
    let sorts = format!("1 sort bitvec 1\n2 sort bitvec {width}\n3 sort bitvec {}\n", case.result_width);
    format!("{sorts}10 input 2\n11 input 2\n{}\n100 output 99\n101 one 1\n102 bad 101\n", case.lines)
}

/// The output in step 0. Numbers are in binary, from the highest bit down.
fn evaluate(aig: &Arc<Aig>, a: &str, b: &str) -> String {
    let inputs: String = a.chars().rev().chain(b.chars().rev()).collect();
    let witness = format!("1\nb0\n{}\n{inputs}\n.\n", "x".repeat(aig.latches().len()));
    let trace = Trace::read_witness(aig, witness.as_bytes()).unwrap().remove(0);
    let mut values = vec![false; aig.num_nodes()];
    let get = |values: &[bool], lit: Lit| values[lit.node() as usize] ^ lit.is_negated();
    for (index, node) in aig.nodes().enumerate() {
        values[index] = match node {
            Node::False => false,
            Node::Input(at) => trace.inputs()[0][at as usize],
            Node::Latch(at) => trace.states()[0][at as usize],
            Node::And(a, b) => get(&values, a) && get(&values, b),
        };
    }
    aig.outputs().iter().rev().map(|&lit| if get(&values, lit) { '1' } else { '0' }).collect()
}

/// All numbers of a small width, and else the corners, small ones and random ones.
fn numbers(width: usize, rng: &mut fastrand::Rng) -> Vec<String> {
    let small = |value: usize| format!("{value:0width$b}");
    if width <= 4 {
        return (0..1 << width).map(small).collect();
    }
    let mut random = |bits: usize| "0".repeat(width - bits) + &(0..bits).map(|_| rng.digit(2)).collect::<String>();
    let positive = [
        small(0),
        small(1),
        small(width - 1),
        small(width),
        random(width / 2),
        random(width - 1),
        "0".to_owned() + &"1".repeat(width - 1),
    ];
    let complement = |number: &String| number.chars().map(|digit| if digit == '1' { '0' } else { '1' }).collect();
    positive.iter().map(complement).chain(positive.clone()).collect()
}

#[test]
#[ignore = "needs z3 4.13 or later"]
fn every_operator_agrees_with_z3() {
    let (rng, mut compared) = (&mut fastrand::Rng::with_seed(1), 0);
    for width in [1, 2, 3, 4, 5, 7, 32, 33, 64, 65, 131] {
        let (numbers, mut ours, mut script) =
            (numbers(width, rng), Vec::new(), tempfile::NamedTempFile::new().unwrap());
        for case in cases(width) {
            let aig = Arc::new(Aig::from_bytes(file(width, &case)).unwrap());
            for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
                let value = evaluate(&aig, a, b);
                writeln!(script, "(simplify (let ((a #b{a}) (b #b{b})) (= {} #b{value})))", case.term).unwrap();
                ours.push(format!("{} of {a} and {b} is not {value}", case.lines));
            }
        }
        let output = Command::new("z3").arg("-smt2").arg(script.path()).output().unwrap();
        let answers = String::from_utf8(output.stdout).unwrap();
        answers.lines().zip(&ours).for_each(|(answer, complaint)| assert_eq!(answer, "true", "{complaint}"));
        assert_eq!(answers.lines().count(), ours.len());
        compared += ours.len();
    }
    assert!(compared > 50_000);
}

#[test]
fn the_corners_of_arithmetic_are_those_of_smt_lib() {
    for (keyword, a, b, expected) in [
        ("udiv", "101", "000", "111"),
        ("urem", "101", "000", "101"),
        ("sdiv", "101", "000", "001"),
        ("sdiv", "011", "000", "111"),
        ("sdiv", "100", "111", "100"),
        ("srem", "101", "010", "111"),
        ("smod", "101", "010", "001"),
        ("smod", "011", "110", "111"),
        ("sll", "111", "011", "000"),
        ("sra", "100", "111", "111"),
        ("rol", "001", "100", "010"),
        ("ror", "001", "001", "100"),
        ("smulo", "110", "010", "0"),
        ("smulo", "010", "010", "1"),
    ] {
        let case = Case { lines: format!("99 {keyword} 3 10 11"), result_width: expected.len(), term: String::new() };
        assert_eq!(evaluate(&Arc::new(Aig::from_bytes(file(3, &case)).unwrap()), a, b), expected, "{keyword} {a} {b}");
    }
}

#[test]
fn constants_of_any_width_have_their_value() {
    let value = 0x1_2345_6789_abcd_ef01_2345_6789u128;
    for (line, expected) in [
        (format!("constd 1 {value}"), value),
        (format!("constd 1 -{value}"), value.wrapping_neg()),
        (format!("consth 1 00{value:X}"), value),
        (format!("const 1 {value:0101b}"), value),
        ("ones 1".to_owned(), u128::MAX),
        ("constd 1 -0".to_owned(), 0),
    ] {
        let aig = Aig::from_bytes(format!("1 sort bitvec 101\n2 {line}\n3 output 2\n")).unwrap();
        let bits: BitVec = aig.outputs().iter().map(|&bit| bit == Lit::TRUE).collect();
        assert_eq!(bits.load_le::<u128>(), expected % (1 << 101), "{line}");
    }
}

#[test]
fn no_operator_is_larger_than_its_estimate() {
    for width in [1, 2, 3, 5, 8, 33] {
        for case in cases(width) {
            let text = file(width, &case);
            let aig = Aig::from_bytes(&text).unwrap();
            assert_eq!(aig.properties().collect::<Vec<_>>(), [Property::Bad(0)]);
            let one_too_few = ReadOptions::new().with_max_nodes(aig.num_nodes() as u64 - 2);
            assert!(one_too_few.read_bytes(text.as_bytes()).is_err(), "{} at {width}", case.lines);
        }
    }
}
