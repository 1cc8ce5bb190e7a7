//! `cgc explain`.

use crate::failure::{Outcome, status};
use crate::input::Stay;
use crate::options::{Format, Parsing};
use crate::terminal::{print, tame};
use crate::verdict::{drawn, verdict};
use cgc_compiler::internal::explain::differences::{Choice, Differences};
use cgc_compiler::internal::explain::{Unaccepted, percentage, sole_piece, stages};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat};
use cgc_core::internal::counts::Counts;
use cgc_engine::internal::budget::Meter;
use cgc_engine::internal::filters::{Filters, Pruning, Register, RegisterRow};
use cgc_engine::internal::lattice::{Edge, Lattice};
use cgc_engine::internal::reconnaissance::{Principles, tokens_of, verdicts};
use cgc_engine::internal::{Cancel, Derivation, Parse, Status};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;
use std::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// Show how the filters prune a sentence's assignments, and why it fails
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cgc explain english.cg \"the dog sleeps the cat\"")]
pub struct Args {
    #[command(flatten)]
    parsing: Parsing,
    /// The sentence, in quotes
    sentence: String,
    /// How to print the explanation; `short` is the table and the verdict alone
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub struct Explanation<'a> {
    grammar: &'a Grammar,
    lattice: Lattice,
    status: Status,
    verdict: String,
    readings: Option<String>,
    pruning: Pruning,
    /// The edges of the first derivation, or else of the assignment that gets furthest.
    assignment: Vec<usize>,
    registers: Option<(usize, Vec<RegisterRow>)>,
    /// The stage that rules the sentence out, and why.
    reason: Option<(&'static str, String)>,
    differences: Option<Differences>,
    pieces: Vec<Derivation>,
}

pub fn run(args: &Args) -> Outcome {
    let opened = args.parsing.open(Stay::Brief)?;
    let mut parser = args.parsing.parser(&opened);
    let mut parse = parser.parse(&args.sentence);
    if parse.lattice().is_too_long() && args.format != Format::Json {
        print(format!("{}\n", verdict(&mut parse)))?;
        return status(false);
    }
    let inquiry = Inquiry {
        grammar: &opened.grammar,
        has_goal: args.parsing.has_goal(),
        budget: args.parsing.budget.steps,
        compares_readings: args.format != Format::Short,
        cancel: &Cancel::default(),
    };
    let explanation = inquiry.explain(parse);
    print(if args.format == Format::Json {
        format!("{}\n", explanation.json(&args.sentence))
    } else {
        explanation.text(args.format)
    })?;
    status(explanation.status == Status::Accepted)
}

pub struct Inquiry<'a> {
    pub grammar: &'a Grammar,
    /// Whether the user has put a category of their own in place of the grammar's start.
    pub has_goal: bool,
    pub budget: u64,
    pub compares_readings: bool,
    pub cancel: &'a Cancel,
}

impl<'a> Inquiry<'a> {
    pub fn explain(&self, mut parse: Parse) -> Explanation<'a> {
        let Inquiry { grammar, cancel, .. } = *self;
        let lattice = parse.lattice().clone();
        let goals = &grammar.settings.starts;
        let status = parse.status();
        let filters = Filters { grammar, lattice: &lattice, goals };
        // The lattice of a sentence past the limit is cut short, so nothing may be concluded from it.
        let budget = if lattice.is_too_long() { 0 } else { self.budget };
        let pruning = filters.prune(&mut Meter::new(budget, cancel));
        let accepted = status == Status::Accepted;
        let assignment = if accepted { parse.edges_of_reading(0) } else { pruning.example.clone() };
        let asked = if self.has_goal { &goals[..] } else { &[] };
        let unaccepted = Unaccepted {
            grammar,
            lattice: &lattice,
            asked,
            pruning: &pruning,
            answer: parse.answer(),
            cancel,
        };
        let reason = (!accepted).then(|| unaccepted.explain()).flatten();
        Explanation {
            grammar,
            status,
            reason: reason.map(|found| (found.code.name(), found.line())),
            differences: self
                .compares_readings
                .then(|| Differences::of(grammar, &mut parse))
                .flatten(),
            verdict: verdict(&mut parse),
            readings: parse.count().digits(),
            registers: filters.registers(&assignment),
            pieces: if accepted { Vec::new() } else { parse.pieces() },
            lattice,
            pruning,
            assignment,
        }
    }
}

