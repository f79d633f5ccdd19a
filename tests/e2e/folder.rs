//! An empty folder in which to run the command.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

/// Deleted when dropped. Its methods take arguments as one string, split at spaces.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the files of a folder of the tests' crate.
    pub fn copy_of(name: &str) -> Self {
        let folder = Self::new();
        for file in fs::read_dir(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
            let file = file.unwrap();
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shoal-under-test"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// The command, started by `launcher`, which takes it as its last arguments.
    pub fn command_under(&self, launcher: &[&str], arguments: &str) -> Command {
        let (own, mut command) = (self.command(arguments), Command::new(launcher[0]));
        command
            .args(&launcher[1..])
            .arg(own.get_program())
            .args(own.get_args())
            .current_dir(self.0.path());
        command
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> String {
        expect_status(&self.command(arguments).output().unwrap(), 0).0
    }

    /// The document that a successful command prints with `--json`.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("{arguments} --json"))).unwrap()
    }

    /// The standard error of a command that must exit with `status` and say all of `words`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, words: &[&str]) -> String {
        let (_, message) = expect_status(&self.command(arguments).output().unwrap(), status);
        for word in words {
            assert!(
                message.contains(word),
                "`{arguments}` did not say {word:?}: {message}"
            );
        }
        message
    }
}

/// Standard output and standard error, once the exit status is checked.
#[track_caller]
pub fn expect_status(output: &Output, status: i32) -> (String, String) {
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert_eq!(output.status.code(), Some(status), "\n{out}\n{err}");
    (out, err)
}
