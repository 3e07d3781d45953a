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

pub fn run(Asked { question, flags }: &'static Asked<impl Question + clap::Args>) -> Result<u8> {
    Run::begin(flags, &question.inputs(), DEFAULTS)?.complete(|run| {
        let designs = run.watch.attend(|stop| question.read(stop))?;
        run.admit(designs.as_ref())?;
        let miter = run.watch.attend(move |_| question.miter(&designs))?;
        run.check(Subject::Posed(Box::new(miter)), None, &run.solvers()?, |report| report.file = run.file())
    })
}
