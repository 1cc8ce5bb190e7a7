//! Telling a file's format by its content.
//!
//! Formats with a mark of their own come first. Those that only look a certain way need most of the
//! first lines to agree, as a lexicon may hold any word.

use super::tagged::is_all_tokens;
use super::{Source, columns};
use cgc_text::encoding::{is_code_fence, numbered_lines};

/// How many lines are looked at.
const SAMPLE: usize = 200;

const CGC: Format = Format::Foreign("a cgc grammar already");
const PARTS_OF_SPEECH: Format = Format::Foreign("text with parts of speech but no categories");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Readable(Source),
    /// OpenCCG's `grammar.xml`.
    OpenCcg,
    /// What cgc cannot import, by a name that fits after "it is".
    Foreign(&'static str),
}

impl Format {
    /// By its name after `--from`.
    pub fn named(name: &str) -> Option<Format> {
        Some(match name {
            "nltk" => Format::Readable(Source::Nltk),
            "auto" => Format::Readable(Source::Auto),
            "prolog" => Format::Readable(Source::Prolog),
            "tagged" => Format::Readable(Source::Tagged),
            "tsv" => Format::Readable(Source::Tsv),
            "grail" => Format::Readable(Source::Grail),
            "openccg" => Format::OpenCcg,
            _ => return None,
        })
    }

    /// What fits after "it is".
    pub fn name(self) -> &'static str {
        match self {
            Format::Readable(Source::Nltk) => "an NLTK lexicon",
            Format::Readable(Source::Auto) => "a treebank in the AUTO format",
            Format::Readable(Source::Prolog) => "a treebank of Prolog derivations",
            Format::Readable(Source::Tagged) => "a file of tagged lines",
            Format::Readable(Source::Tsv) => "a table",
            Format::Readable(Source::Grail) => "a grammar of Grail or LinearOne",
            Format::OpenCcg => "an OpenCCG grammar",
            Format::Foreign(name) => name,
        }
    }

    /// What `--from` calls it.
    pub fn keyword(self) -> Option<&'static str> {
        Some(match self {
            Format::Readable(Source::Nltk) => "nltk",
            Format::Readable(Source::Auto) => "auto",
            Format::Readable(Source::Prolog) => "prolog",
            Format::Readable(Source::Tagged) => "tagged",
            Format::Readable(Source::Tsv) => "tsv",
            Format::Readable(Source::Grail) => "grail",
            Format::OpenCcg => "openccg",
            Format::Foreign(_) => return None,
        })
    }
}

/// The first lines that are neither blank nor comments, trimmed.
struct Sample<'a> {
    text: &'a str,
    lines: Vec<&'a str>,
}

/// `None` if nothing shows the format.
pub fn recognise(text: &str) -> Option<Format> {
    let lines = numbered_lines(text).map(|(_, line)| line.trim().trim_start_matches('\u{feff}'));
    let lines = lines.filter(|line| !line.is_empty() && !is_comment(line) && !is_code_fence(line));
    let sample = Sample { text, lines: lines.take(SAMPLE).collect() };
    sample.markup().or_else(|| sample.by_mark()).or_else(|| sample.by_look())
}

