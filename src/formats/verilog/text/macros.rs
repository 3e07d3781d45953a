//! Text macros: their definitions, their arguments and their expansion.

use super::scan;

#[derive(Default)]
pub(super) struct Macro {
    /// Each with its default. A macro without parentheses has none.
    pub parameters: Option<Vec<(String, Option<String>)>>,
    pub body: String,
}

impl Macro {
    /// Reads what follows the name in a `` `define ``. Returns the macro and the length of that text.
    pub fn parse(text: &str) -> Result<(Macro, usize), &'static str> {
        let (definition, length) = logical_line(text);
        if !definition.starts_with('(') {
            return Ok((Macro { parameters: None, body: definition.trim().to_owned() }, length));
        }
        let (list, list_length) = arguments(&definition).ok_or("its parameters have no closing parenthesis")?;
        let mut parameters = Vec::new();
        for parameter in list.iter().filter(|_| list != [""]) {
            let (name, default) = match parameter.split_once('=') {
                Some((name, default)) => (name.trim(), Some(default.trim().to_owned())),
                None => (parameter.as_str(), None),
            };
            if !scan::is_identifier(name) {
                return Err("one of its parameters is no name");
            }
            parameters.push((name.to_owned(), default));
        }
        Ok((Macro { parameters: Some(parameters), body: definition[list_length..].trim().to_owned() }, length))
    }

    /// The body with the arguments in place of the parameters. Macros in it are still to be expanded.
    pub fn expand(&self, arguments: &[String]) -> Result<String, &'static str> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        if arguments.len() > parameters.len() && arguments != [""] {
            return Err("has too many arguments");
        }
        let mut values = Vec::new();
        for (at, (name, default)) in parameters.iter().enumerate() {
            let value = match (arguments.get(at), default) {
                (Some(given), _) if !given.is_empty() => given,
                (_, Some(value)) | (Some(value), None) => value,
                (None, None) => return Err("has too few arguments"),
            };
            values.push((name.as_str(), value.as_str()));
        }

        let (mut expansion, mut rest) = (String::new(), self.body.as_str());
        while !rest.is_empty() {
            let piece = piece_of_body(rest);
            match values.iter().find(|(name, _)| *name == piece) {
                Some((_, value)) => expansion += value,
                None if piece == "``" => {}
                None => expansion += piece,
            }
            rest = &rest[piece.len()..];
        }
        // The blank that ends an escaped name has been trimmed.
        if expansion.rsplit(scan::is_blank).next().is_some_and(|last| last.starts_with('\\')) {
            expansion.push(' ');
        }
        Ok(expansion)
    }
}

/// As [`scan::piece`], where the marks of a macro's body count too. Parameters are replaced inside escaped names.
fn piece_of_body(text: &str) -> &str {
    let mark = ["``", "`\"", "`\\`\"", "\\"].into_iter().find(|mark| text.starts_with(mark));
    mark.unwrap_or_else(|| scan::piece(text))
}

/// A line with those that backslashes join to it, without comments, and its length in the text.
fn logical_line(text: &str) -> (String, usize) {
    let (mut line, mut rest, mut is_in_quotes) = (String::new(), text, false);
    while !rest.is_empty() && !rest.starts_with('\n') {
        let mut piece = piece_of_body(rest);
        if is_in_quotes && piece.starts_with('/') {
            piece = "/";
        }
        let is_line_comment = piece.starts_with("//");
        let is_joined = (piece == "\\" && scan::line(rest).trim_end() == "\\")
            || (is_line_comment && piece.trim_end().ends_with('\\'));
        if is_joined {
            line.push('\n');
            rest = rest.get(scan::line(rest).len() + 1..).unwrap_or_default();
            continue;
        }
        is_in_quotes ^= piece == "`\"";
        line += if is_line_comment || piece.starts_with("/*") { " " } else { piece };
        rest = &rest[piece.len()..];
    }
    (line, text.len() - rest.len())
}

/// The arguments between the parenthesis at the start and its partner, and the length of all that.
pub(super) fn arguments(text: &str) -> Option<(Vec<String>, usize)> {
    let (mut list, mut argument) = (Vec::new(), String::new());
    let (mut rest, mut depth) = (text.strip_prefix('(')?, 0usize);
    while !rest.is_empty() {
        let mark = ["`\"", "`\\`\""].into_iter().find(|mark| rest.starts_with(mark));
        let piece = mark.unwrap_or_else(|| scan::piece(rest));
        rest = &rest[piece.len()..];
        match piece {
            "," | ")" if depth == 0 => {
                let ends_escaped = argument.split_whitespace().next_back().is_some_and(|last| last.starts_with('\\'));
                list.push(argument.trim().to_owned() + if ends_escaped { " " } else { "" });
                argument.clear();
                if piece == ")" {
                    return Some((list, text.len() - rest.len()));
                }
                continue;
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        argument += if piece == "\n" || scan::comment(piece).is_some() { " " } else { piece };
    }
    None
}
