//! The grammars of Grail and LinearOne, read as data.
//!
//! Macros without parameters become types, and the others are expanded. Grail's hints on what to prune
//! are dropped, as cgc works that out.

mod clauses;
mod formulas;
mod terms;

use crate::Notes;
use crate::output::Output;
use cgc_compiler::internal::{Files, Session, Severity};
use cgc_core::internal::meaning::{Dialect, parse};
use cgc_core::internal::text::{normal_word, quoted, spelled};
use clauses::{Bindings, Term};
use formulas::{Formulas, mode};

/// The facts that only steer a search or a display, or that the rest implies.
const HINTS: [&str; 15] = [
    "transparent",
    "transparent_dia",
    "continuous",
    "continuous_dia",
    "lazy_dl",
    "lazy_dr",
    "lazy_unpack",
    "inert",
    "inert_dia",
    "atomic_type",
    "boolean_type",
    "atomic_formula",
    "postulate1",
    "special_string",
    "macro",
];
/// The atoms of LinearOne whose strings have a gap.
const DISCONTINUOUS: [&str; 4] = ["inf", "si", "vpi", "sneg"];
/// The most instances of one postulate.
const INSTANCES: usize = 1_000;

struct Clause {
    line: usize,
    head: Term,
    /// The goals of its body.
    body: Vec<Term>,
}

fn clause(line: usize, term: Term) -> Option<Clause> {
    let (head, mut rest) = match term.split() {
        (":-" | "?-", [_]) => return None,
        (":-", [head, body]) => (head.clone(), body),
        _ => return Some(Clause { line, head: term, body: Vec::new() }),
    };
    let mut body = Vec::new();
    while let (",", [first, more]) = rest.split() {
        body.push(first.clone());
        rest = more;
    }
    body.push(rest.clone());
    Some(Clause { line, head, body })
}

/// A string, or a list of the codes of its characters.
fn text_of(term: &Term) -> Option<String> {
    match term {
        Term::Text(text) => Some(text.clone()),
        Term::Compound(name, codes) if name == "[]" => {
            codes.iter().map(|code| char::from_u32(code.split().0.parse().ok()?)).collect()
        }
        _ => None,
    }
}

struct Converter<'a> {
    facts: Vec<&'a Term>,
    formulas: Formulas,
    /// Each statement with its kind and the line that it comes from.
    statements: Vec<(Part, usize, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Postulate,
    Entry,
    Test,
}

impl<'a> Converter<'a> {
    fn named(&self, name: &'static str) -> impl Iterator<Item = &'a [Term]> + use<'a> {
        self.facts
            .clone()
            .into_iter()
            .map(Term::split)
            .filter(move |(own, _)| *own == name)
            .map(|(_, arguments)| arguments)
    }

    /// As Grail cuts a sentence: in lower case, and without the punctuation that is no special string.
    fn words(&self, mut text: &str) -> Vec<String> {
        let specials = self
            .named("special_string")
            .filter_map(|own| Some((text_of(own.first()?)?, own.get(1)?.to_string())));
        let specials = Vec::from_iter(specials.filter(|(written, _)| !written.is_empty()));
        let mut words = vec![String::new()];
        while let Some(c) = text.chars().next() {
            let special = specials.iter().find(|(written, _)| text.starts_with(written));
            text = &text[special.map_or(c.len_utf8(), |(written, _)| written.len())..];
            match (special, words.last_mut()) {
                (Some((_, word)), _) => words.extend([word.clone(), String::new()]),
                (None, Some(word)) if c.is_alphanumeric() || c == '_' => {
                    word.extend(c.to_lowercase())
                }
                _ => words.push(String::new()),
            }
        }
        words.retain(|word| !word.is_empty());
        words
    }

    fn test(&mut self, is_accepted: bool, words: &[String], goal: &Term) -> Result<String, String> {
        let is_listed = |word: &&String| {
            self.named("lex")
                .any(|entry| entry.first().is_some_and(|own| own.to_string() == **word))
        };
        if let Some(word) = words.iter().find(|word| !is_listed(word)) {
            return Err(format!("the lexicon lacks `{word}`"));
        }
        let keyword = if is_accepted { "accept" } else { "reject" };
        Ok(format!(
            "{keyword} {} as {}",
            quoted(&words.join(" ")),
            self.formulas.category(goal, false)?
        ))
    }