/// Whether `text` has, anywhere, what the reader of `source` needs and other formats lack. That reader
/// then makes nothing of the rest, be it a parser's log or a script.
pub fn bears_mark(text: &str, source: Source) -> bool {
    let any = |test: fn(&str) -> bool| numbered_lines(text).any(|(_, line)| test(line.trim()));
    match source {
        Source::Auto => any(is_auto),
        Source::Prolog => any(is_prolog),
        Source::Nltk => text.contains(":-") && !any(is_prolog) && !any(is_auto),
        Source::Grail => any(is_grail),
        Source::Tagged | Source::Tsv => false,
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("// ")
}

/// Whether `line` starts a block of DotCCG, the source format of OpenCCG.
fn is_dotccg(line: &str) -> bool {
    let Some((head, _)) = line.split_once('{') else { return false };
    let head = head.trim_end();
    matches!(head, "feature" | "rule" | "testbed")
        || (head.starts_with("family ") && !head.contains(['\t', '/', '\\']))
}

fn is_auto(line: &str) -> bool {
    let tree = if line.starts_with("ID=") { line.find("(<") } else { Some(0) };
    let after = tree.and_then(|at| line[at..].strip_prefix("(<")?.strip_prefix(['T', 'L']));
    after.is_some_and(|after| after.starts_with(char::is_whitespace))
}

fn is_prolog(line: &str) -> bool {
    line.starts_with("ccg(") || (line.starts_with("w(") && line.ends_with("')."))
}

fn is_grail(line: &str) -> bool {
    // A line of a derivation that C&C wrote has a quoted category and no stop.
    line.starts_with("lex(") && line.contains(").") && !line.contains("lf(")
}

fn length(line: &str) -> usize {
    line.split_whitespace().count()
}

fn all_words_have(mark: char, line: &str) -> bool {
    line.split_whitespace().all(|word| word.contains(mark))
}

/// A list of primitives and an entry, anywhere, as they may be inside a script.
fn has_nltk_lexicon(text: &str) -> bool {
    let lists_names = |after: &str| {
        let names = after.trim_start_matches([' ', '\t']);
        let rest = names.trim_start_matches(char::is_alphanumeric);
        rest.len() < names.len()
            && rest.trim_start_matches(' ').starts_with([',', '\n', '\r', '\\', '#', '"', '\''])
    };
    let follows_word = |(at, _): (usize, &str)| {
        !text[..at].trim_end_matches(['-', '=', '"']).ends_with(['\n', '\r'])
    };
    text.match_indices(":-").any(|(at, mark)| lists_names(&text[at + mark.len()..]))
        && text.match_indices("=>").chain(text.match_indices("->")).any(follows_word)
}

impl Sample<'_> {
    fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.lines.iter().any(|line| test(line))
    }

    fn most(&self, test: impl Fn(&str) -> bool) -> bool {
        self.lines.iter().filter(|line| test(line)).count() * 2 > self.lines.len()
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().flat_map(|line| line.split_whitespace())
    }

    /// Whether most lines have one of `marks` between their first word and more.
    fn second_is(&self, marks: &[&str]) -> bool {
        let second =
            |line: &str| line.split_whitespace().nth(1).is_some_and(|own| marks.contains(&own));
        self.most(|line| length(line) > 2 && second(line))
    }

    fn markup(&self) -> Option<Format> {
        let first = self.lines.first().filter(|line| line.starts_with('<'))?;
        // A table may start with a word such as `<s>`.
        let is_markup = first.starts_with("<?xml")
            || first.starts_with("<!")
            || first.contains("=\"")
            || first.ends_with('>')
            || self.lines.last()?.ends_with('>');
        if !is_markup {
            return None;
        }
        let has = |element: &str| {
            let mut tags = self.lines.iter().flat_map(|line| line.split('<').skip(1));
            tags.any(|tag| tag.split([' ', '\t', '>', '/']).next() == Some(element))
        };
        Some(if has("grammar") {
            Format::OpenCcg
        } else if ["ccg-lexicon", "morph", "rules", "types"].into_iter().any(has) {
            Format::Foreign("a part of an OpenCCG grammar, not its `grammar.xml`")
        } else if has("candc") {
            Format::Foreign("C&C's XML")
        } else if has("html") {
            Format::Foreign("HTML")
        } else if first.starts_with("<s id=") {
            Format::Foreign("CCGbank's PARG format")
        } else {
            Format::Foreign("XML")
        })
    }

    fn by_mark(&self) -> Option<Format> {
        let is_cgc = |line: &str| {
            matches!(line, "notation steedman" | "notation lambek" | "notation argument-first")
        };
        if self.any(is_auto) {
            Some(Format::Readable(Source::Auto))
        } else if self.any(is_prolog) {
            Some(Format::Readable(Source::Prolog))
        } else if bears_mark(self.text, Source::Grail) {
            Some(Format::Readable(Source::Grail))
        } else if self.any(is_cgc) {
            Some(CGC)
        } else if has_nltk_lexicon(self.text) {
            Some(Format::Readable(Source::Nltk))
        } else if self.any(is_dotccg) {
            Some(Format::Foreign("in OpenCCG's source format, which `ccg2xml` turns into XML"))
        } else {
            None
        }
    }

    /// Tagged lines, with categories or only with parts of speech.
    fn with_bars(&self) -> Option<Format> {
        // The lines that name a sentence in the output of parsers do not count against it.
        let is_tagged =
            |line: &str| is_all_tokens(line) || line.starts_with("ID=") || line.starts_with("<c> ");
        let mut tags = self.words().filter_map(|word| Some(word.rsplit_once('|')?.1)).peekable();
        if tags.peek().is_none() || !self.most(is_tagged) {
            return None;
        }
        let has_functor = tags.any(|tag| tag.contains(['/', '\\']));
        let is_too_short_to_tell = !self.most(|line| length(line) > 2);
        Some(if has_functor || is_too_short_to_tell {
            Format::Readable(Source::Tagged)
        } else {
            PARTS_OF_SPEECH
        })
    }

    /// The lexicons of other tools. An entry may take several lines, so a third of them is enough.
    fn foreign_lexicon(&self) -> Option<Format> {
        let often = |test: &dyn Fn(&str) -> bool| {
            self.lines.iter().filter(|line| test(line)).count() * 3 >= self.lines.len().max(1)
        };
        let has = |line: &str, sign: &str| line.split_whitespace().skip(1).any(|own| own == sign);
        let defines = |line: &str| line.find(":=").is_some_and(|at| at > 0);
        Some(Format::Foreign(if often(&defines) && self.any(|line| line.contains(';')) {
            "a grammar of CCGlab"
        } else if often(&defines) {
            "a list of entries with `:=`, which `cgc check --fix` turns into a grammar"
        } else if often(&|line| has(line, ":-") && !line.ends_with(['.', ',', '-'])) {
            "a lexicon of Cornell SPF or of UBL"
        } else if often(&|line| has(line, "::") && has(line, "|")) {
            "a grammar of TheBench"
        } else if often(&|line| line.contains("{_}")) {
            "C&C's `markedup` file"
        } else if self.any(|line| line.starts_with("- category:")) {
            "a file of ccg2lambda's templates"
        } else {
            return None;
        }))
    }

    /// The formats that a reader of tables would turn into junk.
    fn foreign(&self) -> Option<Format> {
        let first = self.lines.first()?;
        let start: String = self.words().flat_map(str::chars).take(3).collect();
        let is_json = start.starts_with("{\"")
            || ["[{\"", "[[\"", "[[{"].contains(&start.as_str())
            || *first == "[";
        let is_bracketed =
            first.starts_with('(') && self.words().nth(1).is_some_and(|word| word.starts_with('('));
        let has_backslash =
            self.words().any(|word| ["\\N", "\\S", "\\n"].iter().any(|own| word.contains(own)));
        let is_conllu = |line: &str| {
            line.starts_with(|c: char| c.is_ascii_digit()) && line.split('\t').count() == 10
        };
        let has_slashed_tags = |line: &str| length(line) > 2 && all_words_have('/', line);
        Some(if is_json && !first.contains('\t') {
            Format::Foreign("JSON")
        } else if self.most(|line| line.starts_with('{') && line.ends_with('}')) {
            Format::Foreign("in the brace format of the Japanese CCGBank")
        } else if is_bracketed && !first.contains('\t') {
            Format::Foreign("in the bracket format of the Penn Treebank")
        } else if self.text.starts_with("# global.columns")
            || (self.most(is_conllu) && !has_backslash)
        {
            Format::Foreign("CoNLL-U, which has no categories")
        } else if self.second_is(&[":"]) {
            CGC
        } else if self.most(|line| line.ends_with(").") && !line.contains('\t')) {
            Format::Foreign("Prolog with no derivation")
        } else if !has_backslash && self.most(has_slashed_tags) {
            PARTS_OF_SPEECH
        } else {
            return None;
        })
    }

    fn by_look(&self) -> Option<Format> {
        let has_arrows = || self.second_is(&["=>", "->", "-->", "==>", "::"]);
        let is_prose = || self.most(|line| length(line) > 3 && !line.contains('\t'));
        self.with_bars()
            .or_else(|| self.foreign_lexicon())
            .or_else(|| has_arrows().then_some(Format::Readable(Source::Nltk)))
            .or_else(|| self.foreign())
            .or_else(|| columns::is_lexicon(self.text).then_some(Format::Readable(Source::Tsv)))
            .or_else(|| is_prose().then_some(Format::Foreign("plain text")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lexicons_of_other_tools_are_named() {
        for (text, tool) in [
            ("% Names\nIda n := np : !ida;\nrows v := s\\np :\n  \\x.!row x;", "CCGlab"),
            ("Ida := NP\nrows := S\\NP", "`cgc check --fix`"),
            ("// Names\noslo :- NP : oslo:e\nfloods :- S\\NP : flood:<e,t>", "SPF"),
            ("Ida | n :: np : ida\nrows | v :: s\\np : \\x.row x", "TheBench"),
            ("family V { entry: s\\np; }\nword Ida:NP; # N\nword Bo:NP; # N", "ccg2xml"),
            ("N/N\n  1 (N{Y}/N{Y}<1>){_}\n  1 ncmod _ %1 %l", "markedup"),
            ("- category: N\n  semantics: \\x.x", "ccg2lambda"),
        ] {
            let found = recognise(text);
            assert!(
                matches!(found, Some(Format::Foreign(name)) if name.contains(tool)),
                "{text}: {found:?}"
            );
        }
    }

    #[test]
    fn a_table_may_have_the_words_and_signs_of_other_formats() {
        let table = "family\tN\t{ family }\nrule\tN\nword\tN\n:=\tN\n:-\tN\nruns\tS\\N";
        assert_eq!(recognise(table), Some(Format::Readable(Source::Tsv)));
    }
}
