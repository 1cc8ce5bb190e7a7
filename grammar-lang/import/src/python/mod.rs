//! Finding NLTK's lexicons, and the rules that go with them, in a script, a doctest or a notebook.
//!
//! A lexicon is the text that reaches a call of `fromstring`, as far as [`flow`] can follow it. A string
//! with a `:-` line that reaches no call is one too; if it has no entries, it takes those of the strings
//! after it.

mod flow;
mod literal;
mod session;
mod tokens;

pub use session::notebook_code;

use cgc_text::encoding::numbered_lines;
use flow::{Flow, Part, Value};
use literal::Kind;
use rustc_hash::{FxHashMap, FxHashSet};
use tokens::{Code, Token};

#[derive(Default)]
pub struct Line {
    /// The line of the file that it starts on.
    pub number: usize,
    pub text: String,
    /// Whether a part of it is known only when the script runs.
    pub is_computed: bool,
}

/// The rules of a parser, as the names that the script adds up.
#[derive(Clone)]
pub struct Rules {
    pub line: usize,
    pub names: Vec<String>,
}

#[derive(Default)]
pub struct Lexicon {
    pub lines: Vec<Line>,
    /// The variables that hold it or its text.
    pub names: Vec<String>,
    /// The rules of each parser that is made of it.
    pub parsers: Vec<Rules>,
}

pub struct Script {
    /// In the order of the file. There is at least one.
    pub lexicons: Vec<Lexicon>,
    /// What looks like an entry and is in no lexicon.
    pub strays: Vec<Line>,
}

impl Script {
    /// If `text` is not Python that holds a lexicon, all of it is one.
    pub fn read(text: &str) -> Script {
        let mut scripts = session::sources(text).into_iter().map(|source| search(&source));
        scripts.find(|script| !script.lexicons.is_empty()).unwrap_or_else(|| {
            let line = |(number, text): (usize, &str)| Line {
                number,
                text: text.into(),
                is_computed: false,
            };
            let lines = numbered_lines(text).map(line).collect();
            Script { lexicons: vec![Lexicon { lines, ..Lexicon::default() }], strays: Vec::new() }
        })
    }
}

impl Lexicon {
    /// The line of its first entry, which tells it from another with the same header.
    pub fn line(&self) -> usize {
        self.lines.iter().find(|line| is_entry(line)).map_or(1, |line| line.number)
    }
}

fn is_header(line: &Line) -> bool {
    let names = line.text.trim_start().strip_prefix(":-");
    names.is_some_and(|names| names.trim_start().starts_with(char::is_alphabetic))
}

fn is_entry(line: &Line) -> bool {
    ["=>", "->", "→", "⇒"].iter().any(|arrow| line.text.contains(arrow))
}

fn is_lexicon(lines: &[Line]) -> bool {
    lines.iter().any(is_header) && lines.iter().any(is_entry)
}

/// The text of a lexicon, and the calls of `fromstring` that are given it.
struct Found<'a> {
    text: Value<'a>,
    calls: Vec<usize>,
}

fn search(source: &str) -> Script {
    let code = Code::read(source);
    let flow = flow::follow(&code);
    let mut found = called(&code, &flow);
    let mut is_used = vec![false; code.fragments.len()];
    for part in found.iter().flat_map(|each| &each.text) {
        if let Part::Fragment(at) = part {
            is_used[*at] = true;
        }
    }
    let unused = code.tokens.iter().filter_map(|(token, _)| match token {
        Token::String(range) if !is_used[range.start] => {
            Some(range.clone().map(Part::Fragment).collect())
        }
        _ => None,
    });
    let (uncalled, mut strays) = gathered(&code, unused);
    strays.extend(built_entries(source, &code));
    found.extend(uncalled.into_iter().map(|text| Found { text, calls: Vec::new() }));

    let mut parsers = parsers(&flow, &found);
    let mut unplaced = parsers.remove(&None).unwrap_or_default();
    // Among several lexicons, the further ones are likely to belong to others.
    if found.len() > 1 {
        unplaced.truncate(1);
    }
    let lexicon = |(at, each): (usize, &Found)| {
        let results = each.calls.iter().map(|&id| Part::Lexicon(id));
        let holders = results.chain(each.text.first().copied());
        Lexicon {
            lines: lines(&code, &each.text),
            names: holders.filter_map(|part| Some(flow.holders.get(&part)?.to_string())).collect(),
            parsers: parsers.remove(&Some(at)).unwrap_or_else(|| unplaced.clone()),
        }
    };
    let mut lexicons: Vec<Lexicon> = found.iter().enumerate().map(lexicon).collect();
    lexicons.sort_by_cached_key(Lexicon::line);
    Script { lexicons, strays }
}

