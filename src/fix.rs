//! `cgc check --fix`: writing the files that the compiler has fixed, and saying what changed.

use crate::input;
use crate::terminal::say;
use crate::{Failure, Outcome};
use cgc_compiler::internal::repair::fixing::{self, Applied, Fixed, ROUNDS};
use cgc_compiler::internal::{Safety, Sources};
use cgc_core::internal::text::shortened;
use cgc_disk::output::{Rewrite, encoded, rewrite};
use std::path::Path;

/// The fixes that are told one by one.
const LOGGED: usize = 50;

fn logged(Applied { path, line, column, title, replaced }: &Applied) -> String {
    let old = replaced
        .as_ref()
        .map_or_else(String::new, |old| format!(", in place of `{}`", shortened(old, 120)));
    format!("fixed {}:{line}:{column}: {title}{old}", path.display())
}

/// Fixes the grammar's files. None is written before all have their new text in their own encoding.
pub fn apply(path: &Path, most: Safety) -> Outcome<Fixed> {
    if path.exists() && !path.is_file() || path == Path::new("-") {
        return Err(Failure::call(format!(
            "`--fix` needs a regular file, and `{}` is not one",
            path.display()
        )));
    }
    let mut files = input::files(path)?;
    let fixed = fixing::fix(path, &mut files, most).map_err(Failure::call)?;
    let mut originals = Vec::new();
    for &number in &fixed.changed {
        let file = &fixed.analysis.files[number];
        originals.push((file, files.read(&file.path).map_err(Failure::call)?.text));
    }
    let mut rewrites = Vec::new();
    for (file, before) in &originals {
        let encoding = files.encoding(&file.identity).expect("every file was read from the disk");
        let after = encoded(&file.path, file.text(), encoding)?;
        rewrites.push(Rewrite { path: &file.path, before, stated: input::encoding(), after });
    }
    rewrite(&rewrites)?;
    for applied in fixed.applied.iter().take(LOGGED) {
        say(logged(applied));
    }
    if fixed.applied.len() > LOGGED {
        say(format!("… and {} more", fixed.applied.len() - LOGGED));
    }
    if fixed.is_cut_short {
        say(format!("stopped after {ROUNDS} rounds of fixes; run it again for more"));
    }
    Ok(fixed)
}
