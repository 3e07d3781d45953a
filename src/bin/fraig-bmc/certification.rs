//! Whether the certificate of a proof is checked before the verdict is given.

use fraig_bmc::{Bmc, SatBackend};

/// By default a proof is checked, but stands unchecked if a limit cuts that short.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Certification {
    /// Say "proved" only once the certificate has passed its check, however long that takes
    #[arg(long)]
    pub certify: bool,
    /// Do not check the certificate of a proof
    #[arg(long, conflicts_with = "certify")]
    no_certify: bool,
}

impl Certification {
    pub fn is_wanted(self) -> bool {
        !self.no_certify
    }

    pub fn apply<B: SatBackend>(self, bmc: Bmc<B>) -> Bmc<B> {
        bmc.with_certify(self.certify).with_certify_if_possible(self.is_wanted())
    }
}
