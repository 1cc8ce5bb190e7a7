//! An explanation as tables and sentences.

use super::{Assigned, Explanation, Register};
use crate::figures::{Style, without_features};
use crate::plain::{table, tame};
use cgc_compiler::internal::explain::{percentage, sole_piece};
use cgc_core::internal::text::shortened;
use unicode_width::UnicodeWidthStr;

const PAST_THE_BUDGET: &str = "past the budget";

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

impl Assigned {
    /// Features count for nothing, so a category that is too long loses them first.
    fn short_category(&self, longest: usize) -> String {
        let category = &self.entry.category;
        if category.chars().count() <= longest {
            return category.clone();
        }
        shortened(&without_features(category), longest)
    }

    fn count(&self, atom: &str) -> Option<i64> {
        self.entry.counts.iter().find(|(own, _)| own == atom).map(|&(_, count)| count)
    }
}

impl Explanation {
    /// The table of assignments and the verdict.
    pub fn brief(&self) -> String {
        self.around(Vec::new())
    }

    /// All of it, with tables and drawings kept to about so many `columns`.
    pub fn text(&self, columns: usize) -> String {
        let mut sections = Vec::new();
        sections.extend(self.counts_section(columns));
        sections.extend(self.registers_section());
        for found in &self.coordination {
            let word = tame(&found.word);
            sections.push(format!(
                "reconnaissance of `{word}` (word {}): {}, by {}\n",
                found.token, found.verdict, found.by
            ));
        }
        sections.extend(self.differences_section());
        sections.extend(self.pieces_section(columns));
        self.around(sections)
    }

    /// `sections` between the table of assignments and the verdict, with empty lines to part them.
    fn around(&self, mut sections: Vec<String>) -> String {
        let last = match self.code {
            Some(code) => format!("{} [{code}]: {}\n", self.verdict, tame(&self.message)),
            None => format!("{}\n", self.verdict),
        };
        if self.is_too_long {
            return last;
        }
        sections.insert(0, self.assignments_section());
        sections.push(last);
        sections.join("\n")
    }

    fn assignments_section(&self) -> String {
        let mut rows = vec![row(["stage", "assignments", "of possible", "of previous"])];
        let (_, possible) = &self.assignments[0];
        let mut previous = possible;
        for (stage, count) in &self.assignments {
            let share = |whole: &Option<String>| match (count, whole) {
                (Some(part), Some(whole)) => percentage(part, whole),
                _ => "-".into(),
            };
            let left = count.as_deref().unwrap_or(PAST_THE_BUDGET);
            rows.push(row([stage, left, &share(possible), &share(previous)]));
            previous = count;
        }
        rows.push(row(["readings", self.readings.as_deref().unwrap_or("not counted")]));
        table(&rows, 1)
    }

    fn counts_section(&self, columns: usize) -> Option<String> {
        if self.assignment.is_empty() {
            return None;
        }
        let occurs = |atom: &&String| self.assignment.iter().any(|each| each.count(atom).is_some());
        let atoms: Vec<&String> = self.atoms.iter().filter(occurs).collect();
        let signed = |count: i64| if count == 0 { "·".into() } else { format!("{count:+}") };

        let mut heading = row(["word", "category", "of"]);
        heading.extend(atoms.iter().copied().cloned());
        let mut rows = vec![heading];
        for each in &self.assignment {
            let category = each.short_category(columns * 2 / 3);
            let mut cells = row([&each.word, &category, &each.entries.to_string()]);
            cells.extend(atoms.iter().map(|atom| signed(each.count(atom).unwrap_or(0))));
            rows.push(cells);
        }
        let sum = |atom: &str| self.assignment.iter().filter_map(|each| each.count(atom)).sum();
        let mut total = row(["total", "", ""]);
        total.extend(atoms.iter().map(|atom| signed(sum(atom))));
        rows.push(total);

        let which = if self.verdict.is_accepted() {
            "the first reading"
        } else {
            "the assignment that gets furthest"
        };
        Some(format!("Counts in {which}:\n{}", table(&rows, 2)))
    }

    fn registers_section(&self) -> Option<String> {
        if self.registers.is_empty() {
            return None;
        }
        let mut rows = vec![row(["atom", "side", "sathead", "satarg", "freehead", "freearg"])];
        for each in &self.registers {
            for (side, register) in [("left", each.left), ("right", each.right)] {
                let Register { sathead, satarg, freehead, freearg } = register;
                let mut cells = row([&each.atom, side]);
                cells.extend([sathead, satarg, freehead, freearg].map(|count| count.to_string()));
                rows.push(cells);
            }
        }
        Some(format!("Registers around `{}`:\n{}", tame(&self.coordinator), table(&rows, 2)))
    }

    fn differences_section(&self) -> Option<String> {
        let (heading, lines) = self.differences.split_first()?;
        let mut letters = heading.chars();
        let capital = letters.next()?.to_uppercase();
        let mut section = format!("{capital}{}:\n", tame(letters.as_str()));
        for line in lines {
            section.extend(["  ", &tame(line), "\n"]);
        }
        Some(section)
    }

    fn pieces_section(&self, columns: usize) -> Option<String> {
        if self.pieces.is_empty() {
            return None;
        }
        let whole = sole_piece(&self.pieces).map(|said| format!(" {}", tame(&said)));
        let style = Style { calculus: self.calculus, features: true, columns: Some(columns) };
        let mut drawn = style.text(&self.pieces);
        let mut heading = "The largest pieces";
        if drawn.lines().any(|line| line.width() > columns) {
            let plain = Style { features: false, ..style }.text(&self.pieces);
            if plain != drawn {
                heading = "The largest pieces, without their features";
                drawn = plain;
            }
        }
        Some(format!("{heading}:{}\n{drawn}", whole.unwrap_or_default()))
    }
}
