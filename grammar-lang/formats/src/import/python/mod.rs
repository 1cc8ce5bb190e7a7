//! Finding an NLTK lexicon inside a Python script, a doctest or a notebook.

use super::Notes;
use crate::encoding::numbered_lines;
use serde_json::Value;

/// Lines of a lexicon, each with the number of the line that it starts on.
pub type Lines = Vec<(usize, String)>;

/// The first string with primitives and entries; or all of `text`, if it is not Python that holds one.
pub fn lexicon(text: &str, notes: &mut Notes) -> Lines {
    let cells = notebook_code(text);
    let lines: Vec<&str> =
        numbered_lines(cells.as_deref().unwrap_or(text)).map(|(_, line)| line).collect();
    let is_session = lines.iter().any(|line| unprompted(line).is_some() && !is_continuation(line));
    // The prose and the output of a doctest are not Python. But a pasted session may have lost some prompts.
    let sources = [false, true].into_iter().filter(|&whole| whole || is_session).map(|whole| {
        let (mut code, mut continued) = (Vec::new(), false);
        for line in lines.iter().rev() {
            let prompted = unprompted(line).filter(|_| is_session);
            continued = if prompted.is_some() { is_continuation(line) } else { continued };
            code.push(prompted.unwrap_or(if whole || continued { line } else { "" }));
        }
        code.reverse();
        code.join("\n")
    });
    for mut strings in sources.map(|source| strings(&source)) {
        let Some(at) = strings.iter().position(is_lexicon) else { continue };
        let lexicon = strings.remove(at);
        let (first, last) = (lexicon[0].0, lexicon[lexicon.len() - 1].0);
        for other in &strings {
            if is_lexicon(other) || other.iter().any(|(_, line)| line.contains(" => ")) {
                notes.left_out(
                    other[0].0,
                    &format!("more entries; only the lexicon on lines {first} to {last} is read"),
                );
            }
        }
        return lexicon;
    }
    numbered_lines(text).map(|(number, line)| (number, line.into())).collect()
}

fn is_lexicon(string: &Lines) -> bool {
    let declares = |line: &str| {
        line.trim_start()
            .strip_prefix(":-")
            .is_some_and(|rest| rest.trim_start().starts_with(char::is_alphabetic))
    };
    string.iter().any(|(_, line)| declares(line))
        && string.iter().any(|(_, line)| line.contains(['>', '→', '⇒']))
}

fn is_continuation(line: &str) -> bool {
    line.trim_start().starts_with("...")
}

fn notebook_code(text: &str) -> Option<String> {
    let notebook: Value = serde_json::from_str(text).ok()?;
    let source = |cell: &Value| match &cell["source"] {
        Value::Array(lines) => lines.iter().filter_map(Value::as_str).collect(),
        whole => whole.as_str().unwrap_or_default().to_string(),
    };
    let cells = notebook["cells"].as_array()?.iter().filter(|cell| cell["cell_type"] == "code");
    Some(cells.map(source).collect::<Vec<_>>().join("\n"))
}

/// What follows a prompt of Python or IPython.
fn unprompted(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let numbered = || Some(line.strip_prefix("In [")?.split_once("]:")?.1);
    [">>>", "...:", "..."]
        .into_iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .or_else(numbered)
}

/// Every string in `source`. Literals with only space or `+` between them are one.
fn strings(source: &str) -> Vec<Lines> {
    let (mut all, mut rest, mut line) = (Vec::<Lines>::new(), source, 1);
    let mut joins = false;
    while let Some(at) = rest.find(['#', '"', '\'']) {
        let (code, from) = rest.split_at(at);
        let between = code.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let prefix =
            Some(code[between.len()..].to_ascii_lowercase()).filter(|prefix| prefix.len() <= 2);
        line += code.matches('\n').count();
        joins &= between.chars().all(|c| c.is_whitespace() || matches!(c, '+' | '\\'));
        if from.starts_with('#') {
            rest = &from[from.find('\n').unwrap_or(from.len())..];
            continue;
        }
        let quote =
            ["\"\"\"", "'''"].into_iter().find(|long| from.starts_with(long)).unwrap_or(&from[..1]);
        let Some((body, after)) = closed(&from[quote.len()..], quote) else {
            // Going on from the next line keeps a file of stray quotes from taking quadratic time.
            let skipped = if quote.len() == 1 { from.find('\n') } else { None };
            (rest, joins) = (&from[skipped.unwrap_or(from.len())..], false);
            continue;
        };
        let mut string = if joins { all.pop().unwrap_or_default() } else { Lines::new() };
        Literal::new(&prefix.unwrap_or_default(), quote).append(body, line, &mut string);
        all.push(string);
        (rest, line, joins) = (after, line + body.matches('\n').count(), true);
    }
    all
}

/// The body of a literal, and what follows its closing `quote`.
fn closed<'a>(text: &'a str, quote: &str) -> Option<(&'a str, &'a str)> {
    let mut chars = text.char_indices();
    loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next(),
            (_, '\n') if quote.len() == 1 => return None,
            (at, _) if text[at..].starts_with(quote) => {
                return Some((&text[..at], &text[at + quote.len()..]));
            }
            _ => {}
        }
    }
}

struct Literal {
    raw: bool,
    formatted: bool,
    long: bool,
}

impl Literal {
    fn new(prefix: &str, quote: &str) -> Literal {
        Literal {
            raw: prefix.contains('r'),
            formatted: prefix.contains('f'),
            long: quote.len() > 1,
        }
    }

    fn append(&self, mut body: &str, mut number: usize, lines: &mut Lines) {
        let mut line =
            lines.pop().filter(|(_, line)| !line.is_empty()).unwrap_or((number, String::new()));
        while let Some(first) = body.chars().next() {
            body = &body[first.len_utf8()..];
            number += usize::from(first == '\n');
            let (c, length) = match first {
                // A long string often opens with a backslash to hide its first line end, even when it is raw.
                '\\' if body.starts_with('\n') && (!self.raw || line.1.is_empty()) => {
                    (body, number) = (&body[1..], number + 1);
                    continue;
                }
                '\\' if !self.raw => self.escape(body, &line.1).unwrap_or((first, 0)),
                '{' | '}' if self.formatted && body.starts_with(first) => (first, 1),
                _ => (first, 0),
            };
            body = &body[length..];
            match c {
                '\n' => lines.push(std::mem::replace(&mut line, (number, String::new()))),
                _ => line.1.push(c),
            }
        }
        lines.push(line);
    }

    /// The character that a backslash and the start of `text` spell, and the bytes that it takes of `text`.
    fn escape(&self, text: &str, before: &str) -> Option<(char, usize)> {
        let coded = |digits: usize| {
            let code = u32::from_str_radix(text.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code).filter(|c| !c.is_ascii())?, digits + 1))
        };
        // People leave the backslashes of `s\np` and `\t.p(t)` single, though Python would misread them.
        let follows_operand =
            before.trim_end().ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | ']'));
        let is_slash = || {
            follows_operand
                && text[1..].starts_with(char::is_alphabetic)
                && before.contains(['>', ':'])
        };
        match text.chars().next()? {
            c @ ('\\' | '\'' | '"') => Some((c, 1)),
            'x' if !before.contains('{') => coded(2),
            'u' => coded(4),
            'U' => coded(8),
            'n' | 't' | 'r' if self.long && (before.contains('{') || is_slash()) => None,
            'n' => Some(('\n', 1)),
            't' | 'r' => Some((' ', 1)),
            _ => None,
        }
    }
}
