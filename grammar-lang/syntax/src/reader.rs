//! Cutting a file into statements, and doing it again cheaply after an edit.

use crate::Span;
use crate::ast::{Annotation, Body};
use crate::lexer::{Token, significant, tokens};
use crate::lines::line_end;
use crate::parse::{parse_category, parse_plainly, parse_statement};
use crate::tree::{Broken, Chunk, Tree, Use, Written};
use rustc_hash::FxHashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

/// Reads successive versions of one file.
#[derive(Default)]
pub struct Reader {
    ids: FxHashMap<Box<str>, u32>,
    written: Vec<Arc<Written>>,
    last: Arc<Tree>,
    /// Gives every line to the parser, for comparing the two.
    #[cfg(test)]
    is_slow: bool,
}

impl Reader {
    pub fn read(&mut self, text: Arc<String>) -> Arc<Tree> {
        let old = self.last.clone();
        if Arc::ptr_eq(&old.text, &text) {
            return old;
        }
        let (prefix, suffix) = common_ends(old.text.as_bytes(), text.as_bytes());
        let unchanged =
            |(offset, chunk): &&(u32, Arc<Chunk>)| ((offset + chunk.horizon) as usize) < prefix;
        let mut chunks: Vec<_> = old.chunks.iter().take_while(unchanged).cloned().collect();
        let growth = (text.len() as u32).wrapping_sub(old.text.len() as u32);
        let mut tail =
            (old.chunks.iter().filter(|(offset, _)| *offset as usize >= old.text.len() - suffix))
                .map(|(offset, chunk)| (offset.wrapping_add(growth), chunk.clone()))
                .peekable();
        // A chunk that is read again may grow a little, so that typing does not splinter it.
        let size =
            (text.len() / 128).clamp(256, 1 << 17) * if tail.peek().is_some() { 2 } else { 1 };
        let mut at = chunks.last().map_or(0, |(offset, chunk)| offset + chunk.length);
        while (at as usize) < text.len() {
            while tail.next_if(|(offset, _)| *offset < at).is_some() {}
            let stop = tail.peek().map_or(usize::MAX, |(offset, _)| (offset - at) as usize);
            if stop == 0 {
                chunks.extend(tail);
                break;
            }
            let chunk = self.read_chunk(&text[at as usize..], size.min(stop));
            let length = chunk.length;
            chunks.push((at, Arc::new(chunk)));
            at += length;
        }
        let (mut statements, mut broken) = (Vec::new(), Vec::new());
        for span in chunks
            .iter()
            .flat_map(|(offset, chunk)| chunk.others.iter().map(|span| span.shifted(*offset)))
        {
            match parse_statement(&text, span) {
                Ok(statement) => statements.push(statement),
                Err(error) => broken.push(Broken { span, error }),
            }
        }
        self.last =
            Arc::new(Tree { text, chunks, written: self.written.clone(), statements, broken });
        self.last.clone()
    }

    /// Reads statements from the start of `text` until it has passed `size` bytes.
    fn read_chunk(&mut self, text: &str, size: usize) -> Chunk {
        let (mut chunk, mut at) = (Chunk::default(), 0);
        let mut following = next_line(text, 0);
        while let Some(line) = following.filter(|_| at < size) {
            following = next_line(text, line.end as usize);
            let continued =
                |next: Option<Span>| next.is_some_and(|next| next.of(text).starts_with('|'));
            let mut last = line;
            if continued(following) || !self.read_plain_entry(text, line, &mut chunk) {
                let mut lines = vec![line];
                while let Some(next) =
                    following.filter(|_| continued(following) || runs_on(text, last))
                {
                    lines.push(next);
                    last = next;
                    following = next_line(text, next.end as usize);
                }
                self.read_lines(text, &lines, &mut chunk);
            }
            at = line_end(text, last.end as usize).1;
        }
        let mut is_used =
            vec![false; chunk.uses.iter().map(|each| each.written as usize + 1).max().unwrap_or(0)];
        chunk.uses.iter().for_each(|each| is_used[each.written as usize] = true);
        chunk.texts =
            (0..).zip(is_used).filter(|(_, is_used)| *is_used).map(|(id, _)| id).collect();
        chunk.length = following.map_or(text.len(), |_| at) as u32;
        chunk.horizon = following.map_or(text.len() as u32, |line| line.end);
        chunk
    }

