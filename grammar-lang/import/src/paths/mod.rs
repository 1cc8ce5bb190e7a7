//! One grammar from the files and folders that a user names, in whatever format they are.

mod gather;

use crate::files::{Disk, Files, Kind};
use crate::{
    ColumnNames, Format, Note, Options, Progress, Source, import_all, nltk, openccg, python, tsv,
};
use cgc_core::internal::text::shortened;
use cgc_text::encoding::{Stated, numbered_lines};
use gather::{Gathered, Gatherer, Text};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// How many warnings quote their line, and how many characters of it.
const QUOTED: usize = 20;
const QUOTED_LENGTH: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Without it, the content decides.
    pub format: Option<Format>,
    pub options: Options,
    pub columns: Option<ColumnNames>,
    /// One of an NLTK script's lexicons, by its variable or by its number from 1.
    pub lexicon: Option<String>,
    pub encoding: Option<Stated>,
}

/// Something that was left out or changed on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// The file, and its line if there is one.
    pub place: String,
    pub message: String,
    /// Only the first few warnings have this.
    pub line: Option<Quotation>,
}

/// A line of a file, cut short if it is long.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotation {
    /// From 1.
    pub number: usize,
    pub text: String,
}

impl Quotation {
    fn of(text: &str, number: usize) -> Option<Quotation> {
        let (_, line) = numbered_lines(text).nth(number.checked_sub(1)?)?;
        let line = line.trim();
        (!line.is_empty()).then(|| Quotation { number, text: shortened(line, QUOTED_LENGTH) })
    }
}

#[derive(Clone, Debug)]
pub struct Conversion {
    /// The grammar, or the refusal if the files hold no entry. The warnings then say why.
    pub text: Result<String, Refusal>,
    /// How the files were read, and which were passed over.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// The files that the grammar came from.
    pub inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// The request is wrong, or a file cannot be opened.
    Call,
    /// What the files hold is at fault.
    Input,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub blame: Blame,
    pub message: String,
    /// What to do, in terms of the command line.
    pub help: Option<String>,
    /// The line that is at fault, if one is.
    pub line: Option<Quotation>,
}

impl Refusal {
    fn call(message: impl Into<String>) -> Refusal {
        Refusal { blame: Blame::Call, message: message.into(), help: None, line: None }
    }

    fn input(message: impl Into<String>) -> Refusal {
        Refusal { blame: Blame::Input, message: message.into(), help: None, line: None }
    }

    fn help(self, help: impl Into<String>) -> Refusal {
        Refusal { help: Some(help.into()), ..self }
    }
}

impl Request {
    /// Refuses the options that do not go with `format`.
    fn fit(&self, format: Format) -> Result<(), Refusal> {
        let is_treebank = matches!(format, Format::Readable(source) if source.is_treebank());
        let (message, flag) = if self.options.tests && !is_treebank && format != Format::OpenCcg {
            ("only a treebank has sentences to make tests of", "--tests")
        } else if self.options.weights && !is_treebank {
            ("only a treebank has counts to make weights of", "--weights")
        } else if self.columns.is_some() && format != Format::Readable(Source::Tsv) {
            ("only a table has columns", "--columns")
        } else if self.lexicon.is_some() && format != Format::Readable(Source::Nltk) {
            ("only a script for NLTK has lexicons to choose from", "--lexicon")
        } else {
            return Ok(());
        };
        Err(Refusal::call(message).help(format!("leave out `{flag}`")))
    }
}

/// As [`import_files`], from the disk. `-` is standard input.
pub fn import_paths(
    paths: &[PathBuf],
    request: &Request,
    progress: Progress,
) -> Result<Conversion, Refusal> {
    import_files(&Disk, paths, request, progress)
}

