//! The lexicon as it lies in the source, chunk by chunk, so that an edit costs one chunk's work.

use crate::checks::terms;
use crate::{Diagnostic, Place};
use cgc_core::category::Cat;
use cgc_core::grammar::{Entry, Lexicon};
use cgc_syntax::ast::word;
use cgc_syntax::{Chunk, Line, Span, Tree, Use};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

/// What is known of a chunk whatever the grammar declares.
pub(crate) struct ChunkIndex {
    pub chunk: Arc<Chunk>,
    /// The category texts that it uses, each with its number of entries.
    pub written: Vec<(u32, u32)>,
    /// The most pieces in one of its words.
    longest: usize,
    /// Sorted hashes of each word, and of each run of pieces that starts one, with the line.
    words: OnceLock<Vec<(u32, u32)>>,
}

/// What is known of a chunk under one set of declarations. Spans count from the chunk's start.
pub(crate) struct ChunkFacts {
    /// A hash of word, category and term for each entry, in order.
    pub keys: Vec<u64>,
    pub diagnostics: Vec<Diagnostic>,
}

fn hash(text: &str) -> u32 {
    (FxBuildHasher.hash_one(text) >> 20) as u32
}

impl ChunkIndex {
    pub fn new(chunk: &Arc<Chunk>, text: &str) -> ChunkIndex {
        let mut counts =
            vec![0; chunk.uses.iter().map(|each| each.written as usize + 1).max().unwrap_or(0)];
        for line in &chunk.lines {
            chunk
                .uses_of(line)
                .iter()
                .for_each(|each| counts[each.written as usize] += line.words.len() as u32);
        }
        let written = (0..).zip(counts).filter(|&(_, count)| count > 0).collect();
        let quoted =
            chunk.words.iter().map(|span| span.of(text)).filter(|token| token.starts_with('"'));
        let longest = quoted.map(|token| word(token).split(' ').count()).max().unwrap_or(1);
        ChunkIndex { chunk: chunk.clone(), written, longest, words: OnceLock::new() }
    }

    fn lines_with(&self, text: &str, wanted: u32) -> impl Iterator<Item = usize> {
        let words = self.words.get_or_init(|| {
            let mut words = Vec::with_capacity(self.chunk.words.len());
            for (number, line) in (0..).zip(&self.chunk.lines) {
                for word in self.chunk.words_of(line).iter().map(|span| word(span.of(text))) {
                    words.extend(
                        word.match_indices(' ').map(|(at, _)| (hash(&word[..=at]), number)),
                    );
                    words.push((hash(&word), number));
                }
            }
            words.sort_unstable();
            words.dedup();
            words
        });
        let from = words.partition_point(|(hash, _)| *hash < wanted);
        words[from..]
            .iter()
            .take_while(move |(hash, _)| *hash == wanted)
            .map(|&(_, line)| line as usize)
    }
}

/// One file's entries.
#[derive(Clone)]
pub(crate) struct Part {
    pub tree: Arc<Tree>,
    /// The category of each text in `tree.written` that is in use and sound.
    pub cats: Vec<Option<Cat>>,
    pub chunks: Vec<(u32, Arc<ChunkIndex>)>,
}

impl Part {
    pub fn entry(&self, text: &str, each: &Use) -> Option<Entry> {
        let meaning = each.has_term().then(|| terms::text(each.term.of(text)));
        Some(Entry { cat: self.cats[each.written as usize]?, meaning })
    }
}

/// One alternative of one entry statement.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub file: usize,
    /// `None` if the category has an error.
    pub cat: Option<Cat>,
    /// An index into the file's `Tree::written`.
    pub written: u32,
    offset: u32,
    part: &'a Part,
    chunk: &'a Chunk,
    line: usize,
    each: &'a Use,
}

impl<'a> Site<'a> {
    fn place(&self, span: Span) -> Place {
        Place::new(self.file, span.shifted(self.offset))
    }

    fn text(&self) -> &'a str {
        &self.part.tree.text[self.offset as usize..]
    }

    fn line(&self) -> &'a Line {
        &self.chunk.lines[self.line]
    }

    pub fn category(&self) -> Place {
        self.place(self.each.span)
    }

    /// The term with its braces.
    pub fn term(&self) -> Option<Place> {
        self.each.has_term().then(|| self.place(self.each.term))
    }

    pub fn statement(&self) -> Place {
        self.place(self.line().span)
    }

    /// The statement's alternatives, each with its term.
    pub(crate) fn alternatives(&self) -> Vec<Place> {
        self.chunk
            .uses_of(self.line())
            .iter()
            .map(|each| self.place(each.span.to(each.term)))
            .collect()
    }

    /// The words that have this entry.
    pub fn words(&self) -> impl Iterator<Item = (std::borrow::Cow<'a, str>, Place)> + use<'a> {
        let site = *self;
        self.chunk
            .words_of(self.line())
            .iter()
            .map(move |&span| (word(span.of(site.text())), site.place(span)))
    }

    pub fn entry(&self) -> Option<Entry> {
        self.part.entry(self.text(), self.each)
    }

    /// Whether its statement has an `@allow` for `code`.
    pub(crate) fn allows(&self, code: &str) -> bool {
        let from = self.chunk.allows.partition_point(|&(line, _)| (line as usize) < self.line);
        let own =
            self.chunk.allows[from..].iter().take_while(|&&(line, _)| line as usize == self.line);
        own.into_iter().any(|(_, name)| name.of(self.text()) == code)
    }
}

