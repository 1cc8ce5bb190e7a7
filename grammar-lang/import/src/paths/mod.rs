//! One grammar from the files and folders that a user names, in whatever format they are.

mod gather;

use super::{ColumnNames, Format, Options, Progress, Source, import_all, nltk, openccg};
use cgc_text::encoding::Stated;
use cgc_text::files::{ReadError, read_bytes};
use gather::{Gathered, Gatherer, Text};
use std::path::{Path, PathBuf};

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
}

impl Refusal {
    fn call(message: impl Into<String>) -> Refusal {
        Refusal { blame: Blame::Call, message: message.into(), help: None }
    }

    fn input(message: impl Into<String>) -> Refusal {
        Refusal { blame: Blame::Input, message: message.into(), help: None }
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

/// Imports files, which may be gzipped or spreadsheets, and folders of them. `-` is standard input.
pub fn import_paths(
    paths: &[PathBuf],
    request: &Request,
    progress: Progress,
) -> Result<Conversion, Refusal> {
    request.format.into_iter().try_for_each(|format| request.fit(format))?;
    let table = request.columns.as_ref().map(|_| Format::Readable(Source::Tsv));
    let mut gatherer = Gatherer { encoding: request.encoding, progress, notes: Vec::new() };
    match gatherer.gather(paths, request.format.or(table))? {
        Gathered::OpenCcg(path) => from_openccg(&path, request),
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
        Source::Tsv => "a table has a word and a category, such as `S\\NP`, in each row",
    }
}

fn unless_empty(text: String, paths: &[PathBuf], expected: &str) -> Result<String, Refusal> {
    let subject = match paths {
        _ if !text.is_empty() => return Ok(text),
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
    let warnings = imported.notes.into_iter().map(|note| Warning {
        place: format!("{}:{}", texts[note.file].name, note.line),
        message: note.message,
    });
    Ok(Conversion {
        text: unless_empty(imported.text, paths, expected(source)),
        notes: Vec::new(),
        warnings: warnings.collect(),
        inputs: texts.iter().map(|each| each.path.clone()).collect(),
    })
}

fn from_openccg(path: &Path, request: &Request) -> Result<Conversion, Refusal> {
    request.fit(Format::OpenCcg)?;
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ccg")) {
        let message = format!("`{}` is in OpenCCG's source format, not in XML", path.display());
        return Err(Refusal::input(message)
            .help("run OpenCCG's `ccg2xml` on it, and import the `grammar.xml` that this writes"));
    } else if path == Path::new("-") {
        return Err(Refusal::call("an OpenCCG grammar is several files, so it cannot be piped in")
            .help("name its `grammar.xml`"));
    }
    let main = if path.is_dir() { path.join("grammar.xml") } else { path.to_owned() };
    if !main.exists() {
        let message = format!("cannot read `{}`: there is no such file", main.display());
        return Err(Refusal::call(message));
    }
    let mut inputs = Vec::new();
    let converted = openccg::import(&main, &mut |path| {
        inputs.push(path.to_owned());
        let bytes =
            path.exists().then(|| read_bytes(path).map_err(ReadError::cause)).transpose()?;
        bytes.map(|bytes| openccg::recoded(bytes, request.encoding)).transpose()
    });
    let converted = converted.map_err(|fault| Refusal::input(fault.to_string()))?;
    let loses_logic = converted.has_logical_forms && !converted.text.is_empty();
    let note = "logical forms are not carried over, apart from what in them can block a parse";
    let warnings = (converted.losses.into_iter())
        .map(|loss| Warning { place: loss.place(), message: loss.message });
    let expected = "a word of the morphology needs a family with its part of speech";
    Ok(Conversion {
        text: unless_empty(converted.text, &[path.into()], expected),
        notes: loses_logic.then(|| note.into()).into_iter().collect(),
        warnings: warnings.collect(),
        inputs,
    })
}