/// The lines that make an entry with `Token(…)`.
fn built_entries<'a>(source: &'a str, code: &Code) -> impl Iterator<Item = Line> + 'a {
    let calls = code.tokens.windows(2).filter_map(|pair| match pair {
        [(Token::Name("Token"), line), (Token::Mark('('), _)] => Some(*line),
        _ => None,
    });
    let numbers: FxHashSet<usize> = calls.collect();
    let lines = numbered_lines(source).filter(move |(number, _)| numbers.contains(number));
    lines.map(|(number, text)| Line { number, text: text.into(), is_computed: true })
}

/// The different lexicons that `fromstring` is given.
fn called<'a>(code: &Code, flow: &Flow<'a>) -> Vec<Found<'a>> {
    let mut found: Vec<Found> = Vec::new();
    let mut places = FxHashMap::default();
    for call in flow.calls.iter().filter(|call| is_lexicon(&lines(code, &call.text))) {
        let at = *places.entry(&call.text).or_insert(found.len());
        if at == found.len() {
            found.push(Found { text: call.text.clone(), calls: Vec::new() });
        }
        found[at].calls.push(call.id);
    }
    found
}

/// The lexicons among `strings`, and the entries that are in none.
fn gathered<'a>(
    code: &Code,
    strings: impl Iterator<Item = Value<'a>>,
) -> (Vec<Value<'a>>, Vec<Line>) {
    let mut lexicons: Vec<Value> = Vec::new();
    let mut strays = Vec::new();
    // Whether the last header had no entries of its own.
    let mut is_open = false;
    for string in strings {
        let own = lines(code, &string);
        let defines = |line: &Line| line.text.contains(" => ") || line.text.contains(" :: ");
        if own.iter().any(is_header) {
            is_open = !own.iter().any(is_entry);
            lexicons.push(string);
        } else if is_open && let Some(last) = lexicons.last_mut() {
            if own.iter().any(defines) {
                last.extend([Part::Break].into_iter().chain(string));
            }
        } else {
            strays.extend(own.into_iter().filter(|line| line.text.trim().contains(" => ")));
        }
    }
    lexicons.retain(|text| is_lexicon(&lines(code, text)));
    (lexicons, strays)
}

/// The rules of each parser, by the place in `found` of its lexicon, if that is known.
fn parsers(flow: &Flow, found: &[Found]) -> FxHashMap<Option<usize>, Vec<Rules>> {
    let calls = found
        .iter()
        .enumerate()
        .flat_map(|(at, each)| each.calls.iter().map(move |&id| (Part::Lexicon(id), at)));
    let places: FxHashMap<Part, usize> = calls.collect();
    let mut parsers = FxHashMap::<_, Vec<Rules>>::default();
    for parser in &flow.parsers {
        let names = parser.rules.iter().filter_map(|part| match part {
            Part::Name(name, _) => Some(name.to_string()),
            Part::Break => None,
            Part::Fragment(_) | Part::Lexicon(_) => Some("…".into()),
        });
        let place = parser.lexicon.iter().find_map(|part| places.get(part)).copied();
        parsers.entry(place).or_default().push(Rules { line: parser.line, names: names.collect() });
    }
    parsers
}

fn lines(code: &Code, text: &[Part]) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut line = Line::default();
    for part in text {
        let (number, piece, kind) = match *part {
            Part::Fragment(at) => {
                let fragment = &code.fragments[at];
                (fragment.line, fragment.text.as_str(), fragment.kind)
            }
            Part::Name(name, number) => (number, name, Kind::Blank),
            Part::Break if !line.text.is_empty() => (line.number, "", Kind::Line),
            Part::Break | Part::Lexicon(_) => continue,
        };
        if line.text.trim_start().is_empty() {
            line.number = number;
        }
        line.text += piece;
        line.is_computed |= matches!(kind, Kind::Field | Kind::Blank);
        if kind == Kind::Line {
            lines.push(std::mem::take(&mut line));
        }
    }
    lines.push(line);
    lines
}
