//! Slashes that are copies of one another.
//!
//! `(s$\s$)/s$` applied to `s/np` gives `(s/np)\(s/np)`. If that then takes `s/*np`, the result must
//! be `s/*np`. So the slashes of `s/np` are [`linked`] first, the copies keep their link, and a
//! unifier's [`Links`] say what each has been narrowed to.

use super::Argument;
use crate::category::{Cat, Categories, Functor, Mode, Node, Slash};
use smallvec::SmallVec;

/// The base of a scope, and a link in it.
pub(super) type Link = (u32, u16);

fn link_of(argument: &Argument) -> Option<Link> {
    (argument.mode.link() > 0).then(|| (argument.cat.base, argument.mode.link()))
}

/// The links that have met, in groups, each with the slash that they now are.
#[derive(Default)]
pub(super) struct Links(Vec<(SmallVec<[Link; 2]>, Slash)>);

impl Links {
    /// The link that stands for the group of `argument`, and what has narrowed it.
    #[inline]
    pub fn find(&self, argument: &Argument) -> Option<(Link, Option<Slash>)> {
        let link = link_of(argument)?;
        Some(match self.0.iter().find(|(group, _)| group.contains(&link)) {
            Some((group, slash)) => (group[0], Some(*slash)),
            None => (link, None),
        })
    }

    /// Notes that two slashes have met as `slash`.
    #[inline]
    pub fn join(&mut self, arguments: [&Argument; 2], slash: Slash) {
        let own: SmallVec<[Link; 2]> = arguments.into_iter().filter_map(link_of).collect();
        if own.is_empty() {
            return;
        }
        let mut joined = own.clone();
        let overlapping =
            self.0.extract_if(.., |(group, _)| own.iter().any(|link| group.contains(link)));
        joined.extend(overlapping.flat_map(|(group, _)| group));
        self.0.push((joined, slash));
    }
}

/// `cat` with a link of its own on each slash that has none.
pub fn linked(cats: &mut Categories, cat: Cat) -> Cat {
    fn link_from(cats: &mut Categories, cat: Cat, last: &mut u16) -> Cat {
        let Some(f) = cats.functor(cat) else { return cat };
        let result = link_from(cats, f.result, last);
        let arg = link_from(cats, f.arg, last);
        let mut mode = f.mode;
        if mode.link() == 0 && !mode.is(Mode::STACK) && *last < u16::MAX {
            *last += 1;
            mode = mode.with_link(*last);
        }
        cats.intern(Node::Fun(Functor { result, arg, mode, ..f }))
    }
    let mut last = 0;
    cats.walk(cat, &mut |part| last = cats.functor(part).map_or(last, |f| f.mode.link().max(last)));
    link_from(cats, cat, &mut last)
}
