//! An axiomatic derivation as a table with a row for each transition.

use super::scene::{Label, Mark, Measure, Role, Scene};
use super::{category, is_gap};
use cgc_engine::internal::{Derivation, Inference, TransitionRule};
use std::borrow::Cow;

pub const COLUMNS: [(&str, Role); 5] = [
    ("word", Role::Word),
    ("category", Role::Category),
    ("rule", Role::Rule),
    ("state", Role::Category),
    ("meaning", Role::Meaning),
];

/// Deeper conjuncts are indented no further, which keeps the table's size linear.
const DEEPEST: usize = 8;

pub struct Row<'a> {
    /// How many coordinations the row is inside.
    pub depth: usize,
    /// As in [`COLUMNS`].
    pub cells: [Cow<'a, str>; 5],
    /// The numbers of the steps that it shows: the word with its category, and the transition.
    steps: [Option<usize>; 2],
}

/// The rows of all pieces, with a heading first, and how many columns they use.
pub fn table(pieces: &[Derivation]) -> (Vec<Row<'_>>, usize) {
    let mut rows =
        vec![Row { depth: 0, cells: COLUMNS.map(|(heading, _)| heading.into()), steps: [None; 2] }];
    let mut numbered = 0;
    for (at, piece) in pieces.iter().enumerate() {
        if at > 0 && !is_gap(piece) && !is_gap(&pieces[at - 1]) {
            rows.push(Row {
                depth: 0,
                cells: ["", "", "gap", "", ""].map(Cow::from),
                steps: [None; 2],
            });
        }
        add_rows(piece, 0, &mut rows, &mut numbered);
    }
    let has_meanings = rows[1..].iter().any(|row| !row.cells[4].is_empty());
    (rows, if has_meanings { 5 } else { 4 })
}

fn add_rows<'a>(step: &'a Derivation, depth: usize, rows: &mut Vec<Row<'a>>, numbered: &mut usize) {
    let number = Some(*numbered);
    *numbered += 1;
    let meaning = step.meaning.as_deref().unwrap_or_default();
    if let Some(word) = &step.word {
        let rule = if is_gap(step) { "gap" } else { "" };
        return rows.push(Row {
            depth,
            cells: [word, category(step), rule, "", meaning].map(Cow::from),
            steps: [number; 2],
        });
    }
    let coordinator = step
        .children
        .iter()
        .position(|child| child.word.is_some())
        .filter(|_| step.rule == Inference::Transition(TransitionRule::Coordination));
    let leaf = step.children.last().filter(|last| last.word.is_some() && coordinator.is_none());
    for (at, child) in
        step.children[..step.children.len() - usize::from(leaf.is_some())].iter().enumerate()
    {
        let is_conjunct = coordinator.is_some_and(|first| at + 1 >= first) && child.word.is_none();
        add_rows(child, DEEPEST.min(depth + usize::from(is_conjunct)), rows, numbered);
    }
    let (word, category) =
        leaf.map_or(("", ""), |leaf| (leaf.word.as_deref().unwrap_or_default(), &leaf.category));
    let steps = [leaf.map(|_| *numbered), number];
    *numbered += usize::from(leaf.is_some());
    rows.push(Row {
        depth,
        cells: [
            word.into(),
            category.into(),
            step.rule.to_string().into(),
            step.category.as_str().into(),
            meaning.into(),
        ],
        steps,
    });
}

pub fn scene(pieces: &[Derivation], measure: &Measure) -> Scene {
    let (rows, columns) = table(pieces);
    let mut scene = Scene::default();
    let mut x = 0;
    for (column, &(_, role)) in COLUMNS[..columns].iter().enumerate() {
        for (at, row) in rows.iter().enumerate() {
            let label =
                measure.label(&row.cells[column], if at == 0 { Role::Heading } else { role });
            let indent = if column == 0 { row.depth * measure.space } else { 0 };
            scene.put(
                at + usize::from(at > 0),
                x + indent,
                Mark::Label(Label { centred: false, ..label }),
                row.steps[usize::from(column >= 2)],
            );
        }
        x = scene.width + measure.space;
    }
    scene.put(1, 0, Mark::Bar(scene.width), None);
    scene
}
