//! Running cgc in a folder of its own.

use std::process::Command;

pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Scratch(folder)
    }

    /// `options` is split at spaces; `sentence` is not.
    pub fn run(&self, options: &str, sentence: Option<&str>) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
        let done = command.current_dir(&self.0).args(options.split(' ')).args(sentence).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: done.status.code(), out: text(done.stdout), errors: text(done.stderr) }
    }

    #[track_caller]
    pub fn output(&self, options: &str, sentence: Option<&str>) -> String {
        let run = self.run(options, sentence);
        assert_eq!(run.status, Some(0), "cgc {options}\n{}{}", run.out, run.errors);
        run.out
    }
}
