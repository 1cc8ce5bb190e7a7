//! Keeping the old file when an output takes the place of something that cgc cannot make again.

use cgc_core::internal::binary::MAGIC;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

/// The first line of `disambiguate --frequencies`.
pub const FREQUENCIES_HEADING: &str = "word\tcategory\tcount";
const JSON_START: &str = "{\"notation\":";
/// The bytes that tell the kind of a product.
const START: u64 = 64;
const SEAL: &str = "# As cgc wrote it, the text above has the checksum ";

/// `text` with a last line by which cgc knows later that no one has edited it.
pub fn sealed(text: &str) -> String {
    format!("{text}{SEAL}{:08x}\n", crc32fast::hash(text.as_bytes()))
}

fn is_sealed(text: &str) -> bool {
    text.rfind(SEAL).is_some_and(|at| sealed(&text[..at]) == text)
}

/// A person's lexicon may have the same heading. In cgc's table every word is ambiguous, and the words are in order.
fn is_frequency_table(text: &str) -> bool {
    fn word(row: &str) -> Option<&str> {
        let [word, _, count] = row.split('\t').collect::<Vec<_>>()[..] else { return None };
        count.parse::<u64>().ok().map(|_| word)
    }
    let mut lines = text.lines();
    let has_heading = lines.next() == Some(FREQUENCIES_HEADING);
    let Some(words) = lines.map(word).collect::<Option<Vec<&str>>>() else { return false };
    let unescaped = words.iter().filter(|word| !word.starts_with(['"', '\'']));
    has_heading && unescaped.is_sorted() && words.chunk_by(|a, b| a == b).all(|rows| rows.len() > 1)
}

fn is_json_export(text: &str) -> bool {
    text.starts_with(JSON_START) && text.lines().count() == 1
}

/// Whether the file is empty, or a product of cgc's that shows no sign of an edit. Tables and JSON have no room
/// for a seal, so they give way only to their own kind, which `new` starts.
fn is_replaceable(path: &Path, new: &[u8]) -> io::Result<bool> {
    let mut file = BufReader::new(File::open(path)?);
    let start = file.fill_buf()?;
    if start.is_empty() || start.starts_with(MAGIC) {
        return Ok(true);
    }
    let mut text = String::new();
    let is_text = file.take(cgc_text::files::LARGEST_FILE).read_to_string(&mut text).is_ok();
    let is_renewed = (new.starts_with(FREQUENCIES_HEADING.as_bytes()) && is_frequency_table(&text))
        || (new.starts_with(JSON_START.as_bytes()) && is_json_export(&text));
    Ok(is_text && (is_sealed(&text) || is_renewed))
}

/// Whether the two have the same bytes.
fn is_same(old: &File, mut new: &File) -> io::Result<bool> {
    if old.metadata()?.len() != new.metadata()?.len() {
        return Ok(false);
    }
    new.rewind()?;
    let mut pairs = BufReader::new(old).bytes().zip(BufReader::new(new).bytes());
    Ok(pairs.all(|pair| matches!(pair, (Ok(old), Ok(new)) if old == new)))
}

fn would_lose(path: &Path, mut new: &File) -> io::Result<bool> {
    let mut start = Vec::new();
    new.rewind()?;
    new.take(START).read_to_end(&mut start)?;
    Ok(!is_replaceable(path, &start)? && !is_same(&File::open(path)?, new)?)
}

/// Keeps the file at `path` as `NAME.bak`, or `NAME.2.bak` and so on, if putting `new` there would lose anything.
pub(crate) fn make(path: &Path, new: &File) -> io::Result<Option<PathBuf>> {
    // A file that cannot be read can still be kept, by a link.
    if !path.is_file() || !would_lose(path, new).unwrap_or(true) {
        return Ok(None);
    }
    for number in 1.. {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".bak".into() } else { format!(".{number}.bak") });
        match fs::hard_link(path, &name).or_else(|_| copy(path, name.as_ref())) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            done => return done.map(|()| Some(name.into())),
        }
    }
    Ok(None)
}

/// For file systems without links. It never replaces a file, and leaves no half of one.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let mut copy = File::create_new(to)?;
    let done = File::open(from)
        .and_then(|mut old| io::copy(&mut old, &mut copy))
        .and_then(|_| copy.sync_all());
    done.inspect_err(|_| drop(fs::remove_file(to)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_edit_breaks_the_seal() {
        let text = sealed("a : s\n");
        assert!(is_sealed(&text));
        assert!(!is_sealed(&text.replacen('a', "b", 1)) && !is_sealed(&(text + "b : s\n")));
    }
}
