//! The atoms, features, types, sets and paradigms that a grammar declares.

use super::semantics::Semantics;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use crate::source::load::File;
use cgc_core::internal::category::{Atom, Cat, FeatureId, ValueSet};
use cgc_core::internal::grammar::{Feature, Signature};
use cgc_core::internal::text::nfc;
use cgc_core::internal::{Calculus, limits};
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category, FeatureUse, Paradigm, word};
use cgc_syntax::lexer::{Token, significant, tokens};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    Atom(Atom),
    /// An index into [`Names::aliases`].
    Alias(usize),
}

#[derive(Clone)]
pub struct Alias {
    pub name: String,
    pub place: Place,
    pub statement: Span,
    /// Its name and parameters as they are written.
    pub heading: String,
    pub parameters: Vec<Span>,
    pub body: Category,
    /// Its expansion, unless it has parameters or an error.
    pub cat: Option<Cat>,
    /// The types that it names.
    pub uses: Vec<usize>,
}

/// A `values` statement.
#[derive(Clone)]
pub struct NamedSet {
    pub name: String,
    pub place: Place,
    pub body: FeatureUse,
    /// Unless it has an error.
    pub values: Option<(FeatureId, ValueSet)>,
}

#[derive(Clone)]
pub struct NamedParadigm {
    pub name: String,
    pub place: Place,
    pub body: Paradigm,
    /// How many arguments the category after its `for` takes.
    pub arity: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Names {
    pub signature: Signature,
    pub(crate) by_name: FxHashMap<String, Named>,
    /// Every declaration of each atom.
    pub atom_places: Vec<Vec<Place>>,
    /// Where each feature and each of its values is declared.
    pub feature_places: Vec<(Place, Vec<Place>)>,
    pub aliases: Vec<Alias>,
    pub sets: Vec<NamedSet>,
    set_numbers: FxHashMap<String, usize>,
    pub paradigms: Vec<NamedParadigm>,
    paradigm_numbers: FxHashMap<String, usize>,
    pub semantics: Arc<Semantics>,
    /// Names and words on broken lines, which draw no further complaint.
    pub(crate) tainted: FxHashSet<String>,
    /// An import or a setting is lost, so that no test can be judged.
    pub(crate) unsettled: bool,
    /// An import is lost, so that any name may have been declared.
    pub(crate) partial: bool,
    /// There is no `atoms` line. That is one error, and not one for each name.
    pub(crate) lacks_atoms: bool,
    /// The calculus says what some slashes are.
    pub(crate) is_typelogical: bool,
}

/// Whether `name` is a lone Greek letter, which is a variable.
pub fn is_greek(name: &str) -> bool {
    let mut chars = name.chars();
    matches!((chars.next(), chars.next()), (Some('α'..='ω' | 'Α'..='Ω'), None))
}

/// The error for declaring `name`, which is of some `kind` since `earlier`.
fn taken(name: &str, place: Place, kind: &str, earlier: Place) -> Diagnostic {
    Diagnostic::new(Code::ConflictingDeclaration, place, format!("`{name}` is already {kind}"))
        .related(earlier, "declared here")
}

impl Names {
    pub fn get(&self, name: &str) -> Option<Named> {
        self.by_name.get(nfc(name).as_ref()).copied()
    }

    pub fn set_named(&self, name: &str) -> Option<usize> {
        self.set_numbers.get(nfc(name).as_ref()).copied()
    }

    pub fn paradigm_named(&self, name: &str) -> Option<usize> {
        self.paradigm_numbers.get(nfc(name).as_ref()).copied()
    }

    pub fn place_of(&self, named: Named) -> Place {
        match named {
            Named::Atom(atom) => self.atom_places[usize::from(atom)][0],
            Named::Alias(alias) => self.aliases[alias].place,
        }
    }

