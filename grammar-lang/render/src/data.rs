//! Derivations as JSON.

use cgc_engine::internal::Derivation;
use serde_json::{Map, Value};

/// An object with `rule` and `category`, and `word`, `meaning` and `children` where there are any.
pub fn json(step: &Derivation) -> Value {
    let mut object = Map::new();
    let word = step.word.as_ref();
    let meaning = step.meaning.as_ref();
    for (key, text) in [
        ("rule", Some(&step.rule.to_string())),
        ("category", Some(&step.category)),
        ("word", word),
        ("meaning", meaning),
    ] {
        object.extend(text.map(|text| (key.to_string(), text.as_str().into())));
    }
    if let Some(score) = step.score {
        object.insert("score".into(), score.value().into());
        object.insert("log_score".into(), score.ln().into());
    }
    if !step.children.is_empty() {
        object.insert("children".into(), step.children.iter().map(json).collect());
    }
    Value::Object(object)
}
