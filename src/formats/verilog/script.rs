//! The commands for Yosys. What the user names reaches it as a link or as Verilog, and never as a word of a command.

use std::io;
use std::path::{Path, PathBuf};

use super::workspace::{Workspace, folder_of};
use crate::formats::netlist::{LIBRARY, Problem, REGISTER, WRAPPER};

pub(super) const NETLIST: &str = "netlist.json";

#[derive(Clone, Debug, Default)]
pub(super) struct Sources {
    pub files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    pub parameters: Vec<(String, String)>,
    pub is_formal: bool,
}

/// Writes the script, and returns what Yosys calls it. With `is_strict`, `.v` is Verilog without SystemVerilog's keywords.
pub(super) fn write(
    workspace: &mut Workspace,
    sources: &Sources,
    top: Option<&str>,
    is_strict: bool,
) -> Result<String, Problem> {
    let about = |path: &Path, error: io::Error| Problem::Malformed(format!("{}: {error}", path.display()));
    let mut commands = Vec::new();
    for path in &sources.libraries {
        let library = workspace.link(path).map_err(|error| about(path, error))?;
        commands.push(format!("read_liberty -ignore_miss_func -ignore_miss_data_latch -overwrite {library}"));
        commands.push(format!("setattr -mod -set {LIBRARY} 1"));
    }
    commands.push(format!("read_verilog {}", workspace.write("defines.v", &defines(&sources.defines)?)?));

    let mut flags = String::from("-icells");
    for (flag, is_set) in [(" -formal", sources.is_formal), (" -defer", top.is_some())] {
        flags += if is_set { flag } else { "" };
    }
    let mut includes = String::new();
    for path in sources.includes.iter().map(PathBuf::as_path).chain([Path::new(".")]) {
        includes += &format!(" -I{}", workspace.link(path).map_err(|error| about(path, error))?);
    }
    for path in &sources.files {
        let file = workspace.link_among_neighbours(path).map_err(|error| about(path, error))?;
        // A path that starts with `..` leaves the folder of links, but not a link to the folder.
        let own_folder = workspace.link(folder_of(path))?;
        let language = if is_strict && is_plain_verilog(path) { "" } else { " -sv" };
        commands.push(format!("read_verilog {flags}{language} -I{own_folder}{includes} {file}"));
    }
    match top {
        Some(top) => {
            commands.push(format!("read_verilog {}", workspace.write("top.v", &wrapper(top, &sources.parameters)?)?));
            commands.push(format!("hierarchy -top {WRAPPER}"));
        }
        None => commands.push("hierarchy".to_owned()),
    }
    commands.push("proc -norom -noopt".to_owned());
    commands.push(format!("setattr -set {REGISTER} 1 t:$*dff* t:$*latch* t:$_*DFF* %u %u %co1:+[Q] w:* %i"));
    commands.push(format!("write_json {}\n", workspace.route_to(NETLIST)));
    Ok(workspace.write("script.ys", &commands.join("\n"))?)
}

pub(super) fn is_plain_verilog(path: &Path) -> bool {
    path.extension().is_none_or(|extension| extension != "sv" && extension != "svh")
}

fn defines(defines: &[(String, String)]) -> Result<String, Problem> {
    let line = |(name, value): &(String, String)| {
        let is_one_line = !value.contains(char::is_control) && !value.ends_with('\\');
        if !is_identifier(name) || !is_one_line {
            return Err(Problem::Malformed(format!("{name:?} cannot be defined as {value:?}")));
        }
        Ok(format!("`define {name} {value}\n"))
    };
    defines.iter().map(line).collect()
}

fn wrapper(top: &str, parameters: &[(String, String)]) -> Result<String, Problem> {
    // An escaped identifier holds any other name.
    if top.is_empty() || !top.chars().all(|c| c.is_ascii_graphic() && !"`\"/".contains(c)) {
        return Err(Problem::Malformed(format!("{top:?} is no name of a module")));
    }
    let mut settings = Vec::new();
    for (at, (name, value)) in parameters.iter().enumerate() {
        let is_number = !value.is_empty() && value.chars().all(|c| c.is_ascii_alphanumeric() || "'_-.".contains(c));
        let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let is_string = text.is_some_and(|text| !text.contains(|c: char| c.is_control() || "\"\\".contains(c)));
        if !is_identifier(name) || !(is_number || is_string) {
            return Err(Problem::Malformed(format!(
                "the parameter {name:?} needs a number or a string in quotes, not {value:?}"
            )));
        }
        if parameters[at + 1..].iter().all(|(later, _)| later != name) {
            settings.push(format!(".{name}({value})"));
        }
    }
    let settings = if settings.is_empty() { String::new() } else { format!("#({})", settings.join(", ")) };
    Ok(format!("module {WRAPPER};\n  \\{top} {settings} top();\nendmodule\n"))
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}
