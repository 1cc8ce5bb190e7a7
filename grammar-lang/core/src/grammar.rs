//! A grammar: its names, categories, settings and lexicon.

use crate::binary::{self, LoadError};
use crate::category::{Atom, Cat, Categories, FeatureId, Node, ValueId};
use crate::notation::Printer;
use crate::order::Order;
use crate::pattern::OpenClass;
use crate::settings::{Calculus, Settings};
use crate::text::normal_word;
use crate::weight::Weight;
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feature {
    pub name: String,
    pub values: Vec<String>,
}

impl Feature {
    /// The one value of a feature that `index` declares. No grammar can write it.
    pub const ANY_INDEX: &'static str = "?";

    /// Whether it holds what a flat meaning speaks of, and so never clashes.
    pub fn is_index(&self) -> bool {
        self.values.first().is_some_and(|value| value == Feature::ANY_INDEX)
    }
}

/// The names that categories are made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub atoms: Vec<String>,
    pub features: Vec<Feature>,
}

impl Signature {
    pub fn atom(&self, atom: Atom) -> &str {
        &self.atoms[atom.index()]
    }

    pub fn feature(&self, feature: FeatureId) -> &Feature {
        &self.features[feature.index()]
    }

    pub fn value(&self, feature: FeatureId, value: ValueId) -> &str {
        &self.feature(feature).values[value.index()]
    }

    pub fn atom_ids(&self) -> impl DoubleEndedIterator<Item = Atom> + Clone + use<> {
        Atom::below(self.atoms.len())
    }

    pub fn feature_ids(&self) -> impl Iterator<Item = FeatureId> + Clone + use<> {
        FeatureId::below(self.features.len())
    }

    pub fn value_ids(&self, feature: FeatureId) -> impl Iterator<Item = ValueId> + Clone + use<> {
        ValueId::below(self.feature(feature).values.len())
    }

    /// The first index feature, which a bare variable gives a value. With one, meanings are flat.
    pub fn main_index(&self) -> Option<FeatureId> {
        self.features.iter().position(Feature::is_index).map(FeatureId::new)
    }

    pub fn feature_named(&self, name: &str) -> Option<FeatureId> {
        self.features.iter().position(|feature| feature.name == name).map(FeatureId::new)
    }

    /// The first feature with the same list of values. One variable may serve both.
    pub fn kin(&self, feature: FeatureId) -> FeatureId {
        let values = &self.feature(feature).values;
        self.feature_ids().find(|&other| self.feature(other).values == *values).unwrap_or(feature)
    }

    /// Whether another feature has a value that is called as one of these is.
    pub fn shares_a_name(&self, feature: FeatureId, values: &[ValueId]) -> bool {
        let others = self.feature_ids().filter(|&other| other != feature);
        let mut theirs = others.flat_map(|other| &self.feature(other).values);
        if let [only] = *values {
            return theirs.any(|name| name == self.value(feature, only));
        }
        let own: FxHashSet<&str> = values.iter().map(|&value| self.value(feature, value)).collect();
        theirs.any(|name| own.contains(name.as_str()))
    }

    /// Each feature that has a value called `name`, with that value.
    pub fn owners<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (FeatureId, ValueId)> + 'a {
        self.feature_ids().filter_map(move |feature| {
            let at = self.feature(feature).values.iter().position(|value| value == name)?;
            Some((feature, ValueId::new(at)))
        })
    }
}

/// One category of a word, with the text of its term if it has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entry {
    pub cat: Cat,
    pub meaning: Option<Arc<str>>,
    pub weight: Weight,
}

impl From<Cat> for Entry {
    fn from(cat: Cat) -> Entry {
        Entry { cat, meaning: None, weight: Weight::ONE }
    }
}

/// Words and their entries. Words are in the form that [`normal_word`] gives.
pub trait Lexicon: Send + Sync {
    /// Appends the entries of `word`, each once and in any order. [`Grammar::lookup`] gives them in theirs.
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>);

    /// False only if no word starts with `pieces`.
    fn continues(&self, pieces: &str) -> bool;

    /// The most pieces in one word.
    fn longest(&self) -> usize;

    /// Visits every word with its entries. A word's entries may come in several visits.
    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry]));

    /// The entries for words that are not listed.
    fn open_classes(&self) -> &[OpenClass] {
        &[]
    }
}

/// A compiled grammar. It can be shared between threads.
#[derive(Clone)]
pub struct Grammar {
    pub signature: Arc<Signature>,
    pub cats: Categories,
    pub settings: Settings,
    pub lexicon: Arc<dyn Lexicon>,
}

