//! Reading a Prolog file as terms. Nothing in it is run.

use cgc_core::internal::limits;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(String),
    /// What is between double quotes.
    Text(String),
    /// An atom or a number has no arguments. A list is `[]` with its members.
    Compound(String, Vec<Term>),
}

impl Term {
    /// Its name and its arguments. A variable or a text has no name.
    pub fn split(&self) -> (&str, &[Term]) {
        match self {
            Term::Compound(name, arguments) => (name, arguments),
            _ => ("", &[]),
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.split().1.iter().for_each(|argument| argument.walk(visit));
    }

    pub fn variables(&self) -> Vec<&str> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            found.extend(if let Term::Variable(name) = part { Some(name.as_str()) } else { None })
        });
        found
    }

    /// Whether this pattern can be made `term`, by adding to `bound`.
    pub fn matches(&self, term: &Term, bound: &mut Bindings) -> bool {
        match (self, term) {
            (Term::Variable(name), _) => match bound.iter().find(|(own, _)| own == name) {
                Some((_, known)) => known == term,
                None => {
                    bound.push((name.clone(), term.clone()));
                    true
                }
            },
            (Term::Compound(name, own), Term::Compound(other, theirs)) => {
                name == other
                    && own.len() == theirs.len()
                    && own.iter().zip(theirs).all(|(a, b)| a.matches(b, bound))
            }
            _ => self == term,
        }
    }

    pub fn with(&self, bound: &Bindings) -> Term {
        match self {
            Term::Variable(name) => {
                bound.iter().find(|(own, _)| own == name).map_or(self, |(_, value)| value).clone()
            }
            Term::Compound(name, arguments) => Term::Compound(
                name.clone(),
                arguments.iter().map(|each| each.with(bound)).collect(),
            ),
            Term::Text(_) => self.clone(),
        }
    }
}

pub type Bindings = Vec<(String, Term)>;

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Term::Variable(name) | Term::Text(name) | Term::Compound(name, _)) = self;
        let arguments: Vec<String> = self.split().1.iter().map(Term::to_string).collect();
        if arguments.is_empty() {
            out.write_str(name)
        } else {
            write!(out, "{name}({})", arguments.join(","))
        }
    }
}

/// The operators of Prolog and of LinearOne, by priority and kind.
const OPERATORS: [(u32, &str, &str); 12] = [
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous multifile"),
    (1100, "xfy", "; |"),
    (1050, "xfy", "->"),
    (1000, "xfy", ","),
    (700, "xfx", r"= \= == \== < > =< >= is =.. &"),
    (500, "yfx", r"+ - \/ /\"),
    (400, "yfx", "* / /> /< *< *>"),
    (400, "xfy", r"\ \> \<"),
    (200, "xfy", "^ :"),
    (190, "yfx", "@"),
];
const PREFIXES: [(u32, &str); 3] = [(900, r"\+"), (400, "^"), (200, "-")];
const SYMBOLS: &str = r"+-*/\^<>=~:.?@#&$";

#[derive(Clone, PartialEq)]
enum Token {
    /// An atom, and whether it is quoted.
    Name(String, bool),
    /// An atom with a `(` right after it.
    Call(String),
    Leaf(Term),
    Mark(char),
    End,
}

struct Lexer<'a> {
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    fn take(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) {
        loop {
            self.take(char::is_whitespace);
            if self.rest.starts_with('%') {
                self.take(|c| c != '\n' && c != '\r');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/").map_or("", |(_, after)| after);
            } else {
                return;
            }
        }
    }

    /// What follows an opening `quote`. One that its line does not close ends there.
    fn quoted(&mut self, quote: char) -> String {
        let mut text = String::new();
        let mut chars = self.rest.chars();
        while let Some(c) = chars.next().filter(|&c| c != '\n') {
            match c {
                '\\' => text.extend(chars.next()),
                _ if c == quote && chars.as_str().starts_with(quote) => text.extend(chars.next()),
                _ if c == quote => break,
                _ => text.push(c),
            }
        }
        self.rest = chars.as_str();
        text
    }

    fn next(&mut self) -> Option<Token> {
        self.skip_blanks();
        let first = self.rest.chars().next()?;
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let name = if first == '_' || first.is_uppercase() {
            return Some(Token::Leaf(Term::Variable(self.take(is_in_name).into())));
        } else if is_in_name(first) {
            self.take(is_in_name).into()
        } else if SYMBOLS.contains(first) {
            self.take(|c| SYMBOLS.contains(c)).into()
        } else {
            self.rest = &self.rest[first.len_utf8()..];
            match first {
                '"' => return Some(Token::Leaf(Term::Text(self.quoted('"')))),
                '\'' => self.quoted('\''),
                '!' | ';' => first.into(),
                _ => return Some(Token::Mark(first)),
            }
        };
        Some(match self.rest.strip_prefix('(') {
            Some(rest) => {
                self.rest = rest;
                Token::Call(name)
            }
            None if first == '.' && name == "." => Token::End,
            None => Token::Name(name, first == '\''),
        })
    }
}

