//! Syntax errors in the user's terms.

use crate::lexer::{STATEMENTS, Token};
use crate::{Edit, Span};
use cgc_core::internal::text::{is_invisible, is_letter, listed, look_alike, quoted};

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// A title and its edits.
    pub fix: Option<(String, Vec<Edit>)>,
    /// Whether the fix is the only thing that can have been meant.
    pub is_sure: bool,
    /// What the fix takes for a word. If that is the name of a category, the fix is not sure.
    pub word: Option<Span>,
    /// Whether the text is well formed, as far as it was read, but too large.
    pub past_limit: bool,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError {
            span,
            message: message.into(),
            help: None,
            fix: None,
            is_sure: false,
            word: None,
            past_limit: false,
        }
    }

    pub(crate) fn fixed(
        self,
        title: impl Into<String>,
        edits: Vec<Edit>,
        is_sure: bool,
    ) -> SyntaxError {
        SyntaxError { fix: Some((title.into(), edits)), is_sure, ..self }
    }
}

/// What a stray character should be, if it looks like a plain one or like nothing.
fn plain(text: &str, at: Span) -> Option<Edit> {
    let stray = at.of(text).chars().next()?;
    let in_word = text[..at.start as usize].ends_with(is_letter)
        && text[at.end as usize..].starts_with(is_letter);
    let plain = look_alike(stray).filter(|&plain| plain != '"' || !in_word).map(String::from);
    Some(Edit::new(at, plain.or(is_invisible(stray).then(String::new))?))
}

fn pasted(text: &str, tokens: &[(Token, Span)]) -> Option<SyntaxError> {
    let words = &tokens[..tokens.iter().position(|(token, _)| *token == Token::Colon).unwrap_or(0)];
    let opens_quotation = |&(token, at): &(Token, Span)| {
        let is_followed = !text[at.end as usize..]
            .starts_with(|c: char| c.is_whitespace() || matches!(c, ',' | ':'));
        token == Token::Stray
            && is_followed
            && plain(text, at).is_some_and(|edit| edit.text == "\"")
    };
    let has_quotation = words.iter().any(opens_quotation);
    // Among the words of an entry, a sign such as `×` or `«` is itself a word, and wants quotes round it.
    let is_mark = |at: usize, edit: &Edit| match edit.text.as_str() {
        _ if at >= words.len() => true,
        "\"" => has_quotation,
        "," => {
            at > 0
                && words[at - 1].0 != Token::Comma
                && words.get(at + 1).is_some_and(|next| next.0 != Token::Comma)
        }
        other => other.is_empty(),
    };
    let strays = tokens.iter().enumerate().filter(|(_, (token, _))| *token == Token::Stray);
    let mut edits: Vec<Edit> = strays
        .filter_map(|(at, &(_, span))| plain(text, span).filter(|edit| is_mark(at, edit)))
        .collect();
    // A closing `’` is read as part of the word before it.
    if edits.iter().any(|edit| edit.span.of(text) == "‘") {
        let closing =
            tokens.iter().filter(|(token, at)| *token == Token::Word && at.of(text).ends_with('’'));
        edits.extend(closing.map(|(_, at)| {
            Edit::new(Span { start: at.end - '’'.len_utf8() as u32, end: at.end }, "\"")
        }));
    }
    let first = edits.first()?.clone();
    let found = first.span.of(text);
    if first.text.is_empty() {
        let message =
            format!("here is an invisible character, U+{:04X}", u32::from(found.chars().next()?));
        return Some(SyntaxError::new(first.span, message).fixed(
            "remove the invisible character",
            edits,
            true,
        ));
    }
    let kind = if first.text == "\"" { "a curly quote" } else { "a look-alike" };
    let message = format!("`{found}` is {kind}, where a plain `{}` is needed", first.text);
    Some(SyntaxError::new(first.span, message).fixed(
        format!("replace `{found}` with `{}`", first.text),
        edits,
        true,
    ))
}

