//! The lowered lexicon of a grammar, with the way back from each entry to its source.

use crate::lowering::paradigm::Cell;
use crate::lowering::table::{FormId, Sense, Table, hash};
use crate::report::code::Code;
use crate::report::diagnostic::Place;
use crate::resolve::Closed;
use crate::terms;
use cgc_core::internal::category::Cat;
use cgc_core::internal::grammar::{self, Entry};
use cgc_core::internal::pattern::OpenClass;
use cgc_syntax::ast::{Inflection, pattern, weight, word};
use cgc_syntax::{Chunk, Line, Span, Tree, Use};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

/// One file's entries.
pub(crate) struct Part {
    pub tree: Arc<Tree>,
    /// The category of each text in `tree.written` that is in use and sound.
    pub texts: Vec<Option<Arc<Closed>>>,
    /// Each with the offset of its chunk.
    pub tables: Vec<(u32, Arc<Table>)>,
}

/// A table, with what is needed to find its source.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub file: usize,
    pub offset: u32,
    part: &'a Part,
    pub table: &'a Table,
}

impl<'a> Located<'a> {
    /// The text from the start of the chunk.
    pub fn text(&self) -> &'a str {
        &self.part.tree.text[self.offset as usize..]
    }

    pub fn chunk(&self) -> &'a Chunk {
        &self.table.source
    }

    pub fn category_of(&self, each: &Use) -> Option<Cat> {
        self.part.texts[each.written as usize].as_ref().map(|text| text.cat)
    }

    #[inline]
    pub fn site(self, line: usize, alternative: u32) -> Site<'a> {
        let each = &self.chunk().uses_of(&self.chunk().lines[line])[alternative as usize];
        Site {
            file: self.file,
            cat: self.category_of(each),
            written: each.written,
            home: self,
            line,
            alternative,
            each,
        }
    }

    pub fn sites(self, line: usize) -> impl Iterator<Item = Site<'a>> {
        (0..self.chunk().lines[line].uses.len() as u32)
            .map(move |alternative| self.site(line, alternative))
    }

    fn line_of(&self, stem: u32) -> usize {
        self.chunk().lines.partition_point(|line| line.words.end <= stem)
    }

    fn origin(self, stem: u32, alternative: u32, cell: Option<&'a Cell>) -> Origin<'a> {
        let site = self.site(self.line_of(stem), alternative);
        Origin { site, stem: site.place(self.chunk().words[stem as usize]), cell }
    }

    fn entries(self, form: FormId) -> impl Iterator<Item = Lowered<'a>> {
        let table = self.table;
        table.senses_of(form).iter().map(move |sense: &Sense| Lowered {
            word: table.word(form),
            entry: table.entry(sense),
            origin: self.origin(
                table.forms[form.index()].stem,
                sense.alternative,
                table.cell(sense),
            ),
        })
    }

    /// The entries of its open classes, as they are for `word`; without one, as they are written.
    fn guesses(self, word: Option<&'a str>) -> impl Iterator<Item = Lowered<'a>> {
        let classes = self
            .table
            .classes
            .iter()
            .filter(move |each| word.is_none_or(|word| each.class.pattern.matches(word)));
        classes.flat_map(move |each| {
            let entries: Vec<Entry> = match word {
                Some(word) => each.class.entries_for(word).collect(),
                None => each.class.entries.clone(),
            };
            let word =
                word.unwrap_or_else(|| self.chunk().words[each.stem as usize].of(self.text()));
            let lowered = move |(entry, &alternative)| Lowered {
                word,
                entry,
                origin: self.origin(each.stem, alternative, None),
            };
            entries.into_iter().zip(&each.alternatives).map(lowered)
        })
    }
}

/// One alternative of one entry statement: a category with its term and its paradigm.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub file: usize,
    /// As it is written, before any paradigm. `None` if it has an error.
    pub cat: Option<Cat>,
    /// An index into the file's `Tree::written`.
    pub written: u32,
    home: Located<'a>,
    line: usize,
    alternative: u32,
    each: &'a Use,
}

impl<'a> Site<'a> {
    fn place(&self, span: Span) -> Place {
        Place::new(self.file, span.shifted(self.home.offset))
    }

