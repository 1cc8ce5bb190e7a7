//! Derivations as a LaTeX document.

use super::latex_text::{escaped, formula, is_in_usual_fonts};
use super::scene::Scene;
use super::text::CELLS;
use super::{Picture, category, hypothesis, is_gap, transitions};
use cgc_core::internal::Calculus;
use cgc_core::internal::text::listed;
use cgc_engine::internal::Derivation;

const START: &str = r##"\documentclass{article}
% For other scripts than Latin, use XeLaTeX or LuaLaTeX and name a font that has them:
% \usepackage{fontspec}\setmainfont{Noto Serif}
\ifdefined\Umathchar\else
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\fi
\usepackage{graphicx}
% Here each derivation gets a page of its own size.
\ifdefined\pdfpagewidth
  \newcommand{\cgfigure}[1]{\clearpage{\sbox0{#1}%
    \pdfpagewidth=\dimexpr\wd0+2cm\relax \pdfpageheight=\dimexpr\ht0+\dp0+2cm\relax
    \hoffset=\dimexpr1cm-1in\relax \voffset=\hoffset \shipout\hbox{\usebox0}}}
\fi
\begin{document}
% What follows can be pasted into a paper that loads graphicx and, for pdfLaTeX, fontenc with T1.
% There it shrinks to fit the line.
\providecommand{\cgfigure}[1]{\begin{center}\sbox0{#1}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\end{center}}
% A character that the font lacks shows as its code point, with a warning in the log.
\providecommand{\cgmissing}[1]{\PackageWarning{cgc}{The font lacks U+#1}{\tiny[U+#1]}}
\providecommand{\cgchar}[2]{\ifdefined\Umathchar\iffontchar\font"#1 #2\else\cgmissing{#1}\fi\else
  \ifcsname u8:\detokenize{#2}\endcsname#2\else\cgmissing{#1}\fi\fi}
\providecommand{\cgline}[1]{\leavevmode\leaders\hrule height .6ex depth \dimexpr.4pt-.6ex\relax
  \hskip 1em plus 1fill\kern0pt{\scriptsize#1}}
\providecommand{\cgstack}[1]{\begin{tabular}[b]{@{}c@{}}#1\end{tabular}}
\providecommand{\cginfer}[3]{\cgstack{#2\\[-1.2ex]\cgline{\rlap{\,#1}}\\[-.6ex]#3}\hphantom{\scriptsize\,#1}}
"##;

/// TeX cannot span more than 255 columns, nest more than 255 groups or measure more than 16,383 pt.
/// A picture past these bounds, in characters and steps, is written as a list.
const MOST_WIDTH: usize = 1_600;
const MOST_WORDS: usize = 120;
const MOST_ROWS: usize = 400;
const MOST_NESTING: usize = 35;

/// A document for pdfLaTeX, XeLaTeX or LuaLaTeX that needs only base packages.
pub fn latex(pictures: &[Picture]) -> String {
    let mut out = String::from(START);
    for picture in pictures.iter().filter(|picture| !picture.pieces.is_empty()) {
        out += &match drawing(picture) {
            Some(drawing) => format!("\n\\cgfigure{{%\n{drawing}}}\n"),
            None => step_list(picture.pieces),
        };
    }
    if pictures.iter().all(|picture| picture.pieces.is_empty()) {
        out += "\nNo derivation.\n";
    }
    out + "\n\\end{document}\n"
}

/// What to tell the user if `document`, which [`latex`] has made, has characters that TeX's usual
/// fonts may lack.
pub fn latex_warning(document: &str) -> Option<String> {
    const SHOWN: usize = 5;
    let mut lacking = Vec::new();
    for c in document.chars().filter(|&c| !is_in_usual_fonts(c)) {
        if lacking.len() < SHOWN && !lacking.contains(&c) {
            lacking.push(c);
        }
    }
    if lacking.is_empty() {
        return None;
    }
    let quoted: Vec<String> = lacking.iter().map(|c| format!("`{c}`")).collect();
    Some(format!(
        "LaTeX's usual fonts lack characters such as {}, which then show as code points; use \
         XeLaTeX or LuaLaTeX, and name a font as the top of the document says",
        listed(&quoted, "and")
    ))
}

fn drawing(picture: &Picture) -> Option<String> {
    let scene = Scene::of(picture, &CELLS);
    if scene.width > MOST_WIDTH || scene.rows.len() > MOST_ROWS {
        return None;
    }
    match picture.layout() {
        Calculus::Axiomatic => Some(transition_table(picture.pieces)),
        Calculus::Lambek => {
            let pieces: Option<Vec<String>> =
                picture.pieces.iter().map(|piece| deduction(piece, 0)).collect();
            Some(pieces?.join("\\quad$\\vdots$\\quad\n"))
        }
        _ => underlines(picture.pieces),
    }
}

fn word(text: &str) -> String {
    format!("\\textbf{{{}}}", escaped(text))
}

fn meaning(text: &str) -> String {
    format!("\\textit{{\\small {}}}", formula(text))
}

/// What stands in a row of a table: its first column, how many it spans, and its text.
type Cell = (usize, usize, String);

#[derive(Default)]
struct Grid {
    /// The words, then a bar, a category and a meaning for each level.
    rows: Vec<Vec<Cell>>,
    columns: usize,
}

impl Grid {
    fn put(&mut self, row: usize, first: usize, text: String) {
        if self.rows.len() <= row {
            self.rows.resize_with(row + 1, Vec::new);
        }
        self.rows[row].push((first, self.columns - first, text));
    }

    /// Adds `step` to the right of what is there, and returns its level.
    fn add(&mut self, step: &Derivation) -> usize {
        let first = self.columns;
        let level = step.children.iter().map(|child| self.add(child) + 1).max().unwrap_or(0);
        if level == 0 {
            self.columns += 1;
            self.put(0, first, word(step.word.as_deref().unwrap_or_default()));
        }
        if !is_gap(step) {
            self.put(3 * level + 1, first, format!("\\cgline{{{}}}", rule_name(step)));
        }
        self.put(3 * level + 2, first, escaped(category(step)));
        if let Some(term) = &step.meaning {
            self.put(3 * level + 3, first, meaning(term));
        }
        level
    }
}

fn rule_name(step: &Derivation) -> String {
    escaped(&super::rule_label(step))
}

fn underlines(pieces: &[Derivation]) -> Option<String> {
    let mut grid = Grid::default();
    for (at, piece) in pieces.iter().enumerate() {
        if at > 0 {
            grid.columns += 1;
            grid.put(0, grid.columns - 1, "$\\vdots$".into());
        }
        grid.add(piece);
    }
    if grid.columns > MOST_WORDS {
        return None;
    }
    let mut out = format!(
        "\\setlength{{\\tabcolsep}}{{.4em}}\\begin{{tabular}}{{*{{{}}}{{c}}}}\n",
        grid.columns
    );
    for (at, row) in grid.rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
        let mut column = 0;
        for (first, span, text) in row {
            out += &"& ".repeat(first - column);
            out += &if *span == 1 {
                format!("{text} ")
            } else {
                format!("\\multicolumn{{{span}}}{{c}}{{{text}}} ")
            };
            column = first + span - 1;
        }
        let before_meanings =
            at % 3 == 2 && grid.rows.get(at + 1).is_some_and(|next| !next.is_empty());
        out += if before_meanings { "\\\\\n" } else { "\\\\[-.5ex]\n" };
    }
    Some(out + "\\end{tabular}")
}

fn deduction(step: &Derivation, depth: usize) -> Option<String> {
    if depth > MOST_NESTING {
        return None;
    }
    let mut conclusion = escaped(category(step));
    if let Some(number) = hypothesis(step) {
        conclusion = format!("{{[}}{conclusion}]\\textsuperscript{{{}}}", number);
    }
    if let Some(term) = &step.meaning {
        conclusion += &format!("\\\\{}", meaning(term));
    }
    let indent = " ".repeat(depth + 1);
    Some(match &step.word {
        Some(text) if is_gap(step) => format!("\\cgstack{{{}\\\\{conclusion}}}", word(text)),
        Some(text) => format!("\\cginfer{{}}{{{}}}{{{conclusion}}}", word(text)),
        None if step.children.is_empty() => format!("\\cgstack{{{conclusion}}}"),
        None => {
            let premises: Option<Vec<_>> =
                step.children.iter().map(|child| deduction(child, depth + 1)).collect();
            let premises = premises?.join(&format!("\\quad\n{indent}"));
            format!("\\cginfer{{{}}}{{%\n{indent}{premises}}}{{{conclusion}}}", rule_name(step))
        }
    })
}

fn transition_table(pieces: &[Derivation]) -> String {
    let (rows, columns) = transitions::table(pieces);
    let mut out = format!("\\begin{{tabular}}{{{}}}\n", "l".repeat(columns));
    out += &format!("{} \\\\ \\hline\n", rows[0].cells[..columns].join(" & "));
    for row in &rows[1..] {
        let [text, category, rule, state, term] = &row.cells;
        let cells = [word(text), escaped(category), escaped(rule), escaped(state), meaning(term)];
        out += &format!("{}{} \\\\\n", "\\quad".repeat(row.depth), cells[..columns].join(" & "));
    }
    out + "\\end{tabular}"
}

/// Numbered steps, each citing its premises, which can run over many pages.
fn step_list(pieces: &[Derivation]) -> String {
    fn add(step: &Derivation, items: &mut Vec<String>) -> usize {
        let premises: Vec<String> =
            step.children.iter().map(|child| add(child, items).to_string()).collect();
        let source = step.word.as_deref().map_or_else(
            || format!("{} {}", escaped(&step.rule.to_string()), premises.join(", ")),
            word,
        );
        let term = step.meaning.as_deref().map(meaning).unwrap_or_default();
        // TeX reads at most 200,000 characters in a line.
        items.push(format!(
            "\\item {source}\\quad {}\\quad {}\n",
            escaped(category(step)),
            term.replace(", ", ",\n")
        ));
        items.len()
    }
    let mut items = Vec::new();
    for piece in pieces {
        add(piece, &mut items);
    }
    format!("\n\\begin{{enumerate}}\\raggedright\n{}\\end{{enumerate}}\n", items.concat())
}
