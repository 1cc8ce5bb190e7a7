//! `cgc fmt`.

use crate::input;
use crate::options::notations;
use crate::report::status;
use crate::terminal::{print, say};
use crate::{Failure, Outcome};
use cgc_core::internal::notation::Notation;
use cgc_disk::output::{Rewrite, encoded, rewrite};
use cgc_ide::plain::tame;
use cgc_syntax::format::format;
use cgc_syntax::notation::{
    Evidence, convert, declare_notation, declared_notation, first_backslash,
};
use cgc_syntax::{LineIndex, Span, Tree, apply_edits};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Format source files in place, or convert them to another notation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc fmt english.cg\n  cgc fmt --check english.cg nouns.cg\n  cgc fmt --notation steedman english.cg"
)]
pub struct Args {
    /// The files; - formats standard input to standard output
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    /// Rewrite every category in this notation
    #[arg(long, value_parser = notations())]
    notation: Option<Notation>,
}

fn formatted(path: &Path, text: &str, notation: Option<Notation>) -> Outcome<String> {
    let tree = Tree::new(text);
    let refuse = |span: Span, reason: &str| {
        let (line, before) = LineIndex::new(text).locate(text, span.start as usize);
        let place = format!("{}:{}:{}", path.display(), line + 1, before.chars().count() + 1);
        Failure::input(format!("cannot format {place}: {reason}"))
            .help("the file is unchanged; `cgc check` says more")
    };
    if let Some(broken) = tree.broken.first() {
        return Err(refuse(broken.error.span, &broken.error.message));
    }
    let Some(notation) = notation else { return Ok(format(&tree)) };
    if declared_notation(&tree).is_none()
        && let Some(slash) = first_backslash(&tree)
    {
        match Evidence::of(&tree) {
            Evidence::Sure(Notation::Lambek) => {}
            // It is in that notation already, and lacks only the line that says so.
            Evidence::Sure(own) if own == notation => {
                say(format!(
                    "note: {} is written in {} notation; no slash is turned",
                    path.display(),
                    own.name()
                ));
                return Ok(format(&Tree::new(apply_edits(
                    text,
                    vec![declare_notation(&tree, own)],
                ))));
            }
            // That is how it is read, so nothing turns.
            Evidence::Likely(Notation::Lambek) if notation == Notation::Lambek => {}
            evidence => {
                let help = format!(
                    "the file is unchanged; first add the notation that it is in now, which may be `notation {}`",
                    evidence.notation().name()
                );
                return Err(refuse(
                    slash,
                    "the file declares no notation, so this slash can be read in two ways",
                )
                .help(help));
            }
        }
    }
    Ok(format(&Tree::new(
        convert(&tree, notation)
            .map_err(|span| refuse(span, "this has no clear reading to convert"))?,
    )))
}

pub fn run(args: &Args) -> Outcome {
    // Every file is read and formatted before any is written, so that one bad file changes none.
    let mut changed = Vec::new();
    for path in &args.files {
        let old = input::read(path)?;
        let new = formatted(path, &old.text, args.notation)?;
        // What comes from a pipe goes on to standard output, changed or not.
        if new != old.text || (!path.is_file() && !args.check) {
            changed.push((path, encoded(path, &new, old.encoding)?, old.text));
        }
    }
    let is_good = !args.check || changed.is_empty();
    let mut rewrites = Vec::new();
    // A file that is named twice would seem to have been saved by the second time.
    let mut seen = HashSet::new();
    for (path, after, before) in &mut changed {
        if args.check {
            print(format!("{} is not formatted\n", tame(&path.to_string_lossy())))?;
        } else if !path.is_file() {
            print(after)?;
        } else if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            let after = std::mem::take(after);
            rewrites.push(Rewrite { path, before, stated: input::encoding(), after });
        }
    }
    rewrite(&rewrites)?;
    status(is_good)
}