    fn line(&self) -> &'a Line {
        &self.home.chunk().lines[self.line]
    }

    /// Where its chunk starts.
    pub(crate) fn offset(&self) -> u32 {
        self.home.offset
    }

    pub fn category(&self) -> Place {
        self.place(self.each.span)
    }

    /// The term with its braces.
    pub fn term(&self) -> Option<Place> {
        self.each.has_term().then(|| self.place(self.each.term))
    }

    pub(crate) fn inflection(&self) -> Option<&'a Inflection> {
        self.home.chunk().inflection(self.line().uses.start + self.alternative)
    }

    fn weight(&self) -> Option<Span> {
        self.home.chunk().weight(self.line().uses.start + self.alternative)
    }

    /// Its `@inflect`, as it is written.
    pub fn paradigm(&self) -> Option<&'a str> {
        self.inflection().map(|inflection| inflection.span.of(self.home.text()))
    }

    pub fn statement(&self) -> Place {
        self.place(self.line().span)
    }

    /// The category, with its term, its paradigm and its weight.
    pub fn whole(&self) -> Place {
        let annotations = [self.inflection().map(|inflection| inflection.span), self.weight()];
        let last = annotations.into_iter().flatten().max_by_key(|span| span.end);
        self.place(self.each.span.to(last.unwrap_or(self.each.term)))
    }

    /// The statement's alternatives.
    pub(crate) fn alternatives(&self) -> Vec<Place> {
        self.home.sites(self.line).map(|site| site.whole()).collect()
    }

    /// The words, stems and patterns of its line. A pattern has its backquotes.
    pub fn words(&self) -> impl Iterator<Item = (Cow<'a, str>, Place)> + use<'a> {
        let site = *self;
        let spelled = move |&span: &Span| (word(span.of(site.home.text())), site.place(span));
        self.home.chunk().words_of(self.line()).iter().map(spelled)
    }

    /// What `placeholder` stands for in the entries of each of its stems. `$word` has no one value
    /// under a paradigm.
    pub(crate) fn fillers(&self, placeholder: &str) -> Vec<(Cow<'a, str>, Place)> {
        let alternative = self.line().uses.start + self.alternative;
        let filler = |(stem, (word, place)): (u32, (Cow<'a, str>, Place))| match (
            placeholder,
            self.inflection(),
        ) {
            ("$word", Some(_)) => None,
            ("$lemma", Some(_)) => {
                Some((Cow::from(&**self.home.table.lemmas.get(&(stem, alternative))?), place))
            }
            _ => Some((word, place)),
        };
        self.line().words.clone().zip(self.words()).filter_map(filler).collect()
    }

    /// The entry as it is written: without a cell's values, and with `$word` in its term.
    pub fn entry(&self) -> Option<Entry> {
        let meaning =
            self.each.has_term().then(|| terms::text(self.each.term.of(self.home.text())));
        let weight = self.weight().and_then(|span| weight(span.of(self.home.text())));
        Some(Entry { cat: self.cat?, meaning, weight: weight.unwrap_or_default() })
    }

    pub(crate) fn closed(&self) -> Option<&'a Closed> {
        self.home.part.texts[self.written as usize].as_deref()
    }

    /// The entries that it gives to listed words and forms.
    pub fn lowered(&self) -> impl Iterator<Item = Lowered<'a>> + use<'a> {
        let home = self.home;
        let alternative = self.alternative;
        let stems = self.line().words.clone();
        // The forms of a line are together, though not in the order of its stems.
        let first = home.table.forms.partition_point(|form| form.stem < stems.start);
        let forms = (first..home.table.forms.len())
            .take_while(move |&at| home.table.forms[at].stem < stems.end);
        forms
            .flat_map(move |at| home.entries(FormId::new(at)))
            .filter(move |each| each.origin.site.alternative == alternative)
    }

    /// The entries that it gives to `word`.
    pub(crate) fn gives<'w>(&self, word: &'w str) -> impl Iterator<Item = Lowered<'w>> + use<'w, 'a>
    where
        'a: 'w,
    {
        let home: Located<'w> = self.home;
        let line = self.line;
        let alternative = self.alternative;
        let listed = home.table.find(word, hash(word)).flat_map(move |form| home.entries(form));
        listed.chain(home.guesses(Some(word))).filter(move |each| {
            (each.origin.site.line, each.origin.site.alternative) == (line, alternative)
        })
    }

    /// Whether its statement has an `@allow` for `code`.
    pub(crate) fn allows(&self, code: Code) -> bool {
        let allows = &self.home.chunk().allows;
        let from = allows.partition_point(|&(line, _)| (line as usize) < self.line);
        let mut own = allows[from..].iter().take_while(|&&(line, _)| line as usize == self.line);
        own.any(|(_, name)| name.of(self.home.text()) == code.name())
    }
}

