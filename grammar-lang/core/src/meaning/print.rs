//! Writing terms, in a form that both dialects read alike.

use super::lex::{is_number, keyword, name_length};
use super::{Form, Op, Parsed, Term, nltk};
use crate::category::Side;
use crate::text::{nfc, quoted};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Writer::default().finish(self))
    }
}

impl Term {
    /// With only the brackets that cgc's own dialect needs.
    pub fn for_people(&self) -> String {
        Writer { style: Style::Sparing, ..Writer::default() }.finish(self)
    }

    /// Each of `parts`, which are inside this term, as [`for_people`](Self::for_people) has it there.
    pub fn excerpts(&self, parts: &[&Term]) -> Vec<String> {
        let excerpts = parts.iter().map(|&part| (part.clone(), String::new())).collect();
        let mut writer = Writer { style: Style::Sparing, excerpts, ..Writer::default() };
        writer.survey(self);
        writer.write(self, false);
        writer
            .excerpts
            .into_iter()
            .map(|(part, text)| if text.is_empty() { part.for_people() } else { text })
            .collect()
    }

    /// This term as NLTK's lexicons have it. `None` if it has a pair, `<` or `>`, or a constant that NLTK cannot spell.
    pub fn for_nltk(&self) -> Option<String> {
        let is_foreign = |form: &Form| match form {
            Form::Op(op) => matches!(op, Op::Pair | Op::First | Op::Second) || op.is_order(),
            Form::Const(name) | Form::Conjunction(name) => !is_bare(name) && !nltk::is_name(name),
            _ => false,
        };
        let writer = Writer { style: Style::Nltk, ..Writer::default() };
        (!self.any(&is_foreign)).then(|| writer.finish(self))
    }
}

impl Parsed {
    /// The term in cgc's dialect, with the variables that it has in `text`, from which it was read.
    pub fn as_written(&self, text: &str) -> String {
        let names = self.binders.iter().map(|binder| nfc(&text[binder.clone()]).into_owned());
        let mut own: FxHashMap<u32, String> = self.lambdas.iter().copied().zip(names).collect();
        // A variable cannot be quoted, and the two names of a pair are not kept.
        let is_usable = |name: &String| is_bare(name) && keyword(name).is_none();
        if own.len() < self.binders.len() || !own.values().all(is_usable) {
            own.clear();
        }
        Writer { style: Style::Written(own), ..Writer::default() }.finish(&self.term)
    }
}

/// Whether `name` reads back as itself without quotes.
fn is_bare(name: &str) -> bool {
    let reserved = matches!(keyword(name), Some(Op::First | Op::Second | Op::Iff | Op::Implies));
    !name.is_empty() && name_length(name) == name.len() && !name.starts_with('λ') && !reserved
}

#[derive(Default)]
enum Style {
    #[default]
    Standard,
    /// A connective is in parentheses only inside one that binds more tightly.
    Sparing,
    /// No constant is quoted.
    Nltk,
    /// Lambdas have these names, and `(a & b) & c` has no inner parentheses.
    Written(FxHashMap<u32, String>),
}

#[derive(Default)]
struct Writer {
    style: Style,
    out: String,
    constants: FxHashSet<String>,
    applied: FxHashSet<u32>,
    scope: Vec<(u32, String)>,
    /// How many names have been handed out for individuals and for functions.
    named: [usize; 2],
    /// The parts whose texts are wanted.
    excerpts: Vec<(Term, String)>,
}

fn symbol(op: Op) -> &'static str {
    let symbols = [
        "-", "&", "|", "->", "<->", "=", "exists", "all", "iota", "pair", "fst", "snd", "<", "<=",
        ">", ">=",
    ];
    symbols[op as usize]
}

pub(super) fn word(op: Op) -> &'static str {
    let words = ["not", "and", "or", "implies", "iff", "=", "∃", "∀", "℩", "⟨⟩"];
    words.get(op as usize).copied().unwrap_or(symbol(op))
}

/// How tightly the connective of `term` binds, if it is one with its two operands.
fn strength(term: &Term) -> Option<u8> {
    term.as_binary().and_then(|(op, ..)| op.strength())
}

/// The operands of `(a & b) & c`, where `op` is `&`.
fn chain(mut term: &Term, op: Op) -> Vec<&Term> {
    let mut operands = Vec::new();
    while let Some((_, left, right)) = term.as_binary().filter(|(own, ..)| *own == op) {
        operands.push(right);
        term = left;
    }
    operands.push(term);
    operands.reverse();
    operands
}

impl Writer {
    fn finish(mut self, term: &Term) -> String {
        self.survey(term);
        self.write(term, false);
        self.out
    }

    fn survey(&mut self, term: &Term) {
        match term.form() {
            Form::Const(name) | Form::Conjunction(name) => {
                self.constants.insert(name.to_string());
            }
            Form::Lam(_, body) => self.survey(body),
            Form::App(function, argument) => {
                if let Form::Var(number) = function.form() {
                    self.applied.insert(*number);
                }
                self.survey(function);
                self.survey(argument);
            }
            Form::Var(_) | Form::Op(_) => {}
        }
    }

    fn bind(&mut self, number: u32) {
        let name = match &self.style {
            Style::Written(names) if !names.is_empty() => names[&number].clone(),
            _ => self.fresh_name(number),
        };
        self.out.push_str(&name);
        self.scope.push((number, name));
    }

