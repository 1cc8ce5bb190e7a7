//! Reading terms.

use super::lex::{Token, Tokens, keyword, tokens};
use super::{Form, Op, Term, nltk};
use crate::limits;
use std::ops::Range;

/// Whose way of writing terms is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// A binder reaches as far to the right as it can.
    Cgc,
    /// A binder reaches up to the first connective, and a name may hold almost any sign.
    Nltk,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermError {
    pub message: String,
    pub span: Range<usize>,
    /// Whether the term is too large, and not malformed.
    pub past_limit: bool,
}

impl TermError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> TermError {
        TermError { message: message.into(), span, past_limit: false }
    }
}

pub struct Parsed {
    pub term: Term,
    /// The bound variables that are never used, but for those whose names start with `_`.
    pub unused: Vec<Range<usize>>,
    /// Every name that a lambda or a quantifier binds, from left to right.
    pub binders: Vec<Range<usize>>,
    /// The number of the lambda that each of the `binders` belongs to. `\<a, b>.` has one for both.
    pub lambdas: Vec<u32>,
    /// Every use of a bound variable.
    pub variables: Vec<Range<usize>>,
    /// Every name that nothing binds and that is not in quotes.
    pub constants: Vec<Range<usize>>,
    /// Where each part of the term is written. A part comes after those inside it.
    pub parts: Vec<(Term, Range<usize>)>,
}

impl Parsed {
    /// Where `part`, which is inside the term, is written.
    pub fn span_of(&self, part: &Term) -> Option<Range<usize>> {
        self.parts.iter().find(|(own, _)| own.is(part)).map(|(_, span)| span.clone())
    }
}

pub fn parse(text: &str, dialect: Dialect) -> Result<Parsed, TermError> {
    match dialect {
        Dialect::Cgc => read(text, tokens(text)?, dialect),
        Dialect::Nltk => {
            let attempt = |cutting: nltk::Cutting| read(text, cutting.tokens(text)?, dialect);
            let [likelier, other] = nltk::cuttings(text);
            attempt(likelier).or_else(|error| attempt(other).map_err(|_| error))
        }
    }
}

fn read(text: &str, tokens: Tokens, dialect: Dialect) -> Result<Parsed, TermError> {
    // Chains of connectives and arguments deepen a term without nesting its text.
    if tokens.len() > limits::DERIVED_DEPTH as usize {
        let message =
            format!("this term has more than {} parts, which is the limit", limits::DERIVED_DEPTH);
        return Err(TermError { message, span: 0..text.len(), past_limit: true });
    }
    let mut reader = TermReader {
        tokens,
        at: 0,
        dialect,
        scope: Vec::new(),
        unused: Vec::new(),
        binders: Vec::new(),
        lambdas: Vec::new(),
        variables: Vec::new(),
        constants: Vec::new(),
        parts: Vec::new(),
        is_in_pair: false,
        depth: 0,
    };
    let term = reader.term(0)?;
    if *reader.peek() != Token::End {
        return Err(reader.expected("a connective or the end of the term"));
    }
    reader.unused.sort_by_key(|span| span.start);
    let TermReader { unused, binders, lambdas, variables, constants, parts, .. } = reader;
    Ok(Parsed { term, unused, binders, lambdas, variables, constants, parts })
}

struct Bound {
    name: String,
    value: Term,
    span: Range<usize>,
    used: bool,
}

struct TermReader {
    tokens: Tokens,
    at: usize,
    dialect: Dialect,
    scope: Vec<Bound>,
    unused: Vec<Range<usize>>,
    binders: Vec<Range<usize>>,
    lambdas: Vec<u32>,
    variables: Vec<Range<usize>>,
    constants: Vec<Range<usize>>,
    parts: Vec<(Term, Range<usize>)>,
    /// Directly inside `<` and `>`, where a `>` closes and does not compare.
    is_in_pair: bool,
    depth: usize,
}

const EQUALITY: u8 = 5;
const APPLICATION: u8 = 6;
const OPERAND: u8 = 7;

impl TermReader {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = *self.peek() == Token::Mark(mark);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> TermError {
        TermError::new(format!("expected {what}"), self.tokens[self.at].1.clone())
    }

    fn close(&mut self, mark: char) -> Result<(), TermError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Notes that `term` is written from token number `first` up to here.
    fn placed(&mut self, term: Term, first: usize) -> Term {
        self.parts.push((term.clone(), self.tokens[first].1.start..self.tokens[self.at - 1].1.end));
        term
    }

