//! A derivation as the user has chosen to see it: folded, without features, or wrapped to a width.

mod excerpt;
mod sheet;
mod steps;
mod wrapping;

pub(crate) use excerpt::without_features;

pub use steps::Step;

use cgc_core::internal::Calculus;
use cgc_engine::internal::Derivation;
use cgc_render::{Lines, Picture, svg_by_step, svg_width};
use excerpt::{Excerpt, Excerpts};
use serde::{Deserialize, Serialize};
use sheet::Sheet;
use std::collections::HashSet;
use steps::Trees;
use unicode_width::UnicodeWidthStr;
use wrapping::{Room, Wrapped};

/// In a wrapped picture, a meaning is cut short at this many characters.
const LONGEST_MEANING: usize = 120;

/// A derivation in a panel. Steps go by their index.
#[derive(Deserialize)]
pub struct Look {
    calculus: String,
    steps: Vec<Step>,
    /// The steps whose premises are hidden.
    #[serde(default)]
    folded: HashSet<usize>,
    /// The steps that another reading lacks.
    #[serde(default)]
    marked: HashSet<usize>,
    /// What stands above it.
    caption: Option<String>,
    features: bool,
    meanings: bool,
    /// In pixels. What is wider is drawn in parts.
    width: Option<usize>,
}

#[derive(Serialize)]
pub struct Figure {
    pub part: Option<Part>,
    pub svg: String,
}

/// A phrase that is derived by itself.
#[derive(Clone, Copy, Serialize)]
pub struct Part {
    /// What other figures know it by.
    pub number: usize,
    /// Its last step.
    pub step: usize,
}

/// The rows of the main figure, and then the parts.
fn arranged(excerpts: &Excerpts, room: Option<Room>) -> Vec<(Option<Part>, Excerpt)> {
    let Some(room) = room else { return vec![(None, excerpts.whole())] };
    let Wrapped { rows, parts } = wrapping::wrap(excerpts, &room);
    let mut all: Vec<_> = rows.into_iter().map(|row| (None, row)).collect();
    for (number, part) in (1..).zip(parts) {
        all.push((Some(Part { number, step: part.steps[0] }), part));
    }
    all
}

/// The pieces of a figure, for a medium without captions. A part has its number as an equation does.
fn numbered((part, excerpt): (Option<Part>, Excerpt)) -> Vec<Derivation> {
    let mut pieces = excerpt.pieces;
    if let Some(Part { number, .. }) = part {
        pieces[0].category += &format!(" ({number})");
    }
    pieces
}

impl Look {
    fn calculus(&self) -> Result<Calculus, String> {
        Calculus::from_name(&self.calculus).ok_or_else(|| "there is no such calculus".into())
    }

    fn arranged(&self, daggered: &HashSet<usize>) -> Result<Vec<(Option<Part>, Excerpt)>, String> {
        let calculus = self.calculus()?;
        let longest = if self.width.is_some() { LONGEST_MEANING } else { usize::MAX };
        let excerpts = Excerpts {
            trees: Trees::of(&self.steps)?,
            folded: &self.folded,
            daggered,
            features: self.features,
            longest_meaning: self.meanings.then_some(longest),
        };
        let measure = |picture: &Picture| svg_width(picture, Lines::Broken);
        Ok(arranged(&excerpts, self.width.map(|width| Room { calculus, width, measure })))
    }

    /// Fails if the steps are no derivation.
    pub fn figures(&self) -> Result<Vec<Figure>, String> {
        let calculus = self.calculus()?;
        let lines = if self.width.is_some() { Lines::Broken } else { Lines::Whole };
        let figure = |(part, Excerpt { pieces, steps })| Figure {
            part,
            svg: svg_by_step(&Picture { calculus, pieces: &pieces }, &steps, lines),
        };
        Ok(self.arranged(&HashSet::new())?.into_iter().map(figure).collect())
    }
}

/// The figures of each look below one another, with the colour of their marks.
pub fn svg(looks: &[Look]) -> Result<String, String> {
    let mut sheet = Sheet::default();
    for look in looks {
        if let Some(caption) = &look.caption {
            sheet.add_caption(caption);
        }
        for Figure { part, svg } in look.figures()? {
            sheet.add_figure(part.map(|part| part.number), &sheet::highlighted(&svg, &look.marked));
        }
    }
    Ok(sheet.finish())
}

/// A figure for each of the panel's. A marked step has a dagger in place of its colour.
pub fn latex(looks: &[Look]) -> Result<String, String> {
    let mut figures = Vec::new();
    for look in looks {
        let calculus = look.calculus()?;
        let arranged = look.arranged(&look.marked)?.into_iter();
        figures.extend(arranged.map(|figure| (calculus, numbered(figure))));
    }
    let pictures = figures.iter().map(|(calculus, pieces)| Picture { calculus: *calculus, pieces });
    Ok(cgc_render::latex(&Vec::from_iter(pictures)))
}

/// How to draw derivations where there is no panel.
#[derive(Clone, Copy)]
pub struct Style {
    pub calculus: Calculus,
    pub features: bool,
    /// What would be wider as text is drawn in parts.
    pub columns: Option<usize>,
}

