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
        let severity = code.severity();
        let (label, related, notes, fixes, also) = Default::default();
        Diagnostic {
            code,
            severity,
            message: message.into(),
            place,
            label,
            related,
            notes,
            fixes,
            also,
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

    pub fn note(mut self, note: impl AsRef<str>) -> Diagnostic {
        self.notes.push(format!("note: {}", note.as_ref()));
        self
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
        let (label, related, notes, fixes) =
            (self.label.clone(), self.related.clone(), self.notes.clone(), self.fixes.clone());
        let mut moved = Diagnostic {
            message: self.message.clone(),
            label,
            related,
            notes,
            fixes,
            also: Vec::new(),
            ..*self
        };
        let edits = moved.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        for place in
            moved.related.iter_mut().chain(edits).map(|(place, _)| place).chain([&mut moved.place])
        {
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