    fn entry(
        &mut self,
        word: &Term,
        formula: &Term,
        prosody: Option<&Term>,
        meaning: &Term,
    ) -> Result<String, String> {
        let text = word.to_string();
        if normal_word(&text).is_empty() || !matches!(word.split(), (name, []) if !name.is_empty())
        {
            return Err("its word is no atom".into());
        }
        let mut category = self.formulas.category(formula, true)?;
        if let Some(term) = prosody.filter(|term| *term != word) {
            category += &format!(" \"{}\"", terms::prosody(term, &text)?);
        }
        let meaning = terms::meaning(meaning, &mut Vec::new()).for_people();
        parse(&meaning, Dialect::Cgc)
            .map_err(|error| format!("its term cannot be written: {}", error.message))?;
        Ok(format!(
            "{} : {category}{}",
            spelled(&text),
            if meaning == text { String::new() } else { format!(" {{ {meaning} }}") }
        ))
    }

    /// One for each way to meet `body` by facts, and to give the variables that are left over modes a mode.
    fn postulates(
        &mut self,
        sides: [&Term; 2],
        name: &Term,
        body: &[Term],
    ) -> Result<Vec<String>, String> {
        let mut ways = vec![Bindings::new()];
        let mut extend = |pattern: &Term, values: &[&Term]| {
            let longer = ways.iter().flat_map(|way| {
                values.iter().filter_map(move |value| {
                    Some(way.clone())
                        .and_then(|mut way| pattern.matches(value, &mut way).then_some(way))
                })
            });
            ways = longer.take(INSTANCES).collect();
        };
        body.iter().for_each(|goal| extend(goal, &self.facts));
        for (kinds, own) in [(&["dr", "dl", "p"][..], "p"), (&["dia", "box", "zip"], "zip")] {
            let mut modes = Vec::new();
            for fact in &self.facts {
                fact.walk(&mut |part| {
                    modes.extend(
                        part.split().1.first().filter(|of| {
                            kinds.contains(&part.split().0) && of.variables().is_empty()
                        }),
                    )
                });
            }
            modes.sort();
            modes.dedup();
            let is_open = |of: &&Term| {
                of.variables()
                    .iter()
                    .any(|variable| body.iter().all(|goal| !goal.variables().contains(variable)))
            };
            sides.iter().for_each(|side| {
                side.walk(&mut |part| {
                    part.split()
                        .1
                        .first()
                        .filter(|of| part.split().0 == own && is_open(of))
                        .into_iter()
                        .for_each(|of| extend(of, &modes))
                })
            });
        }
        if ways.is_empty() {
            return Err("no facts meet its body, and no Prolog is run".into());
        }
        let name: String = name.to_string().chars().filter(|c| c.is_alphanumeric()).collect();
        let instance = |way: &Bindings| {
            let [from, to] = sides.map(|side| self.formulas.structure(&side.with(way)));
            Ok(format!(
                "postulate {} = {} => {}",
                if name.is_empty() { "P" } else { &name },
                from?.text,
                to?.text
            ))
        };
        ways.iter().map(instance).collect()
    }

    fn statements_of(
        &mut self,
        Clause { head, body, .. }: &Clause,
        bodies: &[&str],
    ) -> Result<(Part, Vec<String>), String> {
        let parses =
            Vec::from_iter(body.iter().map(Term::split).filter(|(name, _)| *name == "parse"));
        Ok(match (head.split(), &parses[..], body.is_empty()) {
            (("postulate", [from, to, name]), ..) => {
                (Part::Postulate, self.postulates([from, to], name, body)?)
            }
            (("lex", [word, formula, meaning]), _, true) => {
                (Part::Entry, vec![self.entry(word, formula, None, meaning)?])
            }
            (("lex", [word, formula, prosody, meaning]), _, true) => {
                (Part::Entry, vec![self.entry(word, formula, Some(prosody), meaning)?])
            }
            (("example", [sentence, goal]), _, true) => {
                let text = text_of(sentence).ok_or("its sentence is no string")?;
                (
                    Part::Test,
                    vec![self.test(
                        !text.trim_start().starts_with('*'),
                        &self.words(&text),
                        goal,
                    )?],
                )
            }
            (("test", _), [(_, [words, goal])], _) => {
                let words = Vec::from_iter(words.split().1.iter().map(Term::to_string));
                (Part::Test, vec![self.test(true, &words, goal)?])
            }
            ((name, _), _, true)
                if HINTS.contains(&name)
                    || bodies.contains(&name)
                    || name.starts_with("external") =>
            {
                (Part::Test, Vec::new())
            }
            (("custom_first_order", _), ..) => (Part::Test, Vec::new()),
            ((name, arguments), ..) => {
                return Err(format!(
                    "`{name}/{}` is no fact of a lexicon, and no Prolog is run",
                    arguments.len()
                ));
            }
        })
    }

