//! Writing statements as the formatter leaves them.

use cgc_core::internal::grammar::Signature;
use cgc_core::internal::text::spelled;

const WIDTH: usize = 100;

#[derive(Default)]
pub struct Output {
    text: String,
}

impl Output {
    pub fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    /// Leaves one blank line, however often it is asked to.
    pub fn blank(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// `comment` is what follows the `#`.
    pub fn comment(&mut self, comment: &str) {
        self.line(format!("#{}", comment.replace(['\n', '\r'], " ")).trim_end());
    }

    pub fn comment_on_last_line(&mut self, comment: &str) {
        self.text.pop();
        self.text.push(' ');
        self.comment(comment);
    }

    /// `head`, then `items` with `separator` (`,` or `|`) between them, over as many lines as they need.
    pub fn list(
        &mut self,
        head: &str,
        separator: char,
        items: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let (inline, broken) = if separator == ',' { (", ", ",\n  ") } else { (" | ", "\n  | ") };
        let mut line_start = self.text.len();
        let mut is_empty = true;
        for item in items {
            if is_empty {
                is_empty = false;
                self.text.extend([head, " "]);
            } else if self.text.len() - line_start + inline.len() + item.as_ref().len() >= WIDTH {
                line_start = self.text.len() + 1;
                self.text += broken;
            } else {
                self.text += inline;
            }
            self.text += item.as_ref();
        }
        if !is_empty {
            self.text.push('\n');
        }
    }

    pub fn entry(&mut self, word: &str, alternatives: impl IntoIterator<Item = impl AsRef<str>>) {
        self.list(&format!("{} :", spelled(word)), '|', alternatives);
    }

    /// One statement for several words, which are spelled already.
    pub fn entries(&mut self, words: &[String], alternatives: &[String]) {
        let mut heads = Output::default();
        heads.list("", ',', words);
        let heads = heads.text.trim();
        let last_line = heads.rfind('\n').map_or(0, |end| end + 1);
        self.text += &heads[..last_line];
        self.list(&format!("{} :", &heads[last_line..]), '|', alternatives);
    }

    pub fn features(&mut self, signature: &Signature) {
        for feature in &signature.features {
            self.list(&format!("feature {} =", feature.name), '|', &feature.values);
        }
    }

    pub fn finish(mut self) -> String {
        if self.text.ends_with("\n\n") {
            self.text.pop();
        }
        self.text
    }
}
