//! The errors for names that are not declared, with what may have been meant.

use super::open::Closed;
use super::resolver::{Resolver, Scope};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::nearest::nearest;
use cgc_core::internal::text::nfc;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category, Kind};

/// Comparing with every name is quadratic, and a file with thousands of unknown names needs no guesses.
const COMPARISONS: usize = 200_000;

impl Resolver<'_> {
    pub(super) fn names_nothing(&self, scope: Scope, category: &Category) -> bool {
        let mut is_unknown = true;
        category.leaves(&mut |leaf| {
            let name = leaf.span.of(scope.text);
            is_unknown &= self.names.get(name).is_none()
                && scope.parameter(name).is_none()
                && !self.is_excused(name);
        });
        is_unknown
    }

    pub(super) fn foreign_coordinator(
        &mut self,
        scope: Scope,
        category: &Category,
    ) -> Option<Closed> {
        let place = scope.at(category.span);
        let written = category.span.of(scope.text);
        let message =
            format!("`{written}` is not declared; the category of a conjunction is `coordinator`");
        // Where other categories take a `conj`, it is an atom like any other.
        let is_taken = self.files.iter().flat_map(|file| &file.tree.written).any(|other| {
            matches!(category.kind, Kind::Name(..))
                && &*other.text != written
                && other.text.contains(written)
        });
        let fix = Fix::new("use `coordinator`", place, "coordinator").with(Safety::sure(!is_taken));
        let declaration =
            self.declaration(written).filter(|_| matches!(category.kind, Kind::Name(..)));
        self.fail(
            Diagnostic::new(Code::UnknownAtom, place, message).fixes([fix]).fixes(declaration),
        )
    }

    /// The nearest of the `count` names in `known`, while the allowance of comparisons lasts.
    fn nearest<'k>(
        &mut self,
        typed: &str,
        known: impl Iterator<Item = &'k str>,
        count: usize,
    ) -> Option<&'k str> {
        if self.compared >= COMPARISONS {
            return None;
        }
        self.compared += count;
        nearest(typed, known)
    }

    pub fn is_excused(&self, name: &str) -> bool {
        self.names.partial
            || self.names.lacks_atoms
            || self.names.tainted.contains(nfc(name).as_ref())
    }

    pub fn unknown_atom<T>(&mut self, name: &str, place: Place) -> Option<T> {
        if self.is_excused(name) {
            return None;
        }
        let mut error = Diagnostic::new(
            Code::UnknownAtom,
            place,
            format!("`{name}` is not a declared atom or type"),
        );
        if name.starts_with(|c| ('₀'..='₉').contains(&c)) {
            return self.fail(
                error.help("a mode is written as in `s\\@1 s`, under `calculus typelogical`"),
            );
        }
        let known = self.names.by_name.keys().map(String::as_str).chain(["coordinator"]);
        let near = self.nearest(name, known, self.names.by_name.len());
        if let Some(near) =
            near.filter(|near| !is_textbook_variable(name) || name.eq_ignore_ascii_case(near))
        {
            let fix = Fix::respelling(place, near).with(respelling(name, near));
            error = error.help(format!("did you mean `{near}`?")).fixes([fix]);
        } else if is_textbook_variable(name) {
            error =
                error.help(format!("a variable for any category starts with `?`, as in `?{name}`"));
        }
        self.fail(error.fixes(self.declaration(name)))
    }

    /// The fix that adds `name` to the `atoms` line.
    fn declaration(&self, name: &str) -> Option<Fix> {
        self.files.iter().enumerate().find_map(|(number, file)| {
            let atoms = file
                .tree
                .statements
                .iter()
                .find(|statement| matches!(statement.body, Body::Atoms(_)))?;
            let end = Place::new(number, Span::at(atoms.span.end));
            Some(Fix::new(format!("declare the atom `{name}`"), end, format!(", {name}")))
        })
    }

    /// The error for the `?n` of `NP[?n]`.
    pub(super) fn variable_without_feature<T>(
        &mut self,
        scope: Scope,
        variable: Span,
    ) -> Option<T> {
        let name = variable.of(scope.text);
        let place = scope.at(variable);
        let mut features: Vec<&str> =
            self.names.signature.features.iter().map(|f| f.name.as_str()).collect();
        features.sort_by_key(|feature| !feature.starts_with(&name[1..]));
        let is_sure = features.len() == 1 || features.first() == Some(&&name[1..]);
        let example = features.first().unwrap_or(&"num");
        let message = format!("a variable needs its feature, as in `{example}={name}`");
        let fixes = features.iter().take(3).enumerate().map(|(rank, feature)| {
            let text = format!("{feature}={name}");
            Fix::new(format!("write `{text}`"), place, text)
                .with(Safety::sure(is_sure && rank == 0))
        });
        self.fail(Diagnostic::new(Code::SyntaxError, place, message).fixes(fixes))
    }

    pub(super) fn unknown_feature<T>(
        &mut self,
        scope: Scope,
        span: Span,
        message: String,
        known: Vec<&str>,
    ) -> Option<T> {
        if self.is_excused(span.of(scope.text)) {
            return None;
        }
        let error = Diagnostic::new(Code::UnknownFeature, scope.at(span), message);
        let near = self.nearest(span.of(scope.text), known.iter().copied(), known.len());
        self.fail(match near {
            Some(near) => error
                .help(format!("did you mean `{near}`?"))
                .fixes([Fix::respelling(scope.at(span), near)]),
            None => error.help("declare features as in `feature num = sg | pl`"),
        })
    }
}

/// Whether `name` is one that books and NLTK use for "any category".
fn is_textbook_variable(name: &str) -> bool {
    matches!(name, "X" | "Y" | "Z" | "T" | "x" | "var")
}

/// Whether `category` is `conj`, `(X\X)/X` or the like, which others write for a conjunction.
pub fn spells_coordinator(category: &Category, text: &str) -> bool {
    let mut names = Vec::new();
    category.leaves(&mut |leaf| names.push(leaf.span.of(text)));
    let written = category.span.of(text);
    match names[..] {
        [name] => name.eq_ignore_ascii_case("conj"),
        [a, b, c] => {
            a == b
                && b == c
                && is_textbook_variable(a)
                && written.contains('/')
                && written.contains('\\')
        }
        _ => false,
    }
}

/// How safe it is to take `typed` for `known`. One letter is all that parts `vp_inf` from `vp_ing`,
/// and `pp` is as likely to be a new atom as a slip for `np`.
fn respelling(typed: &str, known: &str) -> Safety {
    let letters = |name: &str| {
        let mut letters: Vec<char> = name.to_lowercase().chars().collect();
        letters.sort_unstable();
        letters
    };
    let is_long = typed.chars().count() > 3;
    if typed.to_lowercase() == known.to_lowercase() || (is_long && letters(typed) == letters(known))
    {
        Safety::Safe
    } else if is_long || (typed.starts_with(known) && typed.ends_with(known)) {
        Safety::Unsafe
    } else {
        Safety::Manual
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_case_and_swapped_letters_are_respelled_without_asking() {
        assert_eq!(respelling("NP", "np"), Safety::Safe);
        assert_eq!(respelling("nuon", "noun"), Safety::Safe);
        assert_eq!(respelling("vp_inf", "vp_ing"), Safety::Unsafe);
        assert_eq!(respelling("pp", "np"), Safety::Manual);
    }
}