fn unclosed(text: &str, span: Span) -> SyntaxError {
    let written = span.of(text).trim_end();
    let end = span.start + written.len() as u32;
    if written.starts_with('`') {
        let mut error = SyntaxError::new(span, "this pattern has no closing backquote on its line");
        error.help =
            Some("if the backquote is a word, or part of one, put that in double quotes".into());
        return error;
    }
    let (what, close) = if written.starts_with('"') { ("quotation", "\"") } else { ("term", "}") };
    let error = SyntaxError::new(span, format!("this {what} has no closing `{close}` on its line"));
    match written.char_indices().rfind(|(_, c)| "”“".contains(*c)).filter(|_| close == "\"") {
        Some((at, curly)) => {
            let edit = Edit::new(Span::new(at, at + curly.len_utf8()).shifted(span.start), close);
            error.fixed(format!("replace the curly quote `{curly}` with `\"`"), vec![edit], true)
        }
        None => {
            // The mark may as well belong before a comment, an option or the next part of an entry.
            let marks: &[char] = if close == "}" { &['#', '|', '@'] } else { &['#', ':', '{'] };
            let has_option =
                written.split_whitespace().any(|word| matches!(word, "as" | "readings" | "means"));
            let is_sure = !written.contains(marks) && !has_option;
            error.fixed(format!("add `{close}`"), vec![Edit::new(Span::at(end), close)], is_sure)
        }
    }
}

/// What the parser's `expected` terminals are called after the tokens `before`.
fn wanted(before: &[(Token, Span)], expected: &[String]) -> Vec<String> {
    let has = |name: &str| expected.iter().any(|terminal| terminal.trim_matches('"') == name);
    let last = before.last().map(|(token, _)| *token);
    let in_features = before
        .iter()
        .rfind(|(token, _)| matches!(token, Token::OpenFeatures | Token::CloseFeatures));
    let operand = match (before.first().map(|(token, _)| *token), last) {
        _ if has("(") && has("name") => "a category",
        _ if has("name") && has("quoted") => "a word",
        (Some(Token::Keyword("import")), _) if has("quoted") => "a file name in double quotes",
        (Some(Token::Keyword("paradigm")), _) if has("quoted") => "a form in double quotes",
        (Some(Token::Keyword("spelling")), _) if has("quoted") => "a replacement in double quotes",
        _ if has("written type") => "a type such as `e -> t`",
        _ if has("pattern") => "a pattern in backquotes",
        (_, Some(Token::Dots)) => "a tag such as `?a`",
        _ if has("quoted") => "a sentence in double quotes",
        _ if !has("name") => "",
        (_, Some(Token::Keyword("readings"))) => "a number",
        _ if matches!(in_features, Some((Token::OpenFeatures, _))) => "a feature value",
        _ => "a name",
    };
    if !operand.is_empty() {
        return vec![operand.into()];
    }
    let marks = [
        ")", "]", ":", "=", "=>", ",", "|", "(", "as", "readings", "means", "prefers", "from",
        "over", "<",
    ];
    // Any name could go on with the arguments of a type, which is seldom what is missing.
    let is_likely = |mark: &str| has(mark) && !(mark == "(" && last == Some(Token::Word));
    let mut wanted: Vec<String> =
        marks.iter().filter(|mark| is_likely(mark)).map(|mark| format!("`{mark}`")).collect();
    wanted.extend(has("slash").then(|| "a slash".into()));
    wanted.extend((has("term") && wanted.is_empty()).then(|| "a term in braces".into()));
    if wanted.is_empty() { vec!["the end of the line".into()] } else { wanted }
}

