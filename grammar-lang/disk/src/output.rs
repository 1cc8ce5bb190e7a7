//! Checking an output before the work for it starts, and rewriting the user's own files.

use crate::draft::{behind_links, is_special};
use crate::{Draft, Failure, input};
use cgc_text::encoding::{Stated, TextEncoding};
use cgc_text::files::is_source;
use same_file::Handle;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Source,
    /// Anything else, which must not take the place of a `.cg`.
    Product,
}

/// Refuses now, and not after a long run, an output that would lose the user's work or cannot be written.
pub fn guard<'a>(
    output: &Path,
    holds: Holds,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let shown = output.display();
    if let Some(folder) = output.parent()
        && !folder.as_os_str().is_empty()
        && !folder.is_dir()
    {
        let folder = folder.display();
        return Err(Failure::call(format!(
            "cannot write `{shown}`: there is no folder `{folder}`"
        )));
    }
    if output.is_file()
        && let Some(lost) = would_lose(output, holds, inputs)
    {
        let failure = Failure::call(format!("writing `{shown}` would overwrite {lost}"));
        return Err(failure.help("name another output file"));
    }
    // Only trying tells whether a folder can be written. Trying a pipe would end its reader's input.
    if output != Path::new("-") && (output.is_dir() || !is_special(output)) {
        Draft::new(output)?;
    }
    Ok(())
}

fn would_lose<'a>(
    output: &Path,
    holds: Holds,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Option<String> {
    let is_output =
        |input: &&Path| input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    if let Some(input) = inputs.into_iter().find(is_output) {
        return Some(format!("the input `{}`", input.display()));
    }
    if Handle::stdin().is_ok_and(|piped| Handle::from_path(output).is_ok_and(|own| own == piped)) {
        return Some("the input".into());
    }
    let is_grammar = is_source(output) || is_source(&behind_links(output));
    (holds == Holds::Product && is_grammar).then(|| "a source file".into())
}

/// `text` as a file of that encoding holds it.
pub fn encoded(path: &Path, text: &str, encoding: TextEncoding) -> Result<Vec<u8>, Failure> {
    encoding.encode(text).map_err(|cause| {
        Failure::input(format!("cannot write `{}`: {cause}", path.display()))
            .help("save it as UTF-8 first")
    })
}

/// New content for a file of the user's.
pub struct Rewrite<'a> {
    pub path: &'a Path,
    /// The text that it had when it was read, with the encoding `stated`.
    pub before: &'a str,
    pub stated: Option<Stated>,
    pub after: Vec<u8>,
}

impl Rewrite<'_> {
    fn refuse_if_saved(&self) -> Result<(), Failure> {
        if input::read(self.path, self.stated)?.text == self.before {
            return Ok(());
        }
        let message = format!("`{}` was saved while cgc worked on it", self.path.display());
        Err(Failure::call(message).help("it is as you saved it; run the command again"))
    }
}

/// Makes the rewrites, unless one of the files has been saved since it was read.
pub fn rewrite(all: &[Rewrite]) -> Result<(), Failure> {
    all.iter().try_for_each(Rewrite::refuse_if_saved)?;
    for each in all {
        // Writing takes long enough for another save.
        Draft::of(each.path, &each.after)?.replace(|| each.refuse_if_saved())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_save_since_the_reading_calls_every_rewrite_off() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a.cg", "b.cg"].map(|name| folder.path().join(name));
        let texts = || paths.each_ref().map(|path| fs::read_to_string(path).unwrap());
        let rewrites = paths.each_ref().map(|path| Rewrite {
            path,
            before: "read",
            stated: None,
            after: "fixed".into(),
        });
        fs::write(&paths[0], "read").unwrap();
        fs::write(&paths[1], "saved").unwrap();
        assert!(rewrite(&rewrites).unwrap_err().message.contains("b.cg` was saved"));
        assert_eq!(texts(), ["read", "saved"]);

        fs::write(&paths[1], "read").unwrap();
        rewrite(&rewrites).unwrap();
        assert_eq!(texts(), ["fixed", "fixed"]);
    }
}
