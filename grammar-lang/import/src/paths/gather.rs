//! Finding the texts to import, and the format of each.
//!
//! A file that the user names must be importable. What a folder or a workbook holds besides, such as a
//! README, is passed over with a note.

use super::Refusal;
use crate::files::{Files, Kind};
use crate::recognition::bears_mark;
use crate::spreadsheet::{self, Doubt};
use crate::{Format, Progress, Source, recognise};
use cgc_core::internal::text::counted;
use cgc_text::encoding::{Stated, decode_as};
use cgc_text::files::ReadError;
use std::path::{Path, PathBuf};

/// Files of one folder that are named as passed over.
const PASSED_SHOWN: usize = 10;
const HELP: &str = "name it with `--from`, or a table's columns with `--columns`; \
                    `cgc import --help` lists the formats";

/// A treebank often comes with the same sentences as tagged lines, and with its lexicon as a table.
const RICHEST_FIRST: [Source; 6] =
    [Source::Auto, Source::Prolog, Source::Tagged, Source::Tsv, Source::Nltk, Source::Grail];

pub struct Text {
    pub path: PathBuf,
    /// For messages: the path, with the sheet if there are several.
    pub name: String,
    pub source: Source,
    pub text: String,
    /// The cells of a sheet that may not be what their owner typed.
    pub doubts: Vec<Doubt>,
}

pub enum Gathered {
    /// The `grammar.xml`, or its folder.
    OpenCcg(PathBuf),
    /// Some treebanks, some tables, or one NLTK lexicon.
    Texts(Vec<Text>),
}

/// A file or a sheet.
struct Found {
    path: PathBuf,
    name: String,
    format: Option<Format>,
    text: String,
    /// How it was read, if the user should know.
    note: Option<String>,
    doubts: Vec<Doubt>,
}

impl Found {
    fn is(&self, source: Source) -> bool {
        self.format == Some(Format::Readable(source))
    }

    /// How to read a file that the user has named.
    fn source(&self, wanted: Option<Source>) -> Result<Source, Refusal> {
        match (self.format, wanted) {
            (_, Some(source)) if bears_mark(&self.text, source) => Ok(source),
            (Some(Format::Readable(own)), _) if wanted.is_none_or(|source| source == own) => {
                Ok(own)
            }
            (Some(other), _) => Err(mismatch(&self.name, other, wanted.map(Format::Readable))),
            (None, Some(source)) => Ok(source),
            (None, None) if self.text.trim().is_empty() => {
                Err(Refusal::input(format!("`{}` is empty", self.name)))
            }
            (None, None) => {
                Err(Refusal::input(format!("cannot tell the format of `{}`", self.name)).help(HELP))
            }
        }
    }
}

pub struct Gatherer<'a> {
    pub files: &'a dyn Files,
    pub encoding: Option<Stated>,
    pub progress: Progress<'a>,
    pub notes: Vec<String>,
}

