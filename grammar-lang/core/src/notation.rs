//! The three ways to write a slash, and printing categories in them.

use crate::category::{
    Cat, Categories, FeatureId, Functor, Modality, Mode, Node, Side, Value, ValueSet, has,
};
use crate::grammar::Signature;
use crate::settings::NamedSet;
use crate::typelogical::{Connective, GAP, Sign};
use smallvec::SmallVec;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    #[default]
    Lambek,
    Steedman,
    ArgumentFirst,
}

impl Notation {
    pub const ALL: [Notation; 3] = [Notation::Lambek, Notation::Steedman, Notation::ArgumentFirst];

    pub fn name(self) -> &'static str {
        ["lambek", "steedman", "argument-first"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Notation> {
        Self::ALL.into_iter().find(|notation| notation.name() == name)
    }

    /// Whether the argument is written before a slash that looks to `side`.
    pub fn argument_first(self, side: Side) -> bool {
        self == Notation::ArgumentFirst || (self == Notation::Lambek && side == Side::Left)
    }
}

/// Writes categories with every nested slash or product in parentheses.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub cats: &'a Categories,
    pub signature: &'a Signature,
    pub notation: Notation,
    /// Names to write in place of the categories they stand for.
    pub aliases: &'a [(Cat, String)],
}

impl Printer<'_> {
    pub fn print(&self, cat: Cat) -> String {
        let [text] = self.print_together([cat]);
        text
    }

    /// With these names for its variables, as far as they go. A name has no `?`.
    pub fn print_named(&self, cat: Cat, names: Vec<(u32, String)>) -> String {
        let mut writer = Writer { names, ..Writer::new(self, &[cat]) };
        writer.write(cat, false);
        writer.out
    }

    /// With the name of each of `sets` in place of its values.
    pub fn print_with_sets(&self, cat: Cat, sets: &[NamedSet]) -> String {
        let mut writer = Writer { sets, ..Writer::new(self, &[cat]) };
        writer.write(cat, false);
        writer.out
    }

    /// Categories that share their variables, as the two sides of a rule do.
    pub fn print_together<const N: usize>(&self, cats: [Cat; N]) -> [String; N] {
        let mut writer = Writer::new(self, &cats);
        cats.map(|cat| {
            writer.write(cat, false);
            std::mem::take(&mut writer.out)
        })
    }

    /// The names of `values`, as in `nom|acc`.
    pub fn values(&self, feature: FeatureId, values: &ValueSet) -> String {
        let names: Vec<&str> =
            values.values().iter().map(|&value| self.signature.value(feature, value)).collect();
        names.join("|")
    }
}

/// Whether `next` would be read as part of `slash` if it came right after it.
pub fn needs_space(slash: &str, next: &str) -> bool {
    next.starts_with('_')
        || (slash.contains('@') && !next.starts_with(['(', '{', '?', '$', '◇', '□', '<', '[']))
        || (slash.ends_with(['<', '>']) && next.starts_with('<'))
}

fn written_slash(f: Functor) -> Cow<'static, str> {
    let sides = match f.side {
        _ if f.mode.is(Mode::UNDIRECTED) => r"/\",
        Side::Left => r"\",
        Side::Right => "/",
    };
    if f.mode == Mode::default() {
        return sides.into();
    }
    let variable = match f.mode.modality() {
        Modality::Variable(0) => "m".into(),
        Modality::Variable(var) => format!("m{}", var + 1),
        _ => String::new(),
    };
    format!("{sides}{}{variable}", f.mode).into()
}

struct Writer<'a> {
    printer: &'a Printer<'a>,
    out: String,
    names: Vec<(u32, String)>,
    /// Every occurrence of a feature variable.
    occurrences: Vec<Value>,
    /// The variables that are not written, because a tag stands for them or they pass nothing on.
    silent: Vec<u32>,
    /// Each atom that is written with a tag, and the number of its tag.
    tags: Vec<(Cat, u32)>,
    /// The variables of the `$`s, in order.
    stacks: Vec<u32>,
    sets: &'a [NamedSet],
}

