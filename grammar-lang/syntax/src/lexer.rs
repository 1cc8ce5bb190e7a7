//! Tokens.

use crate::Span;
use cgc_core::internal::category::Modality;
use cgc_core::internal::text::is_letter;
use logos::{Lexer, Logos};

/// Where the last slash ended, and the last sign of any kind.
#[derive(Clone, Default)]
pub struct Ends {
    slash: Option<usize>,
    sign: Option<usize>,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Ends)]
#[logos(skip r"[ \t\x0b\x0c\u{a0}\u{1680}\u{2000}-\u{200b}\u{202f}\u{205f}\u{3000}\u{feff}]+")]
pub enum Token {
    #[regex(r"[A-Za-z0-9_]", word)]
    #[regex(r"[^\x00-\x7f]", beyond_ascii, priority = 0)]
    Word,
    #[token("?", variable)]
    Variable,
    #[token("\"", |lexer| enclosed(lexer, '"', Token::Quoted))]
    Quoted,
    #[token("{", brace)]
    Term,
    /// The brace that opens a set of arguments.
    OpenSet,
    #[token("}")]
    CloseSet,
    #[regex(r"\$[0-9]*")]
    Stack,
    #[token("`", pattern)]
    Pattern,
    #[token("#", |lexer| { lexer.bump(rest_of_line(lexer).len()); })]
    Comment,
    #[regex(r"\r\n|\r|\n")]
    Newline,
    #[regex(r"([/\\]|/\\)(\.,?|,\.?)?", modality)]
    #[regex(r"([/\\]|/\\)_", any_mode)]
    #[regex(r"[↑↓][<>]?|↾|/\|")]
    Slash,
    #[regex(r"[*⊗]", product)]
    #[regex(r"⊙[<>]?")]
    Product,
    /// A diamond or a box, with its mode.
    #[regex(r"◇|□|<>", mode)]
    Prefix,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("=")]
    Equals,
    #[token("=>")]
    #[token("⇒")]
    #[token("⊢")]
    Arrow,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[", bracket)]
    OpenFeatures,
    #[token("]")]
    CloseFeatures,
    #[token("@allow")]
    Allow,
    #[token("@inflect")]
    Inflect,
    #[regex(r"@[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    Weight,
    #[token("..")]
    Dots,
    /// A quotation, term or pattern that its line does not close.
    Unclosed,
    Stray,
    /// A word that acts as a keyword where it stands. Only [`significant`] makes these.
    Keyword(&'static str),
    /// All of the type that ends a `denotes` or a `constant`. Only [`significant`] makes these.
    Type,
    /// A quotation with a `~` after a category. Only [`significant`] makes these.
    Prosody,
}

impl Token {
    /// Whether a name, a sentence, a category or a term can end with this.
    pub fn ends_operand(self) -> bool {
        matches!(
            self,
            Token::Word
                | Token::Variable
                | Token::Quoted
                | Token::Term
                | Token::Pattern
                | Token::Close
                | Token::CloseFeatures
                | Token::CloseSet
                | Token::Stack
        )
    }
}

/// The words that start a statement, each with an example.
pub const STATEMENTS: [(&str, &str); 36] = [
    ("notation", "notation lambek"),
    ("calculus", "calculus ab"),
    ("import", "import \"nouns.cg\""),
    ("atoms", "atoms s, np, n"),
    ("start", "start s"),
    ("feature", "feature num = sg | pl"),
    ("values", "values oblique = dat | gen"),
    ("paradigm", "paradigm noun = \"~\" [sg] | \"~+s\" [pl]"),
    ("spelling", "spelling `y\\+s$` => \"ies\""),
    ("spacing", "spacing optional"),
    ("type", "type iv = np\\s"),
    ("allow", "allow unusable-entry"),
    ("accept", "accept \"John sleeps\" readings 1"),
    ("reject", "reject \"sleeps John\""),
    ("coordination", "coordination sequences"),
    ("matching", "matching inclusion"),
    ("class", "class verb = sleeps, runs"),
    ("rules", "rules composition 2, raising"),
    ("rule", "rule N => NP"),
    ("absorb", "absorb Comma"),
    ("distribute", "distribute info"),
    ("predict", "predict s from np"),
    ("extrapose", "extrapose n, np over s"),
    ("extract", "extract np"),
    ("topicalise", "topicalise np"),
    ("sort", "sort city, river < e"),
    ("denotes", "denotes n = e -> t"),
    ("constant", "constant near : e -> e -> t"),
    ("equivalence", "equivalence logical"),
    ("selection", "selection strict"),
    ("index", "index ref"),
    ("derive", "derive np\\s => s { \\V. V(someone) }"),
    ("structure", "structure associative, gaps"),
    ("postulate", "postulate swap = ?A*◇?B => ◇?B*?A"),
    ("external", "external *, *@a, ◇"),
    ("discontinuous", "discontinuous inf"),
];

fn in_word(c: char) -> bool {
    is_letter(c) || matches!(c, '\u{2600}'..='\u{27bf}' | '\u{1f000}'..='\u{1faff}')
}

fn word(lexer: &mut Lexer<Token>) {
    // Most words are ASCII, which needs no decoding.
    lexer.bump(lexer.remainder().bytes().take_while(u8::is_ascii_alphanumeric).count());
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !(in_word(c) || matches!(c, '\'' | '’' | '-'))).unwrap_or(rest.len()));
}

