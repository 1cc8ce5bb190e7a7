//! Every entry that learning considers, each taken apart into what it shares with others.
//!
//! `largest : NP/N { \P. argmax(P, size) }` is a *lexeme*, the word with the symbols `argmax` and `size`,
//! in a *template*, `NP/N { \P. #0(P, #1) }`. Other words have that template, and this lexeme has others.
//! The *signature* is the types of the symbols, and says which templates a lexeme could have at all.
//! The same is noted for the word's *stem*, its first letters, so that the forms of a word help each other.
//!
//! Each of those things has a [`Key`], by which it is counted and given a weight.

use crate::fragments::is_symbol;
use crate::types::Types;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::types::{Ontology, Type};
use cgc_core::internal::meaning::{Dialect, Form, Term, normalise, parse};
use cgc_core::internal::weight::Weight;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub type Key = usize;
/// The place of a [`Sense`], and of an [`Item`].
pub type SenseId = usize;
pub type ItemId = usize;

/// The letters in a stem.
pub const STEM: usize = 5;

pub fn stem(word: &str) -> &str {
    word.char_indices().nth(STEM).map_or(word, |(at, _)| &word[..at])
}

#[derive(PartialEq, Eq, Hash)]
enum Name {
    Phrase(Arc<str>),
    Stem(String),
    Symbols(Vec<String>),
    Signature(Vec<String>),
    Template(Cat, String, Key),
    Class(String),
    Both(Key, Key),
}

/// An entry without its word.
pub struct Sense {
    pub entry: Entry,
    /// The term with `#0` and so on for the symbols.
    skeleton: Term,
    /// In the order of their types.
    pub symbols: Vec<Term>,
    pub bag: Key,
    pub signature: Key,
    pub template: Key,
    /// For a name: its sort, or else what follows its last `_`. For any other sense, its signature.
    pub class: Key,
    pub arity: usize,
}

pub struct Item {
    pub words: Arc<str>,
    pub sense: SenseId,
    pub phrase: Key,
    pub stem: Key,
    /// The phrase and the stem, each with the symbols, and those with the template.
    pub lexeme: Key,
    pub stem_lexeme: Key,
    pub entry: Key,
    pub stem_entry: Key,
    /// As the user's grammar has it, if it does.
    pub given: Option<Entry>,
}

pub struct Lexicon<'a> {
    pub types: &'a Types,
    ontology: &'a Ontology,
    keys: FxHashMap<Name, Key>,
    pub senses: Vec<Sense>,
    sense_ids: FxHashMap<(Key, Key), SenseId>,
    pub items: Vec<Item>,
    item_ids: FxHashMap<(Key, SenseId), ItemId>,
}

fn slot(number: usize) -> Term {
    Term::constant(&format!("#{number}"))
}

pub fn symbols_of(term: &Term) -> Vec<Term> {
    let mut symbols = Vec::new();
    term.rewrite(&mut |part| {
        if is_symbol(part, false) && !symbols.contains(part) {
            symbols.push(part.clone());
        }
        None
    });
    // A word that says nothing else may stand for `exists`.
    if symbols.is_empty() {
        term.rewrite(&mut |part| {
            if is_symbol(part, true) && symbols.is_empty() {
                symbols.push(part.clone());
            }
            None
        });
    }
    symbols
}

