//! The sorts of a grammar, and the types of its atoms and constants.

use super::names::{Named, Names};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::nearest::nearest;
use crate::source::load::File;
use cgc_core::internal::category::Atom;
use cgc_core::internal::limits;
use cgc_core::internal::meaning::types::{Ontology, Sort, SortId, Type, WrittenType};
use cgc_core::internal::text::nfc;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, unquoted};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

/// It holds no places, so it outlives the edits that only move its statements.
#[derive(Default)]
pub struct Semantics {
    pub ontology: Arc<Ontology>,
    pub denotations: FxHashMap<Atom, Type>,
    /// Whether some `constant` is declared, so that all must be.
    pub lists_constants: bool,
}

/// The constant that a bare or quoted token names.
pub fn constant_name(token: &str) -> Cow<'_, str> {
    match unquoted(token) {
        Cow::Borrowed(name) => nfc(name),
        Cow::Owned(name) => nfc(&name).into_owned().into(),
    }
}

/// Each name in a `constant` statement, with its place.
pub fn declared_constants(files: &[File]) -> impl Iterator<Item = (Cow<'_, str>, Place)> {
    files.iter().enumerate().flat_map(|(number, file)| {
        let statements = file.tree.constants();
        let spans = statements
            .flat_map(|(offset, each)| each.names.iter().map(move |name| name.shifted(offset)));
        spans.map(move |span| (constant_name(span.of(file.text())), Place::new(number, span)))
    })
}

/// A number that changes whenever a `constant` statement does.
pub fn constants_hash(files: &[File]) -> u64 {
    let chunks = files.iter().flat_map(|file| &file.tree.chunks);
    chunks.fold(0, |sum, (_, chunk)| sum.wrapping_add(chunk.constants_hash))
}

impl Semantics {
    pub fn declares_types(&self) -> bool {
        self.lists_constants || !self.denotations.is_empty()
    }

    pub(crate) fn read(files: &[File], names: &Names) -> (Semantics, Vec<Diagnostic>) {
        let mut reader =
            SemanticsReader { files, names, ontology: Ontology::default(), errors: Vec::new() };
        reader.sorts();
        let denotations = reader.denotations();
        reader.constants();
        let lists_constants = files.iter().any(|file| file.tree.constants().next().is_some());
        let SemanticsReader { ontology, errors, .. } = reader;
        (Semantics { ontology: Arc::new(ontology), denotations, lists_constants }, errors)
    }
}

struct SemanticsReader<'a> {
    files: &'a [File],
    names: &'a Names,
    ontology: Ontology,
    errors: Vec<Diagnostic>,
}

impl<'a> SemanticsReader<'a> {
    fn statements(&self) -> impl Iterator<Item = (usize, &'a Body)> + use<'a> {
        let files = self.files.iter().enumerate();
        files.flat_map(|(number, file)| {
            file.tree.statements.iter().map(move |each| (number, &each.body))
        })
    }

    fn text(&self, place: Place) -> &'a str {
        place.span.of(self.files[place.file].text())
    }

    fn conflict(&mut self, place: Place, message: String) {
        self.errors.push(Diagnostic::new(Code::ConflictingDeclaration, place, message));
    }

    fn sorts(&mut self) {
        let mut inclusions = Vec::new();
        for (file, body) in self.statements() {
            let Body::Sort(sorts, wider) = body else { continue };
            for place in sorts.iter().map(|&span| Place::new(file, span)) {
                if let Some(sort) = self.add_sort(place) {
                    inclusions.extend(wider.iter().map(|&span| (sort, Place::new(file, span))));
                }
            }
        }
        for (narrower, place) in inclusions {
            match self.ontology.sort_named(&nfc(self.text(place))) {
                Some(wider) => self.include(wider, narrower, place),
                None if self.text(place) == "t" => {
                    self.conflict(
                        place,
                        "a sort is a kind of thing, and `t` is the type of truth values".into(),
                    );
                }
                None => self.unknown_sort(place),
            }
        }
    }

    fn add_sort(&mut self, place: Place) -> Option<SortId> {
        let name = nfc(self.text(place)).into_owned();
        if name == "e" || name == "t" {
            self.conflict(place, format!("`{name}` cannot be declared: it is built in"));
            return None;
        }
        if self.ontology.sort_named(&name).is_none() {
            if self.ontology.sorts.len() > limits::NAMES {
                let message =
                    format!("there are more than {} sorts, which is the limit", limits::NAMES);
                if self.errors.iter().all(|error| error.code != Code::LimitExceeded) {
                    self.errors.push(Diagnostic::new(Code::LimitExceeded, place, message));
                }
                return None;
            }
            self.ontology.sorts.push(Sort { name: name.clone(), above: Vec::new() });
        }
        self.ontology.sort_named(&name)
    }

