//! The term of an entry.

use super::Remarks;
use cgc_core::internal::meaning::{Dialect, Parsed, parse};
use std::collections::BTreeSet;
use std::ops::Range;

/// `braced` in cgc's dialect, without its braces.
pub fn convert(braced: &str, remarks: &mut Remarks) -> Result<String, String> {
    let inside = braced[1..].strip_suffix('}').ok_or("expected `}` at the end of the line")?;
    // A lexicon that is pasted from Python has its backslashes doubled.
    let text = inside.replace("\\\\", "\\");
    let parsed = parse(&text, Dialect::Nltk).map_err(|error| error.message)?;
    let converted = parsed.as_written(&text);
    // The parentheses that it has gained count towards the limits.
    parse(&converted, Dialect::Cgc).map_err(|error| error.message)?;
    for name in escaped(&text, &parsed) {
        remarks.note(format!(
            "`{name}` is used outside its binder, here as in NLTK: a binder stops at the first \
             connective, unless its body is in parentheses"
        ));
    }
    Ok(converted)
}

/// The variables that are used again after their binders have ended.
fn escaped<'a>(text: &'a str, parsed: &Parsed) -> BTreeSet<&'a str> {
    let named = |constant: &Range<usize>| {
        let name = &text[constant.clone()];
        let mut earlier = parsed.binders.iter().filter(|binder| binder.start < constant.start);
        earlier.any(|binder| &text[binder.clone()] == name).then_some(name)
    };
    parsed.constants.iter().filter_map(named).collect()
}
