//! Which module of each design was checked, and what read it.

use fraig_bmc::Design;
use serde::{Deserialize, Serialize};

/// AIGER and BTOR2 have no top module, and only Verilog has a front end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frontend: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revised_top: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revised_frontend: Option<String>,
}

impl Origin {
    /// That of one design, or of a golden and a revised one.
    pub fn new(designs: &[Design]) -> Origin {
        let top = |at: usize| Some(designs.get(at)?.top()?.to_owned());
        let frontend = |at: usize| Some(designs.get(at)?.frontend()?.to_string());
        Origin { top: top(0), frontend: frontend(0), revised_top: top(1), revised_frontend: frontend(1) }
    }

    /// One line for each design that has a top module.
    pub fn lines(&self) -> Vec<String> {
        let first = if self.revised_top.is_some() { "golden top module" } else { "top module" };
        let designs =
            [(first, &self.top, &self.frontend), ("revised top module", &self.revised_top, &self.revised_frontend)];
        let mut lines = Vec::new();
        for (title, top, frontend) in designs {
            let Some(top) = top else { continue };
            let reader = frontend.as_ref().map(|name| format!(", read by the {name} front end")).unwrap_or_default();
            lines.push(format!("{title}: {top}{reader}"));
        }
        lines
    }
}
