//! `cgc init`.

use crate::failure::{Failure, Outcome, status};
use crate::output;
use crate::terminal::say;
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
    path.parent().into_iter().try_for_each(std::fs::create_dir_all).map_err(unmade)?;
    let starter = if *ccg { include_str!("starter-ccg.cg") } else { include_str!("starter.cg") };
    output::write(&path, starter.as_bytes())?;
    say(format!("wrote {0}; now try `cgc build {0}`", path.display()));
    status(true)
}
