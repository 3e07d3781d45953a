//! The flags that say what is asked about a design.

use clap::ValueEnum;
use fraig_bmc::miter::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Start {
    Free,
    Zero,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Question")]
pub struct Environment {
    /// This holds in the first steps, such as rst or '!rst_n'. Nothing is compared or assumed in them
    #[arg(long, value_name = "EXPR")]
    reset: Option<String>,
    /// How long the reset lasts
    #[arg(long, value_name = "N", default_value_t = 1, requires = "reset")]
    reset_steps: usize,
    /// This holds in every step after reset
    #[arg(long, value_name = "EXPR")]
    assume: Vec<String>,
    /// What registers without a start value start with
    #[arg(long, value_enum, value_name = "VALUE", default_value_t = Start::Free)]
    init: Start,
}

impl Environment {
    pub fn options(&self) -> Options {
        let options = Options::new().with_reset_steps(self.reset_steps).with_zero_start(self.init == Start::Zero);
        self.assume.iter().fold(self.reset.iter().fold(options, Options::with_reset), Options::with_assumption)
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Question")]
pub struct Terms {
    /// Outputs that are not compared, and need no partner
    #[arg(long, value_name = "NAMES")]
    ignore: Vec<String>,
    /// These outputs are compared only while EXPR holds in the first copy
    #[arg(long, num_args = 2, value_names = ["NAMES", "EXPR"])]
    when: Vec<String>,
    #[command(flatten)]
    environment: Environment,
}

impl Terms {
    pub fn options(&self) -> Options {
        let options = self.ignore.iter().fold(self.environment.options(), Options::with_ignored);
        self.when.chunks_exact(2).fold(options, |options, pair| options.with_condition(&pair[0], &pair[1]))
    }
}
