//! The `.cgb` format, which `docs/binary-format.md` describes.

mod bytes;
mod classes;
mod meanings;
mod modal;
mod structure;
mod tables;
mod weights;
mod words;

use crate::grammar::Grammar;
use crate::meaning::Equivalence;
use crate::pattern::OpenClass;
use crate::settings::{Calculus, Raising};
use crate::typelogical::Structure;
use bytes::{Cursor, put, put_bytes};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The high byte and the line ends catch a file that was copied as text.
pub const MAGIC: &[u8; 8] = b"\x89CGB\r\n\x1a\n";
/// The newest format version.
pub const VERSION: u32 = 3;
const HEADER: usize = 24;
const VERSION_AT: Range<usize> = 8..12;

/// The parts of a file, by their numbers. Version 1 has the first two, without numbers or lengths.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Tables = 1,
    Words = 2,
    OpenClasses = 3,
    /// It is empty, and says `spacing optional` by being there.
    Unspaced = 4,
    ModalRules = 5,
    Weights = 6,
    /// It is empty, and says `spacing tokens`.
    Tokenised = 7,
    NamedSets = 8,
    /// It is empty, and says `equivalence logical`.
    Logical = 9,
    Selection = 10,
    Structure = 11,
}

impl Section {
    const ALL: [Section; 11] = [
        Section::Tables,
        Section::Words,
        Section::OpenClasses,
        Section::Unspaced,
        Section::ModalRules,
        Section::Weights,
        Section::Tokenised,
        Section::NamedSets,
        Section::Logical,
        Section::Selection,
        Section::Structure,
    ];
}

/// Why bytes could not be opened as a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes do not start as a `.cgb` does.
    NotAGrammar,
    /// The file has this format version, which only a newer cgc reads.
    Newer(u32),
    /// The file has a section with this number, which only a newer cgc reads.
    UnknownSection(usize),
    /// The file is shorter than it says.
    Truncated,
    /// The file does not match its checksum, or its tables are not sound.
    Damaged,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LoadError::NotAGrammar => {
                f.write_str("it is not a compiled grammar, or its first bytes are damaged")
            }
            LoadError::Newer(version) => {
                write!(
                    f,
                    "it has format version {version}, newer than the version {VERSION} that this cgc reads"
                )
            }
            LoadError::UnknownSection(number) => {
                write!(f, "it needs section {number} of the format, which only a newer cgc reads")
            }
            LoadError::Truncated => {
                f.write_str("it is truncated: the file is shorter than its header says")
            }
            LoadError::Damaged => {
                f.write_str("it is damaged: its contents do not match its checksum or its format")
            }
        }
    }
}

impl std::error::Error for LoadError {}

/// The `.cgb` of `grammar`. Equal grammars give equal bytes.
///
/// It is written in the oldest version that can hold it, so that older programs still open it.
pub fn write(grammar: &Grammar) -> Vec<u8> {
    let lexicon = words::Sorted::of(grammar);
    let mut file = vec![0; HEADER];
    let (needs, settings) = tables::write(grammar, &lexicon.ranked, &mut file);
    let classes = grammar.lexicon.open_classes();
    let unspaced = settings.unspaced;
    let modal = &settings.ccg.modal;
    let is_plain = classes.is_empty()
        && !unspaced
        && !settings.tokenised
        && modal.is_empty()
        && !matches!(settings.ccg.raising, Raising::ForwardInner | Raising::BackwardInner)
        && !lexicon.is_weighted;
    let is_logical = settings.equivalence == Equivalence::Logical;
    let has_structure = settings.structure != Structure::default();
    let is_newest = is_logical
        || has_structure
        || settings.calculus == Calculus::Typelogical
        || settings.selection.is_some()
        || !settings.named_sets.is_empty()
        || grammar.signature.main_index().is_some();
    let version = if is_newest { 3 } else { needs.max(if is_plain { 1 } else { 2 }) };
    if version == 1 {
        lexicon.write(&mut file);
    } else {
        let tables = file.split_off(HEADER);
        put_section(&mut file, Section::Tables, |out| out.extend(tables));
        put_section(&mut file, Section::Words, |out| lexicon.write(out));
        if !classes.is_empty() {
            put_section(&mut file, Section::OpenClasses, |out| {
                classes::write(classes, &lexicon.ranked, lexicon.is_weighted, out)
            });
        }
        if unspaced {
            put_section(&mut file, Section::Unspaced, |_| {});
        }
        if settings.tokenised {
            put_section(&mut file, Section::Tokenised, |_| {});
        }
        if !modal.is_empty() {
            put_section(&mut file, Section::ModalRules, |out| modal::write(modal, out));
        }
        if lexicon.is_weighted {
            put_section(&mut file, Section::Weights, |out| weights::write(&settings, out));
        }
        if !settings.named_sets.is_empty() {
            put_section(&mut file, Section::NamedSets, |out| {
                meanings::write_sets(&settings.named_sets, out)
            });
        }
        if is_logical {
            put_section(&mut file, Section::Logical, |_| {});
        }
        if let Some(ontology) = &settings.selection {
            put_section(&mut file, Section::Selection, |out| {
                meanings::write_ontology(ontology, out)
            });
        }
        if has_structure {
            put_section(&mut file, Section::Structure, |out| {
                structure::write(&settings.structure, out)
            });
        }
    }
    file[VERSION_AT].copy_from_slice(&version.to_le_bytes());
    seal(&mut file);
    file
}

