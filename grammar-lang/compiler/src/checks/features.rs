//! `unmet-value` and `dropped-features`: the hints that look at feature values.

use super::supply::{Leaf, Supply, leaves};
use super::texts::{Faults, Text};
use super::useless::among_fragments;
use crate::analysis::Analysis;
use crate::declarations::names::Named;
use crate::lowering::lexicon::Site;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use crate::report::wording::{abridged, article};
use cgc_core::internal::category::{
    Atom, Cat, Categories, FeatureId, FeatureList, Functor, Node, Value,
};
use cgc_core::internal::notation::Printer;
use cgc_core::internal::text::listed;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Where this many categories drop features, as in a lexicon from a treebank, that is its convention and no slip.
const CONVENTION: usize = 30;
/// How many lines with an inflected modifier are looked at.
const INFLECTED_MODIFIERS: usize = 200;
/// How many forms of such a line are looked at.
const CELLS: usize = 200;

/// The hints on entries go to `faults`. Those on types and on inflected entries are given back.
pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) -> Vec<Diagnostic> {
    let Some(supply) = Supply::of(analysis) else { return Vec::new() };
    let mut fixer =
        Fixer { analysis, supply: &supply, aliases: analysis.abbreviations(), scratch: None };
    let (inflected, mut found): (FxHashSet<(usize, u32)>, Vec<Diagnostic>) =
        fixer.unagreeing(faults).into_iter().unzip();
    let dropping = texts.iter().filter(|text| !fixer.lost_by(text.cat).is_empty());
    let is_convention = dropping.take(CONVENTION).count() == CONVENTION;

    for text in texts {
        if faults.has(text.file, text.id) || analysis.grammar.cats.is_coordinator(text.cat) {
            continue;
        }
        let place = type_body(analysis, text).unwrap_or(text.whole());
        // A tag would not make an inflected modifier agree, so that is mended first.
        let may_drop = !is_convention && !inflected.contains(&(text.file, text.id));
        let mut hint = unmet(analysis, &supply, text);
        if hint.is_none() && may_drop {
            hint = fixer.dropped(text, place);
        }
        match hint {
            Some(hint) if hint.place == text.whole() => faults.add(text.file, text.id, hint),
            Some(hint) if found.iter().all(|known| known.place != place) => found.push(hint),
            _ => {}
        }
    }
    found
}

/// Where the category is written, if `text` is just the name of a type.
fn type_body(analysis: &Analysis, text: &Text) -> Option<Place> {
    let Named::Alias(alias) = analysis.names.get(&text.written.text)? else { return None };
    let alias = &analysis.names.aliases[alias];
    Some(alias.place.with(alias.body.span))
}

/// A value that the entry asks for and nothing gives, or gives and nothing takes.
fn unmet(analysis: &Analysis, supply: &Supply, text: &Text) -> Option<Diagnostic> {
    let cats = &analysis.grammar.cats;
    let signature = &analysis.grammar.signature;
    let printer = analysis.grammar.printer(cats);
    let heads = cats
        .spine(text.cat)
        .map(|f| (cats.target(f.arg), false))
        .chain([(cats.target(text.cat), true)]);
    for (head, is_given) in heads {
        let Some(atom) = cats.as_atom(head) else { continue };
        for &(feature, value) in cats.features_of(head) {
            let (Some(own), Some(others)) =
                (cats.allowed(value), supply.limited(atom, feature, !is_given))
            else {
                continue;
            };
            if !own.intersection(others).values().is_empty() {
                continue;
            }
            let name = &signature.feature(feature).name;
            let verb = if is_given { "takes" } else { "gives" };
            let what = format!(
                "{} with {name}={}",
                article(signature.atom(atom)),
                printer.values(feature, &own)
            );
            let hint = Diagnostic::new(
                Code::UnmetValue,
                text.whole(),
                format!("no derivation can use this entry: nothing {verb} {what}"),
            );
            let note = format!("the lexicon {verb} only {}", printer.values(feature, others));
            return Some(among_fragments(analysis, hint.note(note)));
        }
    }
    None
}

/// Gives the atoms of a modifier's argument and result a tag each, where they lose a feature that matters.
struct Tagger<'a> {
    cats: &'a mut Categories,
    supply: &'a Supply,
    features: Vec<FeatureId>,
    fresh: u32,
}

/// The features that both atoms leave out, though the lexicon both gives them and asks for them.
fn lost(cats: &Categories, supply: &Supply, result: Cat, arg: Cat) -> Vec<FeatureId> {
    let is_stated = |feature| {
        [result, arg]
            .iter()
            .any(|&atom| cats.features_of(atom).iter().any(|(own, _)| *own == feature))
    };
    cats.as_atom(arg)
        .into_iter()
        .flat_map(|atom| supply.contrasts(atom))
        .filter(|&feature| !is_stated(feature))
        .collect()
}

