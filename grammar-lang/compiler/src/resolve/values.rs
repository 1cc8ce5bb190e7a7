//! Reading what stands in an atom's brackets: values, named sets, variables and tags.

use super::open::{Name, OpenAtom, Stated, narrowed};
use super::resolver::{Parameter, Resolver, Scope};
use crate::declarations::names::is_greek;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place};
use cgc_core::internal::category::{FeatureId, ValueSet};
use cgc_core::internal::limits;
use cgc_core::internal::text::{listed, nfc};
use cgc_syntax::Span;
use cgc_syntax::ast::{FeatureUse, Kind};

/// The names in a feature, with each parameter replaced by its argument.
#[derive(Default)]
struct Spelled<'t> {
    variable: Option<(Scope<'t>, Span)>,
    values: Vec<(Scope<'t>, Span)>,
    /// Some parameter has no argument yet.
    is_partial: bool,
}

impl Resolver<'_> {
    /// `atom` with `features` as well. What it states already is narrowed.
    pub(super) fn with_features(
        &mut self,
        scope: Scope,
        place: Place,
        mut atom: OpenAtom,
        features: &[FeatureUse],
    ) -> Option<OpenAtom> {
        for used in features {
            if let Some(tag) = used.variable.filter(|_| used.is_tag) {
                let tag: Name = nfc(tag.of(scope.text)).into();
                if *atom.tag.get_or_insert(tag.clone()) != tag {
                    return self.fail(Diagnostic::new(
                        Code::BadCategory,
                        place,
                        "an atom can have only one tag",
                    ));
                }
            } else if let Some(new) = self.stated(scope, used)? {
                self.add(place, &mut atom.features, new)?;
            }
        }
        Some(atom)
    }

    fn add(&mut self, place: Place, features: &mut Vec<Stated>, new: Stated) -> Option<()> {
        let Some(old) = features.iter_mut().find(|old| old.feature == new.feature) else {
            features.push(new);
            return Some(());
        };
        let has_two_variables =
            old.variable.as_ref().zip(new.variable.as_ref()).is_some_and(|(a, b)| a != b);
        old.values = narrowed(old.values.as_ref(), new.values.as_ref());
        old.variable = old.variable.take().or(new.variable);
        if has_two_variables || old.values.as_ref().is_some_and(|set| set.values().is_empty()) {
            let message = format!(
                "the feature `{}` is given two values",
                self.names.signature.feature(new.feature).name
            );
            return self.fail(
                Diagnostic::new(Code::BadCategory, place, message)
                    .help("for either of two values, write `|` between them"),
            );
        }
        Some(())
    }

    /// The values of a paradigm's cell, in order of their features.
    pub fn cell_values(
        &mut self,
        scope: Scope,
        cell: Span,
        features: &[FeatureUse],
    ) -> Option<Vec<(FeatureId, ValueSet)>> {
        let mut stated = Vec::new();
        for used in features {
            let new = self.stated(scope, used)??;
            if new.variable.is_some() {
                return self.fail(Diagnostic::new(
                    Code::BadParadigm,
                    scope.at(used.span),
                    "a form has values, and no variables",
                ));
            }
            self.add(scope.at(cell), &mut stated, new)?;
        }
        stated.sort_by_key(|each| each.feature);
        stated.into_iter().map(|each| Some((each.feature, each.values?))).collect()
    }

    fn spell<'t>(&mut self, scope: Scope<'t>, name: Span, spelled: &mut Spelled<'t>) -> Option<()> {
        self.steps += 1;
        if spelled.values.len() > limits::NAMES {
            let message =
                format!("this set names more than {} values, which is the limit", limits::NAMES);
            return self.fail(Diagnostic::new(Code::LimitExceeded, scope.at(name), message));
        }
        match scope.parameter(name.of(scope.text)) {
            None => spelled.values.push((scope, name)),
            Some(Parameter { argument: None, .. }) => spelled.is_partial = true,
            Some(&Parameter { argument: Some((argument, caller)), name: parameter }) => {
                for choice in &argument.choices {
                    match &choice.kind {
                        Kind::Name(name, features)
                            if features.is_empty() && argument.result.is_none() =>
                        {
                            self.spell(caller, *name, spelled)?
                        }
                        Kind::Variable
                            if argument.choices.len() == 1 && spelled.variable.is_none() =>
                        {
                            spelled.variable = Some((caller, choice.span))
                        }
                        _ => {
                            let message = format!(
                                "the parameter `{parameter}` stands for a value, and this is none"
                            );
                            return self.fail(Diagnostic::new(
                                Code::BadCategory,
                                caller.at(argument.span),
                                message,
                            ));
                        }
                    }
                }
            }
        }
        Some(())
    }

    /// What one item in brackets says. Inside that, `None` if it rests on a parameter without an argument.
    pub(super) fn stated(&mut self, scope: Scope, used: &FeatureUse) -> Option<Option<Stated>> {
        let signature = &self.names.signature;
        let mut spelled = Spelled {
            variable: used.variable.map(|variable| (scope, variable)),
            ..Spelled::default()
        };
        used.values.iter().try_for_each(|&name| self.spell(scope, name, &mut spelled))?;
        let mut named = None;
        if let Some(span) = used.feature {
            let name = nfc(span.of(scope.text));
            named = signature.feature_named(&name);
            if named.is_none() {
                let known = signature.features.iter().map(|each| each.name.as_str()).collect();
                let message = format!("`{name}` is not a declared feature");
                return self.unknown_feature(scope, span, message, known);
            }
            if let [(scope, only)] = spelled.values[..]
                && is_greek(only.of(scope.text))
                && signature.owners(only.of(scope.text)).next().is_none()
            {
                spelled.variable = spelled.values.pop();
            }
        }
        let variable = spelled.variable.map(|(scope, span)| Name::from(nfc(span.of(scope.text))));
        let stated = match (named.or(signature.main_index()), spelled.variable) {
            _ if !spelled.values.is_empty() => {
                let (feature, values) = self.set(scope, used.span, named, &spelled)?;
                Stated { feature, variable, values: Some(values) }
            }
            _ if spelled.is_partial => return Some(None),
            (Some(feature), _) => Stated { feature, variable, values: None },
            (None, variable) => {
                return variable
                    .and_then(|(scope, span)| self.variable_without_feature(scope, span));
            }
        };
        Some((!spelled.is_partial).then_some(stated))
    }

    /// What `name` can mean: a set, or a value of each feature that has one so called.
    fn meanings(
        &mut self,
        scope: Scope,
        name: Span,
        feature: Option<FeatureId>,
    ) -> Option<Vec<(FeatureId, ValueSet)>> {
        let signature = &self.names.signature;
        let value = nfc(name.of(scope.text));
        let mut meanings: Vec<(FeatureId, ValueSet)> = match self.names.set_named(&value) {
            Some(set) => {
                let (owner, values) = self.named_set(set, scope.at(name))?;
                // A set also serves any feature with the same list of values.
                let kin = feature.filter(|&other| signature.kin(other) == signature.kin(owner));
                vec![(kin.unwrap_or(owner), values)]
            }
            None => signature
                .owners(&value)
                .map(|(owner, value)| (owner, [value].into_iter().collect()))
                .collect(),
        };
        meanings.retain(|(owner, _)| feature.is_none_or(|feature| feature == *owner));
        if !meanings.is_empty() {
            return Some(meanings);
        }
        let features =
            signature.feature_ids().filter(|&owner| feature.is_none_or(|feature| feature == owner));
        let values =
            features.flat_map(|owner| &signature.feature(owner).values).map(String::as_str);
        let known = values
            .chain(self.names.sets.iter().map(|set| set.name.as_str()).filter(|set| *set != value))
            .collect();
        let whose = feature.map_or("any feature".into(), |feature| {
            format!("`{}`", signature.feature(feature).name)
        });
        self.unknown_feature(scope, name, format!("`{value}` is not a value of {whose}"), known)
    }

    /// The one feature that has all the `spelled` values, and those values.
    fn set(
        &mut self,
        scope: Scope,
        whole: Span,
        named: Option<FeatureId>,
        spelled: &Spelled,
    ) -> Option<(FeatureId, ValueSet)> {
        let each = spelled.values.iter().map(|&(scope, name)| self.meanings(scope, name, named));
        let each: Vec<Vec<(FeatureId, ValueSet)>> = each.collect::<Option<_>>()?;
        let has_all = |feature: &FeatureId| {
            each.iter().all(|meanings| meanings.iter().any(|(owner, _)| owner == feature))
        };
        let features: Vec<FeatureId> =
            each[0].iter().map(|(owner, _)| *owner).filter(has_all).collect();
        let place = scope.at(whole);
        let written = whole.of(scope.text);
        match features[..] {
            [feature] => {
                let own = each.iter().flatten().filter(|(owner, _)| *owner == feature);
                Some((feature, own.flat_map(|(_, set)| set.values()).copied().collect()))
            }
            [] => {
                let error = Diagnostic::new(
                    Code::BadCategory,
                    place,
                    "the values of a set must all be of one feature",
                );
                let help = "`|` means either value; for values of two features, write a comma \
                            between them";
                self.fail(error.help(help))
            }
            _ => {
                let names =
                    features.iter().map(|&feature| &self.names.signature.feature(feature).name);
                let quoted: Vec<String> = names.clone().map(|name| format!("`{name}`")).collect();
                let fixes = names.filter(|_| scope.call.is_none()).map(|name| {
                    Fix::new(
                        format!("write `{name}={written}`"),
                        place,
                        format!("{name}={written}"),
                    )
                });
                let (first_scope, first) = spelled.values[0];
                let message = format!(
                    "`{}` is a value of {}, so say which",
                    first.of(first_scope.text),
                    listed(&quoted, "and")
                );
                self.fail(Diagnostic::new(Code::AmbiguousFeature, place, message).fixes(fixes))
            }
        }
    }

    /// The feature and the values of a `values` statement, which is read once.
    pub fn named_set(&mut self, set: usize, named_at: Place) -> Option<(FeatureId, ValueSet)> {
        if let Some(known) = self.sets.get(&set) {
            return known.clone();
        }
        let declared = &self.names.sets[set];
        if self.open_sets.contains(&set) {
            let message = format!("the set `{}` is defined in terms of itself", declared.name);
            return self.fail(
                Diagnostic::new(Code::TypeCycle, named_at, message)
                    .related(declared.place, "declared here"),
            );
        }
        if self.open_sets.len() >= limits::NESTING {
            let message = format!(
                "more than {} sets in a row wait for a later one, which is the limit",
                limits::NESTING
            );
            return self.fail(
                Diagnostic::new(Code::LimitExceeded, named_at, message)
                    .help("declare each set before its first use"),
            );
        }
        self.open_sets.push(set);
        let scope = Scope::of(self.files, declared.place.file);
        let values = self
            .cell_values(scope, declared.body.span, std::slice::from_ref(&declared.body))
            .and_then(|mut all| all.pop());
        self.open_sets.pop();
        self.sets.insert(set, values.clone());
        values
    }
}