impl<'a> Lexicon<'a> {
    pub fn new(types: &'a Types, ontology: &'a Ontology) -> Lexicon<'a> {
        let (keys, sense_ids, item_ids) = Default::default();
        Lexicon {
            types,
            ontology,
            keys,
            senses: Vec::new(),
            sense_ids,
            items: Vec::new(),
            item_ids,
        }
    }

    pub fn key_count(&self) -> usize {
        self.keys.len()
    }

    fn key(&mut self, name: Name) -> Key {
        let next = self.keys.len();
        *self.keys.entry(name).or_insert(next)
    }

    pub fn sense_of(&self, item: ItemId) -> &Sense {
        &self.senses[self.items[item].sense]
    }

    /// The constant of an item that is a name.
    pub fn name_of(&self, item: ItemId) -> Option<&Term> {
        let sense = self.sense_of(item);
        let [only] = &sense.symbols[..] else { return None };
        (sense.arity == 0 && self.types.of(only) == Type::THING).then_some(only)
    }

    /// The keys of `words` as they stand, and of their stems.
    pub fn phrase(&mut self, words: &str) -> [Key; 2] {
        let stems: Vec<&str> = words.split(' ').map(stem).collect();
        [self.key(Name::Phrase(words.into())), self.key(Name::Stem(stems.join(" ")))]
    }

    fn kind_of(&self, symbol: &Term) -> String {
        match symbol.form() {
            Form::Const(_) => self.ontology.print(&self.types.of(symbol)),
            _ => symbol.to_string(),
        }
    }

    /// The sense has the term of `written`, if that is given.
    pub fn sense(
        &mut self,
        cat: Cat,
        arity: usize,
        term: &Term,
        written: Option<&Entry>,
    ) -> SenseId {
        let mut symbols = symbols_of(term);
        symbols.sort_by_cached_key(|symbol| (self.kind_of(symbol), symbol.to_string()));
        let skeleton = term.rewrite(&mut |part| {
            let is_constant = matches!(part.form(), Form::Const(_));
            symbols.iter().position(|symbol| is_constant && symbol == part).map(slot)
        });
        let bag = self.key(Name::Symbols(symbols.iter().map(Term::to_string).collect()));
        let signature =
            self.key(Name::Signature(symbols.iter().map(|each| self.kind_of(each)).collect()));
        let template = self.key(Name::Template(cat, skeleton.logical_key(), signature));
        if let Some(&known) = self.sense_ids.get(&(template, bag)) {
            return known;
        }
        let class = match term.form() {
            Form::Const(name) if self.types.of(term) == Type::THING => {
                let sort = self.ontology.constants.get(name).map(|of| self.ontology.print(of));
                let suffix = || name.rsplit_once('_').map_or("", |(_, last)| last).into();
                self.key(Name::Class(sort.unwrap_or_else(suffix)))
            }
            _ => signature,
        };
        let meaning = written
            .map_or_else(|| Some(term.contracted().for_people().into()), |own| own.meaning.clone());
        let entry = Entry { cat, meaning, weight: Weight::ONE };
        self.senses.push(Sense {
            entry,
            skeleton,
            symbols,
            bag,
            signature,
            template,
            class,
            arity,
        });
        self.sense_ids.insert((template, bag), self.senses.len() - 1);
        self.senses.len() - 1
    }

    /// The sense with the symbols of `of` in the template of `model`, which has the same signature.
    pub fn analogue(&mut self, of: SenseId, model: SenseId) -> SenseId {
        let [own, model] = [of, model].map(|id| &self.senses[id]);
        if let Some(&known) = self.sense_ids.get(&(model.template, own.bag)) {
            return known;
        }
        let slots: Vec<Term> = (0..own.symbols.len()).map(slot).collect();
        let term = model.skeleton.rewrite(&mut |part| {
            Some(own.symbols[slots.iter().position(|slot| slot == part)?].clone())
        });
        self.sense(model.entry.cat, model.arity, &term, None)
    }

    pub fn item(&mut self, words: &str, sense: SenseId) -> ItemId {
        let [phrase, stem] = self.phrase(words);
        if let Some(&known) = self.item_ids.get(&(phrase, sense)) {
            return known;
        }
        let Sense { bag, template, .. } = self.senses[sense];
        let [lexeme, stem_lexeme] = [phrase, stem].map(|key| self.key(Name::Both(key, bag)));
        let [entry, stem_entry] =
            [lexeme, stem_lexeme].map(|key| self.key(Name::Both(key, template)));
        self.items.push(Item {
            words: words.into(),
            sense,
            phrase,
            stem,
            lexeme,
            stem_lexeme,
            entry,
            stem_entry,
            given: None,
        });
        self.item_ids.insert((phrase, sense), self.items.len() - 1);
        self.items.len() - 1
    }

    /// An entry that has no term and says nothing, such as a skipped word's.
    pub fn silent_sense(&mut self, cat: Cat) -> SenseId {
        self.sense(cat, 0, &Term::constant("true"), Some(&cat.into()))
    }

    /// One of the user's entries. `is_silent` if its word is no constant although it has no term.
    pub fn given(&mut self, words: &str, entry: &Entry, arity: usize, is_silent: bool) -> ItemId {
        let read = |text: &str| normalise(&parse(text, Dialect::Cgc).ok()?.term).ok();
        let sense = match &entry.meaning {
            None if is_silent => self.silent_sense(entry.cat),
            None => self.sense(entry.cat, arity, &Term::constant(words), None),
            // How a coordinator passes its arguments on depends on how its term is written.
            Some(text) => self.sense(
                entry.cat,
                arity,
                &read(text).unwrap_or(Term::constant(text)),
                Some(entry).filter(|_| is_silent),
            ),
        };
        let item = self.item(words, sense);
        self.items[item].given = Some(entry.clone());
        item
    }
}