/// Rows in columns, of which the first `left` are set flush left and the rest flush right.
fn table(rows: &[Vec<String>], left: usize, out: &mut String) {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| tame(cell).width())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().map(|cell| tame(cell)).enumerate() {
            let padding = " ".repeat(widths[column] - cell.width());
            line.extend(if column < left {
                [&*cell, &padding, "  "]
            } else {
                [&padding, &*cell, "  "]
            });
        }
        let _ = writeln!(out, "{}", line.trim_end());
    }
    out.push('\n');
}

impl Explanation<'_> {
    fn atom(&self, atom: Atom) -> &str {
        &self.grammar.signature.atoms[usize::from(atom)]
    }

    fn counts(&self, cat: Cat) -> Counts {
        Counts::of(&self.grammar.cats, cat)
    }

    /// Each conjunction with its place among the words, its verdict and the principle behind that.
    fn conjunctions(&self) -> Vec<(usize, &str, &'static str, &'static str)> {
        let words: Vec<&str> = self.lattice.token_texts();
        let findings = verdicts(&tokens_of(self.grammar, &words), Principles::All).into_iter();
        findings
            .map(|finding| {
                (finding.token + 1, words[finding.token], finding.verdict.name(), finding.by)
            })
            .collect()
    }

    pub fn text(&self, format: Format) -> String {
        let (mut out, possible) = (String::new(), self.pruning.possible.to_string());
        let mut rows =
            vec![["stage", "assignments", "of possible", "of previous"].map(String::from).to_vec()];
        let mut previous = Some(possible.clone());
        for (stage, count) in stages(&self.pruning) {
            let share = |whole: Option<&String>| {
                count
                    .as_ref()
                    .zip(whole)
                    .map_or("-".into(), |(part, whole)| percentage(part, whole))
            };
            rows.push(vec![
                stage.into(),
                count.clone().unwrap_or("past the budget".into()),
                share(Some(&possible)),
                share(previous.as_ref()),
            ]);
            previous = count;
        }
        rows.push(vec![
            "readings".into(),
            self.readings.clone().unwrap_or("past the budget".into()),
        ]);
        table(&rows, 1, &mut out);
        if format == Format::Human {
            self.write_counts(&mut out);
            self.write_registers(&mut out);
            for (token, word, verdict, by) in self.conjunctions() {
                let _ = writeln!(
                    out,
                    "reconnaissance of `{}` (word {token}): {verdict}, by {by}\n",
                    tame(word)
                );
            }
            if let Some((heading, lines)) = self
                .differences
                .as_ref()
                .map(Differences::lines)
                .as_deref()
                .and_then(<[_]>::split_first)
            {
                let _ = writeln!(out, "T{}:", tame(&heading[1..]));
                lines.iter().for_each(|line| _ = writeln!(out, "  {}", tame(line)));
                out.push('\n');
            }
            if !self.pieces.is_empty() {
                let whole = sole_piece(&self.pieces).map(|said| format!(" {}", tame(&said)));
                let _ = writeln!(
                    out,
                    "The largest pieces:{}\n{}",
                    whole.unwrap_or_default(),
                    drawn(self.grammar.calculus(), &self.pieces)
                );
            }
        }
        let reason = self
            .reason
            .as_ref()
            .map_or(String::new(), |(code, reason)| format!(" [{code}]: {}", tame(reason)));
        out + &self.verdict + &reason + "\n"
    }

    fn write_counts(&self, out: &mut String) {
        let edges: Vec<&Edge> =
            self.assignment.iter().map(|&edge| &self.lattice.edges[edge]).collect();
        let mut total = Counts::default();
        edges.iter().for_each(|edge| total.add(&self.grammar.cats, edge.entry.cat, 1));
        let atoms: BTreeSet<Atom> = edges
            .iter()
            .flat_map(|edge| self.counts(edge.entry.cat).atoms)
            .map(|(atom, _)| atom)
            .collect();
        let row = |start: [String; 3], counts: &Counts| {
            let each = atoms.iter().map(|&atom| {
                Some(counts.get(atom))
                    .filter(|&count| count != 0)
                    .map_or("·".into(), |count| format!("{count:+}"))
            });
            start.into_iter().chain(each).collect()
        };
        let mut rows: Vec<Vec<String>> = vec![
            ["word", "category", "of"]
                .into_iter()
                .chain(atoms.iter().map(|&a| self.atom(a)))
                .map(String::from)
                .collect(),
        ];
        for edge in &edges {
            let choices = self
                .lattice
                .edges
                .iter()
                .filter(|other| (other.start, other.end) == (edge.start, edge.end))
                .count();
            rows.push(row(
                [
                    self.lattice.word(edge).into(),
                    self.grammar.print(edge.entry.cat),
                    choices.to_string(),
                ],
                &self.counts(edge.entry.cat),
            ));
        }
        rows.push(row(["total".into(), String::new(), String::new()], &total));
        if !edges.is_empty() {
            let which = if self.status == Status::Accepted {
                "the first reading"
            } else {
                "the assignment that gets furthest"
            };
            let _ = writeln!(out, "Counts in {which}:");
            table(&rows, 2, out);
        }
    }

    fn write_registers(&self, out: &mut String) {
        let Some((edge, registers)) =
            self.registers.as_ref().filter(|(_, registers)| !registers.is_empty())
        else {
            return;
        };
        let _ = writeln!(
            out,
            "Registers around `{}`:",
            tame(self.lattice.word(&self.lattice.edges[*edge]))
        );
        let mut rows = vec![
            ["atom", "side", "sathead", "satarg", "freehead", "freearg"].map(String::from).to_vec(),
        ];
        for row in registers {
            for (side, Register { sathead, satarg, freehead, freearg }) in
                ["left", "right"].into_iter().zip(row.sides)
            {
                let numbers = [sathead, satarg, freehead, freearg].map(|number| number.to_string());
                rows.push(
                    [self.atom(row.atom).into(), side.into()].into_iter().chain(numbers).collect(),
                );
            }
        }
        table(&rows, 2, out);
    }

    pub fn json(&self, sentence: &str) -> Value {
        let assignments: Map<String, Value> = stages(&self.pruning)
            .into_iter()
            .map(|(stage, count)| (stage.into(), json!(count)))
            .collect();
        let category = |edge: &Edge| {
            let counts: Map<String, Value> = self
                .counts(edge.entry.cat)
                .atoms
                .iter()
                .map(|&(atom, count)| (self.atom(atom).into(), count.into()))
                .collect();
            json!({ "category": self.grammar.print(edge.entry.cat), "counts": counts })
        };
        let word = |edges: &[Edge]| json!({ "word": self.lattice.word(&edges[0]), "categories": edges.iter().map(category).collect::<Value>() });
        let register = |r: Register| json!({ "sathead": r.sathead, "satarg": r.satarg, "freehead": r.freehead, "freearg": r.freearg });
        let row = |row: &RegisterRow| json!({ "atom": self.atom(row.atom), "left": register(row.sides[0]), "right": register(row.sides[1]), "holds": row.broken.is_none() });
        let conjunction = |(token, word, verdict, by)| json!({ "token": token, "word": word, "verdict": verdict, "by": by });
        let choice = |choice: &Choice| {
            let alternatives = choice.alternatives.iter().map(|each| json!({ "text": each.text, "readings": each.readings, "meaning": each.meaning }));
            json!({ "about": choice.about, "alternatives": alternatives.collect::<Value>() })
        };
        json!({
            "sentence": sentence,
            "status": self.status.name(),
            "assignments": assignments,
            "readings": self.readings,
            "code": self.reason.as_ref().map(|(code, _)| code),
            "message": self.reason.as_ref().map_or(&self.verdict, |(_, reason)| reason),
            "words": self.lattice.words().map(word).collect::<Value>(),
            "assignment": self.assignment.iter().map(|&edge| self.grammar.print(self.lattice.edges[edge].entry.cat)).collect::<Value>(),
            "registers": self.registers.iter().flat_map(|(_, rows)| rows).map(row).collect::<Value>(),
            "coordination": self.conjunctions().into_iter().map(conjunction).collect::<Value>(),
            "pieces": self.pieces.iter().map(cgc_render::json).collect::<Value>(),
            "choices": self.differences.iter().flat_map(|found| &found.choices).map(choice).collect::<Value>(),
        })
    }
}
