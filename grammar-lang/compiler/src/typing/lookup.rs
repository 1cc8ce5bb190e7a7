//! What an editor asks about terms and types: what stands at a place.

pub use super::global::declaring_all;

use super::global::Solution;
use super::local::{Context, Role};
use super::owners;
use crate::analysis::Analysis;
use crate::declarations::semantics::{constant_name, declared_constants};
use crate::fingerprint::fingerprint;
use crate::report::diagnostic::Place;
use crate::terms;
use crate::terms::needs::AtomKey;
use cgc_core::internal::category::Cat;
use cgc_core::internal::meaning::types::{Type, WrittenType};
use cgc_core::internal::meaning::{Form, Template, Term};
use cgc_syntax::Span;
use cgc_syntax::ast::Body;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Constant,
    Sort,
}

/// One place where a constant or a sort is written.
#[derive(Clone, Debug)]
pub struct Mention {
    pub kind: Kind,
    pub name: String,
    pub place: Place,
    pub is_declaration: bool,
}

/// The braces of every term in `file` that `is_wanted` picks.
fn terms_of(analysis: &Analysis, file: usize, is_wanted: impl Fn(Span) -> bool) -> Vec<Place> {
    let tree = &analysis.files[file].tree;
    let uses = tree.chunks.iter().flat_map(|(offset, chunk)| {
        chunk.uses.iter().filter(|each| each.has_term()).map(|each| each.term.shifted(*offset))
    });
    let statements = tree.statements.iter().flat_map(|statement| statement.terms());
    uses.chain(statements)
        .filter(|&span| is_wanted(span))
        .map(|span| Place::new(file, span))
        .collect()
}

/// The constants and sorts that are written in `file`, in the terms and statements that `is_wanted` picks.
pub fn mentions(
    analysis: &Analysis,
    file: usize,
    is_wanted: impl Fn(Span) -> bool,
) -> Vec<Mention> {
    let tree = &analysis.files[file].tree;
    let mut found = Vec::new();
    let mut add = |kind, span: Span, is_declaration| {
        let name = constant_name(span.of(&tree.text)).into_owned();
        found.push(Mention { kind, name, place: Place::new(file, span), is_declaration });
    };
    let mut types = Vec::new();
    for statement in tree.statements.iter().filter(|statement| is_wanted(statement.span)) {
        match &statement.body {
            Body::Denotes(_, of) => types.push(*of),
            Body::Sort(sorts, wider) => {
                sorts.iter().for_each(|&span| add(Kind::Sort, span, true));
                wider.iter().for_each(|&span| add(Kind::Sort, span, false));
            }
            _ => {}
        }
    }
    for (offset, statement) in
        tree.constants().filter(|(offset, each)| is_wanted(each.span.shifted(*offset)))
    {
        statement.names.iter().for_each(|name| add(Kind::Constant, name.shifted(offset), true));
        types.push(statement.of.shifted(offset));
    }
    for span in types {
        for sort in
            WrittenType::parse(span.of(&tree.text)).map_or(Vec::new(), |written| written.sorts)
        {
            add(Kind::Sort, Span::new(sort.start, sort.end).shifted(span.start), false);
        }
    }
    for braces in terms_of(analysis, file, &is_wanted) {
        let Ok(parsed) = terms::read(&tree.text, braces) else { continue };
        let mut last: Option<&Term> = None;
        for (part, at) in
            parsed.parts.iter().filter(|(part, _)| matches!(part.form(), Form::Const(_)))
        {
            let span = terms::inside(braces, at.clone()).span;
            // A part is noted again for each pair of parentheses round it.
            if !last.replace(part).is_some_and(|last| last.is(part))
                && !span.of(&tree.text).starts_with(['$', '?'])
            {
                add(Kind::Constant, span, false);
            }
        }
    }
    found.retain(|mention| !(mention.kind == Kind::Sort && mention.name == "e"));
    found
}

/// Whether an entry has this constant without spelling it out: as its word, its stem or its lemma.
pub fn is_also_a_word(analysis: &Analysis, name: &str) -> bool {
    analysis.lexicon.entries().any(|each| match &each.entry.meaning {
        None => each.word == name,
        Some(term) => {
            let is_spelt_out =
                each.origin.site.term().is_some_and(|at| !analysis.text(at).contains('$'));
            !is_spelt_out && Template::around(term, name).is_some()
        }
    })
}

