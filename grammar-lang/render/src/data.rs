//! Derivations as JSON.

use cgc_engine::internal::Derivation;
use serde_json::{Map, Value};

/// An object with `rule` and `category`, and `word`, `meaning` and `children` where there are any.
pub fn json(step: &Derivation) -> Value {
    let mut object = Map::new();
    object.insert("rule".into(), step.rule.to_string().into());
    object.insert("category".into(), step.category.as_str().into());
    for (key, text) in [("word", &step.word), ("meaning", &step.meaning)] {
        if let Some(text) = text {
            object.insert(key.into(), text.as_str().into());
        }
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