    /// The common case without the parser: words, a colon, and categories between bars.
    fn read_plain_entry(&mut self, text: &str, line: Span, chunk: &mut Chunk) -> bool {
        #[cfg(test)]
        if self.is_slow {
            return false;
        }
        let (words, uses) = (chunk.words.len(), chunk.uses.len());
        let end = read_words(text, line, &mut chunk.words).and_then(|mut start| {
            let rest = &text.as_bytes()[start..line.end as usize];
            let first = start;
            for end in memchr::memchr_iter(b'|', rest).chain([rest.len()]).map(|bar| first + bar) {
                let padded = text[start..end].trim_ascii_end();
                let category = padded.trim_ascii_start();
                let written = match self.ids.get(category) {
                    Some(&known) => known,
                    // A bar between brackets parts the values of a set.
                    None if end < first + rest.len() && ends_inside_brackets(category) => continue,
                    None => self.intern(category)?,
                };
                let span = Span::new(start + padded.len() - category.len(), start + padded.len());
                chunk.uses.push(Use { span, written, term: Span::at(span.end) });
                start = end + 1;
            }
            chunk.uses.last().map(|last| last.span)
        });
        match end {
            Some(last) => chunk.push_line(line.to(last)),
            None => {
                chunk.words.truncate(words);
                chunk.uses.truncate(uses);
            }
        }
        end.is_some()
    }

    fn intern(&mut self, text: &str) -> Option<u32> {
        if let Some(&id) = self.ids.get(text) {
            return Some(id);
        }
        // A term or an annotation is not worth a parse. Braces and `@` also come with slashes.
        let is_more = |(token, _)| {
            matches!(token, Token::Term | Token::Allow | Token::Inflect | Token::Weight)
        };
        if text.contains(['{', '@']) && tokens(text, Span::new(0, text.len())).any(is_more) {
            return None;
        }
        let category = parse_category(text)
            .ok()
            .filter(|category| category.span == Span::new(0, text.len()))?;
        self.written.push(Arc::new(Written { text: text.into(), category }));
        self.ids.insert(text.into(), self.written.len() as u32 - 1);
        Some(self.written.len() as u32 - 1)
    }

    /// Reads lines that continue one another. If they are broken, a line that starts a statement stands alone.
    fn read_lines(&mut self, text: &str, lines: &[Span], chunk: &mut Chunk) {
        if self.read_statement(text, lines[0].to(lines[lines.len() - 1]), chunk) {
            return;
        }
        let opens = |line: Span| {
            let tokens = significant(text, line);
            let keyword =
                matches!(tokens[..], [(Token::Keyword(_), _), (next, _), ..] if next != Token::Bar);
            keyword || tokens.iter().any(|(token, _)| *token == Token::Colon)
        };
        let (mut first, mut opened) = (0, opens(lines[0]));
        for next in 1..=lines.len() {
            let starts =
                next < lines.len() && !lines[next].of(text).starts_with('|') && opens(lines[next]);
            if next == lines.len() || (starts && opened) {
                let span = lines[first].to(lines[next - 1]);
                if !self.read_statement(text, span, chunk) {
                    chunk.others.push(span);
                }
                first = next;
            }
            opened |= starts;
        }
    }

    fn read_statement(&mut self, text: &str, span: Span, chunk: &mut Chunk) -> bool {
        let Ok(statement) = parse_plainly(text, span) else { return false };
        if let Body::Constant(names, of) = statement.body {
            let hash =
                BuildHasherDefault::<DefaultHasher>::default().hash_one(statement.span.of(text));
            chunk.constants_hash = chunk.constants_hash.wrapping_add(hash);
            chunk.constants.push(crate::Constants { span: statement.span, names, of });
            return true;
        }
        let Body::Entry(words, alternatives) = statement.body else {
            chunk.others.push(span);
            return true;
        };
        chunk.words.extend(words);
        for alternative in alternatives {
            let span = alternative.category.span;
            let term = alternative.term.unwrap_or(Span::at(span.end));
            chunk.uses.extend(self.intern(span.of(text)).map(|written| Use {
                span,
                written,
                term,
            }));
            chunk
                .weights
                .extend(alternative.weight.map(|span| (chunk.uses.len() as u32 - 1, span)));
            for annotation in alternative.annotations {
                match annotation {
                    Annotation::Allow(codes) => chunk
                        .allows
                        .extend(codes.into_iter().map(|code| (chunk.lines.len() as u32, code))),
                    Annotation::Inflect(inflection) => {
                        chunk.inflections.push((chunk.uses.len() as u32 - 1, inflection))
                    }
                }
            }
        }
        chunk.push_line(statement.span);
        true
    }
}

