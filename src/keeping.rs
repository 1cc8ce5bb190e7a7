//! Keeping the old file when an output takes the place of something that cgc cannot make again.

use cgc_core::binary::MAGIC;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

/// The first line of `disambiguate --frequencies`.
pub const FREQUENCIES_HEADING: &str = "word\tcategory\tcount";
const SEAL: &str = "# As cgc wrote it, the text above has the checksum ";

/// `text` with a last line by which cgc knows later that no one has edited it.
pub fn sealed(text: &str) -> String {
    format!("{text}{SEAL}{:08x}\n", crc32fast::hash(text.as_bytes()))
}

fn is_sealed(text: &str) -> bool {
    text.rfind(SEAL).is_some_and(|at| sealed(&text[..at]) == text)
}

fn is_frequency_table(text: &str) -> bool {
    let is_row = |line: &str| matches!(line.split('\t').collect::<Vec<_>>()[..], [_, _, count] if count.parse::<u64>().is_ok());
    text.strip_prefix(FREQUENCIES_HEADING)
        .and_then(|rest| rest.strip_prefix('\n'))
        .is_some_and(|rows| rows.lines().all(is_row))
}

fn is_json_export(text: &str) -> bool {
    text.starts_with("{\"notation\":") && text.lines().count() == 1
}

/// Whether the file is empty, or a product of cgc's that shows no sign of an edit.
fn is_replaceable(path: &Path) -> io::Result<bool> {
    let mut file = BufReader::new(File::open(path)?);
    let start = file.fill_buf()?;
    if start.is_empty() || start.starts_with(MAGIC) {
        return Ok(true);
    }
    let mut text = String::new();
    let is_text = file.take(cgc_formats::files::LARGEST_FILE).read_to_string(&mut text).is_ok();
    Ok(is_text && (is_sealed(&text) || is_frequency_table(&text) || is_json_export(&text)))
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|own| own == bytes)
}

/// Keeps the file at `path` as `NAME.bak`, or `NAME.2.bak` and so on, if writing `new` there would lose anything.
pub fn keep(path: &Path, new: &[u8]) -> io::Result<Option<PathBuf>> {
    // A file that cannot be read can still be kept, by a link.
    if !path.is_file() || is_replaceable(path).unwrap_or(false) || holds(path, new) {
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