impl Gatherer<'_> {
    /// `stated` is the format that the user has named.
    pub fn gather(
        &mut self,
        paths: &[PathBuf],
        stated: Option<Format>,
    ) -> Result<Gathered, Refusal> {
        let wanted = match (stated, paths) {
            (Some(Format::Readable(source)), _) => Some(source),
            (Some(_), _) => return self.stated_openccg(paths).map(Gathered::OpenCcg),
            (None, [path]) if self.files.kind(&path.join("grammar.xml")) == Some(Kind::File) => {
                return Ok(Gathered::OpenCcg(path.clone()));
            }
            (None, _) => None,
        };
        let mut texts = Vec::new();
        for path in paths {
            let is_folder = self.files.kind(path) == Some(Kind::Folder);
            let found = if is_folder { self.folder(path)? } else { self.open(path)? };
            match &found[..] {
                [only] if !is_folder => {
                    if only.format == Some(Format::OpenCcg) && wanted.is_none() && paths.len() == 1
                    {
                        return Ok(Gathered::OpenCcg(path.clone()));
                    }
                    let source = only.source(wanted)?;
                    texts.extend(self.take(found, source));
                }
                _ => texts.extend(self.choose(path, found, wanted)?),
            }
        }
        refuse_mixture(&texts)?;
        Ok(Gathered::Texts(texts))
    }

    /// The text of a file, or of each of its sheets.
    fn open(&mut self, path: &Path) -> Result<Vec<Found>, Refusal> {
        let name = path.display().to_string();
        let damaged = |cause| Refusal::input(format!("cannot read `{name}`: {cause}"));
        let bytes = self.files.read(path).map_err(|error| match error {
            ReadError::Unreadable(cause) => Refusal::call(format!("cannot read `{name}`: {cause}")),
            ReadError::Undecodable(cause) => damaged(cause),
        })?;
        let found = |name, text: String, note, doubts| Found {
            path: path.into(),
            name,
            format: recognise(&text),
            text,
            note,
            doubts,
        };
        if !spreadsheet::is_archive(&bytes) {
            let decoded = decode_as(bytes, self.encoding).map_err(|cause| {
                Refusal::input(format!("cannot read `{name}` as text: {cause}"))
            })?;
            return Ok(vec![found(name, decoded.text, decoded.note, Vec::new())]);
        }
        let book = spreadsheet::read(&bytes).map_err(damaged)?;
        self.notes.extend(book.notes.iter().map(|note| format!("{name}: {note}")));
        let is_alone = book.sheets.len() == 1;
        let each = book.sheets.into_iter().map(|sheet| {
            let name = if is_alone { name.clone() } else { format!("{name}[{}]", sheet.name) };
            found(name, sheet.text, None, sheet.doubts)
        });
        Ok(each.collect())
    }

    fn folder(&mut self, path: &Path) -> Result<Vec<Found>, Refusal> {
        let files = self.files.below(path).map_err(Refusal::call)?;
        let mut found = Vec::new();
        for (done, file) in files.iter().enumerate() {
            (self.progress)("opening", done, files.len());
            match self.open(file) {
                Ok(texts) => found.extend(texts),
                // It may be a part of the treebank, so each is named, with the cause.
                Err(refusal) => self.notes.push(format!("passed over: {}", refusal.message)),
            }
        }
        Ok(found)
    }

    /// What `whole` holds in the wanted format, or else in the one that says most.
    fn choose(
        &mut self,
        whole: &Path,
        found: Vec<Found>,
        wanted: Option<Source>,
    ) -> Result<Vec<Text>, Refusal> {
        let mut choices =
            RICHEST_FIRST.into_iter().filter(|&own| wanted.is_none_or(|it| it == own));
        let Some(source) = choices.find(|&own| found.iter().any(|each| each.is(own))) else {
            let what = wanted.map_or("can be imported".into(), |source| {
                format!("is {}", Format::Readable(source).name())
            });
            let example = found
                .iter()
                .find_map(|each| Some(format!("`{}` is {}", each.name, each.format?.name())));
            let refusal = Refusal::input(format!("nothing in `{}` {what}", whole.display()));
            return Err(Refusal { help: example.or(self.notes.pop()), ..refusal });
        };
        let (taken, passed): (Vec<Found>, Vec<Found>) =
            found.into_iter().partition(|each| each.is(source));
        for each in passed.iter().take(PASSED_SHOWN) {
            let what = each.format.map_or("in no format that cgc can tell", Format::name);
            self.notes.push(format!("passed over `{}`: it is {what}", each.name));
        }
        if passed.len() > PASSED_SHOWN {
            let more = counted(passed.len() - PASSED_SHOWN, "more file");
            self.notes.push(format!("passed over {more}"));
        }
        Ok(self.take(taken, source))
    }

    fn take(&mut self, found: Vec<Found>, source: Source) -> Vec<Text> {
        let mut texts = Vec::new();
        for Found { path, name, text, note, doubts, .. } in found {
            self.notes.extend(note.map(|note| format!("{name}: {note}")));
            texts.push(Text { path, name, source, text, doubts });
        }
        texts
    }

    fn stated_openccg(&mut self, paths: &[PathBuf]) -> Result<PathBuf, Refusal> {
        let [path] = paths else {
            return Err(Refusal::call("name one OpenCCG grammar, by its `grammar.xml`"));
        };
        if self.files.kind(path) == Some(Kind::File)
            && let Ok([Found { name, format: Some(other @ Format::Readable(_)), .. }]) =
                self.open(path).as_deref()
        {
            return Err(mismatch(name, *other, Some(Format::OpenCcg)));
        }
        Ok(path.clone())
    }
}

fn mismatch(name: &str, found: Format, wanted: Option<Format>) -> Refusal {
    let help = match found.keyword() {
        Some(keyword) => format!("import it by itself, with `--from {keyword}`"),
        None => "`cgc import --help` lists the formats that can be imported".into(),
    };
    let purpose = wanted.map_or(String::new(), |wanted| format!(" as {}", wanted.name()));
    Refusal::input(format!("cannot import `{name}`{purpose}: it is {}", found.name())).help(help)
}

fn refuse_mixture(texts: &[Text]) -> Result<(), Refusal> {
    let fits =
        |a: Source, b: Source| (a.is_treebank() && b.is_treebank()) || [a, b] == [Source::Tsv; 2];
    let Some([a, b]) = texts.windows(2).find(|pair| !fits(pair[0].source, pair[1].source)) else {
        return Ok(());
    };
    let [first, second] =
        [a, b].map(|each| format!("`{}` is {}", each.name, Format::Readable(each.source).name()));
    Err(Refusal::input(format!("{first} and {second}, which do not make one grammar"))
        .help("several treebanks go together, and so do several tables"))
}
