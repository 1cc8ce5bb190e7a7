//! `selection strict`: dropping the readings whose sorts clash.
//!
//! A forest packs categories and not meanings, so the readings are looked at one by one, the best
//! first. Past [`MEANINGS_SEARCHED`] of them that stops, and the answer says so.

use crate::answer::{Caveat, Status};
use crate::budget::Stop;
use crate::engine::Distinct;
use crate::parse::{MEANINGS_SEARCHED, Parse};

impl Parse<'_, '_> {
    pub(crate) fn select(&mut self) {
        let Some(ontology) = self.engines.search.grammar.settings.selection.clone() else { return };
        if self.status() != Status::Accepted {
            return;
        }
        let wanted = self.engines.wanted.unwrap_or(usize::MAX);
        if wanted == 1 {
            // The best derivation is the best reading, so none need be compared.
            self.found.distinct = Some(Distinct::All);
        }
        let count = self.all_available();
        let is_sound = |&reading: &u128| {
            self.meaning(reading).is_none_or(|term| ontology.clash_of_sorts(&term).is_none())
        };
        let kept: Vec<u128> =
            (0..count.min(MEANINGS_SEARCHED)).filter(is_sound).take(wanted).collect();
        let is_whole = kept.len() == wanted
            || (count <= MEANINGS_SEARCHED
                && !matches!(self.found.distinct, Some(Distinct::Unknown)));
        self.keep_only(kept, is_whole);
    }

    /// Leaves the readings `kept`. Unless `is_whole`, some that were not looked at belong with them.
    pub(crate) fn keep_only(&mut self, kept: Vec<u128>, is_whole: bool) {
        let answer = &mut self.found.answer;
        if !is_whole {
            answer.caveat = Some(Caveat::SomeReadings);
        }
        if kept.is_empty() && is_whole && answer.is_complete() {
            answer.status = Status::Rejected;
        } else if kept.is_empty() {
            answer.status = Status::GaveUp;
            answer.stopped = answer.stopped.or(Some(Stop::Size));
        }
        self.found.selected = Some(kept);
    }
}