impl<'a> Writer<'a> {
    fn new(printer: &'a Printer<'a>, whole: &[Cat]) -> Writer<'a> {
        let cats = printer.cats;
        let mut atoms = Vec::new();
        for &cat in whole.iter().filter(|&&cat| cats.has(cat, has::FEATURE_VARIABLE)) {
            cats.walk(cat, &mut |part| atoms.extend(cats.as_atom(part).map(|_| part)));
        }
        let values = atoms.iter().flat_map(|&atom| cats.features_of(atom)).map(|(_, value)| *value);
        let occurrences = values.filter(|value| value.variable().is_some()).collect();
        let mut stacks = Vec::new();
        for &cat in whole.iter().filter(|&&cat| cats.has(cat, has::STACK)) {
            cats.walk(cat, &mut |part| {
                stacks.extend(cats.functor(part).and_then(|f| cats.stack(f)))
            });
        }
        stacks.sort_unstable();
        stacks.dedup();
        let (out, names, silent, tags) = Default::default();
        let mut writer =
            Writer { printer, out, names, occurrences, silent, tags, stacks, sets: &[] };
        if writer.occurrences.iter().any(|value| matches!(value, Value::Tagged(_))) {
            writer.find_tags(&atoms);
        }
        writer
    }

    fn count(&self, var: u32) -> usize {
        self.occurrences.iter().filter(|value| value.variable() == Some(var)).count()
    }

    /// The variables of `atom` that came from tags, wherever they occur.
    fn tagged(&self, atom: Cat) -> Vec<u32> {
        let is_tagged = |var: &u32| !self.occurrences.contains(&Value::Var(*var));
        let variables =
            self.printer.cats.features_of(atom).iter().filter_map(|(_, value)| match value {
                Value::Tagged(var) => Some(*var),
                _ => None,
            });
        variables.filter(is_tagged).collect()
    }

    /// Gives a tag to each group of atoms that tagged variables link, if it reads back as the same category.
    fn find_tags(&mut self, atoms: &[Cat]) {
        let mut groups: Vec<(Vec<Cat>, Vec<u32>)> = Vec::new();
        for &atom in atoms {
            let (lone, mut shared): (Vec<u32>, Vec<u32>) =
                self.tagged(atom).into_iter().partition(|&var| self.count(var) == 1);
            self.silent.extend(lone);
            let own = shared.clone();
            let mut members = vec![atom];
            for (others, variables) in groups
                .extract_if(.., |(_, variables)| variables.iter().any(|var| own.contains(var)))
            {
                members.extend(others);
                shared.extend(variables);
            }
            groups.extend((!shared.is_empty()).then_some((members, shared)));
        }
        for (members, variables) in groups {
            let is_exact = self.printer.signature.feature_ids().all(|feature| {
                let value = |&atom: &Cat| {
                    let found =
                        self.printer.cats.features_of(atom).iter().find(|(own, _)| *own == feature);
                    found.map(|(_, value)| *value)
                };
                let is_unwritten = |value: &Option<Value>| match value {
                    Some(Value::Tagged(var)) => {
                        variables.contains(var) || self.silent.contains(var)
                    }
                    other => other.is_none(),
                };
                let unwritten: Vec<Option<Value>> =
                    members.iter().map(value).filter(is_unwritten).collect();
                unwritten.len() < 2
                    || unwritten.iter().all(|value| value.is_some() && *value == unwritten[0])
            });
            if is_exact {
                self.tags.extend(members.into_iter().map(|atom| (atom, variables[0])));
                self.silent.extend(variables);
            }
        }
    }

    fn write(&mut self, cat: Cat, nested: bool) {
        let Printer { cats, signature, aliases, .. } = *self.printer;
        if let Some((_, name)) = aliases.iter().find(|(alias, _)| *alias == cat) {
            return self.out.push_str(name);
        }
        match cats.node(cat) {
            Node::Coordinator(_) => self.write_coordinator(cat),
            Node::Hole(_) => self.out.push('…'),
            Node::Product(a, b) => self.write_binary(a, "*", b, nested),
            Node::Marked(sign, inner) => self.write_marked(cat, cats.sign(sign), inner, nested),
            Node::Fun(f) if f.mode.sign().is_some() => self.write_signed(cat, f, nested),
            Node::Fun(f) => self.write_functor(cat, f, nested),
            Node::Var(var) => self.write_variable(var, &["X", "Y", "Z"]),
            Node::Atom(atom, _) => {
                self.out.push_str(signature.atom(atom));
                self.write_features(cat);
            }
        }
    }

    fn write_binary(&mut self, first: Cat, sign: &str, second: Cat, nested: bool) {
        self.out.push_str(if nested { "(" } else { "" });
        self.write(first, true);
        self.after_slash(sign, |writer| writer.write(second, true));
        self.out.push_str(if nested { ")" } else { "" });
    }

    fn write_call(&mut self, name: &str, arguments: &[Cat]) {
        self.out.push_str(name);
        for (at, &argument) in arguments.iter().enumerate() {
            self.out.push_str(if at == 0 { "(" } else { ", " });
            self.write(argument, false);
        }
        self.out.push(')');
    }

    fn write_marked(&mut self, cat: Cat, sign: &Sign, inner: Cat, nested: bool) {
        let cats = self.printer.cats;
        let written = sign.written(None);
        match (sign.connective, cats.key(cat), cats.parts(inner)) {
            (_, Some((_, gap)), _) if &*sign.name == GAP => self.write_call(GAP, &[gap]),
            (Connective::Diamond | Connective::Box, ..) => {
                self.after_slash(&written, |writer| writer.write(inner, true))
            }
            (Connective::Prosody, ..) => {
                self.write(inner, nested);
                self.out.extend([" \"", &sign.name, "\""]);
            }
            (Connective::Moded | Connective::WrapFirst | Connective::WrapLast, _, Some((a, b))) => {
                self.write_binary(a, &written, b, nested)
            }
            _ => self.write_call(&written, &[inner]),
        }
    }

    fn write_signed(&mut self, cat: Cat, f: Functor, nested: bool) {
        let cats = self.printer.cats;
        if let (Some(Connective::Scope), Some(context)) = (cats.connective(f), cats.functor(f.arg))
        {
            return self.write_call("q", &[context.arg, context.result, f.result]);
        }
        let sign = cats.sign_of(cat).map(|sign| sign.written(Some(f.side))).unwrap_or_default();
        let [first, second] = if self.printer.notation.argument_first(f.side) {
            [f.arg, f.result]
        } else {
            [f.result, f.arg]
        };
        self.write_binary(first, &sign, second, nested);
    }

    fn write_functor(&mut self, cat: Cat, f: Functor, nested: bool) {
        let cats = self.printer.cats;
        if cats.stack(f).is_some() && f.mode.with(Mode::STACK, false) == Mode::UNDIRECTED {
            self.write(f.result, true);
            return self.write_arguments(&[f], "");
        }
        let mut members: SmallVec<[Functor; 2]> = cats.next_arguments(cat).collect();
        if members.is_empty() {
            members.push(f);
        }
        let result = members[members.len() - 1].result;
        let mut slash = written_slash(f);
        let mut side = f.side;
        if members[1..].iter().any(|&member| written_slash(member) != slash) {
            (slash, side) = (r"/\".into(), Side::Right);
        }
        let argument_first = self.printer.notation.argument_first(side);
        self.out.push_str(if nested { "(" } else { "" });
        if argument_first {
            self.write_arguments(&members, &slash);
            self.after_slash(&slash, |writer| writer.write(result, true));
        } else {
            self.write(result, true);
            self.after_slash(&slash, |writer| writer.write_arguments(&members, &slash));
        }
        self.out.push_str(if nested { ")" } else { "" });
    }

    fn after_slash(&mut self, slash: &str, write: impl FnOnce(&mut Self)) {
        self.out.push_str(slash);
        let second = self.out.len();
        write(self);
        if needs_space(slash, &self.out[second..]) {
            self.out.insert(second, ' ');
        }
    }

    /// One argument, a stack, or the members of a set whose own slash is `shared`.
    fn write_arguments(&mut self, members: &[Functor], shared: &str) {
        if let [only] = *members {
            let Some(var) = self.printer.cats.stack(only) else {
                return self.write(only.arg, true);
            };
            self.out.push('$');
            let number = self.stacks.iter().position(|&own| own == var);
            self.out
                .extend(number.filter(|_| self.stacks.len() > 1).map(|at| (at + 1).to_string()));
            return;
        }
        for (at, &member) in members.iter().enumerate() {
            self.out.push_str(if at == 0 { "{" } else { ", " });
            match written_slash(member) {
                slash if slash == shared => self.write(member.arg, false),
                slash => self.after_slash(&slash, |writer| writer.write(member.arg, true)),
            }
        }
        self.out.push('}');
    }

    fn write_coordinator(&mut self, cat: Cat) {
        let cats = self.printer.cats;
        let written = |clause: Cat| match cats.functor(clause) {
            Some(f) if f.arg == f.result => self.printer.print(f.arg),
            Some(f) => self.printer.print_together([f.arg, f.result]).join(" => "),
            None => format!("either {}", self.printer.print(clause)),
        };
        let clauses: Vec<String> = cats.clauses(cat).map(written).collect();
        self.out.push_str("coordinator");
        if !clauses.is_empty() {
            self.out.extend(["(", &clauses.join(", "), ")"]);
        }
    }

    fn write_features(&mut self, atom: Cat) {
        let mut separator = "[";
        for &(feature, value) in self.printer.cats.features_of(atom) {
            let is_index = self.printer.signature.feature(feature).is_index();
            if !value.variable().map_or(is_index, |var| self.silent.contains(&var)) {
                self.out.push_str(std::mem::replace(&mut separator, ", "));
                self.write_feature(feature, value);
            }
        }
        if let Some(&(_, tag)) = self.tags.iter().find(|(tagged, _)| *tagged == atom) {
            self.out.extend([std::mem::replace(&mut separator, ", "), ".."]);
            self.write_variable(tag, &["a", "b"]);
        }
        self.out.push_str(if separator == "[" { "" } else { "]" });
    }

    fn write_feature(&mut self, feature: FeatureId, value: Value) {
        let signature = self.printer.signature;
        let name = &signature.feature(feature).name;
        let allowed = self.printer.cats.allowed(value);
        // A set that is linked to nothing needs no variable.
        let variable = value.variable().filter(|&var| {
            allowed.is_none()
                || self.count(var) > 1
                || self.names.iter().any(|(named, _)| *named == var)
        });
        let named = self.sets.iter().find(|set| {
            matches!(value, Value::Among(..))
                && Some(&set.values) == allowed.as_ref()
                && signature.kin(set.feature) == signature.kin(feature)
        });
        let is_ambiguous = |set: &ValueSet| signature.shares_a_name(feature, set.values());
        let is_bare = signature.main_index() == Some(feature);
        if (variable.is_some() && !is_bare) || allowed.as_ref().is_some_and(is_ambiguous) {
            self.out.extend([name, "="]);
        }
        if let Some(var) = variable {
            let initial = name.chars().next().filter(char::is_ascii_alphabetic).unwrap_or('f');
            let initial = initial.to_ascii_lowercase().to_string();
            let own = [initial.as_str()];
            self.write_variable(var, if is_bare { &["x", "y", "z"] } else { &own });
            self.out.push_str(if allowed.is_some() { ":" } else { "" });
        }
        match named {
            Some(set) => self.out.push_str(&set.name),
            None => self.out.extend(allowed.map(|set| self.printer.values(feature, &set))),
        }
    }

    /// Names a new variable by the first of `stems` that is free, and then by number.
    fn write_variable(&mut self, var: u32, stems: &[&str]) {
        let names = &mut self.names;
        if !names.iter().any(|(named, _)| *named == var) {
            let numbered = (2..).map(|number| format!("{}{number}", stems[0]));
            let mut candidates = stems.iter().map(|stem| stem.to_string()).chain(numbered);
            let fresh = candidates.find(|name| names.iter().all(|(_, taken)| taken != name));
            names.push((var, fresh.unwrap_or_default()));
        }
        self.out.push('?');
        self.out
            .extend(names.iter().filter(|(named, _)| *named == var).map(|(_, name)| name.as_str()));
    }
}
