use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const MORDANT: &str = env!("CARGO_BIN_EXE_mordant");
pub const LINE: &str = "TM: GGGG GO-- GOOO --GO (16)\nPM: c, d, a#, b(us), f#(a), C(ua), c(d)\n";
pub const FILL: &str = "TM: GGG (3T)\nPM: g(u), f(us), d#(a)\n";
pub const BANK: &str = "# Blank\nTM: - (1)\nPM:\n\n# Up/down\nTM: GG (2)\nPM: e, f\n\n# Fill\nTM: GGG (3T)\nPM: g(u), f(us), d#(a)\n";
/// A track whose first event has lost its status byte.
pub const DAMAGED_MIDI: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x03\0\x24\x40";

/// A folder to run the command in. It starts with `line.303`, `fill.303` and `bank.303`.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("line.303", LINE), ("fill.303", FILL), ("bank.303", BANK)] {
            desk.write(name, text);
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in a folder, hidden ones too.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MORDANT);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Output {
        let mut command = self.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    /// Runs a command that must succeed, and returns its standard output and standard error.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "{arguments}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn show(&self, arguments: &str) -> String {
        self.run(&format!("show {arguments}")).0
    }

    /// Runs a command that must fail, say each of `causes` and leave no file behind.
    #[track_caller]
    pub fn refused(&self, arguments: &str, causes: &[&str]) {
        let before = self.list("");
        assert_refusal(&self.command(arguments).output().unwrap(), causes);
        assert_eq!(self.list(""), before);
    }

    pub fn wav(&self, name: &str) -> (hound::WavSpec, Vec<f32>) {
        let reader = hound::WavReader::open(self.path(name)).unwrap();
        (reader.spec(), reader.into_samples().map(Result::unwrap).collect())
    }

    /// The samples of a render.
    #[track_caller]
    pub fn audio(&self, arguments: &str) -> Vec<f32> {
        self.run(&format!("render {arguments} -o out.wav"));
        self.wav("out.wav").1
    }
}

#[track_caller]
pub fn assert_refusal(output: &Output, causes: &[&str]) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)), "{}: {stderr}", output.status);
    assert!(output.stdout.is_empty() && causes.iter().all(|cause| stderr.contains(cause)), "{stderr}");
}

/// The energy of the difference, against that of `reference`, which must not be silent.
#[track_caller]
pub fn residual_db(reference: &[f32], other: &[f32]) -> f64 {
    assert_eq!(reference.len(), other.len());
    let energy: f64 = reference.iter().map(|sample| f64::from(*sample).powi(2)).sum();
    let residual: f64 = reference.iter().zip(other).map(|(a, b)| f64::from(a - b).powi(2)).sum();
    assert!(energy > 1.0, "the reference is silent");
    10.0 * (residual / energy).log10()
}
