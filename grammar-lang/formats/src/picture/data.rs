//! Derivations for other programs to read.

use super::{category, printable};
use cgc_engine::Derivation;
use serde_json::{Map, Value};

/// An object with `rule` and `category`, and `word`, `meaning` and `children` where there are any.
pub fn json(step: &Derivation) -> Value {
    let mut object = Map::new();
    let (word, meaning) = (step.word.as_ref(), step.meaning.as_ref());
    for (key, text) in [
        ("rule", Some(&step.rule)),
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

/// One line of CCGbank's AUTO format, without its line end. The derivation should be in `steedman` notation.
pub fn auto(derivation: &Derivation) -> String {
    let mut out = String::new();
    write_auto(derivation, &mut out);
    out
}

fn write_auto(step: &Derivation, out: &mut String) {
    let category = match category(step) {
        "coordinator" => "conj".to_string(),
        other => without_variables(other),
    };
    let Some((last, others)) = step.children.split_last() else {
        let word = match step.word.as_deref() {
            Some("(") => "-LRB-".into(),
            Some(")") => "-RRB-".into(),
            Some(word) => word
                .chars()
                .map(printable)
                .map(|c| if c.is_whitespace() { '_' } else { c })
                .collect(),
            None => format!("*{}*", step.rule),
        };
        return out.push_str(&format!("(<L {category} XX XX {word} {category}>)"));
    };
    if others.is_empty() {
        out.push_str(&format!("(<T {category} 0 1> "));
    }
    // AUTO has no wider step than a binary one: CCGbank nests a coordination to the right.
    for (at, child) in others.iter().enumerate() {
        out.push_str(&format!("(<T {category}{} 0 2> ", if at == 0 { "" } else { "[conj]" }));
        write_auto(child, out);
        out.push(' ');
    }
    write_auto(last, out);
    out.push_str(&" )".repeat(others.len().max(1)));
}

/// CCGbank leaves out a feature that is only passed on, and has no spaces in a category.
pub fn without_variables(category: &str) -> String {
    let mut parts = category.split('[');
    let mut out = parts.next().unwrap_or_default().to_string();
    for (features, rest) in parts.filter_map(|part| part.split_once(']')) {
        let stated: Vec<&str> =
            features.split(", ").filter(|feature| !feature.contains('?')).collect();
        if !stated.is_empty() {
            out += &format!("[{}]", stated.join(","));
        }
        out += rest;
    }
    out.replace(' ', "")
}