impl Tagger<'_> {
    /// `result` and `arg` have one shape.
    fn tag(&mut self, result: Cat, arg: Cat) -> (Cat, Cat) {
        match (self.cats.node(result), self.cats.node(arg)) {
            (Node::Fun(a), Node::Fun(b)) => {
                let results = self.tag(a.result, b.result);
                let args = self.tag(a.arg, b.arg);
                let first =
                    self.cats.intern(Node::Fun(Functor { result: results.0, arg: args.0, ..a }));
                (
                    first,
                    self.cats.intern(Node::Fun(Functor { result: results.1, arg: args.1, ..b })),
                )
            }
            (Node::Atom(atom, _), _) if !lost(self.cats, self.supply, result, arg).is_empty() => {
                let mut lists =
                    [result, arg].map(|each| FeatureList::from(self.cats.features_of(each)));
                for &feature in &self.features {
                    if lists.iter().flatten().all(|(own, _)| *own != feature) {
                        for list in lists.iter_mut() {
                            list.push((feature, Value::Tagged(self.fresh)));
                        }
                        self.fresh += 1;
                    }
                }
                lists.map(|list| self.cats.atom_with(atom, list)).into()
            }
            _ => (result, arg),
        }
    }

    /// `cat` with the first modifier on its spine tagged.
    fn within(&mut self, cat: Cat) -> Cat {
        let Some(f) = self.cats.functor(cat) else { return cat };
        let (result, arg) = if is_modifier(self.cats, f) {
            self.tag(f.result, f.arg)
        } else {
            (self.within(f.result), f.arg)
        };
        self.cats.intern(Node::Fun(Functor { result, arg, ..f }))
    }
}

/// An auxiliary gives the shape that it takes, but with another value, and is no modifier.
fn is_modifier(cats: &Categories, f: Functor) -> bool {
    let is_changed = |(result, arg): (Leaf, Leaf)| {
        let theirs = cats.features_of(arg.cat);
        cats.features_of(result.cat).iter().any(|(feature, value)| {
            theirs
                .iter()
                .any(|(other, old)| other == feature && cats.allowed(*old) != cats.allowed(*value))
        })
    };
    cats.shape(f.result) == cats.shape(f.arg)
        && !leaves(cats, f.result, true).into_iter().zip(leaves(cats, f.arg, true)).any(is_changed)
}

/// What `cat` is before its last argument, if that is a modifier.
fn last_modifier(cats: &Categories, cat: Cat) -> Option<Functor> {
    cats.spine(cat).last().filter(|&f| is_modifier(cats, f))
}

/// Finds the modifiers that drop features, and writes their fixes.
struct Fixer<'a> {
    analysis: &'a Analysis,
    supply: &'a Supply,
    aliases: Vec<(Cat, String)>,
    /// A table to build fixes in.
    scratch: Option<Categories>,
}

