//! From a written category to an interned one. Notation ends here.

use crate::names::{Named, Names, is_greek};
use crate::spelling::nearest;
use crate::{Diagnostic, File, Fix, Place, Safety};
use cgc_core::category::{Cat, Categories, FeatureList, Functor, Mode, Node, Value};
use cgc_core::limits;
use cgc_core::notation::Notation;
use cgc_core::text::{listed, nfc};
use cgc_core::unify::canonical;
use cgc_syntax::Span;
use cgc_syntax::ast::{Body, Category, FeatureUse, Kind};
use cgc_syntax::group::{Form, Grouped, Ungroupable, group};
use rustc_hash::FxHashMap;

/// Comparing with every name is quadratic, and a file with thousands of unknown names needs no guesses.
const COMPARISONS: usize = 200_000;

/// The text that a category's spans count in.
#[derive(Clone, Copy)]
pub struct Origin<'t> {
    pub file: usize,
    pub text: &'t str,
    pub notation: Notation,
}

impl<'t> Origin<'t> {
    pub fn of(files: &'t [File], file: usize) -> Origin<'t> {
        Origin { file, text: files[file].text(), notation: files[file].notation }
    }

    pub fn at(&self, span: Span) -> Place {
        Place::new(self.file, span)
    }
}

pub struct Resolver<'a> {
    pub files: &'a [File],
    pub names: &'a Names,
    pub cats: &'a mut Categories,
    pub diagnostics: Vec<Diagnostic>,
    /// The types named since this was last emptied.
    pub used: Vec<usize>,
    /// Each type's expansion and the types it names, once they are known.
    pub expansions: FxHashMap<usize, (Option<Cat>, Vec<usize>)>,
    expanding: Vec<usize>,
    variables: Vec<String>,
    /// How many names have been compared with misspelt ones.
    compared: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(files: &'a [File], names: &'a Names, cats: &'a mut Categories) -> Resolver<'a> {
        let (diagnostics, used, expansions, expanding, variables) = Default::default();
        Resolver {
            files,
            names,
            cats,
            diagnostics,
            used,
            expansions,
            expanding,
            variables,
            compared: 0,
        }
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.diagnostics.push(diagnostic);
        None
    }

    /// An entry's category, which may be the coordinator. `None` after an error, reported here or earlier.
    pub fn entry(&mut self, origin: Origin, category: &Category) -> Option<Cat> {
        if spells_coordinator(category, origin.text) && self.names_nothing(origin, category) {
            return self.foreign_coordinator(origin, category);
        }
        let cat = self.open(origin, category)?;
        let mut roles: FxHashMap<u32, Option<u16>> = FxHashMap::default();
        let (cats, mut mixed) = (&*self.cats, None);
        cats.walk(cat, &mut |part| {
            let mut meet = |var, role| {
                mixed = mixed.or((*roles.entry(var).or_insert(role) != role).then_some(var))
            };
            match cats.node(part) {
                Node::Var(var) => meet(var, None),
                Node::Atom(_, features) => {
                    cats.features(features).iter().for_each(|&(feature, value)| {
                        if let Value::Var(var) = value {
                            meet(var, Some(feature));
                        }
                    })
                }
                _ => {}
            }
        });
        let Some(var) = mixed else { return Some(canonical(self.cats, cat)) };
        let message =
            format!("`{}` stands for two different things here", self.variables[var as usize]);
        let help = "a variable is either a category or the value of one feature; give the other use its own name";
        self.fail(Diagnostic::new("bad-category", origin.at(category.span), message).help(help))
    }

    fn names_nothing(&self, origin: Origin, category: &Category) -> bool {
        let mut is_unknown = true;
        category.leaves(&mut |leaf| {
            let name = leaf.span.of(origin.text);
            is_unknown &= self.names.get(name).is_none() && !self.is_excused(name);
        });
        is_unknown
    }

    fn foreign_coordinator(&mut self, origin: Origin, category: &Category) -> Option<Cat> {
        let (place, written) = (origin.at(category.span), category.span.of(origin.text));
        let message =
            format!("`{written}` is not declared; the category of a conjunction is `coordinator`");
        // Where other categories take a `conj`, it is an atom like any other.
        let is_taken = self.files.iter().flat_map(|file| &file.tree.written).any(|other| {
            matches!(category.kind, Kind::Name(..))
                && &*other.text != written
                && other.text.contains(written)
        });
        let fix = Fix::new("use `coordinator`", place, "coordinator").with(Safety::sure(!is_taken));
        let declaration =
            self.declaration(written).filter(|_| matches!(category.kind, Kind::Name(..)));
        self.fail(Diagnostic::new("unknown-atom", place, message).fixes([fix]).fixes(declaration))
    }

    /// A category that a constituent can have.
    pub fn category(&mut self, origin: Origin, category: &Category) -> Option<Cat> {
        let cat = self.entry(origin, category)?;
        self.not_coordinator(origin.at(category.span), cat)
    }

    /// A functor from `from` to `to`, which share their variables.
    pub fn change(&mut self, origin: Origin, from: &Category, to: &Category) -> Option<Cat> {
        let pair = Category {
            span: from.span.to(to.span),
            kind: Kind::Product(vec![to.clone(), from.clone()]),
        };
        let pair = self.category(origin, &pair)?;
        let (to, from) = self.cats.parts(pair)?;
        Some(self.cats.fun(to, cgc_core::category::Side::Left, from))
    }

    fn not_coordinator(&mut self, place: Place, cat: Cat) -> Option<Cat> {
        if cat != Cat::COORDINATOR {
            return Some(cat);
        }
        self.fail(Diagnostic::new(
            "bad-category",
            place,
            "`coordinator` can only be the whole category of an entry",
        ))
    }

    fn open(&mut self, origin: Origin, category: &Category) -> Option<Cat> {
        match group(category, origin.text, origin.notation) {
            Ok(grouped) => self.grouped(origin, &grouped),
            Err(Ungroupable::TooDeep(span)) => self.fail(too_deep(origin.at(span))),
            Err(Ungroupable::Ambiguous([first, middle, last])) => {
                let option = |span: Span| {
                    let text = format!("({})", span.of(origin.text));
                    Fix::new(format!("write `{text}`"), origin.at(span), text)
                };
                let message = "in lambek notation a `/` before a `\\` can be grouped in two ways";
                let error =
                    Diagnostic::new("ambiguous-slashes", origin.at(first.to(last)), message)
                        .label("add parentheses");
                self.fail(error.fixes([option(first.to(middle)), option(middle.to(last))]))
            }
        }
    }

    fn grouped(&mut self, origin: Origin, grouped: &Grouped) -> Option<Cat> {
        let mut part = |part: &Grouped| {
            self.grouped(origin, part)
                .and_then(|cat| self.not_coordinator(origin.at(part.span), cat))
        };
        let node = match &grouped.form {
            Form::Leaf(leaf) => return self.leaf(origin, leaf),
            Form::Product(a, b) => {
                let (a, b) = (part(a), part(b));
                Node::Product(a?, b?)
            }
            Form::Fun { result, arg, side, slash } => {
                let (result, arg) = (part(result), part(arg));
                Node::Fun(Functor {
                    result: result?,
                    arg: arg?,
                    side: *side,
                    mode: Mode::from_marks(slash.of(origin.text)),
                })
            }
        };
        let (cat, place) = (self.cats.intern(node), origin.at(grouped.span));
        if self.cats.size(cat) > limits::CATEGORY_SIZE {
            let message = format!(
                "this category expands to more than {} parts, which is the limit",
                limits::CATEGORY_SIZE
            );
            return self.fail(Diagnostic::new("limit-exceeded", place, message));
        }
        if self.cats.depth(cat) as usize > limits::NESTING {
            self.fail(too_deep(place))
        } else {
            Some(cat)
        }
    }

    fn variable(&mut self, name: &str) -> u32 {
        let name = nfc(name);
        self.variables.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.variables.push(name.into_owned());
            self.variables.len() - 1
        }) as u32
    }

    fn leaf(&mut self, origin: Origin, leaf: &Category) -> Option<Cat> {
        let (span, features) = if let Kind::Name(span, features) = &leaf.kind {
            (*span, &features[..])
        } else {
            (leaf.span, &[][..])
        };
        let name = span.of(origin.text);
        let bare = match self.names.get(name) {
            Some(Named::Atom(atom)) => self.cats.atom(atom),
            Some(Named::Alias(alias)) => self.expand(alias, origin.at(span))?,
            None if name == "coordinator" => Cat::COORDINATOR,
            None if name.starts_with('?') || is_greek(name) => {
                let var = self.variable(name);
                self.cats.intern(Node::Var(var))
            }
            None => return self.unknown_atom(name, origin.at(span)),
        };
        if features.is_empty() {
            return Some(bare);
        }
        let Node::Atom(atom, own) = self.cats.node(bare) else {
            let message = format!("only an atom can have features, and `{name}` is not one");
            return self.fail(Diagnostic::new("bad-category", origin.at(leaf.span), message));
        };
        let mut list: FeatureList = self.cats.features(own).clone();
        for used in features {
            let (feature, value) = self.feature(origin, used)?;
            if list.iter().any(|&(other, said)| other == feature && said != value) {
                let message = format!(
                    "the feature `{}` is given two values",
                    self.names.signature.features[usize::from(feature)].name
                );
                return self.fail(Diagnostic::new("bad-category", origin.at(leaf.span), message));
            }
            list.extend((!list.contains(&(feature, value))).then_some((feature, value)));
        }
        Some(self.cats.atom_with(atom, list))
    }

    pub fn expand(&mut self, alias: usize, named_at: Place) -> Option<Cat> {
        self.used.push(alias);
        if let Some((known, _)) = self.expansions.get(&alias) {
            return *known;
        }
        let declared = &self.names.aliases[alias];
        if self.expanding.contains(&alias) {
            let error = Diagnostic::new(
                "type-cycle",
                named_at,
                format!("the type `{}` is defined in terms of itself", declared.name),
            );
            return self.fail(error.related(declared.place, "declared here"));
        }
        if self.expanding.len() >= limits::NESTING {
            let message = format!(
                "more than {} types in a row wait for a later one, which is the limit",
                limits::NESTING
            );
            return self.fail(
                Diagnostic::new("limit-exceeded", named_at, message)
                    .help("declare each type before its first use"),
            );
        }
        let outer = std::mem::take(&mut self.used);
        self.expanding.push(alias);
        let cat = self.open(Origin::of(self.files, declared.place.file), &declared.body);
        self.expanding.pop();
        self.expansions.insert(alias, (cat, std::mem::replace(&mut self.used, outer)));
        cat
    }

    fn may_compare(&mut self, names: usize) -> bool {
        self.compared += names;
        self.compared - names < COMPARISONS
    }

    fn is_excused(&self, name: &str) -> bool {
        self.names.partial
            || self.names.lacks_atoms
            || self.names.tainted.contains(nfc(name).as_ref())
    }

    pub fn unknown_atom<T>(&mut self, name: &str, place: Place) -> Option<T> {
        if self.is_excused(name) {
            return None;
        }
        let mut error = Diagnostic::new(
            "unknown-atom",
            place,
            format!("`{name}` is not a declared atom or type"),
        );
        let known = self.names.by_name.keys().map(String::as_str).chain(["coordinator"]);
        let near =
            self.may_compare(self.names.by_name.len()).then(|| nearest(name, known)).flatten();
        if let Some(near) =
            near.filter(|near| !is_textbook_variable(name) || name.eq_ignore_ascii_case(near))
        {
            let fix =
                Fix::new(format!("change to `{near}`"), place, near).with(respelling(name, near));
            error = error.help(format!("did you mean `{near}`?")).fixes([fix]);
        } else if is_textbook_variable(name) {
            error =
                error.help(format!("a variable for any category starts with `?`, as in `?{name}`"));
        }
        self.fail(error.fixes(self.declaration(name)))
    }

    /// The fix that adds `name` to the `atoms` line.
    fn declaration(&self, name: &str) -> Option<Fix> {
        self.files.iter().enumerate().find_map(|(number, file)| {
            let atoms = file
                .tree
                .statements
                .iter()
                .find(|statement| matches!(statement.body, Body::Atoms(_)))?;
            let end = Place::new(number, Span::at(atoms.span.end));
            Some(Fix::new(format!("declare the atom `{name}`"), end, format!(", {name}")))
        })
    }

    /// The error for the `?n` of `NP[?n]`.
    fn variable_without_feature<T>(&mut self, origin: Origin, variable: Span) -> Option<T> {
        let (name, place) = (variable.of(origin.text), origin.at(variable));
        let mut features: Vec<&str> =
            self.names.signature.features.iter().map(|f| f.name.as_str()).collect();
        features.sort_by_key(|feature| !feature.starts_with(&name[1..]));
        let is_sure = features.len() == 1 || features.first() == Some(&&name[1..]);
        let example = features.first().unwrap_or(&"num");
        let message = format!("a variable needs its feature, as in `{example}={name}`");
        let fixes = features.iter().take(3).enumerate().map(|(rank, feature)| {
            let text = format!("{feature}={name}");
            Fix::new(format!("write `{text}`"), place, text)
                .with(Safety::sure(is_sure && rank == 0))
        });
        self.fail(Diagnostic::new("syntax-error", place, message).fixes(fixes))
    }

    fn feature(&mut self, origin: Origin, used: &FeatureUse) -> Option<(u16, Value)> {
        let (signature, value) = (&self.names.signature, nfc(used.value.of(origin.text)));
        if used.feature.is_none() && value.starts_with('?') {
            return self.variable_without_feature(origin, used.value);
        }
        let mut owners: Vec<(u16, u16)> = signature.owners(&value).collect();
        let mut known: Vec<&str> =
            signature.features.iter().flat_map(|f| &f.values).map(String::as_str).collect();
        let mut complaint = format!("`{value}` is not a value of any feature");
        if let Some(span) = used.feature {
            let name = nfc(span.of(origin.text));
            let Some(feature) = signature.features.iter().position(|feature| feature.name == name)
            else {
                let known =
                    signature.features.iter().map(|feature| feature.name.as_str()).collect();
                return self.unknown_feature(
                    origin,
                    span,
                    format!("`{name}` is not a declared feature"),
                    known,
                );
            };
            if value.starts_with('?') || (is_greek(&value) && owners.is_empty()) {
                return Some((feature as u16, Value::Var(self.variable(&value))));
            }
            owners.retain(|&(owner, _)| usize::from(owner) == feature);
            known = signature.features[feature].values.iter().map(String::as_str).collect();
            complaint = format!("`{value}` is not a value of `{name}`");
        }
        match owners[..] {
            [] => self.unknown_feature(origin, used.value, complaint, known),
            [(feature, value)] => Some((feature, Value::Is(value))),
            _ => {
                let (place, names) = (
                    origin.at(used.value),
                    owners.iter().map(|&(f, _)| &signature.features[usize::from(f)].name),
                );
                let quoted: Vec<String> = names.clone().map(|name| format!("`{name}`")).collect();
                let fixes = names.map(|name| {
                    Fix::new(format!("write `{name}={value}`"), place, format!("{name}={value}"))
                });
                let message =
                    format!("`{value}` is a value of {}, so say which", listed(&quoted, "and"));
                self.fail(Diagnostic::new("ambiguous-feature", place, message).fixes(fixes))
            }
        }
    }

    fn unknown_feature<T>(
        &mut self,
        origin: Origin,
        span: Span,
        message: String,
        known: Vec<&str>,
    ) -> Option<T> {
        if self.is_excused(span.of(origin.text)) {
            return None;
        }
        let error = Diagnostic::new("unknown-feature", origin.at(span), message);
        let near =
            self.may_compare(known.len()).then(|| nearest(span.of(origin.text), known)).flatten();
        self.fail(match near {
            Some(near) => error.help(format!("did you mean `{near}`?")).fixes([Fix::new(
                format!("change to `{near}`"),
                origin.at(span),
                near,
            )]),
            None => error.help("declare features as in `feature num = sg | pl`"),
        })
    }
}

