//! A grammar as one JSON object.

use super::sorted_lexicon;
use crate::rules::{modal_rule_names, rule_names};
use cgc_core::internal::category::Atom;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::Equivalence;
use cgc_core::internal::settings::{TypeChange, WordClass};
use cgc_core::internal::unify::Matching;
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{Calculus, Grammar};
use serde_json::{Map, Value, json};

/// Categories are written in the grammar's notation, which the object names.
pub fn json(grammar: &Grammar) -> Value {
    let settings = &grammar.settings;
    let signature = &grammar.signature;
    let atom = |atom: &Atom| &signature.atoms[usize::from(*atom)];
    let atoms = |atoms: &[Atom]| atoms.iter().map(atom).collect::<Vec<_>>();
    let pairs =
        |pairs: &[(Atom, Atom)]| pairs.iter().map(|(a, b)| [atom(a), atom(b)]).collect::<Vec<_>>();
    let features: Map<_, _> =
        signature.features.iter().map(|f| (f.name.clone(), json!(f.values))).collect();
    let classes = settings
        .classes
        .iter()
        .map(|(word, class)| json!({"word": word, "class": WordClass::ALL[*class as usize].1}));
    let mut object = json!({
        "notation": settings.notation.name(),
        "calculus": settings.calculus.name(),
        "matching": if settings.matching == Matching::Inclusion { "inclusion" } else { "unification" },
        "sequences": settings.sequences,
        "atoms": signature.atoms,
        "features": features,
        "start": settings.starts.iter().map(|&cat| grammar.print(cat)).collect::<Value>(),
        "classes": classes.collect::<Value>(),
    });
    if settings.calculus == Calculus::Ccg {
        let modal = &settings.ccg.modal;
        let further = modal_rule_names(modal, &grammar.printer(&grammar.cats));
        object["rules"] = json!([rule_names(&settings.ccg), further].concat());
        if !modal.distributed.is_empty() {
            let names = modal.distributed.iter().map(|&each| signature.feature(each).name.as_str());
            object["distribute"] = names.collect();
        }
        object["unary"] =
            settings.ccg.changes.iter().filter_map(|change| unary_rule(grammar, change)).collect();
        object["absorb"] = json!(atoms(&settings.ccg.absorbed));
    } else if settings.calculus == Calculus::Axiomatic {
        object["predict"] = json!(pairs(&settings.axiomatic.predict));
        object["extrapose"] = json!(pairs(&settings.axiomatic.extrapose));
        object["extract"] = json!(atoms(&settings.axiomatic.extract));
        object["topicalise"] = json!(atoms(&settings.axiomatic.topicalise));
    }
    // `key` says whether `text` is a word or a pattern.
    let entry = |key: &str, text: &str, entry: &Entry| {
        let category = grammar.print(entry.cat);
        let object = json!({key: text, "category": category, "meaning": entry.meaning.as_deref()});
        weighed(object, entry.weight)
    };
    let lexicon = sorted_lexicon(grammar);
    object["entries"] = lexicon
        .iter()
        .flat_map(|(word, entries)| entries.iter().map(|each| entry("word", word, each)))
        .collect();
    let mut patterns: Vec<Value> = Vec::new();
    for class in grammar.lexicon.open_classes() {
        let written = |each| entry("pattern", class.pattern.source(), each);
        patterns.extend(class.entries.iter().map(written));
    }
    patterns.sort_by_cached_key(Value::to_string);
    patterns.dedup();
    if !patterns.is_empty() {
        object["patterns"] = patterns.into();
    }
    if !settings.start_weights.is_empty() {
        object["start_weights"] =
            settings.starts.iter().map(|&start| settings.start_weight(start).value()).collect();
    }
    if settings.equivalence == Equivalence::Logical {
        object["equivalence"] = "logical".into();
    }
    if settings.selection.is_some() {
        object["selection"] = "strict".into();
    }
    if settings.unspaced {
        object["spacing"] = "optional".into();
    } else if settings.tokenised {
        object["spacing"] = "tokens".into();
    }
    object
}

fn unary_rule(grammar: &Grammar, change: &TypeChange) -> Option<Value> {
    let functor = grammar.cats.functor(change.functor)?;
    let [from, to] = grammar.printer(&grammar.cats).print_together([functor.arg, functor.result]);
    Some(weighed(
        json!({"from": from, "to": to, "meaning": change.meaning.as_deref()}),
        change.weight,
    ))
}

/// `object` with its weight, unless that is 1.
pub fn weighed(mut object: Value, weight: Weight) -> Value {
    if weight != Weight::ONE {
        object["weight"] = weight.value().into();
    }
    object
}
