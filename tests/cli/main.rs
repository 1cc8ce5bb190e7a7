//! Tests that run the real binary.

mod bad_input;
mod cases;
mod commands;
mod coordination;
mod docs;
mod editing;
mod files;
mod fixtures;
mod import;
mod inflection;
mod learning;
mod nltk;
mod openccg;
mod saying;
mod text;
mod treebanks;
mod typelogical;
mod weights;

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder of the project that have this ending, sorted.
pub fn files_in(folder: &str, ending: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        all.filter(|path| path.extension().is_some_and(|own| own == ending)).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// The text of an example, with the constants that it imports written into it.
pub fn self_contained(example: impl AsRef<Path>) -> String {
    let read = |path: &Path| std::fs::read_to_string(root().join("examples").join(path)).unwrap();
    let constants = "meanings/constants.cg";
    read(example.as_ref()).replace(&format!("import \"{constants}\"\n"), &read(constants.as_ref()))
}

pub fn example(name: &str) -> String {
    root().join("examples").join(name).to_str().unwrap().into()
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn rows(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One field of every row, as text.
    pub fn column(&self, field: &str) -> Vec<String> {
        self.rows()
            .iter()
            .map(|row| row[field].as_str().map_or_else(|| row[field].to_string(), String::from))
            .collect()
    }

    #[track_caller]
    pub fn expect(self, status: i32, said: &str) -> Run {
        assert!(
            self.status == status && (self.out.contains(said) || self.err.contains(said)),
            "wanted {status} and {said:?}: {self:?}"
        );
        self
    }
}

pub fn run_in(folder: &Path, args: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
    command
        .current_dir(folder)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().expect("killed by a signal"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// A folder of its own to work in.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, "")
    }

    pub fn pipe(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        run_in(self.0.path(), args, input.as_ref())
    }
}

pub const SMALL: &str = "notation lambek\natoms s, np, n\n\nJohn, Zoë : np\nthe : np/n\nsaw : n | (np\\s)/np\nsleeps : np\\s\n";