#[derive(Default)]
pub struct SourceLexicon {
    pub(crate) parts: Vec<Part>,
}

impl SourceLexicon {
    fn chunks(&self) -> impl Iterator<Item = (usize, u32, &ChunkIndex)> {
        let files = self.parts.iter().enumerate();
        files.flat_map(|(file, part)| {
            part.chunks.iter().map(move |(offset, index)| (file, *offset, &**index))
        })
    }

    pub(crate) fn line_sites<'a>(
        &'a self,
        file: usize,
        offset: u32,
        chunk: &'a Chunk,
        line: usize,
    ) -> impl Iterator<Item = Site<'a>> {
        let part = &self.parts[file];
        let site = move |each: &'a Use| Site {
            file,
            cat: part.cats[each.written as usize],
            written: each.written,
            offset,
            part,
            chunk,
            line,
            each,
        };
        chunk.uses_of(&chunk.lines[line]).iter().map(site)
    }

    /// The sites whose file and category text `wanted` picks, in order.
    pub fn sites<'a>(
        &'a self,
        wanted: impl Fn(usize, u32) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = Site<'a>> {
        let chunks = self
            .chunks()
            .filter(move |(file, _, index)| index.written.iter().any(|&(id, _)| wanted(*file, id)));
        chunks.flat_map(move |(file, offset, index)| {
            let lines = (0..index.chunk.lines.len())
                .flat_map(move |line| self.line_sites(file, offset, &index.chunk, line));
            lines.filter(move |site| wanted(file, site.written))
        })
    }

    /// The sites of the entry statement that `offset` in `file` touches.
    pub fn sites_at(&self, file: usize, offset: u32) -> Vec<Site<'_>> {
        let chunks = &self.parts[file].chunks;
        let Some((start, index)) =
            chunks[..chunks.partition_point(|(start, _)| *start <= offset)].last()
        else {
            return Vec::new();
        };
        let line = index.chunk.lines.iter().position(|line| line.span.touches(offset - start));
        line.into_iter()
            .flat_map(|line| self.line_sites(file, *start, &index.chunk, line))
            .collect()
    }

    /// The sites of a word, which is in normal form.
    pub fn sites_of<'a>(&'a self, word: &'a str) -> impl Iterator<Item = Site<'a>> {
        let wanted = hash(word);
        self.chunks().flat_map(move |(file, offset, index)| {
            let text = &self.parts[file].tree.text[offset as usize..];
            let has_word = move |&line: &usize| {
                index
                    .chunk
                    .words_of(&index.chunk.lines[line])
                    .iter()
                    .any(|span| cgc_syntax::ast::word(span.of(text)) == word)
            };
            index
                .lines_with(text, wanted)
                .filter(has_word)
                .flat_map(move |line| self.line_sites(file, offset, &index.chunk, line))
        })
    }

    /// The category of a text that some entry of `file` has, unless it has an error.
    pub fn category_of(&self, file: usize, written: u32) -> Option<Cat> {
        self.parts[file].cats[written as usize]
    }

    /// How many entries have each category.
    pub fn frequencies(&self) -> FxHashMap<Cat, u32> {
        let mut frequencies = FxHashMap::default();
        for (file, _, index) in self.chunks() {
            for &(id, count) in &index.written {
                self.parts[file].cats[id as usize]
                    .into_iter()
                    .for_each(|cat| *frequencies.entry(cat).or_default() += count);
            }
        }
        frequencies
    }
}

impl Lexicon for SourceLexicon {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let mut seen = FxHashSet::default();
        entries.extend(
            self.sites_of(word)
                .filter_map(|site| site.entry())
                .filter(|entry| seen.insert(entry.clone())),
        );
    }

    fn continues(&self, pieces: &str) -> bool {
        let text = |file: usize, offset| &self.parts[file].tree.text[offset as usize..];
        let wanted = hash(pieces);
        self.chunks().any(|(file, offset, index)| {
            index.longest > 1 && index.lines_with(text(file, offset), wanted).next().is_some()
        })
    }

    fn longest(&self) -> usize {
        self.chunks().map(|(.., index)| index.longest).max().unwrap_or(1)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        let mut entries = Vec::new();
        for (file, offset, ChunkIndex { chunk, .. }) in self.chunks() {
            let (part, text) = (&self.parts[file], &self.parts[file].tree.text[offset as usize..]);
            for line in &chunk.lines {
                entries.clear();
                entries
                    .extend(chunk.uses_of(line).iter().filter_map(|each| part.entry(text, each)));
                chunk.words_of(line).iter().for_each(|span| visit(&word(span.of(text)), &entries));
            }
        }
    }
}