/// Where an entry comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub site: Site<'a>,
    /// The word, stem or pattern on the site's line.
    pub stem: Place,
    pub cell: Option<&'a Cell>,
}

impl<'a> Origin<'a> {
    fn token(&self) -> &'a str {
        self.stem.span.of(&self.site.home.part.tree.text)
    }

    pub fn stem_text(&self) -> Cow<'a, str> {
        word(self.token())
    }

    /// What `$stem` stands for in the entry of `word`.
    pub fn stem_of(&self, word: &'a str) -> Cow<'a, str> {
        if self.is_pattern() { word.into() } else { self.stem_text() }
    }

    pub fn is_pattern(&self) -> bool {
        pattern(self.token()).is_some()
    }
}

#[derive(Clone)]
pub struct Lowered<'a> {
    pub word: &'a str,
    pub entry: Entry,
    pub origin: Origin<'a>,
}

#[derive(Default)]
pub struct Lexicon {
    pub(crate) parts: Vec<Part>,
    classes: Vec<OpenClass>,
}

impl Lexicon {
    pub(crate) fn new(parts: Vec<Part>) -> Lexicon {
        let tables = parts.iter().flat_map(|part| &part.tables);
        let classes =
            tables.flat_map(|(_, table)| &table.classes).map(|each| each.class.clone()).collect();
        Lexicon { parts, classes }
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = Located<'_>> {
        self.parts.iter().enumerate().flat_map(|(file, part)| {
            part.tables.iter().map(move |(offset, table)| Located {
                file,
                offset: *offset,
                part,
                table,
            })
        })
    }