fn beyond_ascii(lexer: &mut Lexer<Token>) -> Token {
    if !lexer.slice().chars().all(in_word) {
        return Token::Stray;
    }
    word(lexer);
    Token::Word
}

fn variable(lexer: &mut Lexer<Token>) -> Token {
    word(lexer);
    if lexer.slice().len() > 1 { Token::Variable } else { Token::Stray }
}

fn any_mode(lexer: &mut Lexer<Token>) {
    lexer.bump(lexer.remainder().bytes().take(2).take_while(|byte| b".,".contains(byte)).count());
    modality(lexer);
}

/// Takes a mode such as `@a` into a sign.
fn mode(lexer: &mut Lexer<Token>) {
    let name = lexer.remainder().strip_prefix('@').unwrap_or_default();
    let length = name.bytes().take_while(u8::is_ascii_alphanumeric).count();
    lexer.bump(if length > 0 { 1 + length } else { 0 });
    lexer.extras.sign = Some(lexer.span().end);
}

fn product(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    if rest.starts_with(['<', '>']) && !rest.starts_with("<>") {
        lexer.bump(1)
    } else {
        mode(lexer)
    }
}

/// `[]` is a box before a category, and after a name it is brackets that have no feature yet.
fn bracket(lexer: &mut Lexer<Token>) -> Token {
    let Some(after) = lexer.remainder().strip_prefix(']') else { return Token::OpenFeatures };
    let start = lexer.span().start;
    let follows_name = lexer.source()[..start].ends_with(|c| in_word(c) || c == ')')
        && lexer.extras.sign != Some(start);
    let has_operand = after.starts_with('@')
        || after.trim_start_matches(' ').starts_with(|c| in_word(c) || "(?<[◇□".contains(c));
    if follows_name || !has_operand {
        return Token::OpenFeatures;
    }
    lexer.bump(1);
    mode(lexer);
    Token::Prefix
}

/// Takes the marks of multimodal CCG into a slash: `!` or `+`, and a modality or its variable.
fn modality(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    // Nearly every slash is followed by its operand.
    let is_prefix = || {
        rest.starts_with("<>")
            || rest
                .strip_prefix('◇')
                .is_some_and(|after| after.starts_with(['◇', '□', '<', '[', '@']))
    };
    if !rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '(') && !is_prefix() {
        let marks = rest.strip_prefix(['!', '+']).unwrap_or(rest);
        let ability = rest.len() - marks.len();
        let name = marks
            .strip_prefix('@')
            .map_or(0, |name| name.bytes().take_while(u8::is_ascii_alphanumeric).count());
        let modality = if name > 0 { 1 + name } else { Modality::at_start_of(marks).1 };
        let follows = ability == 0 && name == 0 && marks[modality..].starts_with(['!', '+']);
        lexer.bump(ability + modality + usize::from(follows));
    }
    let end = Some(lexer.span().end);
    lexer.extras = Ends { slash: end, sign: end };
}

/// Braces next to a slash hold a set of arguments, and any others a term.
fn brace(lexer: &mut Lexer<Token>) -> Token {
    let before = lexer.extras.slash.map(|end| &lexer.source()[end..lexer.span().start]);
    if before.is_some_and(|gap| gap.bytes().all(|byte| matches!(byte, b' ' | b'\t'))) {
        return Token::OpenSet;
    }
    let mut as_term = lexer.clone();
    let token = enclosed(&mut as_term, '}', Token::Term);
    let is_operand = || {
        let before = lexer.source()[..lexer.span().start].trim_end_matches([' ', '\t']);
        let last_word = before.rsplit([' ', '\t', '\n', '\r']).next().unwrap_or_default();
        before.is_empty()
            || before.ends_with([':', '(', '|', '=', '>', ',', '\n', '\r'])
            || ["rule", "derive", "for", "start", "as", "of", "to", "over", "with"]
                .contains(&last_word)
    };
    if token == Token::Term
        && as_term.remainder().trim_start_matches([' ', '\t']).starts_with(['/', '\\'])
        && is_operand()
    {
        return Token::OpenSet;
    }
    *lexer = as_term;
    token
}