/// Whether `name` is one that books and NLTK use for "any category".
fn is_textbook_variable(name: &str) -> bool {
    matches!(name, "X" | "Y" | "Z" | "T" | "x" | "var")
}

/// Whether `category` is `conj`, `(X\X)/X` or the like, which others write for a conjunction.
pub fn spells_coordinator(category: &Category, text: &str) -> bool {
    let mut names = Vec::new();
    category.leaves(&mut |leaf| names.push(leaf.span.of(text)));
    let written = category.span.of(text);
    match names[..] {
        [name] => name.eq_ignore_ascii_case("conj"),
        [a, b, c] => {
            a == b
                && b == c
                && is_textbook_variable(a)
                && written.contains('/')
                && written.contains('\\')
        }
        _ => false,
    }
}

/// How safe it is to take `typed` for `known`. One letter is all that parts `vp_inf` from `vp_ing`,
/// and `pp` is as likely to be a new atom as a slip for `np`.
fn respelling(typed: &str, known: &str) -> Safety {
    let letters = |name: &str| {
        let mut letters: Vec<char> = name.to_lowercase().chars().collect();
        letters.sort_unstable();
        letters
    };
    let is_long = typed.chars().count() > 3;
    if typed.to_lowercase() == known.to_lowercase() || (is_long && letters(typed) == letters(known))
    {
        Safety::Safe
    } else if is_long || (typed.starts_with(known) && typed.ends_with(known)) {
        Safety::Unsafe
    } else {
        Safety::Manual
    }
}

fn too_deep(place: Place) -> Diagnostic {
    Diagnostic::new(
        "limit-exceeded",
        place,
        format!("this category nests more than {} deep, which is the limit", limits::NESTING),
    )
}
