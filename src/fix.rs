//! `cgc check --fix`: writing the files that the compiler has fixed, and saying what changed.

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output;
use crate::terminal::say;
use cgc_compiler::internal::Safety;
use cgc_compiler::internal::repair::fixing::{self, Applied, Fixed, ROUNDS};
use cgc_core::internal::text::shortened;
use std::path::Path;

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
    let mut contents = Vec::new();
    for file in fixed.changed.iter().map(|&number| &fixed.analysis.files[number]) {
        let encoding = files.encoding(&file.identity).expect("every file was read from the disk");
        contents.push((&file.path, output::encoded(&file.path, file.text(), encoding)?));
    }
    contents.iter().try_for_each(|(path, bytes)| output::write(path, bytes))?;
    fixed.applied.iter().take(LOGGED).for_each(|applied| say(logged(applied)));
    if fixed.applied.len() > LOGGED {
        say(format!("… and {} more", fixed.applied.len() - LOGGED));
    }
    if fixed.is_cut_short {
        say(format!("stopped after {ROUNDS} rounds of fixes; run it again for more"));
    }
    Ok(fixed)
}