/// Imports some of `files`, which may be gzipped or spreadsheets, and folders of them.
pub fn import_files(
    files: &dyn Files,
    paths: &[PathBuf],
    request: &Request,
    progress: Progress,
) -> Result<Conversion, Refusal> {
    if let Some(format) = request.format {
        request.fit(format)?;
    }
    let table = request.columns.as_ref().map(|_| Format::Readable(Source::Tsv));
    let mut gatherer = Gatherer { files, encoding: request.encoding, progress, notes: Vec::new() };
    match gatherer.gather(paths, request.format.or(table))? {
        Gathered::OpenCcg(path) => from_openccg(files, &path, request),
        Gathered::Texts(texts) => {
            let conversion = from_texts(paths, &texts, request, progress)?;
            Ok(Conversion { notes: gatherer.notes, ..conversion })
        }
    }
}

/// What a file in this format holds.
fn expected(source: Source) -> &'static str {
    match source {
        Source::Nltk => "NLTK's format has a line `:- S, NP`, then lines such as `John => NP`",
        Source::Auto => "a derivation in AUTO starts with `(<T` or `(<L`",
        Source::Prolog => "a derivation in Prolog starts with `ccg(`",
        Source::Tagged => "a tagged line is a sentence of `word|POS|category`",
        Source::Grail => "a grammar of Grail has facts such as `lex(john, np, john).`",
        Source::Tsv => "a table has a word and a category, such as `S\\NP`, in each row",
    }
}

fn unless_empty(text: String, paths: &[PathBuf], expected: &str) -> Result<String, Refusal> {
    if !text.is_empty() {
        return Ok(text);
    }
    let subject = match paths {
        [path] => format!("`{}` holds", path.display()),
        _ => "these files hold".into(),
    };
    Err(Refusal::input(format!("{subject} no entry that can be imported")).help(expected))
}

fn from_texts(
    paths: &[PathBuf],
    texts: &[Text],
    request: &Request,
    progress: Progress,
) -> Result<Conversion, Refusal> {
    let source = texts.first().ok_or_else(|| Refusal::call("name a file to import"))?.source;
    request.fit(Format::Readable(source))?;
    let sources: Vec<(Source, &str)> =
        texts.iter().map(|each| (each.source, each.text.as_str())).collect();
    let mut options = request.options;
    if let Some(wanted) = &request.lexicon {
        options.lexicon = Some(nltk::choose_lexicon(sources[0].1, wanted).map_err(Refusal::call)?);
    }
    let imported =
        import_all(&sources, options, request.columns.as_ref(), progress).map_err(|doubt| {
            Refusal::input(format!("{}: {}", texts[doubt.file].name, doubt.message))
                .help("name the columns of the words and the categories, as in `--columns 1,2`")
        })?;
    let notes = with_doubts(imported.notes, texts, request.columns.as_ref());
    let warnings = notes.into_iter().enumerate().map(|(number, Note { file, line, message })| {
        let Text { name, text, .. } = &texts[file];
        // The lines of a notebook are those of its code.
        let quoted = || Quotation::of(python::notebook_code(text).as_ref().unwrap_or(text), line);
        Warning {
            place: format!("{name}:{line}"),
            message,
            line: if number < QUOTED { quoted() } else { None },
        }
    });
    Ok(Conversion {
        text: unless_empty(imported.text, paths, expected(source)),
        notes: Vec::new(),
        warnings: warnings.collect(),
        inputs: texts.iter().map(|each| each.path.clone()).collect(),
    })
}

/// `notes` with the doubts about those cells of sheets that have been read. A doubt takes the
/// place of the note that its row lacks a cell.
fn with_doubts(notes: Vec<Note>, texts: &[Text], named: Option<&ColumnNames>) -> Vec<Note> {
    let mut doubts = BTreeMap::new();
    for (file, Text { text, doubts: own, .. }) in texts.iter().enumerate() {
        if own.is_empty() {
            continue;
        }
        let Some(columns) = tsv::columns(text, named) else { continue };
        for doubt in
            own.iter().filter(|doubt| doubt.line > columns.heading && columns.reads(doubt.column))
        {
            doubts.insert((file, doubt.line), doubt.to_string());
        }
    }
    let mut all = notes;
    all.retain(|note| {
        !doubts.contains_key(&(note.file, note.line)) || !note.message.contains(tsv::LACKS_A_CELL)
    });
    all.extend(doubts.into_iter().map(|((file, line), message)| Note { file, line, message }));
    all.sort_by_key(|note| (note.file, note.line));
    all
}

