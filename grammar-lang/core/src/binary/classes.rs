//! The section of a `.cgb` that holds the open classes.

use super::bytes::{Cursor, put, put_bytes, put_list};
use super::weights::{put_weight, read_weight};
use crate::category::Cat;
use crate::grammar::Entry;
use crate::pattern::{OpenClass, Pattern};
use crate::weight::Weight;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub fn write(classes: &[OpenClass], ranked: &[Cat], is_weighted: bool, out: &mut Vec<u8>) {
    let ranks: FxHashMap<Cat, usize> = ranked.iter().copied().zip(0..).collect();
    // Sorted, so that the order of the source leaves no trace.
    let mut sorted: BTreeMap<&str, BTreeSet<(usize, &str, Weight)>> = BTreeMap::new();
    for OpenClass { pattern, entries } in classes {
        let each = entries.iter().map(|entry| {
            (ranks[&entry.cat], entry.meaning.as_deref().unwrap_or_default(), entry.weight)
        });
        sorted.entry(pattern.source()).or_default().extend(each);
    }
    put(out, sorted.len());
    for (source, entries) in sorted {
        put_bytes(out, source);
        put_list(out, &Vec::from_iter(entries), |out, (rank, meaning, weight)| {
            put(out, *rank);
            put_bytes(out, meaning);
            if is_weighted {
                put_weight(out, *weight);
            }
        });
    }
}

pub fn read(cursor: &mut Cursor, ranked: &[Cat], is_weighted: bool) -> Option<Vec<OpenClass>> {
    let entry = |cursor: &mut Cursor| {
        let (cat, meaning) = (cursor.one_of(ranked)?, cursor.text()?);
        let weight = if is_weighted { read_weight(cursor)? } else { Weight::ONE };
        Some(Entry { cat, meaning: (!meaning.is_empty()).then(|| meaning.into()), weight })
    };
    cursor.list(|cursor| {
        Some(OpenClass {
            pattern: Pattern::unchecked(cursor.text()?),
            entries: cursor.list(entry)?,
        })
    })
}
