//! The shapes of arrays. A netlist has each as one flat wire or memory, without its dimensions.

use super::rewriter::Rewriter;
use crate::formats::verilog::outline::Declaration;
use crate::formats::verilog::text::escaped;

/// The attribute with the declared ranges of a wire or a memory, such as `[0:3];[1:0][7:0]`, or `?`.
pub(in crate::formats::verilog) const SHAPE: &str = "fraig_bmc_shape";
/// The end of the name of a wire that has the shape of another as its value, in numbers of 32 bits. From the most
/// significant down, they are the count of all dimensions, that of the unpacked ones, and the two ends of each.
pub(in crate::formats::verilog) const SHAPE_PROBE: &str = "$fraig_bmc_shape";
/// The attribute with the position of the token that declares a wire.
pub(in crate::formats::verilog) const DECLARED_AT: &str = "fraig_bmc_declared_at";
/// A module with more declarations is a netlist, in which a line says little.
const MOST_MARKED: usize = 10_000;
/// The attribute that says what is signed in an array: the `element` after the unpacked indices, or the `part` after the
/// packed ones too, or that this is `unknown`.
pub(in crate::formats::verilog) const SIGNED: &str = "fraig_bmc_signed";
/// What follows the name of a signed wire in that of its probe, before a number that keeps two such probes apart.
pub(in crate::formats::verilog) const SIGN_PROBE: &str = "$fraig_bmc_sign";
/// How many dimensions are asked of a named type.
const MOST_DIMENSIONS: usize = 6;

impl Rewriter<'_, '_> {
    /// Some versions of `read_slang` do not say where a wire is declared. None says which ones belong to a function, as
    /// `read_verilog` does by `nosync`.
    pub(super) fn mark_declarations(&mut self) {
        let (tokens, declarations) = (self.tokens, &self.unit.body.declarations);
        if !self.is_for_slang() {
            return;
        }
        let mut marked = None;
        for declaration in declarations.iter().filter(|own| own.is_signal(tokens) && !own.head.is_empty()) {
            let start = declaration.head.start;
            let is_in_routine = self
                .procedure_around(start)
                .is_some_and(|own| matches!(tokens.word(own.span.start), "function" | "task"));
            if marked.replace(start) == Some(start) || tokens.word(start.wrapping_sub(2)) == "for" {
                continue;
            } else if is_in_routine {
                self.edits.prepend(start, "(* nosync *)");
            } else if !declaration.is_local && self.is_instantiable() && declarations.len() <= MOST_MARKED {
                self.edits.prepend(start, &format!("(* {DECLARED_AT} = {} *)", declaration.name));
            }
        }
    }

    /// The ranges may depend on parameters, so the reader has to work them out.
    pub(super) fn probe_shapes(&mut self) {
        let tokens = self.tokens;
        if !self.is_instantiable() {
            return;
        }
        for declaration in self.unit.body.declarations.iter().filter(|own| own.is_signal(tokens)) {
            let (name, inherited) = (&tokens.list[declaration.name].text, self.types.inherited_rank(declaration));
            if declaration.type_name(tokens).is_some_and(|name| !self.types.is_type(name))
                || declaration.has(tokens, &["interface"])
            {
                continue;
            }
            // `read_slang` tells neither the sign of a wire, nor a range that comes with a named type.
            let is_signed = self.types.is_signed(declaration);
            if self.is_for_slang() && is_signed == Some(true) && !declaration.is_local {
                self.edits.append(
                    declaration.end,
                    &format!("wire {};", escaped(&format!("{name}{SIGN_PROBE}{}", declaration.name))),
                );
                self.grown_scopes.insert(declaration.scope);
            }
            let is_told = !self.is_for_slang() || (is_signed.is_some() && !self.types.inherits_odd_range(declaration));
            let is_plain = is_told
                && declaration.unpacked.is_empty()
                && inherited.is_some_and(|inherited| inherited + declaration.packed.len() < 2);
            let is_repeated = self.names.find(name, declaration.name).is_some_and(|last| last.name != declaration.name);
            if is_plain || is_repeated {
                continue;
            }
            let numbers = if declaration.is_local { None } else { self.shape(declaration, inherited) };
            let (width, value) = match numbers {
                Some(numbers) => {
                    let words: Vec<String> = numbers.iter().map(|number| format!("32'(({number}) + 0)")).collect();
                    (32 * numbers.len(), format!("{{{}}}", words.join(", ")))
                }
                None if declaration.is_local => {
                    if matches!(tokens.word(declaration.head.start - 1), ";" | "begin" | "") {
                        self.edits.prepend(declaration.head.start, &format!("(* {SHAPE} = \"?\" *)"));
                    }
                    continue;
                }
                None => (1, "1'b0".to_owned()),
            };
            let is_signed_type = |name| self.types.is_signed_type(name);
            let sign = match (is_signed, declaration.type_name(tokens).map(is_signed_type)) {
                (None, _) | (_, Some(None)) => format!("(* {SIGNED} = \"unknown\" *)"),
                (Some(true), _) if !declaration.unpacked.is_empty() => format!("(* {SIGNED} = \"element\" *)"),
                (_, Some(Some(true))) if !declaration.packed.is_empty() => format!("(* {SIGNED} = \"part\" *)"),
                _ => String::new(),
            };
            let probe = escaped(&format!("{name}{SHAPE_PROBE}")).into_owned();
            self.edits.append(declaration.end, &format!("{sign} wire [{}:0] {probe} = {value};", width - 1));
            self.grown_scopes.insert(declaration.scope);
        }
    }

    /// The expressions for the numbers of a probe.
    fn shape(&self, declaration: &Declaration, inherited: Option<usize>) -> Option<Vec<String>> {
        let own: Vec<usize> = declaration.unpacked.iter().chain(&declaration.packed).copied().collect();
        if self.is_for_slang() && inherited != Some(0) {
            let name = escaped(&self.tokens.list[declaration.name].text);
            let mut numbers = vec![format!("$dimensions({name})"), format!("$unpacked_dimensions({name})")];
            for dimension in 1..=MOST_DIMENSIONS {
                let existing = format!("$dimensions({name}) >= {dimension} ? {dimension} : 1");
                numbers.extend(["$left", "$right"].map(|end| format!("{end}({name}, {existing})")));
            }
            // The ends of a type without dimensions cannot be asked for.
            return (inherited.is_some() || !own.is_empty()).then_some(numbers);
        }
        // What an element has beside these ranges must be one word that counts from 0.
        let counts_from_zero = |definition: &Declaration| match definition.packed[..] {
            [range] => self.ends(range).is_some_and(|[_, right]| right == "0"),
            _ => definition.type_name(self.tokens).is_none(),
        };
        let is_named = declaration.type_name(self.tokens).is_some();
        if inherited? > 1 || (is_named && !self.types.definition(declaration).is_some_and(counts_from_zero)) {
            return None;
        }
        let mut numbers = vec![own.len().to_string(), declaration.unpacked.len().to_string()];
        for range in own {
            numbers.extend(self.ends(range)?);
        }
        Some(numbers)
    }

    /// The left and the right end of the range whose bracket is at a position.
    pub(super) fn ends(&self, range: usize) -> Option<[String; 2]> {
        let inside = Some(self.tokens.inside(range)).filter(|inside| !inside.is_empty())?;
        let text = |span| self.edits.text(span);
        Some(match self.tokens.find_colon(inside.clone()) {
            Some(colon) => [text(inside.start..colon), text(colon + 1..inside.end)],
            None => ["0".to_owned(), format!("({}) - 1", text(inside))],
        })
    }
}