fn put_section(file: &mut Vec<u8>, section: Section, write: impl FnOnce(&mut Vec<u8>)) {
    let mut content = Vec::new();
    write(&mut content);
    put(file, section as u8);
    put_bytes(file, content);
}

/// Fills in the header of a file whose version and body are complete.
pub fn seal(file: &mut [u8]) {
    let length = file.len() as u64;
    let Some((header, body)) = file.split_at_mut_checked(HEADER) else { return };
    header[..8].copy_from_slice(MAGIC);
    header[12..16].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    header[16..].copy_from_slice(&length.to_le_bytes());
}

/// The format version that the header of `file` states.
pub fn version(file: &[u8]) -> Option<u32> {
    Cursor(file.get(VERSION_AT)?).array().map(u32::from_le_bytes)
}

/// Where each section lies in a file of version 2 or later.
fn sections(file: &[u8], mut body: Cursor) -> Result<Vec<(Section, Range<usize>)>, LoadError> {
    let mut found: Vec<(Section, Range<usize>)> = Vec::new();
    while !body.0.is_empty() {
        let (number, content) = body.number().zip(body.bytes()).ok_or(LoadError::Damaged)?;
        let section = Section::ALL.into_iter().find(|&section| section as usize == number);
        let section = section.ok_or(LoadError::UnknownSection(number))?;
        if found.iter().any(|(known, _)| *known == section) {
            return Err(LoadError::Damaged);
        }
        let end = file.len() - body.0.len();
        found.push((section, end - content.len()..end));
    }
    Ok(found)
}

pub(crate) fn read(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Grammar, LoadError> {
    let file = bytes.as_ref();
    let mut body = Cursor(checked_body(file)?);
    let mut is_weighted = false;
    let (tables, words, classes) = if version(file) == Some(1) {
        let tables = tables::read(&mut body).ok_or(LoadError::Damaged)?;
        (tables, file.len() - body.0.len()..file.len(), Vec::new())
    } else {
        let sections = sections(file, body)?;
        is_weighted = sections.iter().any(|(section, _)| *section == Section::Weights);
        read_sections(file, &sections).ok_or(LoadError::Damaged)?
    };
    let tables::Tables { signature, cats, settings, ranked, .. } = tables;
    let mut lexicon =
        words::Packed::open(bytes, words, ranked, classes).ok_or(LoadError::Damaged)?;
    lexicon.is_weighted = is_weighted;
    Ok(Grammar { signature: Arc::new(signature), cats, settings, lexicon: Arc::new(lexicon) })
}

/// The tables, the place of the words, and the open classes.
fn read_sections(
    file: &[u8],
    sections: &[(Section, Range<usize>)],
) -> Option<(tables::Tables, Range<usize>, Vec<OpenClass>)> {
    let find =
        |wanted| sections.iter().find(|(section, _)| *section == wanted).map(|(_, at)| at.clone());
    let mut tables = tables::read(&mut Cursor(&file[find(Section::Tables)?]))?;
    tables.settings.unspaced = find(Section::Unspaced).is_some();
    tables.settings.tokenised = find(Section::Tokenised).is_some();
    if let Some(at) = find(Section::ModalRules) {
        tables.settings.ccg.modal = modal::read(&mut Cursor(&file[at]), &tables)?;
    }
    if let Some(at) = find(Section::Weights) {
        weights::read(&mut Cursor(&file[at]), &mut tables.settings)?;
    }
    if let Some(at) = find(Section::NamedSets) {
        tables.settings.named_sets =
            meanings::read_sets(&mut Cursor(&file[at]), &tables.signature)?;
    }
    if find(Section::Logical).is_some() {
        tables.settings.equivalence = Equivalence::Logical;
    }
    if let Some(at) = find(Section::Selection) {
        tables.settings.selection =
            Some(Arc::new(meanings::read_ontology(&mut Cursor(&file[at]))?));
    }
    if let Some(at) = find(Section::Structure) {
        tables.settings.structure = structure::read(&mut Cursor(&file[at]), &tables)?;
    }
    let classes = match find(Section::OpenClasses) {
        Some(at) => {
            classes::read(&mut Cursor(&file[at]), &tables.ranked, find(Section::Weights).is_some())?
        }
        None => Vec::new(),
    };
    Some((tables, find(Section::Words)?, classes))
}

fn checked_body(file: &[u8]) -> Result<&[u8], LoadError> {
    if !file.starts_with(MAGIC) {
        return Err(if MAGIC.starts_with(file) {
            LoadError::Truncated
        } else {
            LoadError::NotAGrammar
        });
    }
    let mut cursor = Cursor(&file[MAGIC.len()..]);
    match cursor.array().map(u32::from_le_bytes).ok_or(LoadError::Truncated)? {
        1..=VERSION => {}
        0 => return Err(LoadError::Damaged),
        newer => return Err(LoadError::Newer(newer)),
    }
    let checksum = cursor.array().map(u32::from_le_bytes).ok_or(LoadError::Truncated)?;
    let length = cursor.array().map(u64::from_le_bytes).ok_or(LoadError::Truncated)?;
    match (crc32fast::hash(cursor.0) == checksum, (file.len() as u64).cmp(&length)) {
        (true, std::cmp::Ordering::Equal) => Ok(cursor.0),
        (false, std::cmp::Ordering::Less) => Err(LoadError::Truncated),
        _ => Err(LoadError::Damaged),
    }
}
