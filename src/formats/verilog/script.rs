//! The commands for Yosys. What the user names reaches it as Verilog or in a file of options, never in a command.

use super::latches;
use super::text::is_identifier;
use super::workspace::Workspace;
use crate::design::Frontend;
use crate::formats::netlist::{Problem, REGISTER, WRAPPER};

pub(super) const SCRIPT: &str = "fraig_bmc_script.ys";
pub(super) const DESIGN: &str = "fraig_bmc_design.sv";
pub(super) const NETLIST: &str = "fraig_bmc_netlist.json";
const OPTIONS: &str = "fraig_bmc_options.f";
const TOP: &str = "fraig_bmc_top.v";

pub(super) const PROC_WITHOUT_RESETS: &str =
    "proc_clean; proc_rmdead; proc_prune; proc_init; proc_mux; proc_dlatch; proc_dff; proc_memwr; proc_clean";

/// `read_slang` would go on to optimise, and so to choose the undefined values, so it stops before `proc`. Its limits
/// are raised out of the way of real designs, as ours end a loop that does not. YoWASP has no threads.
const READ_SLANG: &str = "read_slang -j 1 --no-proc --allow-use-before-declare --relax-enum-conversions \
    --relax-string-conversions --allow-hierarchical-const --allow-merging-ansi-ports --allow-genblk-reference \
    --unroll-limit 300000 --max-generate-steps 4000000 --max-constexpr-steps 100000000";

pub(super) struct Script<'a> {
    pub frontend: Frontend,
    pub top: &'a str,
    pub parameters: &'a [(String, String)],
    pub is_formal: bool,
    pub has_linked_images: bool,
    pub has_asynchronous_controls: bool,
    /// The modules that an earlier run has found latches in.
    pub with_latches: Option<String>,
}

impl Script<'_> {
    /// Writes [`SCRIPT`], which reads [`DESIGN`] and writes [`NETLIST`].
    pub fn write(&self, workspace: &Workspace) -> Result<(), Problem> {
        let mut commands = Vec::new();
        if self.frontend == Frontend::Slang {
            let mut options = format!("--top {}\n", quoted(checked_top(self.top)?));
            for (name, value) in checked_parameters(self.parameters)? {
                options += &format!("-G {}\n", quoted(&format!("{name}={value}")));
            }
            workspace.write(OPTIONS, &options)?;
            commands.push(format!("{READ_SLANG} -f {OPTIONS} {DESIGN}"));
            commands.push("proc_clean; proc_rmdead; proc_prune; proc_init; proc_mux; proc_clean".to_owned());
        } else {
            if let Some((name, _)) = self.parameters.iter().find(|(_, value)| value == "'1") {
                return Err(Problem::Unsupported(format!("read_verilog may take '1 for 1; give {name} a number")));
            }
            workspace.write(TOP, &wrapper(self.top, self.parameters)?)?;
            // A memory image is sought beside the source too.
            let design = if self.has_linked_images { workspace.route() + DESIGN } else { DESIGN.to_owned() };
            let formal = if self.is_formal { " -formal" } else { "" };
            commands.push(format!("read_verilog -sv -icells -defer{formal} {design}"));
            commands.push(format!("read_verilog {TOP}; hierarchy -top {WRAPPER}"));
            // The search for asynchronous resets takes time in registers times gates, which is long in a netlist.
            let proc = if self.has_asynchronous_controls { "proc -norom -noopt" } else { PROC_WITHOUT_RESETS };
            if let Some(modules) = &self.with_latches {
                commands.push(latches::proc_commands(workspace, modules, self.has_asynchronous_controls)?);
            } else {
                commands.push(proc.to_owned());
            }
        }
        commands.push(format!("setattr -set {REGISTER} 1 t:$*dff* t:$*latch* t:$_*DFF* %u %u %co1:+[Q] w:* %i"));
        if self.frontend != Frontend::Slang {
            // JSON has no place for two constants on one wire, unless each comes through a buffer.
            commands.push("insbuf w:* w:$* %d".to_owned());
        }
        commands.push(format!("write_json {NETLIST}\n"));
        Ok(workspace.write(SCRIPT, &commands.join("\n"))?)
    }
}

/// A module that only instantiates the top, with its parameters.
pub(super) fn wrapper(top: &str, parameters: &[(String, String)]) -> Result<String, Problem> {
    let top = checked_top(top)?;
    let settings = checked_parameters(parameters)?.into_iter().map(|(name, value)| format!(".{name}({value})"));
    let settings = settings.collect::<Vec<_>>().join(", ");
    let settings = if settings.is_empty() { settings } else { format!("#({settings})") };
    Ok(format!("module {WRAPPER};\n  \\{top} {settings} top();\nendmodule\n"))
}

/// An escaped identifier holds any other name.
fn checked_top(top: &str) -> Result<&str, Problem> {
    if top.is_empty() || !top.chars().all(|c| c.is_ascii_graphic() && !"`\"/".contains(c)) {
        return Err(Problem::Malformed(format!("{top:?} is no name of a module")));
    }
    Ok(top)
}

/// The last value of each.
fn checked_parameters(parameters: &[(String, String)]) -> Result<Vec<&(String, String)>, Problem> {
    let mut settings = Vec::new();
    for (at, setting @ (name, value)) in parameters.iter().enumerate() {
        let is_number = !value.is_empty() && value.chars().all(|c| c.is_ascii_alphanumeric() || "'_-.".contains(c));
        let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let is_string = text.is_some_and(|text| !text.contains(|c: char| c.is_control() || "\"\\".contains(c)));
        if !is_identifier(name) || !(is_number || is_string) {
            return Err(Problem::Malformed(format!(
                "the parameter {name:?} needs a number or a string in quotes, not {value:?}"
            )));
        }
        if parameters[at + 1..].iter().all(|(later, _)| later != name) {
            settings.push(setting);
        }
    }
    Ok(settings)
}

/// One word in a file of options.
fn quoted(word: &str) -> String {
    word.chars().flat_map(|c| (!c.is_ascii_alphanumeric()).then_some('\\').into_iter().chain([c])).collect()
}
