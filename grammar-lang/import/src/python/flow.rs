//! Following strings and lists through a script's variables, without running it.
//!
//! The statements are read from top to bottom, whatever loop, branch or function they are in. A value
//! is a list of parts: `+`, `+=`, `append` and brackets join values, and whatever only running the
//! script would tell stays in the list as its name. So after `top = ":- S\n"`, the value of
//! `top + load()` is that line and the name `load`. The script is read twice, so that a function sees the
//! variables that are set below it.

use super::literal::Kind;
use super::tokens::{Code, Token};
use cgc_core::internal::limits;
use rustc_hash::FxHashMap;

/// The bytes that may be copied out of variables. `a = a + a` doubles them with each line.
const COPIED: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part<'a> {
    /// An index into [`Code::fragments`].
    Fragment(usize),
    /// A name that the script does not define, or a stand-in for what it computes; with its line.
    Name(&'a str, usize),
    /// The comma between two items of a list.
    Break,
    /// The result of the call with this [`Call::id`].
    Lexicon(usize),
}

pub type Value<'a> = Vec<Part<'a>>;

/// A call of `fromstring`.
pub struct Call<'a> {
    pub id: usize,
    pub text: Value<'a>,
}

/// A call of `CCGChartParser`.
pub struct Parser<'a> {
    pub line: usize,
    pub lexicon: Value<'a>,
    pub rules: Value<'a>,
}

#[derive(Default)]
pub struct Flow<'a> {
    pub calls: Vec<Call<'a>>,
    pub parsers: Vec<Parser<'a>>,
    /// The first variable to hold a value that starts with this part.
    pub holders: FxHashMap<Part<'a>, &'a str>,
}

pub fn follow<'a>(code: &Code<'a>) -> Flow<'a> {
    let below = Interpreter::through(code, FxHashMap::default()).variables;
    Interpreter::through(code, below).flow
}

/// An item in brackets, with the keyword that it has as an argument.
type Item<'a> = (Option<&'a str>, Value<'a>);

fn joined(items: Vec<Item>) -> Value {
    items.into_iter().map(|(_, value)| value).collect::<Vec<_>>().join(&Part::Break)
}

/// The argument that has `keyword`, or else stands at `place`.
fn argument<'a>(items: &[Item<'a>], keyword: &str, place: usize) -> Value<'a> {
    let named = items.iter().find(|(own, _)| *own == Some(keyword));
    named.or(items.get(place)).map(|(_, value)| value.clone()).unwrap_or_default()
}

struct Interpreter<'c, 'a> {
    code: &'c Code<'a>,
    at: usize,
    depth: usize,
    copied: usize,
    /// By their last name, so `self.rules` is `rules`.
    variables: FxHashMap<&'a str, Value<'a>>,
    /// The variables as they are at the end of the script.
    below: FxHashMap<&'a str, Value<'a>>,
    flow: Flow<'a>,
}

impl<'c, 'a> Interpreter<'c, 'a> {
    fn through(code: &'c Code<'a>, below: FxHashMap<&'a str, Value<'a>>) -> Self {
        let mut reader = Interpreter {
            code,
            at: 0,
            depth: 0,
            copied: 0,
            variables: Default::default(),
            below,
            flow: Default::default(),
        };
        while reader.at < code.tokens.len() {
            reader.statement();
            reader.at += 1;
        }
        reader
    }

    fn peek(&self, ahead: usize) -> &'c Token<'a> {
        self.code.tokens.get(self.at + ahead).map_or(&Token::EndOfStatement, |(token, _)| token)
    }

    fn line(&self) -> usize {
        self.code.tokens.get(self.at).or(self.code.tokens.last()).map_or(1, |(_, line)| *line)
    }

    /// Reads up to the token that ends a statement, or the head of a compound one.
    fn statement(&mut self) {
        let start = self.at;
        while matches!((self.peek(0), self.peek(1)), (Token::Name(_), Token::Mark('.')))
            && self.peek(3) != &Token::Mark('(')
        {
            self.at += 2;
        }
        match (self.peek(0), self.peek(1), self.peek(2)) {
            (Token::Name("import" | "from"), Token::Name(_), _) => self.import(),
            (Token::Name("for"), &Token::Name(variable), _) => {
                self.variables.insert(variable, vec![Part::Name(variable, self.line())]);
                self.expression();
            }
            (&Token::Name(target), Token::Mark('='), _) => self.assign(target, 2),
            (&Token::Name(target), Token::Mark(':'), _) if !is_keyword(target) => {
                self.at += 2;
                self.expression();
                if self.peek(0) == &Token::Mark('=') {
                    self.assign(target, 1);
                }
            }
            (&Token::Name(target), Token::Append, _) => self.append(target, 2, None),
            (&Token::Name(target), Token::Mark('.'), Token::Name("append" | "extend")) => {
                self.append(target, 3, Some(Part::Break));
            }
            (&Token::Name(target), Token::Mark('.'), Token::Name(method @ ("remove" | "pop"))) => {
                self.append(target, 3, Some(Part::Name(method, self.line())));
            }
            _ => {
                self.at = start;
                self.expression();
            }
        }
    }

    fn import(&mut self) {
        while self.peek(0) != &Token::EndOfStatement {
            if let (&Token::Name(name), Token::Name("as"), &Token::Name(alias)) =
                (self.peek(0), self.peek(1), self.peek(2))
            {
                self.variables.insert(alias, vec![Part::Name(name, self.line())]);
            }
            self.at += 1;
        }
    }

