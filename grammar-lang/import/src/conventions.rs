//! CCGbank's ways of writing categories, and what they mean in cgc.

use super::inventory::FORM;
use super::written::{Tag, Written, is_reserved};
use cgc_core::internal::category::{
    self, Atom, Cat, Categories, FeatureId, FeatureList, Functor, Value,
};
use cgc_core::internal::grammar::Signature;

/// The category that a treebank or a supertagger means by `text`, if `signature` has its names.
pub fn treebank_category(text: &str, signature: &Signature, cats: &mut Categories) -> Option<Cat> {
    let (mut written, false) = conventional(text).ok()? else { return None };
    let mut is_declared = true;
    written.for_each_name(&mut |name, tags| {
        let is_known =
            |tag: &Tag| tag.value.starts_with('?') || signature.owners(&tag.value).next().is_some();
        is_declared &= signature.atoms.contains(name) && tags.iter().all(is_known);
    });
    if !is_declared {
        return None;
    }
    let cat = intern(&written, signature, cats, &mut Vec::new());
    Some(pass_features_on(cat, signature, cats))
}

/// Parsers write a feature that is passed on as `[X]` or `[case=X1]`.
pub fn is_variable(tag: &Tag) -> bool {
    tag.value.strip_prefix('X').is_some_and(|n| n.bytes().all(|b| b.is_ascii_digit()))
}

/// A category without the marks that are not features, and whether `[conj]` was one of them.
pub fn conventional(text: &str) -> Result<(Written, bool), String> {
    let conjunct = text.strip_suffix("[conj]");
    let mut written = Written::parse(conjunct.unwrap_or(text))?;
    written.for_each_name(&mut |name, tags| {
        if is_reserved(name) {
            name.push('2');
        }
        tags.retain(|tag| tag.feature.is_some() || !(tag.value == "nb" || is_variable(tag)));
        for tag in tags.iter_mut().filter(|tag| is_variable(tag)) {
            tag.value.insert(0, '?');
        }
    });
    Ok((written, conjunct.is_some()))
}

pub fn intern<'a>(
    written: &'a Written,
    signature: &Signature,
    cats: &mut Categories,
    variables: &mut Vec<&'a Tag>,
) -> Cat {
    match written {
        Written::Functor { result, side, mode, arg } => {
            let result = intern(result, signature, cats, variables);
            let arg = intern(arg, signature, cats, variables);
            cats.intern(category::Node::Fun(Functor { result, arg, side: *side, mode: *mode }))
        }
        Written::Name(name, tags) => {
            let mut features = FeatureList::new();
            for tag in tags {
                let named = signature
                    .features
                    .iter()
                    .position(|feature| tag.feature.as_ref() == Some(&feature.name));
                if tag.value.starts_with('?') {
                    let number =
                        variables.iter().position(|other| *other == tag).unwrap_or(variables.len());
                    if number == variables.len() {
                        variables.push(tag);
                    }
                    features.extend(
                        named.map(|feature| (FeatureId::new(feature), Value::Var(number as u32))),
                    );
                } else {
                    let owner = signature
                        .owners(&tag.value)
                        .find(|(feature, _)| named.is_none_or(|n| n == usize::from(*feature)));
                    features.extend(owner.map(|(feature, value)| (feature, Value::Is(value))));
                }
            }
            let atom = signature.atoms.iter().position(|atom| atom == name).unwrap_or_default();
            // Of two tags of one feature, the first holds.
            features.sort_by_key(|(feature, _)| *feature);
            features.dedup_by_key(|(feature, _)| *feature);
            cats.atom_with(Atom::new(atom), features)
        }
    }
}

/// `cat` as CCGbank has it: without the marks on slashes, or features that are only passed on.
/// `None` if it has a variable for a category, or anything else that a treebank cannot say.
pub fn written(cat: Cat, signature: &Signature, cats: &Categories) -> Option<Written> {
    if let Some(f) = cats.functor(cat) {
        let result = written(f.result, signature, cats)?.into();
        let arg = written(f.arg, signature, cats)?.into();
        return Some(Written::Functor { result, side: f.side, mode: Default::default(), arg });
    }
    let mut tags = Vec::new();
    for &(feature, value) in cats.features_of(cat) {
        if let Value::Is(value) = value {
            let is_shared = signature.shares_a_name(feature, &[value]);
            tags.push(Tag {
                feature: is_shared.then(|| signature.feature(feature).name.clone()),
                value: signature.value(feature, value).into(),
            });
        }
    }
    Some(Written::Name(signature.atom(cats.as_atom(cat)?).into(), tags))
}

/// In CCGbank, the featureless `S`s of a modifier or a raised category take on whatever form they meet.
pub fn pass_features_on(cat: Cat, signature: &Signature, cats: &mut Categories) -> Cat {
    let form = signature.features.iter().position(|feature| feature.name == FORM);
    let (Some(form), Some(functor)) = (form, cats.functor(cat)) else { return cat };
    if signature.atoms[0] != "S" {
        return cat;
    }
    let is_raised = cats.functor(functor.arg).is_some_and(|inner| inner.result == functor.result);
    if functor.result == functor.arg || is_raised {
        let variable = Value::Var(cats.variables(cat));
        let bare = cats.atom(Atom(0));
        let open =
            cats.atom_with(Atom(0), [(FeatureId::new(form), variable)].into_iter().collect());
        return cats.map_leaves(cat, &mut |_, leaf| if leaf == bare { open } else { leaf });
    }
    let result = pass_features_on(functor.result, signature, cats);
    cats.with_parts(cat, result, functor.arg)
}