fn columns_of(picture: &Picture) -> usize {
    cgc_render::text(picture).lines().map(UnicodeWidthStr::width).max().unwrap_or(0)
}

impl Style {
    /// The pieces of each figure, or `None` if they are to be drawn as they are.
    fn restyled(self, pieces: &[Derivation]) -> Option<Vec<Vec<Derivation>>> {
        let Style { calculus, features, columns } = self;
        let width = columns.filter(|&width| columns_of(&Picture { calculus, pieces }) > width);
        if features && width.is_none() {
            return None;
        }
        let steps = Step::list(pieces);
        let excerpts = Excerpts {
            trees: Trees::of(&steps).ok()?,
            folded: &HashSet::new(),
            daggered: &HashSet::new(),
            features,
            longest_meaning: Some(usize::MAX),
        };
        let room = width.map(|width| Room { calculus, width, measure: columns_of });
        Some(arranged(&excerpts, room).into_iter().map(numbered).collect())
    }

    /// The pieces of each figure that shows `pieces`.
    pub fn figures(self, pieces: Vec<Derivation>) -> Vec<Vec<Derivation>> {
        self.restyled(&pieces).unwrap_or_else(|| vec![pieces])
    }

    /// Its figures below one another.
    pub fn svg(self, pieces: Vec<Derivation>) -> String {
        let figures = self.figures(pieces);
        let drawn =
            |pieces: &[Derivation]| cgc_render::svg(&Picture { calculus: self.calculus, pieces });
        if let [only] = &figures[..] {
            return drawn(only);
        }
        let mut sheet = Sheet::default();
        for pieces in &figures {
            sheet.add_figure(None, &drawn(pieces));
        }
        sheet.finish()
    }

    /// Lines that each end with a line feed, with an empty one between two figures.
    pub fn text(self, pieces: &[Derivation]) -> String {
        let drawn = |pieces: &[Derivation]| {
            let text = cgc_render::text(&Picture { calculus: self.calculus, pieces });
            format!("{}\n", text.trim_end())
        };
        match self.restyled(pieces) {
            Some(figures) => Vec::from_iter(figures.iter().map(|each| drawn(each))).join("\n"),
            None => drawn(pieces),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_engine::internal::Parser;
    use serde_json::json;

    fn first_reading(settings: &str, sentence: &str) -> Vec<Derivation> {
        let analysis = crate::analysed(&format!(
            "notation lambek\n{settings}\natoms s, np, n\nfeature num = sg | pl\n\
             the : np[sg]/n\nold : n/n\nwalrus : n\nsaw : (np\\s)/np\n"
        ));
        Parser::new(&analysis.grammar).parse(sentence).derivations(1, false)
    }

    #[test]
    fn text_is_wrapped_in_numbered_parts_that_keep_every_word() {
        let reading = first_reading("", "the old old walrus saw the old old walrus");
        let text =
            Style { calculus: Calculus::Ab, features: false, columns: Some(44) }.text(&reading);
        assert!(text.lines().all(|line| line.width() <= 44), "{text}");
        assert!(text.contains("np\\s (1)") && !text.contains("sg"), "{text}");
        assert_eq!(text.matches("n/n").count(), 4);
    }

    #[test]
    fn a_folded_transition_keeps_its_state_in_the_column_of_states() {
        let steps = Step::list(&first_reading("calculus axiomatic", "the walrus saw the walrus"));
        let excerpts = Excerpts {
            trees: Trees::of(&steps).unwrap(),
            folded: &HashSet::from([1]),
            daggered: &HashSet::new(),
            features: true,
            longest_meaning: None,
        };
        let pieces = &excerpts.whole().pieces;
        let text = cgc_render::text(&Picture { calculus: Calculus::Axiomatic, pieces });
        let column = |row: usize, cell: &str| {
            let line = text.lines().nth(row).unwrap();
            line[..line.rfind(cell).unwrap()].width()
        };
        assert_eq!(column(2, &steps[1].category), column(0, "state"), "{text}");
    }

    fn look(word: &str, marked: &[usize]) -> Look {
        let steps = json!([{ "rule": "lex", "category": "np", "word": word, "premises": 0 }]);
        let look = json!({
            "calculus": "ab", "steps": steps, "marked": marked, "caption": "<b> & c",
            "features": true, "meanings": false,
        });
        serde_json::from_value(look).unwrap()
    }

    #[test]
    fn a_comparison_has_both_readings_and_their_marks() {
        let looks = [look("Ann", &[0]), look("Bo", &[])];
        let drawn = svg(&looks).unwrap();
        assert!(drawn.contains(">Ann<") && drawn.contains(">Bo<"));
        assert_eq!(drawn.matches(sheet::MARKED).count(), 1);
        assert_eq!(drawn.matches("&lt;b> &amp; c").count(), 2);

        let typeset = latex(&looks).unwrap();
        assert!(typeset.contains("Ann") && typeset.contains("Bo"));
        assert_ne!(typeset, latex(&[look("Ann", &[]), look("Bo", &[])]).unwrap());
    }
}