    pub(crate) fn collect(
        files: &[File],
        partial: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Names {
        let mut names = Names { partial, unsettled: partial, ..Names::default() };
        let mut sets = Vec::new();
        for (number, file) in files.iter().enumerate() {
            let named =
                |span: Span| (nfc(span.of(file.text())).into_owned(), Place::new(number, span));
            for statement in &file.tree.statements {
                match &statement.body {
                    Body::Atoms(atoms) => {
                        for &atom in atoms {
                            diagnostics.extend(names.add_atom(named(atom)).err());
                        }
                    }
                    Body::Feature(name, values) => {
                        let values = values.iter().copied().map(named).collect();
                        diagnostics.extend(names.add_feature(named(*name), values).err());
                    }
                    Body::Index(features) => {
                        for (name, place) in features.iter().copied().map(named) {
                            let any = vec![(Feature::ANY_INDEX.into(), place)];
                            diagnostics.extend(names.add_feature((name, place), any).err());
                        }
                    }
                    Body::Type(name, parameters, body) => {
                        let text = file.text();
                        let added =
                            names.add_alias(text, named(*name), statement.span, parameters, body);
                        diagnostics.extend(added.err());
                    }
                    Body::Paradigm(name, body) => {
                        diagnostics.extend(names.add_paradigm(named(*name), body).err());
                    }
                    Body::Calculus(name) => {
                        names.is_typelogical |= name.of(file.text()) == Calculus::Typelogical.name()
                    }
                    Body::Values(name, body) => sets.push((named(*name), body)),
                    _ => {}
                }
            }
            for broken in &file.tree.broken {
                names.taint(file.text(), broken.span);
            }
        }
        // A set may not have the name of any value, wherever that is declared.
        for (name, body) in sets {
            diagnostics.extend(names.add_set(name, body).err());
        }
        let has_atoms_line = files.iter().any(|file| {
            let tree = &file.tree;
            tree.statements.iter().any(|statement| matches!(statement.body, Body::Atoms(_)))
                || tree.broken.iter().any(|broken| broken.span.of(&tree.text).starts_with("atom"))
        });
        names.lacks_atoms = !has_atoms_line && !names.partial;
        names.unsettled |= names.lacks_atoms;
        diagnostics.dedup_by(|a, b| a.code == Code::LimitExceeded && a.message == b.message);
        names
    }

    /// From now on any name may have been declared, and no test can be judged.
    fn lose_declarations(&mut self) {
        self.partial = true;
        self.unsettled = true;
    }

    /// Notes what a broken `statement` may have declared.
    fn taint(&mut self, text: &str, statement: Span) {
        match significant(text, statement).first() {
            Some((Token::Keyword("accept" | "reject" | "allow" | "class"), _)) => return,
            Some((Token::Keyword("import"), _)) => self.lose_declarations(),
            Some((
                Token::Keyword(
                    "atoms" | "type" | "feature" | "values" | "paradigm" | "sort" | "constant"
                    | "denotes" | "index",
                ),
                _,
            )) => {}
            Some((Token::Keyword(_), _)) => self.unsettled = true,
            // Without a colon this may be a misspelt setting as well as an entry. A stem or a pattern may give any word.
            _ => {
                self.unsettled |= !statement.of(text).contains(':')
                    || statement.of(text).contains("@inflect")
                    || statement.of(text).starts_with('`')
            }
        }
        let before_colon = tokens(text, statement).take_while(|(token, _)| *token != Token::Colon);
        self.tainted.extend(before_colon.map(|(_, span)| word(span.of(text)).into_owned()));
    }

    fn claim(&mut self, name: &str, place: Place, named: Named) -> Result<(), Diagnostic> {
        if name == "coordinator" || is_greek(name) {
            let meaning = if is_greek(name) {
                "a lone Greek letter is a variable"
            } else {
                "it is a category of its own"
            };
            let message = format!("`{name}` cannot be declared: {meaning}");
            return Err(Diagnostic::new(Code::ConflictingDeclaration, place, message));
        }
        if let Some(earlier) = self.get(name) {
            let kind = if matches!(earlier, Named::Atom(_)) { "an atom" } else { "a type" };
            return Err(taken(name, place, kind, self.place_of(earlier)));
        }
        self.by_name.insert(name.into(), named);
        Ok(())
    }

    pub(crate) fn add_atom(&mut self, (name, place): (String, Place)) -> Result<(), Diagnostic> {
        if let Some(Named::Atom(atom)) = self.get(&name) {
            self.atom_places[usize::from(atom)].push(place);
            return Ok(());
        }
        self.within_limit(self.signature.atoms.len() + 1, place, "atoms")?;
        self.claim(&name, place, Named::Atom(Atom::new(self.signature.atoms.len())))?;
        self.signature.atoms.push(name);
        self.atom_places.push(vec![place]);
        debug_assert_eq!(self.atom_places.len(), self.signature.atoms.len());
        Ok(())
    }

    fn add_alias(
        &mut self,
        text: &str,
        (name, place): (String, Place),
        statement: Span,
        parameters: &[Span],
        body: &Category,
    ) -> Result<(), Diagnostic> {
        self.claim(&name, place, Named::Alias(self.aliases.len()))?;
        let spelled: Vec<&str> = parameters.iter().map(|parameter| parameter.of(text)).collect();
        let heading = if spelled.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", spelled.join(", "))
        };
        let parameters = parameters.to_vec();
        let body = body.clone();
        let mut seen = FxHashSet::default();
        let repeated =
            parameters.iter().copied().find(|parameter| !seen.insert(nfc(parameter.of(text))));
        self.aliases.push(Alias {
            name,
            place,
            statement,
            heading,
            parameters,
            body,
            cat: None,
            uses: Vec::new(),
        });
        let Some(repeated) = repeated else { return Ok(()) };
        let message = format!("`{}` is already a parameter of this type", repeated.of(text));
        Err(Diagnostic::new(Code::ConflictingDeclaration, place.with(repeated), message))
    }