struct Parser {
    /// The last comes first.
    tokens: Vec<Token>,
    anonymous: usize,
}

fn operator(name: &str, is_infix: bool) -> Option<(u32, &'static str)> {
    let listed = OPERATORS.iter().find(|(_, kind, names)| {
        (kind.len() == 3) == is_infix && names.split(' ').any(|own| own == name)
    });
    let prefix = PREFIXES
        .iter()
        .find(|(_, own)| !is_infix && *own == name)
        .map(|&(priority, _)| (priority, "fy"));
    listed.map(|&(priority, kind, _)| (priority, kind)).or(prefix)
}

impl Parser {
    fn eat(&mut self, mark: char) -> bool {
        self.tokens.pop_if(|token| *token == Token::Mark(mark)).is_some()
    }

    fn list(&mut self, close: char, depth: usize) -> Option<Vec<Term>> {
        let mut members = Vec::new();
        while !self.eat(close) {
            members.push(self.term(1200, true, depth)?);
            if !self.eat(',') && self.tokens.last() != Some(&Token::Mark(close)) {
                return None;
            }
        }
        Some(members)
    }

    fn operand(&mut self, is_argument: bool, depth: usize) -> Option<Term> {
        Some(match self.tokens.pop()? {
            Token::Leaf(Term::Variable(name)) if name == "_" => {
                self.anonymous += 1;
                Term::Variable(format!("_{}", self.anonymous))
            }
            Token::Leaf(term) => term,
            Token::Call(name) => Term::Compound(name, self.list(')', depth)?),
            Token::Mark('[') => Term::Compound("[]".into(), self.list(']', depth)?),
            Token::Mark('(') => self.term(1200, false, depth).filter(|_| self.eat(')'))?,
            Token::Name(name, is_quoted) => {
                let has_operand = self
                    .tokens
                    .last()
                    .is_some_and(|next| !matches!(next, Token::Mark(',' | ')' | ']' | '|')));
                match operator(&name, false).filter(|_| has_operand && !is_quoted) {
                    Some((priority, _)) => {
                        Term::Compound(name, vec![self.term(priority, is_argument, depth)?])
                    }
                    None => Term::Compound(name, Vec::new()),
                }
            }
            Token::Mark(_) | Token::End => return None,
        })
    }

    /// In an argument, a comma is no operator.
    fn term(&mut self, most: u32, is_argument: bool, mut depth: usize) -> Option<Term> {
        depth = Some(depth + 1).filter(|&depth| depth < limits::NESTING)?;
        let mut left = self.operand(is_argument, depth)?;
        loop {
            let name = match self.tokens.last() {
                Some(Token::Name(name, false) | Token::Call(name)) => name.clone(),
                Some(Token::Mark(mark)) if *mark == '|' || (*mark == ',' && !is_argument) => {
                    mark.to_string()
                }
                _ => return Some(left),
            };
            let Some((priority, kind)) =
                operator(&name, true).filter(|&(priority, _)| priority <= most)
            else {
                return Some(left);
            };
            if let Some(Token::Call(_)) = self.tokens.pop() {
                self.tokens.push(Token::Mark('('));
            }
            depth += 1;
            let right = self.term(priority - u32::from(kind != "xfy"), is_argument, depth)?;
            left = Term::Compound(name, vec![left, right]);
        }
    }
}

/// Each clause with its line. One that cannot be read is `None`.
pub fn read(text: &str) -> Vec<(usize, Option<Term>)> {
    let mut lexer = Lexer { rest: text };
    let mut clauses = Vec::new();
    let mut line = 1;
    let mut counted = 0;
    loop {
        lexer.skip_blanks();
        if lexer.rest.is_empty() {
            return clauses;
        }
        let start = text.len() - lexer.rest.len();
        line += text[std::mem::replace(&mut counted, start)..start]
            .replace("\r\n", "\n")
            .matches(['\n', '\r'])
            .count();
        let mut tokens = Vec::from_iter(
            std::iter::from_fn(|| lexer.next()).take_while(|token| *token != Token::End),
        );
        tokens.reverse();
        let mut parser = Parser { tokens, anonymous: 0 };
        clauses.push((line, parser.term(1200, false, 0).filter(|_| parser.tokens.is_empty())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_group_as_in_prolog_and_a_bad_clause_spoils_only_itself() {
        let text = "% a comment\nlex(a, (n\\s)/n, X^f@X).\nlex(b, (.\nm('it''s', s|s|np, bool(a,->,b)) :- p(_).";
        let read: Vec<_> = read(text)
            .into_iter()
            .map(|(line, term)| (line, term.map(|term| term.to_string())))
            .collect();
        let first = r"lex(a,/(\(n,s),n),^(X,@(f,X)))";
        let last = ":-(m(it's,|(s,|(s,np)),bool(a,->,b)),p(_1))";
        assert_eq!(read, [(2, Some(first.into())), (3, None), (4, Some(last.into()))]);
    }
}
