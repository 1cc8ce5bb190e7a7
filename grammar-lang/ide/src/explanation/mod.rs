//! How the filters prune a sentence's assignments, why it fails, and how its readings differ.

mod text;

use crate::json;
use crate::verdict::Verdict;
use cgc_compiler::internal::explain::differences::Differences;
use cgc_compiler::internal::explain::{Unaccepted, stages};
use cgc_core::internal::category::Cat;
use cgc_core::internal::counts::Counts;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::filters::{self, Filters};
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::reconnaissance::{Principles, tokens_of, verdicts};
use cgc_engine::internal::{Cancel, Derivation, Parse, Status};
use serde::Serialize;

/// The width to which the text of an explanation is kept unless the user asks for another.
pub const COLUMNS: usize = 100;

pub struct Question<'a> {
    pub grammar: &'a Grammar,
    pub sentence: &'a str,
    /// The categories that the user has put in place of the grammar's start, if any.
    pub goals: &'a [Cat],
    /// The steps for the filters.
    pub budget: u64,
    pub compares_readings: bool,
    pub cancel: &'a Cancel,
}

#[derive(Serialize)]
pub struct Explanation {
    pub sentence: String,
    #[serde(serialize_with = "json::status")]
    pub status: Status,
    /// Each stage with the assignments that it leaves, in decimal, or `None` past the budget.
    #[serde(serialize_with = "json::object")]
    pub assignments: [(&'static str, Option<String>); 4],
    pub readings: Option<String>,
    /// That of the diagnostic which a test of the sentence would get.
    pub code: Option<&'static str>,
    /// Why it fails if there is a `code`, and else the verdict.
    pub message: String,
    pub words: Vec<Word>,
    /// The categories of the first reading, or else of the assignment that gets furthest.
    #[serde(serialize_with = "categories")]
    pub assignment: Vec<Assigned>,
    pub registers: Vec<Registers>,
    pub coordination: Vec<Conjunction>,
    #[serde(serialize_with = "json::derivations")]
    pub pieces: Vec<Derivation>,
    pub choices: Vec<Choice>,

    #[serde(skip)]
    pub verdict: Verdict,
    /// Whether a filter rules the sentence out.
    #[serde(skip)]
    pub is_filtered: bool,
    /// Whether it is past the limit on length, so that nothing could be looked at.
    #[serde(skip)]
    pub is_too_long: bool,
    #[serde(skip)]
    calculus: Calculus,
    /// The atoms in the order of their declaration.
    #[serde(skip)]
    atoms: Vec<String>,
    /// The word that the registers are around.
    #[serde(skip)]
    coordinator: String,
    /// The choices in words: a heading, and a line for each alternative.
    #[serde(skip)]
    differences: Vec<String>,
}

#[derive(Serialize)]
pub struct Word {
    pub word: String,
    pub categories: Vec<Counted>,
}

/// A category, with how many of each atom it gives. What it takes counts as negative.
#[derive(Serialize)]
pub struct Counted {
    pub category: String,
    #[serde(serialize_with = "json::object")]
    pub counts: Vec<(String, i64)>,
}

pub struct Assigned {
    pub word: String,
    pub entry: Counted,
    /// How many entries the word has.
    pub entries: usize,
}

fn categories<S: serde::Serializer>(all: &[Assigned], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(all.iter().map(|assigned| &assigned.entry.category))
}

/// What the two sides of a coordinator have of one atom.
#[derive(Serialize)]
pub struct Registers {
    pub atom: String,
    pub left: Register,
    pub right: Register,
    pub holds: bool,
}

#[derive(Clone, Copy, Serialize)]
pub struct Register {
    pub sathead: i64,
    pub satarg: i64,
    pub freehead: i64,
    pub freearg: i64,
}

impl From<filters::Register> for Register {
    fn from(register: filters::Register) -> Register {
        Register {
            sathead: register.sathead.into(),
            satarg: register.satarg.into(),
            freehead: register.freehead.into(),
            freearg: register.freearg.into(),
        }
    }
}

/// What reconnaissance makes of a conjunction.
#[derive(Serialize)]
pub struct Conjunction {
    /// Its place among the words, from 1.
    pub token: usize,
    pub word: String,
    pub verdict: &'static str,
    /// The principle behind the verdict.
    pub by: &'static str,
}

/// Something in which the readings differ.
#[derive(Serialize)]
pub struct Choice {
    pub about: String,
    pub alternatives: Vec<Alternative>,
}

#[derive(Serialize)]
pub struct Alternative {
    pub text: String,
    pub readings: usize,
    pub meaning: Option<String>,
}

impl Question<'_> {
    /// `parse` is that of the sentence.
    pub fn explain(&self, mut parse: Parse) -> Explanation {
        let Question { grammar, cancel, .. } = *self;
        let lattice = &parse.lattice().clone();
        let goals = if self.goals.is_empty() { &grammar.settings.starts } else { self.goals };
        let filters = Filters { grammar, lattice, goals };
        // The lattice of a sentence past the limit is cut short, so nothing may be concluded from it.
        let budget = if lattice.is_too_long() { 0 } else { self.budget };
        let pruning = &filters.prune(&mut Meter::new(budget, cancel));

        let mut verdict = Verdict::of(&mut parse);
        let (edges, reason) = if verdict.is_accepted() {
            (parse.edges_of_reading(0), None)
        } else {
            let answer = parse.answer();
            let failed =
                Unaccepted { grammar, lattice, asked: self.goals, pruning, answer, cancel };
            (pruning.example.clone(), failed.explain())
        };
        if reason.is_some() {
            // The reason has the caveat in it, or is a filter's, which is a proof.
            verdict.caveat = None;
        }
        let differences =
            if self.compares_readings { Differences::of(grammar, &mut parse) } else { None };
        let (coordinator, registers) = registers(&filters, &edges).unwrap_or_default();
        let has_pieces = !verdict.is_accepted() && !lattice.is_too_long();
        Explanation {
            sentence: self.sentence.into(),
            status: verdict.status,
            assignments: stages(pruning),
            readings: verdict.readings.clone(),
            code: reason.as_ref().map(|reason| reason.code.name()),
            message: reason.as_ref().map_or_else(|| verdict.to_string(), |reason| reason.line()),
            words: lattice.words().map(|edges| self.word(lattice, edges)).collect(),
            assignment: edges
                .iter()
                .map(|&at| self.assigned(lattice, &lattice.edges[at]))
                .collect(),
            registers,
            coordination: conjunctions(grammar, lattice),
            pieces: if has_pieces { parse.pieces() } else { Vec::new() },
            verdict,
            is_filtered: reason.is_some_and(|reason| reason.is_filtered),
            is_too_long: lattice.is_too_long(),
            calculus: grammar.calculus(),
            atoms: grammar.signature.atoms.clone(),
            coordinator,
            differences: differences.as_ref().map(Differences::lines).unwrap_or_default(),
            choices: differences.map(choices).unwrap_or_default(),
        }
    }

    fn counted(&self, edge: &Edge) -> Counted {
        let Question { grammar, .. } = self;
        let counts = Counts::of(&grammar.cats, edge.entry.cat).atoms.into_iter();
        let named = counts.map(|(atom, count)| (grammar.signature.atom(atom).into(), count.into()));
        Counted { category: grammar.print(edge.entry.cat), counts: named.collect() }
    }

    fn word(&self, lattice: &Lattice, edges: &[Edge]) -> Word {
        let categories = edges.iter().map(|edge| self.counted(edge)).collect();
        Word { word: lattice.word(&edges[0]).into(), categories }
    }

    fn assigned(&self, lattice: &Lattice, edge: &Edge) -> Assigned {
        let is_rival = |other: &&Edge| other.start == edge.start && other.end == edge.end;
        Assigned {
            word: lattice.word(edge).into(),
            entry: self.counted(edge),

            entries: lattice.edges.iter().filter(is_rival).count(),
        }
    }
}

/// The coordinator of the assignment `edges`, and the registers around it.
fn registers(filters: &Filters, edges: &[usize]) -> Option<(String, Vec<Registers>)> {
    let Filters { grammar, lattice, .. } = filters;
    let (edge, rows) = filters.registers(edges)?;
    let rows = rows.into_iter().map(|row| Registers {
        atom: grammar.signature.atom(row.atom).into(),
        left: row.sides[0].into(),
        right: row.sides[1].into(),
        holds: row.broken.is_none(),
    });
    Some((lattice.word(&lattice.edges[edge]).into(), rows.collect()))
}

fn conjunctions(grammar: &Grammar, lattice: &Lattice) -> Vec<Conjunction> {
    let words = lattice.token_texts();
    let findings = verdicts(&tokens_of(grammar, &words), Principles::All).into_iter();
    let conjunctions = findings.map(|finding| Conjunction {
        token: finding.token + 1,
        word: words[finding.token].into(),
        verdict: finding.verdict.name(),
        by: finding.by,
    });
    conjunctions.collect()
}

fn choices(differences: Differences) -> Vec<Choice> {
    let choices = differences.choices.into_iter().map(|choice| {
        let alternatives = choice.alternatives.into_iter().map(|each| Alternative {
            text: each.text,
            readings: each.readings,
            meaning: each.meaning,
        });
        Choice { about: choice.about, alternatives: alternatives.collect() }
    });
    choices.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_engine::internal::Parser;

    fn explained(source: &str, sentence: &str) -> Explanation {
        let analysis = crate::analysed(source);
        let question = Question {
            grammar: &analysis.grammar,
            sentence,
            goals: &[],

            budget: 1 << 24,
            compares_readings: true,
            cancel: &Cancel::default(),
        };
        question.explain(Parser::new(&analysis.grammar).parse(sentence))
    }

    const COORDINATING: &str = "notation lambek\ncalculus lambek\natoms s, np, pp\nJohn : np\n\
        there : pp\nputs : ((np\\s)/pp)/np\nand : coordinator\n";

    #[test]
    fn a_caveat_is_told_once_and_not_after_a_proof() {
        let unsure = explained(COORDINATING, "John puts there John and John");
        assert!(unsure.message.contains("shapes"));
        assert_eq!(unsure.brief().matches("shapes").count(), 1);

        let sure = explained(COORDINATING, "John and puts");
        assert!(sure.is_filtered && !sure.brief().contains("shapes"));
    }

    #[test]
    fn long_categories_make_no_long_lines() {
        let source = "notation lambek\natoms s, np\nfeature case = nominative | accusative\n\
            type vp = np[nominative]\\s\ntype adverb = vp\\vp\nsleeps : vp\nAnn : np[nominative]\n\
            very : adverb/adverb\nso : (adverb/adverb)/(adverb/adverb)\nwell : adverb\n";
        let text = explained(source, "sleeps so very well Ann").text(COLUMNS);
        let (_, body) = text.split_once("Counts").unwrap();
        let (drawn, _verdict) = body.trim_end().rsplit_once('\n').unwrap();
        assert!(drawn.lines().all(|line| line.chars().count() <= COLUMNS), "{text}");
        assert!(text.contains("np[nominative]"), "{text}");
    }
}