/// The type of a constant, and whether it is declared.
pub fn type_of_constant(analysis: &Analysis, name: &str) -> Option<(String, bool)> {
    let ontology = &analysis.names.semantics.ontology;
    if let Some(declared) = ontology.constants.get(name) {
        return Some((ontology.print(declared), true));
    }
    let hash = fingerprint(name);
    let inferred = Solution::of(analysis, |own| own == hash).constant(hash)?;
    Some((ontology.print(&inferred), false))
}

/// The type of the meanings of each atom, as it is declared or as the terms have it.
pub fn type_of_atoms(analysis: &Analysis) -> impl Fn(Cat) -> Option<Type> {
    let solution = Solution::of(analysis, |_| false);
    let cats = &analysis.grammar.cats;
    move |atom| {
        let declared = analysis.names.semantics.denotations.get(&cats.as_atom(atom)?);
        declared.cloned().or_else(|| solution.atom(AtomKey::of(cats, atom)?))
    }
}

/// Each constant as a term has it, with its type. They are the declared ones, if any are.
pub fn constants(analysis: &Analysis) -> Vec<(String, String)> {
    let semantics = &analysis.names.semantics;
    if !semantics.lists_constants {
        return Solution::of(analysis, |_| true)
            .constants()
            .map(|(name, of)| (name.into(), of))
            .collect();
    }
    let typed = |(name, place): (std::borrow::Cow<str>, Place)| {
        Some((
            analysis.text(place).into(),
            semantics.ontology.print(semantics.ontology.constants.get(&*name)?),
        ))
    };
    declared_constants(&analysis.files).filter_map(typed).collect()
}

fn role_at(analysis: &Analysis, braces: Place) -> Role {
    let sites = analysis.lexicon.sites_at(braces.file, braces.span.start);
    if let Some(site) = sites.iter().find(|site| site.term() == Some(braces)) {
        return owners::role_of(analysis, site);
    }
    let mut others = owners::of_statements(analysis).into_iter();
    others.find(|(place, _)| *place == braces).map_or(Role::Any, |(_, role)| role)
}

/// The smallest part of a term round `offset` in `file`, with its type.
pub fn type_at(analysis: &Analysis, file: usize, offset: u32) -> Option<(Place, String)> {
    let braces = terms_of(analysis, file, |span| span.touches(offset)).pop()?;
    let parsed = terms::read(analysis.files[file].text(), braces).ok()?;
    let keep_parts = |context: &mut Context| context.parts = Some(Vec::new());
    let (mut context, _, _) =
        Context::checked(analysis, &parsed, &role_at(analysis, braces), keep_parts);
    context.adopt(analysis);
    let typed = context.parts.as_ref()?;
    let binders = parsed.binders.iter().zip(&parsed.lambdas).filter_map(|(at, number)| {
        let (_, of) = typed
            .iter()
            .find(|(part, _)| matches!(part.form(), Form::Lam(own, _) if own == number))?;
        let is_alone = parsed.lambdas.iter().filter(|own| *own == number).count() == 1;
        match context.solver.resolved(of) {
            Type::Function(parts) if is_alone => Some((at.clone(), parts[0].clone())),
            _ => None,
        }
    });
    let parts = typed
        .iter()
        .filter_map(|(part, of)| Some((parsed.span_of(part)?, context.solver.resolved(of))));
    let placed = binders.chain(parts).map(|(at, of)| (terms::inside(braces, at), of));
    let (place, of) = placed
        .filter(|(place, _)| place.span.touches(offset))
        .min_by_key(|(place, _)| place.span.range().len())?;
    Some((place, context.solver.ontology.print(&of)))
}

impl Context<'_> {
    /// Takes over what the rest of the grammar says of its undeclared atoms and constants.
    fn adopt(&mut self, analysis: &Analysis) {
        if self.atoms.is_empty() && self.constants.is_empty() {
            return;
        }
        let solution = Solution::of(analysis, |_| false);
        let atoms = self.atoms.iter().map(|(key, own)| (own, solution.atom(*key)));
        let constants = self
            .constants
            .iter()
            .map(|(part, own)| (own, solution.constant(fingerprint(owners::name_of(part)))));
        for (own, known) in atoms.chain(constants) {
            if let Some(known) = known {
                let known = known.substituted(&mut |_| self.solver.fresh());
                // Where they conflict, the term's own use is what there is to show.
                let _ = self.solver.unify_all(&[(own.clone(), known)]);
            }
        }
        self.guess_atoms(analysis);
    }
}
