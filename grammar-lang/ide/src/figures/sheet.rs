//! Several figures below one another in one SVG.

use cgc_core::internal::text::printable;
use std::collections::HashSet;
use std::fmt::Write;

/// In pixels: the height of a caption, and where its letters stand.
const CAPTION: usize = 28;
const BASELINE: usize = 22;
/// In pixels: the room for the number of a part, and the most that a letter of a caption takes.
const NUMBER: usize = 36;
const LETTER: usize = 9;
pub const MARKED: &str = "#f5c518";

/// An attribute of the outermost element of a figure, which is a number of pixels.
fn size(figure: &str, name: &str) -> usize {
    let (_, rest) = figure.split_once(&format!(" {name}=\"")).expect("a figure has its size");
    let digits = rest.split('"').next().unwrap_or_default();
    digits.parse().expect("a size is a whole number")
}

fn escaped(text: &str) -> String {
    text.chars().map(printable).collect::<String>().replace('&', "&amp;").replace('<', "&lt;")
}

/// `figure` with colour behind the categories of the marked steps, where each has an empty `rect`.
pub fn highlighted(figure: &str, marked: &HashSet<usize>) -> String {
    let mut out = String::new();
    for group in figure.split_inclusive("</g>") {
        let is_marked = |step| group.contains(&format!("data-step=\"{step}\""));
        if marked.iter().any(is_marked) {
            out +=
                &group.replace("fill=\"none\"/>", &format!("fill=\"{MARKED}\" opacity=\"0.4\"/>"));
        } else {
            out += group;
        }
    }
    out
}

#[derive(Default)]
pub struct Sheet {
    body: String,
    width: usize,
    height: usize,
}

impl Sheet {
    fn add_text(&mut self, text: &str, baseline: usize) {
        let y = self.height + baseline;
        let _ = writeln!(self.body, "<text x=\"8\" y=\"{y}\">{}</text>", escaped(text));
    }

    pub fn add_caption(&mut self, caption: &str) {
        self.add_text(caption, BASELINE);
        self.width = self.width.max(LETTER * caption.chars().count());
        self.height += CAPTION;
    }

    /// `figure` is an SVG of the renderer's. A part has its `number` on its left.
    pub fn add_figure(&mut self, number: Option<usize>, figure: &str) {
        let mut left = 0;
        if let Some(number) = number {
            self.add_text(&format!("({number})"), BASELINE);
            left = NUMBER;
        }
        let top = self.height;
        let _ = writeln!(self.body, "<g transform=\"translate({left} {top})\">\n{figure}</g>");
        self.width = self.width.max(left + size(figure, "width"));
        self.height += size(figure, "height");
    }

    pub fn finish(self) -> String {
        let Sheet { body, width, height } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" fill=\"currentColor\" font-family=\"sans-serif\" \
             font-size=\"14\">\n{body}</svg>\n"
        )
    }
}
