//! Verilog as release 0.2.0 read it, for the witnesses and certificates that it wrote.
//!
//! Those number the inputs and latches in the order of Yosys's cells, which follows from the names that Yosys makes
//! up, and so from each command and each path in the script. Nothing here may change them. This reader has all the
//! faults of `read_verilog` and `read_liberty`, so no verdict may rest on its model alone.

mod script;
mod workspace;

use std::path::Path;

use self::workspace::Workspace;
use super::sources::Sources;
use super::yosys::Yosys;
use crate::design::Design;
use crate::formats::netlist::{self, Netlist, Problem};

pub(super) fn read(yosys: &Yosys<'_>, sources: &Sources, settings: &Netlist) -> Result<Design, Problem> {
    let mut top = settings.top.clone();
    if !sources.parameters.is_empty() {
        let with_defaults = elaborate(yosys, &Sources { parameters: Vec::new(), ..sources.clone() }, top.as_deref())?;
        top = Some(netlist::parameters_of_top(with_defaults.as_bytes())?.0);
    }
    let json = elaborate(yosys, sources, top.as_deref())?;
    let tri_states = sources.liberties.iter().flat_map(|path| tri_states(path)).collect();
    Netlist { top: None, tri_states, ..settings.clone() }.model(&netlist::json::parse(json.as_bytes())?)
}

/// The JSON netlist of some sources.
fn elaborate(yosys: &Yosys<'_>, sources: &Sources, top: Option<&str>) -> Result<String, Problem> {
    // A `.v` file often has assertions, which are SystemVerilog, and seldom a wire called `logic` or `bit`.
    match attempt(yosys, sources, top, false) {
        Err(Problem::Yosys(message))
            if message.contains("syntax error") && sources.files.iter().any(|file| script::is_plain_verilog(file)) =>
        {
            attempt(yosys, sources, top, true).map_err(|_| Problem::Yosys(message))
        }
        result => result,
    }
}

fn attempt(yosys: &Yosys<'_>, sources: &Sources, top: Option<&str>, is_strict: bool) -> Result<String, Problem> {
    let mut workspace = Workspace::new()?;
    let script = script::write(&mut workspace, sources, top, is_strict)?;
    let log = yosys.run(&["-q", "-s", &script], &workspace.current, &workspace.folder)?;
    if !log.status.success() {
        return Err(Problem::Yosys(workspace.restore_paths(log.text.trim(), str::to_owned)));
    }
    let json = workspace.read(script::NETLIST).map_err(|_| Problem::Yosys("Yosys wrote no netlist".to_owned()))?;
    Ok(workspace.restore_paths(&json, |path| {
        let quoted = serde_json::Value::from(path).to_string();
        quoted[1..quoted.len() - 1].to_owned()
    }))
}

/// The cells of a Liberty file that have a `three_state` output.
fn tri_states(path: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned();
    let words: Vec<&str> =
        text.split(|c: char| c.is_whitespace() || "(){}:;\"".contains(c)).filter(|word| !word.is_empty()).collect();
    let (mut cells, mut cell) = (Vec::new(), None);
    for pair in words.windows(2) {
        match pair[0] {
            "cell" => cell = Some(pair[1]),
            "three_state" => cells.extend(cell.take().map(str::to_owned)),
            _ => {}
        }
    }
    cells
}