fn from_openccg(files: &dyn Files, path: &Path, request: &Request) -> Result<Conversion, Refusal> {
    request.fit(Format::OpenCcg)?;
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ccg")) {
        let message = format!("`{}` is in OpenCCG's source format, not in XML", path.display());
        return Err(Refusal::input(message)
            .help("run OpenCCG's `ccg2xml` on it, and import the `grammar.xml` that this writes"));
    } else if path == Path::new("-") {
        return Err(Refusal::call("an OpenCCG grammar is several files, so it cannot be piped in")
            .help("name its `grammar.xml`"));
    }
    let is_folder = files.kind(path) == Some(Kind::Folder);
    let main = if is_folder { path.join("grammar.xml") } else { path.to_owned() };
    if files.kind(&main).is_none() {
        let message = format!("cannot read `{}`: there is no such file", main.display());
        return Err(Refusal::call(message));
    }
    let mut loader = openccg::Loader::new(files, request.encoding);
    let converted = openccg::import(&main, &mut loader);
    let quoted =
        |remark: &openccg::Remark| Quotation::of(loader.texts.get(&remark.file)?, remark.line?);
    let converted = converted
        .map_err(|fault| Refusal { line: quoted(&fault), ..Refusal::input(fault.to_string()) })?;
    let warnings = converted.losses.into_iter().enumerate().map(|(number, loss)| Warning {
        place: loss.place(),
        line: if number < QUOTED { quoted(&loss) } else { None },
        message: loss.message,
    });
    let expected = "a word of the morphology needs a family with its part of speech";
    Ok(Conversion {
        text: unless_empty(converted.text, &[path.into()], expected),
        notes: Vec::new(),
        warnings: warnings.collect(),
        inputs: loader.texts.into_keys().collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn imported(files: &[(&str, &str)], path: &str) -> Result<Conversion, Refusal> {
        let files: BTreeMap<PathBuf, Vec<u8>> =
            files.iter().map(|&(path, text)| (path.into(), text.into())).collect();
        import_files(&files, &[path.into()], &Request::default(), &|_, _, _| {})
    }

    #[test]
    fn a_folder_in_memory_is_imported_and_its_warnings_quote_their_lines() {
        let files = [
            ("words/a.tsv", "Ann\tNP\nBo\tNP\nCy\tNP/\n"),
            ("words/verbs/b.tsv", "runs\tS\\NP\n"),
            ("words/.c.tsv", "hidden\tNP\n"),
            ("other.tsv", "other\tNP\n"),
        ];
        let conversion = imported(&files, "words").unwrap();
        assert!(conversion.text.unwrap().ends_with("Ann : NP\nBo : NP\nruns : S\\NP\n"));
        assert_eq!(
            conversion.warnings[0].line,
            Some(Quotation { number: 3, text: "Cy\tNP/".into() })
        );
        assert_eq!(imported(&files, "absent").unwrap_err().blame, Blame::Call);
    }

    #[test]
    fn an_openccg_grammar_needs_no_disk() {
        let grammar =
            r#"<grammar><lexicon file="l"/><morphology file="m"/><rules file="r"/></grammar>"#;
        let files = [
            ("g/grammar.xml", grammar),
            (
                "g/l",
                r#"<lexicon><family pos="N"><entry><atomcat type="n"/></entry></family></lexicon>"#,
            ),
            ("g/m", r#"<!DOCTYPE morph [<!ENTITY nouns SYSTEM "n">]><morph>&nouns;</morph>"#),
            ("g/n", r#"<entry word="dog" pos="N"/>"#),
            ("g/r", "<rules/>"),
        ];
        assert!(imported(&files, "g").unwrap().text.unwrap().contains("dog : N\n"));
    }
}