impl Fixer<'_> {
    fn feature_names(&self, features: &[FeatureId]) -> String {
        let name = |&feature: &FeatureId| {
            format!("`{}`", self.analysis.grammar.signature.feature(feature).name)
        };
        listed(&features.iter().map(name).collect::<Vec<_>>(), "and")
    }

    /// The features that the first modifier in `cat` says nothing of, though its argument may have them.
    fn lost_by(&self, cat: Cat) -> Vec<FeatureId> {
        let cats = &self.analysis.grammar.cats;
        let Some(modifier) = cats.spine(cat).find(|&f| is_modifier(cats, f)) else {
            return Vec::new();
        };
        let pairs =
            leaves(cats, modifier.result, true).into_iter().zip(leaves(cats, modifier.arg, true));
        let mut features: Vec<FeatureId> =
            pairs.flat_map(|(result, arg)| lost(cats, self.supply, result.cat, arg.cat)).collect();
        features.sort();
        features.dedup();
        features
    }

    fn dropped(&mut self, text: &Text, place: Place) -> Option<Diagnostic> {
        let analysis = self.analysis;
        let supply = self.supply;
        let cats = &analysis.grammar.cats;
        let signature = &analysis.grammar.signature;
        let features = self.lost_by(text.cat);
        if features.is_empty() {
            return None;
        }

        let message = format!(
            "this modifier drops {}, so its result fits any value",
            self.feature_names(&features)
        );
        let scratch = self.scratch.get_or_insert_with(|| cats.clone());
        let tagged = Tagger {
            cats: scratch,
            supply,
            features: signature.feature_ids().collect(),
            fresh: cats.variables(text.cat),
        }
        .within(text.cat);
        let names = analysis.lexicon.parts[text.file].texts[text.id as usize].as_ref()?.names();
        let file = if place == text.whole() { text.file } else { place.file };
        let mended = Printer { aliases: &self.aliases, ..analysis.printer(file, scratch) }
            .print_named(tagged, names);
        Some(passing_on(place, message, &mended))
    }

    /// The hints for inflected modifiers whose cells say nothing of what they modify, each after its file
    /// and the number of its category's text.
    fn unagreeing(&mut self, faults: &Faults) -> Vec<((usize, u32), Diagnostic)> {
        let lexicon = &self.analysis.lexicon;
        let cats = &self.analysis.grammar.cats;
        let modifier = |cat| last_modifier(cats, cat);
        let is_wanted = |file, id| {
            !self.analysis.names.paradigms.is_empty()
                && !faults.has(file, id)
                && lexicon.category_of(file, id).and_then(modifier).is_some()
        };
        let sites: Vec<Site> = lexicon
            .sites(is_wanted)
            .filter(|site| site.paradigm().is_some() && !site.allows(Code::DroppedFeatures))
            .take(INFLECTED_MODIFIERS)
            .collect();
        let borne = if sites.is_empty() { FxHashSet::default() } else { borne(self.analysis) };
        let hint = |site: Site| Some(((site.file, site.written), self.agreement(site, &borne)?));
        sites.into_iter().filter_map(hint).collect()
    }

    /// The hint for the inflected modifier at `site`, if its cells have features that it does not ask for.
    fn agreement(
        &mut self,
        site: Site,
        borne: &FxHashSet<(Atom, FeatureId)>,
    ) -> Option<Diagnostic> {
        let grammar = &self.analysis.grammar;
        let cats = &grammar.cats;
        let closed = site.closed()?;
        let modifier = last_modifier(cats, closed.cat)?;
        let atom = cats.as_atom(modifier.arg)?;
        let name = |feature| &grammar.signature.feature(feature).name;
        let is_open = |atom, feature| {
            cats.features_of(atom)
                .iter()
                .all(|&(own, value)| own != feature || matches!(value, Value::Tagged(_)))
        };
        let is_lost = |&feature: &FeatureId| {
            is_open(modifier.result, feature)
                && is_open(modifier.arg, feature)
                && closed.names().iter().all(|(_, own)| own != name(feature))
        };
        let matters = |&feature: &FeatureId| {
            borne.contains(&(atom, feature))
                || self.supply.contrasts(atom).any(|own| own == feature)
        };
        let cells = site.lowered().take(CELLS).filter_map(|each| each.origin.cell);
        let stated: BTreeSet<FeatureId> =
            cells.flat_map(|cell| &cell.values).map(|(feature, _)| *feature).collect();
        let features: Vec<FeatureId> = stated.into_iter().filter(is_lost).filter(matters).collect();
        if features.is_empty() {
            return None;
        }
        let message = format!(
            "this modifier does not agree in {}: its cells' values go on its result alone",
            self.feature_names(&features)
        );

        let variables: Vec<(FeatureId, u32)> =
            features.iter().copied().zip(cats.variables(closed.cat)..).collect();
        let scratch = self.scratch.get_or_insert_with(|| cats.clone());
        let [result, arg] = [modifier.result, modifier.arg].map(|own| {
            let mut list = FeatureList::from(cats.features_of(own));
            list.retain(|(feature, _)| !features.contains(feature));
            list.extend(variables.iter().map(|&(feature, var)| (feature, Value::Var(var))));
            scratch.atom_with(atom, list)
        });
        let outer: Vec<Functor> = cats.spine(closed.cat).take_while(|f| *f != modifier).collect();
        let mut whole = scratch.intern(Node::Fun(Functor { result, arg, ..modifier }));
        for f in outer.into_iter().rev() {
            whole = scratch.intern(Node::Fun(Functor { result: whole, ..f }));
        }
        let mut names = closed.names();
        names.extend(variables.iter().map(|&(feature, var)| (var, name(feature).clone())));
        let mended = self.analysis.printer(site.file, scratch).print_named(whole, names);
        Some(passing_on(site.category(), message, &mended))
    }
}

/// Each atom with the features for which some word, other than a modifier, gives it a value.
fn borne(analysis: &Analysis) -> FxHashSet<(Atom, FeatureId)> {
    let cats = &analysis.grammar.cats;
    let mut borne = FxHashSet::default();
    for cat in analysis.lexicon.frequencies().into_keys() {
        let target = cats.target(cat);
        let is_head = !cats.spine(cat).any(|f| is_modifier(cats, f));
        if let Some(atom) = cats.as_atom(target).filter(|_| is_head) {
            let stated =
                cats.features_of(target).iter().filter(|(_, value)| cats.allowed(*value).is_some());
            borne.extend(stated.map(|&(feature, _)| (atom, feature)));
        }
    }
    borne
}

fn passing_on(place: Place, message: String, mended: &str) -> Diagnostic {
    let shown = abridged(mended);
    let fix = Fix::new(format!("pass the features on: `{shown}`"), place, mended);
    Diagnostic::new(Code::DroppedFeatures, place, message)
        .help(format!("to pass them on, write `{shown}`"))
        .fixes([fix])
}