    /// The signs that may remain in a sentence, unless all may.
    fn external(&self) -> Option<Vec<String>> {
        self.named("external").next()?;
        let is_listed = |sign: &&String| {
            let (name, own) = sign
                .strip_prefix('*')
                .map_or(("external_dia", sign.trim_start_matches('◇')), |own| ("external", own));
            self.named(name).flatten().any(|of| {
                matches!(of, Term::Variable(_)) || mode(of).is_ok_and(|listed| listed == own)
            })
        };
        let listed = Vec::from_iter(self.formulas.joints.iter().filter(is_listed).cloned());
        (listed.len() < self.formulas.joints.len())
            .then(|| if listed.is_empty() { vec!["*@none".into()] } else { listed })
    }

    /// The grammar, and for each of its statements the line of the grammar that it is on.
    fn write(&self, is_linear_one: bool) -> (String, Vec<usize>) {
        let Formulas { atoms, features, types, .. } = &self.formulas;
        let mut out = Output::default();
        out.line("notation lambek\ncalculus typelogical");
        if is_linear_one {
            out.line("structure associative, empty");
        }
        out.list("external", ',', self.external().unwrap_or_default());
        out.blank();
        out.list("atoms", ',', atoms);
        out.list(
            "discontinuous",
            ',',
            atoms.iter().filter(|atom| is_linear_one && DISCONTINUOUS.contains(&atom.as_str())),
        );
        out.list(
            "start",
            '|',
            ["txt", "s"].into_iter().filter(|start| {
                atoms.iter().chain(types.iter().map(|(name, _)| name)).any(|own| own == start)
            }),
        );
        for (feature, values) in features {
            out.list(
                &format!("feature {feature} ="),
                '|',
                values.iter().map(String::as_str).chain(values.is_empty().then_some("any")),
            );
        }
        out.blank();
        types.iter().for_each(|(name, category)| out.line(&format!("type {name} = {category}")));
        let mut text = out.finish();
        let mut line = text.lines().count();
        let mut lines = Vec::new();
        for part in self.statements.chunk_by(|a, b| a.0 == b.0) {
            text.push('\n');
            line += 1;
            for (.., statement) in part {
                text.extend([statement, "\n"]);
                line += 1;
                lines.push(line);
            }
        }
        (text, lines)
    }
}

pub fn import(text: &str, notes: &mut Notes) -> Option<String> {
    let mut all = Vec::new();
    for (line, term) in clauses::read(text) {
        match term {
            Some(term) => all.extend(clause(line, term)),
            None => notes.left_out(line, "this is no Prolog clause that cgc can read"),
        }
    }
    let facts = Vec::from_iter(
        all.iter().filter(|clause| clause.body.is_empty()).map(|clause| &clause.head),
    );
    let mut has_modes = false;
    for fact in &facts {
        fact.walk(&mut |part| has_modes |= matches!(part.split(), ("dr" | "dl", [of, _, _]) | ("dia" | "box", [of, _]) if !matches!(of.split().0, "<" | ">")));
    }
    let macros = facts.iter().filter_map(|fact| {
        if let ("macro", [head, body]) = fact.split() {
            Some([head.clone(), body.clone()])
        } else {
            None
        }
    });
    let formulas = Formulas::new(macros.collect(), !has_modes, &facts);
    let mut converter = Converter { facts, formulas, statements: Vec::new() };
    let bodies =
        Vec::from_iter(all.iter().flat_map(|clause| &clause.body).map(|goal| goal.split().0));
    let mut seen = rustc_hash::FxHashSet::default();
    for clause in &all {
        match converter.statements_of(clause, &bodies) {
            Ok((part, own)) => converter.statements.extend(
                own.into_iter()
                    .filter(|text| seen.insert(text.clone()))
                    .map(|text| (part, clause.line, text)),
            ),
            Err(cause) => notes.left_out(clause.line, &cause),
        }
    }
    converter.statements.sort_by_key(|(part, ..)| *part);
    // The compiler knows best what it cannot take, such as a postulate that copies.
    loop {
        converter.statements.iter().find(|(part, ..)| *part == Part::Entry)?;
        let (text, lines) = converter.write(!has_modes);
        let analysis = Session::default()
            .analyse("g.cg".as_ref(), &mut Files::in_memory().with("g.cg", &text))
            .ok()?;
        let errors = analysis.diagnostics.iter().filter(|found| found.severity == Severity::Error);
        let refused = errors.filter_map(|error| {
            Some((
                lines.binary_search(&analysis.files[0].position(error.place.span.start).0).ok()?,
                &error.message,
            ))
        });
        let refused = std::collections::BTreeMap::from_iter(refused);
        if refused.is_empty() {
            return (!analysis.has_errors()).then_some(text);
        }
        for (at, cause) in refused.into_iter().rev() {
            notes.left_out(converter.statements.remove(at).1, cause);
        }
    }
}
