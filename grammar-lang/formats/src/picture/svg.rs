//! Drawing as SVG, and a web page of such drawings.

use super::scene::{Label, Mark, Measure, Role, Scene};
use super::{Picture, printable};
use unicode_width::UnicodeWidthChar;

const PIXELS: Measure = Measure { width: estimate, space: 16, shortest_bar: 12 };
const MARGIN: usize = 8;
const TEXT_ROW: usize = 19;
const BAR_ROW: usize = 10;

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
    let scene = Scene::of(picture, &PIXELS);
    let (mut labels, mut bars, mut top) = (String::new(), String::new(), MARGIN);
    for row in &scene.rows {
        let has_bar = row.iter().any(|(_, mark)| matches!(mark, Mark::Bar(_)));
        let (height, baseline) = if has_bar { (BAR_ROW, 9) } else { (TEXT_ROW, 14) };
        for (x, mark) in row {
            match mark {
                Mark::Bar(length) => {
                    bars += &format!("M{} {}.5h{length}", MARGIN + x, top + BAR_ROW / 2)
                }
                Mark::Label(label) => labels += &text_element(label, MARGIN + x, top + baseline),
            }
        }
        top += height;
    }
    let gaps: String =
        scene.gaps.iter().map(|x| format!("M{}.5 {MARGIN}V{top}", MARGIN + x)).collect();
    let (width, height) = (scene.width + 2 * MARGIN, top + MARGIN);
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"derivation\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" fill=\"currentColor\" font-family=\"sans-serif\" font-size=\"14\">\n"
    );
    for (path, attributes) in
        [(bars, "class=\"bars\""), (gaps, "class=\"gap\" stroke-dasharray=\"4 3\"")]
    {
        if !path.is_empty() {
            out += &format!(
                "<path {attributes} fill=\"none\" stroke=\"currentColor\" d=\"{path}\"/>\n"
            );
        }
    }
    out + &labels + "</svg>\n"
}

fn text_element(label: &Label, x: usize, y: usize) -> String {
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
    format!("<text {attributes} x=\"{x}\" y=\"{y}\"{anchor}>{}</text>\n", escaped(&label.text))
}

pub(super) fn escaped(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
