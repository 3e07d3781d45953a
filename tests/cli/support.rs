//! A scratch folder with a few circuits, in which commands run.

use std::path::PathBuf;
use std::process::{Command, Output};

use fraig_bmc::Aig;
use fraig_bmc::aig::{Lit, Reset};
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fraig-bmc");

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran { code: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// A counter whose properties fail at step 5, never, and at step 3, and one lasso.
fn counter() -> Aig {
    let mut aig = Aig::new();
    let (mut carry, mut bits) = (aig.named_input("go"), Vec::new());
    for at in 0..3 {
        let bit = aig.named_latch(format!("count[{at}]"), Reset::Zero);
        let sum = aig.xor(bit, carry);
        aig.set_next(bit, sum);
        carry = aig.and(bit, carry);
        bits.push(bit);
    }
    let stuck = aig.latch(Reset::Zero);
    aig.set_next(stuck, stuck);
    for [a, b] in [[bits[0], bits[2]], [stuck, Lit::TRUE], [bits[0], bits[1]]] {
        let bad = aig.and(a, b);
        aig.add_bad(bad);
    }
    aig.add_justice([bits[1]]);
    aig
}

impl Folder {
    /// Holds the example circuits, and `counter.aig`.
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.copy_from("examples/circuits");
        counter().write_binary(std::fs::File::create(folder.path("counter.aig")).unwrap()).unwrap();
        folder
    }

    /// Adds the files of a folder of the crate.
    pub fn copy_from(&self, source: &str) {
        for entry in std::fs::read_dir(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(source)).unwrap().flatten() {
            std::fs::copy(entry.path(), self.0.path().join(entry.file_name())).unwrap();
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(words.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn run(&self, words: &str) -> Ran {
        self.command(words).output().unwrap().into()
    }

    /// Runs a shell script, in which `$FRAIG_BMC` is the program.
    pub fn shell(&self, script: &str) -> Ran {
        Command::new("sh")
            .args(["-c", script])
            .env("FRAIG_BMC", PROGRAM)
            .current_dir(self.0.path())
            .output()
            .unwrap()
            .into()
    }
}