fn ends_inside_brackets(text: &str) -> bool {
    !text.ends_with([']', ')'])
        && text.bytes().rfind(|byte| matches!(byte, b'[' | b']')) == Some(b'[')
}

/// Reads `a, b :` and gives the offset after the colon.
fn read_words(text: &str, line: Span, words: &mut Vec<Span>) -> Option<usize> {
    let mut tokens = tokens(text, line);
    loop {
        match tokens.next()? {
            (Token::Word, span) => words.push(span),
            (Token::Quoted, span) if !crate::ast::word(span.of(text)).is_empty() => {
                words.push(span)
            }
            _ => return None,
        }
        match tokens.next()? {
            (Token::Comma, _) => {}
            (Token::Colon, span) => return Some(span.end as usize),
            _ => return None,
        }
    }
}

/// The first line from `at` on that is not blank or a comment, from its first token to its end.
fn next_line(text: &str, at: usize) -> Option<Span> {
    let significant =
        |(token, _): &(Token, Span)| !matches!(token, Token::Comment | Token::Newline);
    let start = match text.as_bytes()[at..] {
        [b'\n', b'a'..=b'z' | b'A'..=b'Z' | b'"', ..] => at + 1,
        _ => tokens(text, Span::new(at, text.len())).find(significant)?.1.start as usize,
    };
    Some(Span::new(start, line_end(text, start).0))
}

fn runs_on(text: &str, line: Span) -> bool {
    let last = tokens(text, line).filter(|(token, _)| *token != Token::Comment).last();
    matches!(last, Some((Token::Comma | Token::Bar, _)))
}

/// The lengths of the longest common prefix and of the common suffix after it.
fn common_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    const BLOCK: usize = 4096;
    let blocks =
        old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count()
            * BLOCK;
    let prefix =
        blocks + old[blocks..].iter().zip(&new[blocks..]).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let blocks =
        old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count()
            * BLOCK;
    let bytes = old
        .iter()
        .rev()
        .skip(blocks)
        .zip(new.iter().rev().skip(blocks))
        .take_while(|(a, b)| a == b)
        .count();
    (prefix, blocks + bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Everything that a reader has found, with each category as its text.
    fn findings(text: &str, is_slow: bool) -> (String, usize) {
        let tree = Reader { is_slow, ..Reader::default() }.read(Arc::new(text.into()));
        let (mut found, mut lines) = (format!("{:?}{:?}", tree.statements, tree.broken), 0);
        for (offset, chunk) in &tree.chunks {
            let written =
                |each: &Use| (each.span, each.term, &tree.written[each.written as usize].text);
            let uses: Vec<_> = chunk.uses.iter().map(written).collect();
            found += &format!(
                "{offset}{:?}{:?}{uses:?}{:?}{:?}{:?}",
                chunk.lines, chunk.words, chunk.allows, chunk.inflections, chunk.weights
            );
            lines += chunk.lines.len();
        }
        (found, lines)
    }

    #[test]
    fn the_fast_reader_of_entries_agrees_with_the_parser() {
        let words =
            ["a", "b, c", "\"x y\"", "\" \"", "\"\u{200b}\"", "start", "type", "é", "`a|b`", "as"];
        let categories = [
            "s",
            "s\\np",
            "(s/a)*b",
            "n[x|y]",
            "n[f=?v:x|y]/n[..?a]",
            "t(a|b)",
            "?X",
            "s { f(a | b) }",
            "n @inflect(p)",
            "s$/@m(s$\\@m np)",
            "s/\\{\\n[x|y], /*n} { f }",
            "{a, b}\\s",
            "s/n @0.5",
        ];
        let noise = [
            "|", ",", ":", " ", "\t", "\u{a0}", "# c | d", "\n", "\r\n", "(", "[", "]", "\"", "{",
            "/_", "\n|",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut entries = 0;
        for _ in 0..3_000 {
            let mut parts = Vec::new();
            for _ in 0..3 {
                parts.extend([
                    random.choice(words).unwrap(),
                    " : ",
                    random.choice(categories).unwrap(),
                ]);
                for _ in 0..random.usize(..3) {
                    parts.extend([
                        random.choice([" | ", "|"]).unwrap(),
                        random.choice(categories).unwrap(),
                    ]);
                }
                parts.push("\n");
            }
            for _ in 0..random.usize(..3) {
                parts.insert(random.usize(..=parts.len()), random.choice(noise).unwrap());
            }
            let text = parts.concat();
            let fast = findings(&text, false);
            assert_eq!(fast, findings(&text, true), "{text:?}");
            entries += fast.1;
        }
        assert!(entries > 4_000, "{entries}");
    }
}