    /// The sites whose file and category text `wanted` picks, in order.
    pub fn sites<'a>(
        &'a self,
        wanted: impl Fn(usize, u32) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = Site<'a>> {
        let tables = self
            .tables()
            .filter(move |home| home.chunk().texts.iter().any(|&id| wanted(home.file, id)));
        tables.flat_map(move |home| {
            home.chunk().lines.iter().enumerate().flat_map(move |(number, line)| {
                let picked = (0..)
                    .zip(home.chunk().uses_of(line))
                    .filter(move |(_, each)| wanted(home.file, each.written));
                picked.map(move |(alternative, _)| home.site(number, alternative))
            })
        })
    }

    /// The sites of the entry statement that `offset` in `file` touches.
    pub fn sites_at(&self, file: usize, offset: u32) -> Vec<Site<'_>> {
        let Some(home) =
            self.tables().filter(|home| home.file == file && home.offset <= offset).last()
        else {
            return Vec::new();
        };
        let line =
            home.chunk().lines.iter().position(|line| line.span.touches(offset - home.offset));
        line.into_iter().flat_map(|line| home.sites(line)).collect()
    }

    fn forms<'a, 'w>(
        &'a self,
        word: &'w str,
    ) -> impl Iterator<Item = (Located<'a>, FormId)> + use<'a, 'w> {
        let hashed = hash(word);
        self.tables()
            .flat_map(move |home| home.table.find(word, hashed).map(move |form| (home, form)))
    }

    /// The sites that list `word` as it stands, even those with an error.
    pub fn sites_listing<'a, 'w>(
        &'a self,
        word: &'w str,
    ) -> impl Iterator<Item = Origin<'a>> + use<'a, 'w> {
        let listed = self.forms(word).filter(|(home, form)| {
            home.table.senses_of(*form).iter().all(|sense| sense.cell.is_none())
        });
        listed.flat_map(|(home, form)| {
            let stem = home.table.forms[form.index()].stem;
            let plain = home.sites(home.line_of(stem)).filter(|site| site.inflection().is_none());
            plain.map(move |site| home.origin(stem, site.alternative, None))
        })
    }

    /// The entries of a word in normal form, in the order of the source. If it is not listed, those of the open classes.
    pub fn entries_of<'a>(&'a self, word: &'a str) -> Vec<Lowered<'a>> {
        let listed: Vec<Lowered> =
            self.forms(word).flat_map(|(home, form)| home.entries(form)).collect();
        if listed.is_empty() {
            self.tables().flat_map(|home| home.guesses(Some(word))).collect()
        } else {
            listed
        }
    }

    /// Where `stem` stands before a paradigm.
    pub fn stems(&self, stem: &str) -> Vec<Place> {
        let mut places = Vec::new();
        for home in self.tables().filter(|home| !home.chunk().inflections.is_empty()) {
            let lines =
                home.chunk().lines.iter().filter(|line| {
                    line.uses.clone().any(|at| home.chunk().inflection(at).is_some())
                });
            let own = lines
                .flat_map(|line| home.chunk().words_of(line))
                .filter(|span| word(span.of(home.text())) == stem);
            places.extend(own.map(|span| Place::new(home.file, span.shifted(home.offset))));
        }
        places
    }

    /// The first origin of an entry of `word`.
    pub fn origin_of<'a>(&'a self, word: &'a str, entry: &Entry) -> Option<Origin<'a>> {
        self.entries_of(word).into_iter().find(|each| each.entry == *entry).map(|each| each.origin)
    }

    /// Every entry. Those of an open class have the pattern for their word.
    pub fn entries(&self) -> impl Iterator<Item = Lowered<'_>> {
        self.tables().flat_map(|home| {
            FormId::below(home.table.forms.len())
                .flat_map(move |form| home.entries(form))
                .chain(home.guesses(None))
        })
    }

    /// Up to `most` listed words for each of `cats`, the first in the source.
    pub fn sample(&self, cats: impl IntoIterator<Item = Cat>, most: usize) -> Vec<(String, Entry)> {
        let mut wanted: FxHashMap<Cat, usize> = cats.into_iter().map(|cat| (cat, most)).collect();
        let mut words = Vec::new();
        for Located { table, .. } in self.tables() {
            let is_wanted = |cat| wanted.get(cat).is_some_and(|&left| left > 0);
            if !table.frequencies.iter().any(|(cat, _)| is_wanted(cat)) {
                continue;
            }
            for form in FormId::below(table.forms.len()) {
                for sense in table.senses_of(form) {
                    if let Some(left) = wanted.get_mut(&sense.cat).filter(|left| **left > 0) {
                        *left -= 1;
                        words.push((table.word(form).into(), sense.cat.into()));
                    }
                }
            }
        }
        words
    }

    /// The category of a text that some entry of `file` has, unless it has an error.
    pub fn category_of(&self, file: usize, written: u32) -> Option<Cat> {
        self.parts[file].texts[written as usize].as_ref().map(|text| text.cat)
    }

    /// Each category that a lexical rule has made, with the file and the category text of its input.
    pub(crate) fn derived(&self) -> impl Iterator<Item = (usize, u32, Cat)> {
        self.tables().flat_map(|home| {
            home.table.derived.iter().map(move |&(written, cat)| (home.file, written, cat))
        })
    }

    /// How many entries have each category.
    pub fn frequencies(&self) -> FxHashMap<Cat, u32> {
        let mut frequencies = FxHashMap::default();
        for &(cat, count) in self.tables().flat_map(|home| &home.table.frequencies) {
            *frequencies.entry(cat).or_default() += count;
        }
        frequencies
    }
}

impl grammar::Lexicon for Lexicon {
    fn lookup(&self, word: &str, entries: &mut Vec<Entry>) {
        let mut found: Vec<Entry> = Vec::new();
        for (Located { table, .. }, form) in self.forms(word) {
            found.extend(table.senses_of(form).iter().map(|sense| table.entry(sense)));
        }
        found.sort_unstable();
        found.dedup();
        entries.append(&mut found);
    }

    fn continues(&self, pieces: &str) -> bool {
        let hashed = hash(pieces);
        self.tables().any(|home| home.table.has_word_starting(pieces, hashed))
    }

    fn longest(&self) -> usize {
        self.tables().map(|home| home.table.longest).max().unwrap_or(1)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&str, &[Entry])) {
        let mut entries = Vec::new();
        for Located { table, .. } in self.tables() {
            for form in FormId::below(table.forms.len()) {
                entries.clear();
                entries.extend(table.senses_of(form).iter().map(|sense| table.entry(sense)));
                visit(table.word(form), &entries);
            }
        }
    }

    fn open_classes(&self) -> &[OpenClass] {
        &self.classes
    }
}
