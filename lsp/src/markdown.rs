//! Putting the user's text into Markdown so that it stays text, and taking it out again.

use pulldown_cmark::{Event, Options, Parser, TagEnd};

/// Aliases can expand to more than anyone would read.
pub fn shortened(text: &str) -> String {
    cgc_core::internal::text::shortened(text, 1_000)
}

/// Running text.
pub fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        // The colon and `@` would make links of addresses.
        if "\\`*_[]<>&#|~!$@".contains(c) {
            out.push('\\');
        }
        out.push(if c.is_control() { ' ' } else { c });
    }
    out.replace("://", "\\://").replace("www.", "www\\.")
}

/// More backticks than `text` has in a row, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).max().unwrap_or(0).max(least))
}

pub fn code(text: &str) -> String {
    let fence = fence(text, 1);
    let padding = if text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{}{padding}{fence}", text.replace(char::is_control, " "))
}

pub fn block(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// What `markdown` says, for a client that shows it as it is.
pub fn plain(markdown: &str) -> String {
    let mut out = String::new();
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            // That space is only there to part the columns of a table.
            Event::Text(text) => out += text.trim_end_matches('\u{2003}'),
            Event::Code(text) => out += &text,
            Event::End(TagEnd::TableCell) => out += "  ",
            Event::End(TagEnd::TableHead | TagEnd::TableRow)
            | Event::HardBreak
            | Event::SoftBreak => {
                out.truncate(out.trim_end_matches(' ').len());
                out += "\n";
            }
            Event::End(TagEnd::CodeBlock | TagEnd::Table) => out += "\n",
            Event::End(TagEnd::Paragraph) => out += "\n\n",
            _ => {}
        }
    }
    out.trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_reads_back_as_it_was() {
        for text in ["np\\s", "<b>&amp;</b>", "[a](http://b)", "``a`", "*a* | _b_"] {
            assert_eq!(plain(&escaped(text)), text);
            assert_eq!(plain(&code(text)), text);
            assert_eq!(plain(&block("cg", text)), text);
        }
    }
}
