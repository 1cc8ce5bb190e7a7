//! `unused-variable` and `free-variable`: the names in a term that are not bound as they seem meant to be.
//!
//! Any name that no binder reaches is a constant, so a slip here is no error. A constant is suspect
//! if the term binds its name elsewhere, or if it is spelled as variables usually are.

use super::lambdas;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::nearest::slip;
use cgc_core::internal::meaning::Parsed;
use cgc_core::internal::text::counted;
use cgc_syntax::Span;
use std::ops::Range;

/// A term as it is written.
pub struct Written<'a> {
    /// What stands between the braces.
    pub text: &'a str,
    pub braces: Place,
    pub parsed: &'a Parsed,
    /// How many arguments its category takes, if it has one.
    pub arity: Option<usize>,
}

/// The letter of a name such as `x`, `P2` or `y'`.
fn letter(name: &str) -> Option<char> {
    let mut chars = name.chars();
    chars.next().filter(|_| chars.all(|c| c.is_ascii_digit() || c == '\''))
}

impl Written<'_> {
    fn name(&self, range: &Range<usize>) -> &str {
        &self.text[range.clone()]
    }

    fn place(&self, range: &Range<usize>) -> Place {
        self.braces.with(Span::new(range.start, range.end).shifted(self.braces.span.start + 1))
    }

    fn binder_of(&self, name: &str) -> Option<&Range<usize>> {
        self.parsed.binders.iter().find(|binder| self.name(binder) == name)
    }

    fn is_constant(&self, name: &str) -> bool {
        self.parsed.constants.iter().any(|constant| self.name(constant) == name)
    }

    /// The first occurrence of each constant that seems meant as a variable.
    fn free(&self) -> Vec<&Range<usize>> {
        let mut found: Vec<&Range<usize>> = Vec::new();
        for constant in &self.parsed.constants {
            let name = self.name(constant);
            let is_usual = letter(name).is_some_and(|letter| "xyzPQ".contains(letter));
            let is_suspect =
                self.binder_of(name).is_some() || (is_usual && name != self.text.trim());
            if is_suspect && found.iter().all(|known| self.name(known) != name) {
                found.push(constant);
            }
        }
        found
    }

    /// The variables of a binder such as the `xy` of `λxy.`, if the body uses them one by one.
    fn run_together(&self, binder: &Range<usize>) -> Option<Vec<String>> {
        let name = self.name(binder);
        let parts: Vec<String> = if name.contains('λ') {
            name.split('λ').map(String::from).collect()
        } else {
            name.chars().map(String::from).collect()
        };
        (parts.len() > 1 && parts.iter().all(|part| self.is_constant(part))).then_some(parts)
    }

    /// The constant that an unused variable was most likely meant to be.
    fn misspelling_of(&self, binder: &Range<usize>) -> Option<&Range<usize>> {
        let bound = self.name(binder);
        self.parsed.constants.iter().filter(|constant| constant.start > binder.start).find(
            |constant| {
                let name = self.name(constant);
                let is_applied = self.text[constant.end..].starts_with('(');
                let is_alike = match (letter(bound), letter(name)) {
                    (Some(a), Some(b)) => {
                        a.is_uppercase() == b.is_uppercase() && is_applied == a.is_uppercase()
                    }
                    _ => slip(name, bound).is_some(),
                };
                is_alike && self.binder_of(name).is_none()
            },
        )
    }

    /// The second of two uses of one variable that stand side by side, as in `like(x, x)`.
    fn doubled(&self) -> Option<&Range<usize>> {
        let uses = &self.parsed.variables;
        uses.iter().enumerate().find_map(|(at, second)| {
            let is_twin = |first: &Range<usize>| {
                self.name(first) == self.name(second)
                    && !self.text[first.end..second.start].contains(['(', ')', '&', '|', '-', '='])
            };
            uses[..at].iter().any(is_twin).then_some(second)
        })
    }

    fn unused(&self, binder: &Range<usize>) -> Diagnostic {
        let name = self.name(binder);
        let place = self.place(binder);
        let warning = Diagnostic::new(
            Code::UnusedVariable,
            place,
            format!("`{name}` is bound and never used"),
        );
        if let Some(parts) = self.run_together(binder) {
            let spaced = parts.join(" ");
            let fix = Fix::new(format!("write `{spaced}`"), place, &spaced).with(Safety::Unsafe);
            let help = format!(
                "`{name}` is read as one name; put spaces between variables: `\\{spaced}.`"
            );
            return warning.help(help).fixes([fix]);
        }
        if self.is_constant(name) {
            return warning.help(format!("the `{name}` in this term lies outside this binder"));
        }
        if let Some(other) = self.misspelling_of(binder).or_else(|| self.doubled()) {
            let written = self.name(other);
            let fix = Fix::new(format!("change `{written}` to `{name}`"), self.place(other), name);
            return warning
                .related(self.place(other), format!("is this meant to be `{name}`?"))
                .fixes([fix]);
        }
        if !self.free().is_empty() {
            return warning;
        }
        let fix = Fix::new(format!("rename to `_{name}`"), place, format!("_{name}"));
        warning.help("if it is meant to be dropped, start its name with `_`").fixes([fix])
    }

    fn unbound(&self, constant: &Range<usize>) -> Diagnostic {
        let name = self.name(constant);
        let place = self.place(constant);
        if let Some(binder) = self.binder_of(name) {
            let message = format!("this `{name}` lies outside its binder, so it is a constant");
            return Diagnostic::new(Code::FreeVariable, place, message)
                .related(self.place(binder), format!("`{name}` is bound here"))
                .help("move the closing parenthesis past it, or give the constant another name");
        }
        let message = format!("`{name}` is free in this term, so it is a constant");
        let hint = Diagnostic::new(Code::FreeVariable, place, message);
        let lambdas = self.parsed.term.lambdas();
        let Some(arity) = self.arity.filter(|&arity| arity > lambdas) else {
            return hint.help(format!("bind it, or write `\"{name}\"` if a constant is meant"));
        };
        let has = counted(lambdas, "lambda");
        let takes = counted(arity, "argument");
        let hint = hint.label(format!("the term has {has}, and its category takes {takes}"));
        let leading = lambdas::leading(self.text, self.parsed);
        let at = |offset: usize| self.place(&(offset..offset));
        let bind = |which: &str, offset: usize, text: String| {
            Fix::new(format!("bind `{name}` {which}"), at(offset), text)
        };
        let fixes = match (leading.first(), leading.last()) {
            (Some(first), Some(last)) => vec![
                bind("to the first argument", first.start, format!("{name} ")),
                bind("after the other variables", last.end, format!(" {name}")),
            ],
            _ => {
                let start = self.text.len() - self.text.trim_start().len();
                vec![bind("to the first argument", start, format!("\\{name}. "))]
            }
        };
        hint.help("give it a lambda; the lambdas take the arguments in the category's order")
            .fixes(fixes)
    }

    pub fn check(&self) -> Vec<Diagnostic> {
        let unused = &self.parsed.unused;
        let split: Vec<String> =
            unused.iter().filter_map(|binder| self.run_together(binder)).flatten().collect();
        let free =
            self.free().into_iter().filter(|free| split.iter().all(|part| part != self.name(free)));
        unused
            .iter()
            .map(|binder| self.unused(binder))
            .chain(free.map(|free| self.unbound(free)))
            .collect()
    }
}
