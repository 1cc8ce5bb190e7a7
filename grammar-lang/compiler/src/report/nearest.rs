//! Near spellings.

/// The edit distance from `typed` to `known`, if it is small enough for a slip. Case counts for little.
pub fn slip(typed: &str, known: &str) -> Option<usize> {
    if typed.len().abs_diff(known.len()) > 4 || typed.len() > 100 {
        return None;
    }
    let distance = strsim::osa_distance(&typed.to_lowercase(), &known.to_lowercase());
    let length = typed.chars().count();
    (distance <= (length / 3).clamp(1, 2) && distance < length.max(known.chars().count()))
        .then_some(distance)
}

pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let shared = |name: &str| typed.chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
    let scored = known
        .into_iter()
        .filter_map(|name| Some((slip(typed, name)?, std::cmp::Reverse(shared(name)), name)));
    scored.min().map(|(.., name)| name)
}
