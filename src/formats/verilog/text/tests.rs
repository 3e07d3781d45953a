use std::path::Path;

use super::{Language, Lexer, Preprocessor, Tokens};
use crate::formats::Netlist;

/// The tokens of the first of some files, or the error.
fn tokens(files: &[(&str, &[u8])], heeds_translate_off: bool) -> Result<Tokens, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let (settings, mut tokens) = (Netlist::new(), Tokens::default());
    let expanded = Preprocessor::new(&[], &settings).expand(&folder.path().join(files[0].0), &mut tokens.files);
    let read =
        expanded.and_then(|text| Lexer::new(heeds_translate_off).read(&text, Language::SystemVerilog, &mut tokens));
    read.map(|_| tokens).map_err(|problem| problem.to_string())
}

fn words(text: &str) -> String {
    match tokens(&[("a.sv", text.as_bytes()), ("b.svh", b"from_b `__LINE__")], true) {
        Ok(tokens) => tokens.list.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" "),
        Err(error) => error.rsplit('/').next().unwrap().to_owned(),
    }
}

#[test]
fn macros_expand_as_the_standard_says() {
    for (text, expected) in [
        ("`define W 8\n`W'h`W", "8'h8"),
        (
            "`define F(a, b = 2) a + b\n`F(1) `F((3, 4), ) `F({5, 6}, \"7,)\")",
            "1 + 2 ( 3 , 4 ) + 2 { 5 , 6 } + \"7,)\"",
        ),
        ("`define G(x) x``_q \"x\" `\"x//`\\`\"`\"\n`G(r)", "r_q \"x\" \"r//\\\"\""),
        ("`define A one \\\n two // gone \\\n three\n`A four", "one two three four"),
        ("`define F(x) [x]\n`define CALL `F\n`CALL(`F(1))", "[ [ 1 ] ]"),
        ("`define P (1)\n`define E()\n`P `E() end", "( 1 ) end"),
        ("`define A\n`ifdef B 1 `elsif A `ifndef A 2 `else 3 `endif `else 4 `endif `undef A `ifdef A 5 `endif", "3"),
        ("`ifdef B\n`define C `endif\n`NONE \"`endif\" // `endif\n`endif x", "x"),
        ("`define IF(x) `ifdef x yes \\\n `else no `endif\n`IF(IF) `IF(OTHER)", "yes no"),
        ("`define H(x) `\"x.svh`\"\n`include `H(b)\n`include \"b.svh\" after", "from_b 1 from_b 1 after"),
        ("`timescale 1 ns / 10ps module `celldefine m", "module m"),
        ("\\a/*b  \\`c d", "a/*b `c d"),
        (
            "a /* synopsys translate_off */ b ( // synthesis translate_on\n c @(*) (* keep, x = \"*)\" *) d",
            "a c @ ( * ) d",
        ),
    ] {
        assert_eq!(words(text), expected, "{text}");
    }
}

#[test]
fn a_slip_is_an_error_with_its_line() {
    for (text, expected) in [
        ("\n`TYPO", "a.sv:2: the macro `TYPO is not defined"),
        ("`define A `A\n`A", "a.sv:2: a macro or a header contains itself"),
        ("`include \"a.sv\"", "a.sv:1: a macro or a header contains itself"),
        ("`define F(a, b) a\n`F(1)", "a.sv:2: the macro `F has too few arguments"),
        ("\n\n`ifdef A", "a.sv:3: this `ifdef has no `endif"),
        ("a\n/* b\nc", "a.sv:2: this comment has no end"),
        ("(\n]", "a.sv:2: syntax error: this ] closes nothing"),
        ("a \u{2013} b", "a.sv:1: syntax error: the character '\u{2013}' can only stand in a comment or a string"),
    ] {
        assert_eq!(words(text), expected);
    }
}

#[test]
fn places_survive_line_ends_encodings_headers_and_macros() {
    let text =
        "`define TWO(x) x \\\n x\n// note\nfirst\u{a0}`TWO(\nsecond)\n`ifdef A\n\n`endif\n`include \"b.svh\"\nlast";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let with_ends = |end| text.replace('\n', end).into_bytes();
    for content in [with_ends("\n"), with_ends("\r\n"), with_ends("\r"), format!("\u{feff}{text}").into_bytes(), utf16]
    {
        let tokens = tokens(&[("a.sv", &content), ("b.svh", b"\ninner")], false).unwrap();
        let place = |at| Path::new(&tokens.describe(at)).file_name().unwrap().to_string_lossy().into_owned();
        let places: Vec<String> = (0..tokens.list.len()).map(place).collect();
        assert_eq!(places, ["a.sv:4", "a.sv:4", "a.sv:4", "b.svh:2", "a.sv:10"]);
    }
}
