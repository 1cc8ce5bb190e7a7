//! Near spellings.

/// In bytes: by how much the length of a slip can differ, and the longest name that is compared.
const LENGTH_GAP: usize = 4;
const LONGEST: usize = 100;

/// The edit distance from `typed` to `known`, if it is small enough for a slip. Case counts for little.
pub fn slip(typed: &str, known: &str) -> Option<usize> {
    if typed.len().abs_diff(known.len()) > LENGTH_GAP || typed.len() > LONGEST {
        return None;
    }
    let distance = strsim::osa_distance(&typed.to_lowercase(), &known.to_lowercase());
    let length = typed.chars().count();
    let is_near = distance <= (length / 3).clamp(1, 2);
    let keeps_a_letter = distance < length.max(known.chars().count());
    (is_near && keeps_a_letter).then_some(distance)
}

/// The name that `typed` is likeliest a slip for. Of equals, the one that starts most like it.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let shared = |name: &str| typed.chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
    let scored = known
        .into_iter()
        .filter_map(|name| Some((slip(typed, name)?, std::cmp::Reverse(shared(name)), name)));
    scored.min().map(|(.., name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_name_may_have_more_slips() {
        assert_eq!(slip("dgo", "dog"), Some(1));
        assert_eq!(slip("dig", "bog"), None);
        assert_eq!(slip("Calcalas", "calculus"), Some(2));
        assert_eq!(slip("s", "n"), None);
    }

    #[test]
    fn of_equally_near_names_the_one_with_the_same_start_wins() {
        assert_eq!(nearest("nq", ["aq", "np"]), Some("np"));
        assert_eq!(nearest("verb", ["aq", "np"]), None);
    }
}
