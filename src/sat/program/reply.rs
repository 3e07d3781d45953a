//! The output of a solver, in the form of the SAT Competition.

use std::io::BufRead;

use crate::process::Ended;
use crate::sat::{Answer, Lit};

/// An error says what is wrong with the reply.
pub(super) fn read(ended: Ended, variables: u32) -> Result<Answer, String> {
    let said = String::from_utf8_lossy(ended.errors[..ended.errors.len().min(200)].trim_ascii());
    let complaint = if said.is_empty() { String::new() } else { format!(", and said {said:?}") };
    let Some(code @ (0 | 10 | 20)) = ended.status.code() else {
        return Err(format!("it ended with {}{complaint}", ended.status));
    };
    let mut reply = Reply { status: None, values: vec![None; variables as usize], is_closed: false };
    for line in ended.output.split(b'\n') {
        let line = line.map_err(|error| error.to_string())?;
        let line = String::from_utf8_lossy(line.trim_ascii());
        reply
            .add(&line)
            .ok_or_else(|| format!("its reply is garbled at {:?}", line.chars().take(60).collect::<String>()))?;
    }
    let has_values = reply.is_closed || reply.values.iter().any(Option::is_some);
    match (reply.status.as_deref(), code) {
        (Some("SATISFIABLE"), 0 | 10) if reply.is_closed => {
            Ok(Answer::Sat(reply.values.into_iter().map(|value| value == Some(true)).collect()))
        }
        (Some("SATISFIABLE"), 0 | 10) => Err("its model is missing or cut short".to_owned()),
        (Some("UNSATISFIABLE"), 0 | 20) if !has_values => Ok(Answer::Unsat),
        (Some("UNKNOWN" | "INDETERMINATE"), 0) => Ok(Answer::Unknown),
        (Some(status), _) => {
            Err(format!("its status {status:?} does not go with its other lines and the exit code {code}"))
        }
        (None, _) => Err(format!("it printed no `s` line{complaint}")),
    }
}

struct Reply {
    status: Option<String>,
    values: Vec<Option<bool>>,
    /// The 0 after the last value has been read.
    is_closed: bool,
}

impl Reply {
    /// `None` for a line that has no place in a reply.
    fn add(&mut self, line: &str) -> Option<()> {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            None | Some("c") => Some(()),
            Some("s") => self.status.replace(words.collect::<Vec<_>>().join(" ")).is_none().then_some(()),
            Some("v") => words.try_for_each(|word| self.assign(word.parse().ok()?)),
            Some(_) => None,
        }
    }

    fn assign(&mut self, number: i32) -> Option<()> {
        if std::mem::replace(&mut self.is_closed, number == 0) {
            return None;
        } else if number == 0 {
            return Some(());
        }
        let lit = Lit::from_dimacs(number)?;
        let earlier = self.values.get_mut(lit.var() as usize)?.replace(!lit.is_negated());
        (earlier != Some(lit.is_negated())).then_some(())
    }
}
