//! Fitting a derivation to a width, as a paper does: phrases are derived in numbered parts, and the
//! main figure only cites them.
//!
//! The steps are visited from the words down. By the time that a step is reached, each of its
//! premises fits by itself. While the step does not, the premise that saves the most room becomes a
//! part. So parts are as large as they can be, and few. A step that is too wide even then is left
//! so. Last, the parts are numbered in the order of the sentence.

use super::excerpt::{Excerpt, Excerpts};
use cgc_core::internal::Calculus;
use cgc_render::Picture;
use std::collections::BTreeSet;

/// Stands for any part's number until those are known.
const WIDE_NUMBER: usize = 88;

/// What a derivation has to fit in.
pub struct Room {
    pub calculus: Calculus,
    pub width: usize,
    /// The width of a picture, in the same unit.
    pub measure: fn(&Picture) -> usize,
}

impl Room {
    fn width_of(&self, excerpt: &Excerpt) -> usize {
        (self.measure)(&Picture { calculus: self.calculus, pieces: &excerpt.pieces })
    }
}

pub struct Wrapped {
    /// The main figure. The pieces of a failing sentence may take several rows.
    pub rows: Vec<Excerpt>,
    /// From number 1.
    pub parts: Vec<Excerpt>,
}

pub fn wrap(excerpts: &Excerpts, room: &Room) -> Wrapped {
    // A table of transitions grows downwards already.
    let is_table = room.calculus == Calculus::Axiomatic && excerpts.trees.roots.len() == 1;
    let mut cuts = BTreeSet::new();
    if !is_table {
        for &root in &excerpts.trees.roots {
            cut(excerpts, root, room, &mut cuts);
        }
    }
    let cuts = Vec::from_iter(cuts);
    let number = |step| cuts.binary_search(&step).ok().map(|at| at + 1);

    let mut rows: Vec<Excerpt> = Vec::new();
    for piece in excerpts.trees.roots.iter().map(|&root| excerpts.from(root, &number)) {
        let longer = rows.last().map(|row| Excerpt::from_iter([row.clone(), piece.clone()]));
        match (rows.last_mut(), longer) {
            (Some(row), Some(longer)) if room.width_of(&longer) <= room.width => *row = longer,
            _ => rows.push(piece),
        }
    }
    Wrapped { rows, parts: cuts.iter().map(|&step| excerpts.from(step, &number)).collect() }
}

/// Adds to `cuts` the steps above `step` that become parts.
fn cut(excerpts: &Excerpts, step: usize, room: &Room, cuts: &mut BTreeSet<usize>) {
    let premises = excerpts.premises(step);
    for &premise in premises {
        cut(excerpts, premise, room, cuts);
    }
    loop {
        let part = |other| cuts.contains(&other).then_some(WIDE_NUMBER);
        let drawn = |step| room.width_of(&excerpts.from(step, &part));
        if premises.is_empty() || drawn(step) <= room.width {
            return;
        }
        let saving = |&premise: &usize| {
            let cited = room.width_of(&excerpts.reference(premise, WIDE_NUMBER));
            (drawn(premise).saturating_sub(cited), premise)
        };
        let can_be_part =
            |premise: &&usize| !cuts.contains(premise) && !excerpts.premises(**premise).is_empty();
        match premises.iter().filter(can_be_part).map(saving).max() {
            Some((saved, premise)) if saved > 0 => cuts.insert(premise),
            _ => return,
        };
    }
}
