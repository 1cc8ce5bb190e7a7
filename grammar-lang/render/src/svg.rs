//! Drawing as SVG.

use super::scene::{Label, Mark, Measure, Placed, Role, Scene};
use super::{Picture, printable};
use std::collections::BTreeMap;
use unicode_width::UnicodeWidthChar;

const PIXELS: Measure = Measure { width: estimate, space: 16, shortest_bar: 12, line: None };
const NARROW: Measure = Measure { line: Some(150), ..PIXELS };
const MARGIN: usize = 8;
const TEXT_ROW: usize = 19;
const FURTHER_LINE: usize = 16;
const BAR_ROW: usize = 10;
const PLATE_BORDER: usize = 4;

/// The reader's font is unknown, so this errs on the wide side of common sans-serif faces.
fn estimate(text: &str, role: Role) -> usize {
    let hundredths = |c: char| match c {
        'i' | 'j' | 'l' | '.' | ',' | '\'' | ' ' | 'I' | '|' | ':' => 32,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '/' | '\\' | '-' => 41,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 98,
        'A'..='Z' | '<' | '>' | '=' | '&' | '+' | '#' => 78,
        _ if c.is_ascii() => 63,
        _ => [0, 78, 125][c.width().unwrap_or(1).min(2)],
    };
    let (size, padding) = match role {
        _ if text.is_empty() => (0, 0),
        Role::Word => (16, 0),
        Role::Category => (14, 0),
        Role::Meaning | Role::Heading => (13, 0),
        Role::Rule => (11, 3),
    };
    (text.chars().map(hundredths).sum::<usize>() * size).div_ceil(100) + padding
}

/// The picture in the colour of the surrounding text. It has no styles, scripts or references, so a
/// strict content policy lets it through.
pub fn svg(picture: &Picture) -> String {
    draw(picture, None, Lines::Whole)
}

/// What becomes of a long category or meaning.
#[derive(Clone, Copy)]
pub enum Lines {
    Whole,
    Broken,
}

impl Lines {
    fn measure(self) -> &'static Measure {
        match self {
            Lines::Whole => &PIXELS,
            Lines::Broken => &NARROW,
        }
    }
}

/// As [`svg`], for a page on which steps can be pointed at. Each is a group whose `data-step` is its
/// item of `names`, which has one for every step, each before its premises. A category stands on
/// an empty `rect`, for the page to colour.
pub fn svg_by_step(picture: &Picture, names: &[usize], lines: Lines) -> String {
    draw(picture, Some(names), lines)
}

/// How many pixels wide the picture would be.
pub fn svg_width(picture: &Picture, lines: Lines) -> usize {
    Scene::of(picture, lines.measure()).width + 2 * MARGIN
}

/// What is drawn for one step, or for all.
#[derive(Default)]
struct Group {
    bars: String,
    labels: String,
}

fn path(attributes: &str, strokes: &str) -> String {
    match strokes {
        "" => String::new(),
        _ => {
            format!("<path {attributes} fill=\"none\" stroke=\"currentColor\" d=\"{strokes}\"/>\n")
        }
    }
}

fn draw(picture: &Picture, names: Option<&[usize]>, lines: Lines) -> String {
    let scene = Scene::of(picture, lines.measure());
    let mut groups: BTreeMap<Option<usize>, Group> = BTreeMap::new();
    let mut top = MARGIN;
    for row in &scene.rows {
        let has_bar = row.iter().any(|placed| matches!(placed.mark, Mark::Bar(_)));
        let (mut height, baseline) = if has_bar { (BAR_ROW, 9) } else { (TEXT_ROW, 14) };
        for Placed { x, mark, step } in row {
            let name = names.zip(*step).map(|(names, step)| names[step]);
            let group = groups.entry(name).or_default();
            match mark {
                Mark::Bar(length) => {
                    group.bars += &format!("M{} {}.5h{length}", MARGIN + x, top + BAR_ROW / 2)
                }
                Mark::Label(label) => {
                    if name.is_some() && label.role == Role::Category {
                        group.labels += &plate(label, MARGIN + x, top);
                    }
                    for (number, line) in label.text.lines().enumerate() {
                        let y = top + baseline + number * FURTHER_LINE;
                        group.labels += &text_element(label, line, MARGIN + x, y);
                    }
                    height = height.max(if has_bar { 0 } else { height_of(label) });
                }
            }
        }
        top += height;
    }
    let gaps: String =
        scene.gaps.iter().map(|x| format!("M{}.5 {MARGIN}V{top}", MARGIN + x)).collect();
    let width = scene.width + 2 * MARGIN;
    let height = top + MARGIN;
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"derivation\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" fill=\"currentColor\" font-family=\"sans-serif\" font-size=\"14\">\n"
    );
    let Group { bars, labels } = groups.remove(&None).unwrap_or_default();
    out += &path("class=\"bars\"", &bars);
    out += &path("class=\"gap\" stroke-dasharray=\"4 3\"", &gaps);
    out += &labels;
    for (name, group) in groups.into_iter().filter_map(|(name, group)| Some((name?, group))) {
        let bars = path("class=\"bars\"", &group.bars);
        out += &format!("<g class=\"step\" data-step=\"{name}\">\n{bars}{}</g>\n", group.labels);
    }
    out + "</svg>\n"
}

fn height_of(label: &Label) -> usize {
    TEXT_ROW + label.text.matches('\n').count() * FURTHER_LINE
}

fn plate(label: &Label, x: usize, top: usize) -> String {
    let height = height_of(label);
    let left = x - PLATE_BORDER;
    let width = label.width + 2 * PLATE_BORDER;
    format!(
        "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"3\" fill=\"none\"/>\n"
    )
}

fn text_element(label: &Label, line: &str, x: usize, y: usize) -> String {
    let (attributes, padding) = match label.role {
        Role::Word => ("class=\"word\" font-weight=\"bold\"", 0),
        Role::Category => ("class=\"category\"", 0),
        Role::Meaning => {
            ("class=\"meaning\" font-size=\"13\" font-style=\"italic\" opacity=\"0.8\"", 0)
        }
        Role::Rule => ("class=\"rule\" font-size=\"11\"", 3),
        Role::Heading => ("class=\"heading\" font-size=\"13\" opacity=\"0.7\"", 0),
    };
    let (x, anchor) = if label.centred {
        (x + label.width / 2, " text-anchor=\"middle\"")
    } else {
        (x + padding, "")
    };
    format!("<text {attributes} x=\"{x}\" y=\"{y}\"{anchor}>{}</text>\n", escaped(line))
}

pub(super) fn escaped(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