impl Grammar {
    pub fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Grammar, LoadError> {
        binary::read(bytes)
    }

    /// The calculus that the grammar declares.
    pub fn calculus(&self) -> Calculus {
        self.settings.calculus
    }

    /// Whether its meanings are predications over indices, and not lambda terms.
    pub fn is_flat(&self) -> bool {
        self.signature.main_index().is_some()
    }

    /// The categories of `word`, in the grammar's notation. An unknown word has none.
    pub fn categories(&self, word: &str) -> Vec<String> {
        self.cats_of(word).into_iter().map(|cat| self.print(cat)).collect()
    }

    /// The categories of [`any_entries`](Self::any_entries), each once.
    pub fn cats_of(&self, word: &str) -> Vec<Cat> {
        let mut cats: Vec<Cat> = self.any_entries(word).iter().map(|entry| entry.cat).collect();
        cats.dedup();
        cats
    }

    pub fn entries(&self, word: &str) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.lookup(&normal_word(word), &mut entries);
        entries
    }

    /// Appends the entries of a listed word, which is in normal form.
    pub fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let first = entries.len();
        self.lexicon.lookup(word, entries);
        self.order().arrange(entries, first);
    }

    /// The entries of `word` if it is listed, and else those of the open classes.
    pub fn any_entries(&self, word: &str) -> Vec<Entry> {
        let listed = self.entries(word);
        if listed.is_empty() { self.guessed_entries(&normal_word(word)) } else { listed }
    }

    /// The entries that the open classes give to `word`, if it is not listed.
    pub fn guessed_entries(&self, word: &str) -> Vec<Entry> {
        let classes =
            self.lexicon.open_classes().iter().filter(|class| class.pattern.matches(word));
        let mut entries: Vec<Entry> = classes.flat_map(|class| class.entries_for(word)).collect();
        self.order().arrange(&mut entries, 0);
        entries
    }

    /// The categories that samples and checks take for sentences. They are the start categories,
    /// but where `start ?X` accepts any fragment, the atoms called `s` or `sent` stand in for that.
    pub fn sentences(&self) -> Vec<Cat> {
        const NAMES: [&str; 3] = ["s", "sent", "sentence"];
        let Grammar { cats, signature, settings, .. } = self;
        let is_any = |start: &Cat| matches!(cats.node(*start), Node::Var(_));
        if !settings.starts.iter().any(is_any) {
            return settings.starts.clone();
        }
        let is_sentence = |&cat: &Cat| {
            let name = cats.as_atom(cat).map(|atom| signature.atom(atom).to_lowercase());
            cats.shape(cat) == cat && name.is_some_and(|name| NAMES.contains(&name.as_str()))
        };
        let mut found: Vec<Cat> = Cat::below(cats.count()).filter(is_sentence).collect();
        if found.is_empty() {
            return settings.starts.clone();
        }
        found.sort_by_key(|&cat| cats.as_atom(cat));
        found.extend(settings.starts.iter().filter(|start| !is_any(start)));
        found
    }

    pub fn order(&self) -> Order<'_> {
        Order { cats: &self.cats, signature: &self.signature }
    }

    /// A printer for `cats`, which is this grammar's table or has grown from it.
    pub fn printer<'a>(&'a self, cats: &'a Categories) -> Printer<'a> {
        Printer { cats, signature: &self.signature, notation: self.settings.notation, aliases: &[] }
    }

    pub fn print(&self, cat: Cat) -> String {
        self.printer(&self.cats).print(cat)
    }

    /// A type change as it is written after `rule`, without its weight.
    pub fn print_change(&self, functor: Cat, term: Option<&str>) -> String {
        let (to, from) = self.cats.parts(functor).unwrap_or((functor, functor));
        let sides = self.printer(&self.cats).print_together([from, to]).join(" => ");
        term.map_or(sides.clone(), |term| format!("{sides} {{ {term} }}"))
    }
}

/// A small lexicon held as a list.
impl Lexicon for Vec<(String, Entry)> {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let first = entries.len();
        for (_, entry) in self.iter().filter(|(listed, _)| listed == word) {
            if !entries[first..].contains(entry) {
                entries.push(entry.clone());
            }
        }
    }

    fn continues(&self, pieces: &str) -> bool {
        self.iter().any(|(word, _)| word.starts_with(pieces))
    }

    fn longest(&self) -> usize {
        self.iter().map(|(word, _)| word.split(' ').count()).max().unwrap_or(1)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        self.iter().for_each(|(word, entry)| visit(word, std::slice::from_ref(entry)));
    }
}