    /// A name that nothing else in the term has: a capital for a function, as NLTK requires.
    fn fresh_name(&mut self, number: u32) -> String {
        let kind = usize::from(self.applied.contains(&number));
        loop {
            let (round, stem) = (
                self.named[kind] / 3,
                [["x", "y", "z"], ["P", "Q", "R"]][kind][self.named[kind] % 3],
            );
            self.named[kind] += 1;
            let name = if round == 0 { stem.to_string() } else { format!("{stem}{round}") };
            if !self.constants.contains(&name) {
                return name;
            }
        }
    }

    /// `operand` says that a binder here would reach too far without parentheses.
    fn write(&mut self, term: &Term, operand: bool) {
        let start = self.out.len();
        self.write_parts(term, operand);
        for (_, text) in self.excerpts.iter_mut().filter(|(part, _)| part.is(term)) {
            *text = self.out[start..].into();
        }
    }

    fn write_parts(&mut self, term: &Term, operand: bool) {
        let (head, arguments) = term.unapplied();
        match (head.form(), arguments.as_slice()) {
            (Form::Lam(..), []) => self.write_binder("\\", head, operand),
            (Form::Op(op @ (Op::Exists | Op::All | Op::Iota)), [body])
                if matches!(body.form(), Form::Lam(..)) =>
            {
                self.write_binder(&format!("{} ", symbol(*op)), body, operand);
            }
            (Form::Op(Op::Not), [negated]) => {
                self.out.push('-');
                if matches!(self.style, Style::Sparing) && strength(negated).is_some() {
                    self.write_list(['(', ')'], "", &[negated], false);
                } else {
                    self.write(negated, operand);
                }
            }
            (&Form::Op(op), &[left, right])
                if matches!(self.style, Style::Sparing) && op.strength().is_some() =>
            {
                self.write_operand(left, op, Side::Left);
                self.out.extend([" ", symbol(op), " "]);
                self.write_operand(right, op, Side::Right);
            }
            (Form::Op(Op::Pair), [_, _]) => self.write_pair(&arguments),
            (Form::Op(op), [_, _]) if op.strength().is_some() => {
                let is_flat = matches!((&self.style, op), (Style::Written(_), Op::And | Op::Or));
                let operands = if is_flat { chain(term, *op) } else { arguments };
                self.write_list(['(', ')'], &format!(" {} ", symbol(*op)), &operands, true);
            }
            (form, _) => {
                let own = match form {
                    Form::Op(Op::Not | Op::Exists | Op::All | Op::Iota) => 1,
                    Form::Op(op) if *op == Op::Pair || op.strength().is_some() => 2,
                    _ => usize::MAX,
                };
                let rest = if arguments.len() > own {
                    let inner = arguments[..own]
                        .iter()
                        .fold(head.clone(), |term, &part| term.app(part.clone()));
                    self.write_list(['(', ')'], "", &[&inner], false);
                    &arguments[own..]
                } else {
                    self.write_head(head);
                    &arguments[..]
                };
                if !rest.is_empty() {
                    self.write_list(['(', ')'], ", ", rest, false);
                }
            }
        }
    }

    fn write_pair(&mut self, halves: &[&Term]) {
        for (half, before) in halves.iter().zip(["<", ", "]) {
            self.out.push_str(before);
            // A `>` would close the pair.
            if matches!(self.style, Style::Sparing)
                && half.any(&|form| matches!(form, Form::Op(op) if op.is_order()))
            {
                self.write_list(['(', ')'], "", &[half], false);
            } else {
                self.write(half, false);
            }
        }
        self.out.push('>');
    }

    fn write_operand(&mut self, operand: &Term, op: Op, side: Side) {
        let groups_to = match op {
            Op::And | Op::Or => Some(Side::Left),
            Op::Implies => Some(Side::Right),
            _ => None,
        };
        let is_enclosed = strength(operand).is_some_and(|own| {
            Some(own) < op.strength() || (Some(own) == op.strength() && groups_to != Some(side))
        });
        if is_enclosed {
            self.write_list(['(', ')'], "", &[operand], false);
        } else {
            self.write(operand, true);
        }
    }

    fn write_head(&mut self, head: &Term) {
        match head.form() {
            Form::Var(number) => {
                let name = self.scope.iter().rev().find(|(bound, _)| bound == number);
                self.out.push_str(name.map_or("_", |(_, name)| name));
            }
            Form::Const(name) | Form::Conjunction(name) => {
                let bare = match &self.style {
                    Style::Standard => is_bare(name),
                    Style::Sparing => is_bare(name) || is_number(name),
                    Style::Nltk => true,
                    // A constant that was quoted may be spelled like a variable round it.
                    Style::Written(_) => {
                        is_bare(name) && self.scope.iter().all(|(_, bound)| **bound != **name)
                    }
                };
                self.out.push_str(&if bare { name.to_string() } else { quoted(name) });
            }
            Form::Op(op) => self.out.push_str(word(*op)),
            _ => self.write(head, true),
        }
    }

    fn write_list(&mut self, brackets: [char; 2], between: &str, terms: &[&Term], operands: bool) {
        self.out.push(brackets[0]);
        for (at, term) in terms.iter().enumerate() {
            self.out.push_str(if at == 0 { "" } else { between });
            self.write(term, operands);
        }
        self.out.push(brackets[1]);
    }

    fn write_binder(&mut self, binder: &str, mut term: &Term, operand: bool) {
        let outer = self.scope.len();
        self.out.push_str(if operand { "(" } else { "" });
        self.out.push_str(binder);
        while let Form::Lam(number, body) = term.form() {
            if self.scope.len() > outer {
                if binder != "\\" {
                    break;
                }
                self.out.push(' ');
            }
            self.bind(*number);
            term = body;
        }
        self.out.push_str(". ");
        self.write(term, false);
        self.out.push_str(if operand { ")" } else { "" });
        self.scope.truncate(outer);
    }
}