    fn include(&mut self, wider: SortId, narrower: SortId, place: Place) {
        if self.ontology.includes(narrower, wider) {
            let name = &self.ontology.sorts[narrower.index()].name;
            return self.conflict(place, format!("this would put the sort `{name}` below itself"));
        }
        if self.ontology.includes(wider, narrower) {
            return;
        }
        let added = [&self.ontology.sorts[wider.index()].above[..], &[wider]].concat();
        for sort in SortId::below(self.ontology.sorts.len()) {
            if self.ontology.includes(narrower, sort) {
                let above = &mut self.ontology.sorts[sort.index()].above;
                above.extend(&added);
                above.sort();
                above.dedup();
            }
        }
    }

    fn unknown_sort(&mut self, place: Place) {
        let name = self.text(place);
        if self.names.partial || self.names.tainted.contains(name) {
            return;
        }
        let error =
            Diagnostic::new(Code::UnknownSort, place, format!("`{name}` is not a declared sort"));
        let known = self.ontology.sorts.iter().map(|sort| sort.name.as_str());
        let declaration = self.files[place.file].tree.setting(&format!("sort {name}"));
        let declare =
            Fix::of_edits(format!("declare `sort {name}`"), place.file, vec![declaration]);
        self.errors.push(match nearest(name, known) {
            Some(near) => error
                .help(format!("did you mean `{near}`?"))
                .fixes([Fix::respelling(place, near), declare]),
            None => error
                .help("a type is made of `e`, `t` and sorts, and not of atoms")
                .fixes([declare]),
        });
    }

    fn written_type(&mut self, place: Place) -> Option<Type> {
        let text = self.text(place);
        let inside = |at: std::ops::Range<usize>| {
            place.with(Span::new(at.start, at.end).shifted(place.span.start))
        };
        match WrittenType::parse(text).map(|written| written.resolve(text, &self.ontology)) {
            Ok(Ok(resolved)) => return Some(resolved),
            Ok(Err(sort)) => self.unknown_sort(inside(sort)),
            Err(error) => {
                let code = if error.past_limit { Code::LimitExceeded } else { Code::SyntaxError };
                self.errors.push(Diagnostic::new(code, inside(error.span), error.message));
            }
        }
        None
    }

    fn two_types(&mut self, place: Place, types: [&Type; 2]) {
        let [first, second] = types.map(|each| self.ontology.print(each));
        self.conflict(
            place,
            format!("`{}` is given both the type `{first}` and `{second}`", self.text(place)),
        );
    }

    /// An unknown atom is reported with the settings.
    fn denotations(&mut self) -> FxHashMap<Atom, Type> {
        let mut denotations = FxHashMap::default();
        for (file, body) in self.statements() {
            let Body::Denotes(atoms, of) = body else { continue };
            let Some(of) = self.written_type(Place::new(file, *of)) else { continue };
            for place in atoms.iter().map(|&span| Place::new(file, span)) {
                let Some(Named::Atom(atom)) = self.names.get(self.text(place)) else { continue };
                let first = denotations.entry(atom).or_insert(of.clone());
                if *first != of {
                    self.two_types(place, [first, &of]);
                }
            }
        }
        denotations
    }

    fn constants(&mut self) {
        let mut types = FxHashMap::<&str, Type>::default();
        for (number, file) in self.files.iter().enumerate() {
            for (offset, statement) in file.tree.constants() {
                let place = |span: Span| Place::new(number, span.shifted(offset));
                let written = self.text(place(statement.of));
                let of =
                    types.get(written).cloned().or_else(|| self.written_type(place(statement.of)));
                types.extend(of.clone().map(|of| (written, of)));
                // After an error the constants are still declared, and fit anywhere.
                let of = of.unwrap_or(Type::Variable(0));
                for &name in &statement.names {
                    let key = constant_name(self.text(place(name))).into();
                    let first = self.ontology.constants.entry(key).or_insert(of.clone()).clone();
                    if first != of {
                        self.two_types(place(name), [&first, &of]);
                    }
                }
            }
        }
    }
}
