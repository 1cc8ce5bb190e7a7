//! What each primitive and family is called in the grammar.
//!
//! In NLTK a name means its latest family, or else the primitive. In cgc it has one meaning for the whole
//! file. So each name goes to the definition that the lexicon uses: after `:- S, NP, N` and `NP :: N`
//! that is the family, and the primitive is dropped. Only if several are used do the others get a number.

use super::super::written::{is_name, is_reserved};
use super::line::{Content, Cut};
use cgc_core::internal::text::nfc;
use rustc_hash::{FxHashMap, FxHashSet};

/// One definition of a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(usize);

struct Defined {
    name: String,
    is_primitive: bool,
    is_used: bool,
}

/// The names of one line.
#[derive(Default)]
pub struct Symbols {
    /// What it defines. A primitive that is declared again is not among these.
    pub defined: Vec<Symbol>,
    /// What each name in its category means, from left to right.
    pub mentioned: Vec<Option<Symbol>>,
}

#[derive(Default)]
pub struct Names {
    all: Vec<Defined>,
    /// By symbol. `None` for one that is never used, and gives way to another of its name.
    spellings: Vec<Option<String>>,
}

impl Names {
    /// The names of a lexicon, and the symbols of each of its lines.
    pub fn of(lines: &[Cut]) -> (Names, Vec<Symbols>) {
        let mut names = Names::default();
        let mut primitives = FxHashMap::<String, Symbol>::default();
        let mut families = FxHashMap::<String, Symbol>::default();
        let mut by_line = Vec::new();
        for line in lines {
            let mut symbols = Symbols::default();
            for name in
                line.category().cloned().map(|category| category.names()).unwrap_or_default()
            {
                let symbol = families.get(&name).or(primitives.get(&name)).copied();
                if let Some(Symbol(at)) = symbol {
                    names.all[at].is_used = true;
                }
                symbols.mentioned.push(symbol);
            }
            match &line.content {
                Content::Primitives(declared) => {
                    for name in declared.iter().filter(|name| is_name(name)) {
                        if !primitives.contains_key(name) {
                            // The first primitive is the category of sentences.
                            let symbol = names.define(name, true, primitives.is_empty());
                            primitives.insert(name.clone(), symbol);
                            symbols.defined.push(symbol);
                        }
                    }
                }
                Content::Family(family) if is_name(&nfc(family.name)) => {
                    let symbol = names.define(&nfc(family.name), false, false);
                    families.insert(nfc(family.name).into(), symbol);
                    symbols.defined.push(symbol);
                }
                _ => {}
            }
            by_line.push(symbols);
        }
        names.spell();
        (names, by_line)
    }

    fn define(&mut self, name: &str, is_primitive: bool, is_used: bool) -> Symbol {
        self.all.push(Defined { name: name.into(), is_primitive, is_used });
        Symbol(self.all.len() - 1)
    }

    fn spell(&mut self) {
        // A primitive that is used keeps its name, since derivations show it.
        let claim = |at: usize| {
            let Defined { is_primitive, is_used, .. } = self.all[at];
            (is_used, is_used && is_primitive, at)
        };
        let mut owners = FxHashMap::<&str, usize>::default();
        for (at, defined) in self.all.iter().enumerate() {
            let owner = owners.entry(&defined.name).or_insert(at);
            if claim(at) > claim(*owner) {
                *owner = at;
            }
        }
        let mut taken: FxHashSet<String> = owners.keys().map(|name| name.to_string()).collect();
        let mut numbers = FxHashMap::<&str, usize>::default();
        let mut numbered = |name| loop {
            let number = numbers.entry(name).or_insert(1);
            *number += 1;
            let fresh = format!("{name}{number}");
            if taken.insert(fresh.clone()) {
                break fresh;
            }
        };
        for (at, Defined { name, is_used, .. }) in self.all.iter().enumerate() {
            let is_owner = owners[name.as_str()] == at;
            self.spellings.push(if is_owner && !is_reserved(name) {
                Some(name.clone())
            } else {
                (is_owner || *is_used).then(|| numbered(name))
            });
        }
    }

    /// Its name in the lexicon.
    pub fn written(&self, symbol: Symbol) -> &str {
        &self.all[symbol.0].name
    }

    /// Its name in the grammar, unless it is dropped.
    pub fn spelled(&self, symbol: Symbol) -> Option<&str> {
        self.spellings[symbol.0].as_deref()
    }

    pub fn is_primitive(&self, symbol: Symbol) -> bool {
        self.all[symbol.0].is_primitive
    }
}