    /// The value starts `skipped` tokens on.
    fn assign(&mut self, target: &'a str, skipped: usize) {
        self.at += skipped;
        let value = self.expression();
        if let Some(&first) = value.first() {
            self.flow.holders.entry(first).or_insert(target);
        }
        self.variables.insert(target, value);
    }

    fn append(&mut self, target: &'a str, skipped: usize, between: Option<Part<'a>>) {
        let unknown = Part::Name(target, self.line());
        self.at += skipped;
        let more = self.expression();
        let value = self.variables.entry(target).or_insert_with(|| vec![unknown]);
        value.extend(between.into_iter().chain(more));
    }

    fn variable(&mut self, name: &str) -> Option<Value<'a>> {
        if self.copied >= COPIED {
            return None;
        }
        let value = self.variables.get(name).or(self.below.get(name))?;
        let bytes = |part: &Part| match part {
            Part::Fragment(at) => size_of::<Part>() + self.code.fragments[*at].text.len(),
            _ => size_of::<Part>(),
        };
        self.copied += value.iter().map(bytes).sum::<usize>();
        Some(value.clone())
    }

    fn expression(&mut self) -> Value<'a> {
        let mut value = Value::new();
        // Of `a if test else b`, the value is `a` and the name `if`.
        let mut first_branch = None;
        loop {
            match self.peek(0) {
                Token::EndOfStatement | Token::Mark(',' | ':' | '=' | ')' | ']' | '}') => {
                    return first_branch.unwrap_or(value);
                }
                Token::Name("if") if first_branch.is_none() => {
                    value.extend([Part::Break, Part::Name("if", self.line())]);
                    first_branch = Some(std::mem::take(&mut value));
                    self.at += 1;
                }
                Token::Mark('+' | '*') => self.at += 1,
                // The string on the left has its blanks marked.
                Token::Mark('%') => {
                    self.at += 1;
                    self.operand();
                }
                _ => value.extend(self.operand()),
            }
        }
    }

    /// A string, a name or a list, with the attributes, calls and subscripts after it.
    fn operand(&mut self) -> Value<'a> {
        let line = self.line();
        let token = self.peek(0);
        self.at += 1;
        let mut value = match token {
            Token::String(fragments) => {
                fragments.clone().flat_map(|at| self.fragment(at)).collect()
            }
            Token::Name(name) => self.named(name, Value::new(), line),
            Token::Mark('(' | '[' | '{') => joined(self.items()),
            _ => vec![Part::Name("…", line)],
        };
        loop {
            match (self.peek(0), self.peek(1)) {
                (Token::Mark('.'), Token::Name(name)) => {
                    self.at += 2;
                    value = self.named(name, value, line);
                }
                (Token::Mark('['), _) => {
                    self.at += 1;
                    self.items();
                    value = vec![Part::Name("[…]", line)];
                }
                _ => return value,
            }
        }
    }

    fn fragment(&mut self, at: usize) -> Value<'a> {
        let fragment = &self.code.fragments[at];
        let field = (fragment.kind == Kind::Field).then(|| fragment.text.trim_matches(['{', '}']));
        let value = field.and_then(|name| self.variable(name));
        let is_known = |value: &Value| !value.iter().any(|part| matches!(part, Part::Name(..)));
        value.filter(is_known).unwrap_or_else(|| vec![Part::Fragment(at)])
    }

    /// The variable or the call `name`, which has just been read. `owner` stood before its dot.
    fn named(&mut self, name: &'a str, owner: Value<'a>, line: usize) -> Value<'a> {
        if self.peek(0) != &Token::Mark('(') {
            return self.variable(name).unwrap_or_else(|| vec![Part::Name(name, line)]);
        }
        let id = self.at;
        self.at += 1;
        let items = self.items();
        let function = match self.variables.get(name).map(Vec::as_slice) {
            Some(&[Part::Name(original, _)]) => original,
            _ => name,
        };
        match function {
            "fromstring" | "parseLexicon" => {
                self.flow.calls.push(Call { id, text: argument(&items, "lex_str", 0) });
                vec![Part::Lexicon(id)]
            }
            "CCGChartParser" if items.len() >= 2 => {
                let lexicon = argument(&items, "lexicon", 0);
                let rules = argument(&items, "rules", 1);
                self.flow.parsers.push(Parser { line, lexicon, rules });
                vec![Part::Name(function, line)]
            }
            "strip" | "lstrip" | "rstrip" | "format" | "copy" => owner,
            "dedent" | "cleandoc" | "join" | "list" | "tuple" | "BinaryCombinatorRule" => {
                joined(items)
            }
            _ => vec![Part::Name(function, line)],
        }
    }

    /// The items up to the bracket that closes the one just read.
    fn items(&mut self) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        if self.depth >= limits::NESTING {
            return items;
        }
        self.depth += 1;
        loop {
            let keyword = match (self.peek(0), self.peek(1)) {
                (&Token::Name(keyword), Token::Mark('=')) => Some(keyword),
                _ => None,
            };
            if keyword.is_some() {
                self.at += 2;
            }
            items.push((keyword, self.expression()));
            let is_last = !matches!(self.peek(0), Token::Mark(',' | ':' | '='));
            if self.peek(0) != &Token::EndOfStatement {
                self.at += 1;
            }
            if is_last {
                self.depth -= 1;
                return items;
            }
        }
    }
}

/// Whether `name` and a colon start a block.
fn is_keyword(name: &str) -> bool {
    matches!(name, "else" | "try" | "except" | "finally")
}
