//! `fraig-bmc sec`, `ifc` and `partret`: a miter and its check in one command.

use anyhow::Result;

use crate::designs::Subject;
use crate::questions::Question;
use crate::run::{Defaults, Flags, Run};

pub const DEFAULTS: Defaults = Defaults { any: true, jobs: 0 };

#[derive(Debug, clap::Args)]
pub struct Asked<Q: clap::Args> {
    #[command(flatten)]
    pub question: Q,
    #[command(flatten)]
    pub flags: Flags,
}

pub fn run(Asked { question, flags }: &Asked<impl Question + clap::Args>) -> Result<u8> {
    let inputs = question.inputs();
    let mut run = Run::begin(flags, &inputs, DEFAULTS)?;
    let designs = question.read(&Default::default())?;
    run.admit(designs.as_ref());
    let subject = Subject::Posed(Box::new(question.miter(&designs)?));
    run.check(subject, None, &run.watch()?, |report| report.file = inputs[0].display().to_string())
}