    /// Whether `<=` or `>=` comes next. Each is two tokens, as `<a, b>= c` has those too.
    fn is_at_two_signs(&self) -> bool {
        matches!(
            &self.tokens[self.at..],
            [(Token::Mark('<' | '>'), first), (Token::Op(Op::Equal), second), ..] if first.end == second.start
        )
    }

    /// The connective that comes next, and how tightly it binds.
    fn connective(&self) -> Option<(Op, u8)> {
        let op = match self.peek() {
            Token::Op(op) => *op,
            Token::Unequal => Op::Equal,
            Token::Name(name) => keyword(name)?,
            _ if self.dialect == Dialect::Nltk => return None,
            Token::Mark('<') if self.is_at_two_signs() => Op::AtMost,
            Token::Mark('<') => Op::Less,
            Token::Mark('>') if self.is_in_pair => return None,
            Token::Mark('>') if self.is_at_two_signs() => Op::AtLeast,
            Token::Mark('>') => Op::Greater,
            _ => return None,
        };
        Some((op, op.strength()?))
    }

    fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, TermError>,
    ) -> Result<T, TermError> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message =
                format!("this term nests more than {} deep, which is the limit", limits::NESTING);
            return Err(TermError {
                message,
                span: self.tokens[self.at].1.clone(),
                past_limit: true,
            });
        }
        let read = read(self);
        self.depth -= 1;
        read
    }

    /// A term whose operators bind at least as tightly as `floor`.
    fn term(&mut self, floor: u8) -> Result<Term, TermError> {
        let first = self.at;
        let mut term = self.nested(Self::operand)?;
        loop {
            term = self.placed(term, first);
            if let Some((op, strength)) = self.connective() {
                if strength < floor {
                    return Ok(term);
                }
                let negated = *self.peek() == Token::Unequal;
                self.at += if self.is_at_two_signs() { 2 } else { 1 };
                let to_the_right = op == Op::Implies && self.dialect == Dialect::Cgc;
                let right =
                    self.nested(|reader| reader.term(strength + u8::from(!to_the_right)))?;
                term = Term::from(op).app(term).app(right);
                if negated {
                    term = Term::from(Op::Not).app(self.placed(term, first));
                }
            } else if floor > APPLICATION {
                return Ok(term);
            } else if *self.peek() == Token::Mark('(') {
                term = self.nested(|reader| reader.arguments(term))?;
            } else if matches!(self.peek(), Token::Name(_) | Token::Quoted(_))
                && self.dialect == Dialect::Cgc
            {
                let start = self.at;
                let argument = self.nested(Self::operand)?;
                term = term.app(self.placed(argument, start));
            } else {
                return Ok(term);
            }
        }
    }

    fn arguments(&mut self, function: Term) -> Result<Term, TermError> {
        if !self.eat('(') {
            return Ok(function);
        }
        Ok(self.list(')')?.into_iter().fold(function, Term::app))
    }

    fn list(&mut self, end: char) -> Result<Vec<Term>, TermError> {
        let outer = std::mem::replace(&mut self.is_in_pair, end == '>');
        let mut terms = vec![self.term(0)?];
        while self.eat(',') {
            terms.push(self.term(0)?);
        }
        self.close(end)?;
        self.is_in_pair = outer;
        Ok(terms)
    }

    fn operand(&mut self) -> Result<Term, TermError> {
        let token = self.peek().clone();
        let missing = self.expected("a name, a lambda, a quantifier or `(`");
        self.at += usize::from(token != Token::End);
        let op = match token {
            Token::Lambda => return self.binder(None),
            Token::Mark(open @ ('(' | '<')) => {
                let terms = self.list(if open == '(' { ')' } else { '>' })?;
                return terms.into_iter().reduce(Term::pair).ok_or(missing);
            }
            Token::Quoted(name) => {
                let term = self.placed(Term::constant(&name), self.at - 1);
                return self.arguments(term);
            }
            Token::Name(name) => match self.prefix_keyword(&name) {
                Some(op) => op,
                None => {
                    let term = self.name(&name);
                    let term = self.placed(term, self.at - 1);
                    return self.arguments(term);
                }
            },
            Token::Op(op @ (Op::Not | Op::Exists | Op::All | Op::Iota)) => op,
            _ => return Err(missing),
        };
        if op != Op::Not {
            return self.binder(Some(op));
        }
        let floor = if self.dialect == Dialect::Nltk { OPERAND } else { APPLICATION };
        Ok(Term::from(op).app(self.term(floor)?))
    }

    /// Words such as `some` are operators only before what an operator takes.
    fn prefix_keyword(&self, name: &str) -> Option<Op> {
        let before_name = matches!(self.peek(), Token::Name(_)) && self.connective().is_none();
        let before_term =
            matches!(self.peek(), Token::Mark('(') | Token::Lambda | Token::Op(Op::Not));
        keyword(name).filter(|op| match op {
            Op::Exists | Op::All | Op::Iota => before_name,
            Op::Not => before_name || (before_term && !self.is_at_list()),
            _ => false,
        })
    }

    /// Whether several terms in parentheses come next, as in the `not(sleeps, John)` of a word without a term.
    fn is_at_list(&self) -> bool {
        let mut open = Vec::new();
        let mut is_after_operand = false;
        for (token, _) in &self.tokens[self.at..] {
            match token {
                Token::Mark('(') => open.push(')'),
                Token::Mark('<') if !is_after_operand => open.push('>'),
                Token::Mark(',') if open.len() == 1 => return true,
                Token::Mark(mark) if open.last() == Some(mark) => drop(open.pop()),
                _ => {}
            }
            if open.is_empty() {
                break;
            }
            is_after_operand =
                matches!(token, Token::Name(_) | Token::Quoted(_) | Token::Mark(')' | '>'));
        }
        false
    }

    /// The term for `name`, which is the token just read.
    fn name(&mut self, name: &str) -> Term {
        let span = self.tokens[self.at - 1].1.clone();
        if let Some(bound) = self.scope.iter_mut().rev().find(|bound| bound.name == name) {
            bound.used = true;
            self.variables.push(span);
            // Each use is a part of its own, with its own place.
            return bound.value.rewrite(&mut |part| match *part.form() {
                Form::Var(number) => Some(Term::var(number)),
                _ => None,
            });
        }
        match keyword(name) {
            Some(op @ (Op::First | Op::Second | Op::And | Op::Or))
                if self.dialect == Dialect::Cgc =>
            {
                op.into()
            }
            _ => {
                self.constants.push(span);
                Term::constant(name)
            }
        }
    }

    /// Whether a binder's body plainly starts here, so that it needs no dot.
    fn is_at_body(&self) -> bool {
        match self.peek() {
            Token::Lambda | Token::Mark('(') | Token::Op(_) => true,
            Token::Name(name) if self.dialect == Dialect::Nltk => {
                matches!(keyword(name), Some(Op::Not | Op::Exists | Op::All | Op::Iota))
                    && self.tokens[self.at + 1].0 != Token::Mark('.')
            }
            _ => false,
        }
    }

    fn binder(&mut self, quantifier: Option<Op>) -> Result<Term, TermError> {
        let outer = self.scope.len();
        let first = self.at as u32;
        let mut numbers = Vec::new();
        let is_variable = |token: &Token| matches!(token, Token::Name(_) | Token::Mark('<'));
        while numbers.is_empty() || (is_variable(self.peek()) && !self.is_at_body()) {
            let number = self.at as u32;
            numbers.push(number);
            self.pattern(Term::var(number))?;
            self.lambdas.resize(self.binders.len(), number);
        }
        if !self.eat('.') && !self.is_at_body() {
            return Err(self.expected("`.` after the bound variables"));
        }
        let mut term = self.term(match (self.dialect, quantifier) {
            (Dialect::Cgc, _) => 0,
            (Dialect::Nltk, Some(_)) => EQUALITY,
            (Dialect::Nltk, None) => OPERAND,
        })?;
        let unused =
            self.scope.drain(outer..).filter(|bound| !bound.used && !bound.name.starts_with('_'));
        self.unused.extend(unused.map(|bound| bound.span));
        for number in numbers.into_iter().rev() {
            // The first variable has the sign of the binder before it.
            let start = number as usize - usize::from(number == first);
            term = self.placed(Term::lam(number, term), start);
            if let Some(op) = quantifier {
                term = self.placed(Term::from(op).app(term), start);
            }
        }
        Ok(term)
    }

    /// Binds a name, or the names of `<a, b>`, to `value`.
    fn pattern(&mut self, value: Term) -> Result<(), TermError> {
        if self.eat('<') {
            self.nested(|reader| reader.pattern(Term::from(Op::First).app(value.clone())))?;
            self.close(',')?;
            self.nested(|reader| reader.pattern(Term::from(Op::Second).app(value)))?;
            return self.close('>');
        }
        let (Token::Name(name), span) = self.tokens[self.at].clone() else {
            return Err(self.expected("a variable to bind"));
        };
        self.at += 1;
        self.binders.push(span.clone());
        self.scope.push(Bound { name, value, span, used: false });
        Ok(())
    }
}
