//! `cgc init`.

use crate::report::status;
use crate::terminal::say;
use crate::{Failure, Outcome};
use cgc_disk::Draft;
use std::path::PathBuf;

const NAME: &str = "grammar.cg";

/// Write a small grammar to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cgc init\n  cgc init english.cg\n  cgc init --ccg")]
pub struct Args {
    /// The file to write, ending in .cg, or a folder to write grammar.cg in
    #[arg(default_value = NAME)]
    path: PathBuf,
    /// Write a Combinatory Categorial Grammar, with restricted rules
    #[arg(long)]
    ccg: bool,
}

pub fn run(Args { path, ccg }: &Args) -> Outcome {
    let path = if path.is_dir() || (path.extension().is_none() && !path.exists()) {
        path.join(NAME)
    } else {
        path.clone()
    };
    if path.symlink_metadata().is_ok() {
        return Err(Failure::call(format!("`{}` is already there", path.display()))
            .help("name another file"));
    }
    let unmade = |error| {
        Failure::call(format!(
            "cannot make the folder for `{}`: {}",
            path.display(),
            cgc_text::files::cause(&error)
        ))
    };
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder).map_err(unmade)?;
    }
    Draft::of(&path, cgc_ide::starter(*ccg).as_bytes())?.replace(|| Ok(()))?;
    say(format!("wrote {0}; now try `cgc build {0}`", path.display()));
    status(true)
}