fn rest_of_line<'t>(lexer: &Lexer<'t, Token>) -> &'t str {
    &lexer.remainder()[..crate::lines::line_end(lexer.remainder(), 0).0]
}

/// A pattern has no escapes of its own, so that it reads as the `regex` crate's manual says.
fn pattern(lexer: &mut Lexer<Token>) -> Token {
    let line = rest_of_line(lexer);
    let close = line.find('`');
    lexer.bump(close.map_or(line.len(), |at| at + 1));
    if close.is_some() { Token::Pattern } else { Token::Unclosed }
}

fn enclosed(lexer: &mut Lexer<Token>, close: char, token: Token) -> Token {
    let (mut quoted, mut escaped) = (close == '"', false);
    let rest = lexer.remainder();
    for (at, c) in rest.char_indices() {
        match c {
            '\n' | '\r' => break,
            _ if escaped => escaped = false,
            '\\' if quoted => escaped = true,
            _ if c == close && quoted == (close == '"') => {
                lexer.bump(at + 1);
                return token;
            }
            '"' => quoted = !quoted,
            _ => {}
        }
    }
    lexer.bump(rest_of_line(lexer).len());
    Token::Unclosed
}

/// Every token in `span` of `text`, with comments and line ends.
pub fn tokens(text: &str, span: Span) -> impl Iterator<Item = (Token, Span)> + '_ {
    Token::lexer(span.of(text)).spanned().map(move |(token, at)| {
        (token.unwrap_or(Token::Stray), Span::new(at.start, at.end).shifted(span.start))
    })
}

/// The tokens of one statement that the parser sees, with its keywords marked.
pub fn significant(text: &str, span: Span) -> Vec<(Token, Span)> {
    let mut list: Vec<_> =
        tokens(text, span).filter(|(t, _)| !matches!(t, Token::Comment | Token::Newline)).collect();
    mark_either(text, &mut list);
    let first = list.first().map_or("", |(_, span)| span.of(text));
    let is_entry = matches!(list.get(1), Some((Token::Colon | Token::Comma, _)));
    let Some(&(keyword, _)) = STATEMENTS.iter().find(|(keyword, _)| *keyword == first && !is_entry)
    else {
        let words = list.iter().take_while(|(token, _)| *token != Token::Colon).count();
        mark_prosody(text, &mut list[words..]);
        return list;
    };
    list[0].0 = Token::Keyword(keyword);
    let inner: &[&'static str] = match keyword {
        "accept" | "reject" => &["as", "readings", "means", "prefers", "paraphrases"],
        "rules" => &["of", "to", "with", "over"],
        "predict" => &["from"],
        "extrapose" => &["over"],
        "sort" => &["<"],
        "paradigm" => &["for", "lemma"],
        _ => &[],
    };
    for at in 1..list.len() {
        let after_operand = list[at - 1].0.ends_operand();
        if let Some(keyword) =
            inner.iter().find(|keyword| after_operand && **keyword == list[at].1.of(text))
        {
            list[at].0 = Token::Keyword(keyword);
        }
    }
    if matches!(keyword, "denotes" | "constant")
        && let Some(sign) =
            list.iter().position(|(token, _)| matches!(token, Token::Equals | Token::Colon))
        && let (Some(&(_, first)), Some(&(_, last))) = (list.get(sign + 1), list.last())
    {
        list.splice(sign + 1.., [(Token::Type, first.to(last))]);
    }
    list
}

/// Finds the prosodic terms in the categories of an entry.
pub(crate) fn mark_prosody(text: &str, list: &mut [(Token, Span)]) {
    for at in 1..list.len() {
        let follows_category = matches!(
            list[at - 1].0,
            Token::Word | Token::Close | Token::CloseFeatures | Token::Variable
        );
        if list[at].0 == Token::Quoted && follows_category && list[at].1.of(text).contains('~') {
            list[at].0 = Token::Prosody;
        }
    }
}

/// Makes a keyword of each `either` that starts a clause of a coordinator.
pub(crate) fn mark_either(text: &str, list: &mut [(Token, Span)]) {
    let Some(call) = list
        .windows(2)
        .position(|pair| pair[1].0 == Token::Open && pair[0].1.of(text) == "coordinator")
    else {
        return;
    };
    for at in call + 2..list.len().saturating_sub(1) {
        let starts_clause = matches!(list[at - 1].0, Token::Open | Token::Comma);
        if starts_clause && list[at + 1].0 == Token::Word && list[at].1.of(text) == "either" {
            list[at].0 = Token::Keyword("either");
        }
    }
}