    fn add_set(
        &mut self,
        (name, place): (String, Place),
        body: &FeatureUse,
    ) -> Result<(), Diagnostic> {
        if let Some((feature, value)) = self.signature.owners(&name).next() {
            let (_, values) = &self.feature_places[feature.index()];
            return Err(taken(&name, place, "a value", values[value.index()]));
        }
        if let Some(earlier) = self.set_named(&name) {
            return Err(taken(&name, place, "a set", self.sets[earlier].place));
        }
        self.set_numbers.insert(name.clone(), self.sets.len());
        self.sets.push(NamedSet { name, place, body: body.clone(), values: None });
        Ok(())
    }

    fn add_paradigm(
        &mut self,
        (name, place): (String, Place),
        body: &Paradigm,
    ) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.paradigm_named(&name) {
            return Err(taken(&name, place, "a paradigm", self.paradigms[earlier].place));
        }
        self.paradigm_numbers.insert(name.clone(), self.paradigms.len());
        self.paradigms.push(NamedParadigm { name, place, body: body.clone(), arity: None });
        Ok(())
    }

    /// A feature that is declared again gains the new values.
    pub(crate) fn add_feature(
        &mut self,
        (name, place): (String, Place),
        values: Vec<(String, Place)>,
    ) -> Result<(), Diagnostic> {
        let known = self.signature.features.iter().position(|feature| feature.name == name);
        let at = known.unwrap_or(self.feature_places.len());
        self.within_limit(at + 1, place, "features")?;
        let is_index = values.iter().any(|(value, _)| value == Feature::ANY_INDEX);
        if known.is_some() && self.signature.features[at].is_index() != is_index {
            let kind = if is_index { "a feature with values" } else { "an index" };
            return Err(taken(&name, place, kind, self.feature_places[at].0));
        }
        if known.is_none() {
            self.signature.features.push(Feature { name, values: Vec::new() });
            self.feature_places.push((place, Vec::new()));
        }
        for (value, place) in values {
            if !self.signature.features[at].values.contains(&value) {
                self.within_limit(
                    self.feature_places[at].1.len() + 1,
                    place,
                    "values of one feature",
                )?;
                self.signature.features[at].values.push(value);
                self.feature_places[at].1.push(place);
            }
        }
        Ok(())
    }

    fn within_limit(&mut self, count: usize, place: Place, what: &str) -> Result<(), Diagnostic> {
        if count <= limits::NAMES {
            return Ok(());
        }
        self.lose_declarations();
        Err(Diagnostic::new(
            Code::LimitExceeded,
            place,
            format!("there are more than {} {what}, which is the limit", limits::NAMES),
        ))
    }
}