/// The error for a parser that stopped at token number `at`.
pub(crate) fn explain(
    text: &str,
    tokens: &[(Token, Span)],
    at: usize,
    expected: &[String],
) -> SyntaxError {
    if let Some(error) = pasted(text, tokens) {
        return error;
    }
    let wanted = wanted(&tokens[..at], expected);
    let (mut error, found) = match tokens.get(at) {
        Some(&(Token::Unclosed, span)) => return unclosed(text, span),
        Some(&(_, span)) => {
            let found: String = span.of(text).chars().take(40).flat_map(visible).collect();
            (SyntaxError::new(span, ""), format!("found `{found}`"))
        }
        None => (
            SyntaxError::new(tokens.last().map_or(Span::at(0), |last| last.1), ""),
            "but the line ends".into(),
        ),
    };
    error.message = format!("expected {}, {found}", listed(&wanted, "or"));
    let count = |kind: Token| tokens.iter().filter(|(token, _)| *token == kind).count();
    let colon = tokens.iter().position(|(token, _)| *token == Token::Colon);
    if let Some((Token::Keyword(keyword), _)) = tokens.first() {
        let example =
            STATEMENTS.iter().find(|(name, _)| name == keyword).map_or("", |(_, example)| example);
        error.help = Some(format!("this statement looks like `{example}`"));
    } else if let Some(word) = colon
        .filter(|&colon| at < colon)
        .and_then(|colon| unquoted_word(text, &tokens[..colon], at))
    {
        let written = quoted(word.of(text));
        error.help = Some(
            "separate words with commas, and quote a word that has spaces or punctuation".into(),
        );
        // With a space in it, a comma may be what is missing.
        let is_sure = !written.contains(char::is_whitespace);
        return error.fixed(format!("write `{written}`"), vec![Edit::new(word, written)], is_sure);
    } else if colon.is_none() && wanted.iter().any(|name| name == "`:`" || name == "a word") {
        error.help = Some("an entry looks like `John, Mary : np`".into());
    }
    let before = |kind: Token| tokens[..at].iter().filter(|(token, _)| *token == kind).count();
    if matches!(tokens.get(at), Some((Token::Close, _)))
        && before(Token::Close) == before(Token::Open)
        && count(Token::Close) > count(Token::Open)
    {
        error.message = "this `)` has no `(` before it".into();
    }
    if colon.is_some_and(|colon| colon < at)
        && tokens
            .get(at)
            .is_some_and(|(_, span)| ["&", "⊕", "!", "∧", "∨"].contains(&span.of(text)))
    {
        error.help = Some("no calculus of cgc has additives or `!`; for a choice, give the word two categories, or a feature a set of values".into());
        return error;
    }
    if wanted[0] == "`)`" && count(Token::Open) == count(Token::Close) + 1 {
        let edit = Edit::new(Span::at(tokens[at - 1].1.end), ")");
        let ends_category =
            tokens.get(at).is_none_or(|(token, _)| matches!(token, Token::Bar | Token::Term));
        let is_sure = open_operators(&tokens[..at]) == 1;
        return if ends_category { error.fixed("add `)`", vec![edit], is_sure) } else { error };
    }
    error
}

/// The slashes and products directly inside the parenthesis that is still open. With several it could close sooner.
fn open_operators(tokens: &[(Token, Span)]) -> usize {
    let (mut depth, mut operators) = (0, 0);
    for (token, _) in tokens.iter().rev() {
        match token {
            Token::Open if depth == 0 => break,
            Token::Open => depth -= 1,
            Token::Close => depth += 1,
            Token::Slash | Token::Product if depth == 0 => operators += 1,
            _ => {}
        }
    }
    operators
}

fn visible(c: char) -> Vec<char> {
    if c.is_control() { c.escape_unicode().collect() } else { vec![c] }
}

/// The stretch between two commas of a word list that holds token number `at`.
fn unquoted_word(text: &str, words: &[(Token, Span)], at: usize) -> Option<Span> {
    let is_comma = |(token, _): &(Token, Span)| *token == Token::Comma;
    if is_comma(&words[at]) {
        // Right before the colon it can only be the word `,`. Elsewhere it may be one comma too many.
        return (at + 1 == words.len()).then_some(words[at].1);
    }
    let first = words[..at].iter().rposition(is_comma).map_or(0, |comma| comma + 1);
    let last =
        words[at + 1..].iter().position(is_comma).map_or(words.len(), |comma| at + 1 + comma) - 1;
    Some(words[first].1.to(words[last].1)).filter(|span| !span.of(text).contains(['"', '\n', '\r']))
}
