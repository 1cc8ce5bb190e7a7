//! What the compiler has to say, and how to mend it.

pub use super::code::{Code, Severity};

use cgc_core::internal::category::Cat;
use cgc_core::internal::notation::Notation;
use cgc_syntax::{Edit, Span};

/// A span in one of an analysis's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub file: usize,
    pub span: Span,
}

impl Place {
    pub fn new(file: usize, span: Span) -> Place {
        Place { file, span }
    }

    /// Another span in the same file.
    pub fn with(self, span: Span) -> Place {
        Place { span, ..self }
    }
}

/// Who may apply a fix. Each kind needs more consent than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    /// It keeps what the author meant, so `--fix` applies it.
    Safe,
    /// It changes what the grammar says, in the likeliest way. It needs `--unsafe-fixes`.
    Unsafe,
    /// Only the author can choose it, in an editor.
    Manual,
}

impl Safety {
    pub fn name(self) -> &'static str {
        match self {
            Safety::Safe => "safe",
            Safety::Unsafe => "unsafe",
            Safety::Manual => "manual",
        }
    }

    /// `Safe` for a fix that is sure, and else `Manual`.
    pub(crate) fn sure(is_sure: bool) -> Safety {
        if is_sure { Safety::Safe } else { Safety::Manual }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<(Place, String)>,
    pub safety: Safety,
}

impl Fix {
    pub(crate) fn new(title: impl Into<String>, place: Place, text: impl Into<String>) -> Fix {
        Fix { title: title.into(), edits: vec![(place, text.into())], safety: Safety::Manual }
    }

    /// The fix that puts `word` in place of a slip for it.
    pub(crate) fn respelling(place: Place, word: &str) -> Fix {
        Fix::new(format!("change to `{word}`"), place, word)
    }

    pub(crate) fn of_edits(title: impl Into<String>, file: usize, edits: Vec<Edit>) -> Fix {
        let edits =
            edits.into_iter().map(|edit| (Place::new(file, edit.span), edit.text)).collect();
        Fix { title: title.into(), edits, safety: Safety::Manual }
    }

    pub(crate) fn with(self, safety: Safety) -> Fix {
        Fix { safety, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    /// What is written under `place`. It may be empty.
    pub label: String,
    pub related: Vec<(Place, String)>,
    /// Each starts with `note: ` or `help: `.
    pub notes: Vec<String>,
    /// Best first.
    pub fixes: Vec<Fix>,
    /// Further places with the same text as `place` and the same fault. See [`each`](Self::each).
    pub also: Vec<Place>,
    /// The category at fault, by which the terminal groups entries.
    pub topic: Option<Cat>,
}

impl Diagnostic {
    pub fn new(code: Code, place: Place, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity(),
            message: message.into(),
            place,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            also: Vec::new(),
            topic: None,
        }
    }

    pub(crate) fn hint(self) -> Diagnostic {
        Diagnostic { severity: Severity::Hint, ..self }
    }

    pub fn label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: label.into(), ..self }
    }

    /// Names a likely cause up front, as a help line is easily missed.
    pub(crate) fn asking(self, question: impl AsRef<str>) -> Diagnostic {
        Diagnostic { message: format!("{} ({})", self.message, question.as_ref()), ..self }
    }

    pub(crate) fn blaming(self, notation: Notation) -> Diagnostic {
        self.asking(format!("is this {} notation?", notation.name()))
    }

    pub(crate) fn related(mut self, place: Place, label: impl Into<String>) -> Diagnostic {
        self.related.push((place, label.into()));
        self
    }

    /// As [`related`](Self::related), unless the place has a label already.
    pub(crate) fn related_once(self, place: Place, label: impl Into<String>) -> Diagnostic {
        if self.related.iter().any(|(known, _)| *known == place) {
            self
        } else {
            self.related(place, label)
        }
    }

    pub fn note(mut self, note: impl AsRef<str>) -> Diagnostic {
        self.notes.push(format!("note: {}", note.as_ref()));
        self
    }

    pub fn notes(self, notes: impl IntoIterator<Item = impl AsRef<str>>) -> Diagnostic {
        notes.into_iter().fold(self, Diagnostic::note)
    }

    pub fn help(mut self, help: impl AsRef<str>) -> Diagnostic {
        self.notes.push(format!("help: {}", help.as_ref()));
        self
    }

    pub(crate) fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Diagnostic {
        self.fixes.extend(fixes);
        self
    }

    /// The same for a copy of its text at `to`. What lies inside `from` moves along.
    pub fn moved(&self, from: Place, to: Place) -> Diagnostic {
        let shift = to.span.start.wrapping_sub(from.span.start);
        let inside = |place: &Place| place.file == from.file && from.span.contains(place.span);
        // `also` may be long, and is not copied.
        let mut moved = Diagnostic {
            message: self.message.clone(),
            label: self.label.clone(),
            related: self.related.clone(),
            notes: self.notes.clone(),
            fixes: self.fixes.clone(),
            also: Vec::new(),
            ..*self
        };
        let edits = moved.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        let inner = moved.related.iter_mut().chain(edits).map(|(place, _)| place);
        for place in inner.chain([&mut moved.place]) {
            if inside(place) {
                *place = to.with(place.span.shifted(shift));
            }
        }
        moved
    }

    pub fn places(&self) -> impl Iterator<Item = Place> + '_ {
        std::iter::once(self.place).chain(self.also.iter().copied())
    }

    /// One diagnostic for each of its places.
    pub fn each(&self) -> impl Iterator<Item = Diagnostic> + '_ {
        self.places().map(|place| self.moved(self.place, place))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_lies_inside_moves_with_a_diagnostic() {
        let at = |start, end| Place::new(0, Span::new(start, end));
        let found = Diagnostic::new(Code::UnknownAtom, at(10, 15), "")
            .related(at(11, 12), "inside")
            .related(at(0, 3), "outside")
            .fixes([Fix::respelling(at(10, 12), "np")]);
        let moved = found.moved(at(10, 15), at(4, 9));
        assert_eq!(moved.place, at(4, 9));
        assert_eq!([moved.related[0].0, moved.related[1].0], [at(5, 6), at(0, 3)]);
        assert_eq!(moved.fixes[0].edits[0].0, at(4, 6));
    }
}
