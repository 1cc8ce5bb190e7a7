//! Analysing a grammar, and analysing it again cheaply after an edit.
//!
//! The files are read, their declarations resolved, each distinct category text resolved, each chunk
//! lowered, and the checks run. For as long as the declarations stay the same, a session keeps what
//! it knows of every text and chunk, so that an edit costs the work of one chunk.

pub mod extension;

use crate::analysis::Analysis;
use crate::checks;
use crate::checks::duplicates::{Duplicates, Key};
use crate::checks::texts::{Faults, IN_TEXT};
use crate::declarations::names::Names;
use crate::declarations::semantics::{Semantics, constants_hash};
use crate::fingerprint::fingerprint;
use crate::lowering::chunk::Lowerer;
use crate::lowering::expectation;
use crate::lowering::lexicon::{Lexicon, Part};
use crate::lowering::paradigm::Morphology;
use crate::lowering::settings;
use crate::lowering::spelling::Compiled;
use crate::lowering::table::Table;
use crate::report::diagnostic::{Diagnostic, Place, Severity};
use crate::resolve::{Closed, Resolver, Scope};
use crate::source::load::{self, File, Source, Sources};
use crate::terms::needs::{Need, Needs};
use crate::typing::global;
use crate::typing::owners::{self, Checker};
use cgc_core::internal::category::{Cat, Categories};
use cgc_core::internal::settings::NamedSet;
use cgc_core::internal::{Grammar, limits};
use cgc_syntax::ast::Body;
use cgc_syntax::{Chunk, Edit, Reader, Span, apply_edits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A session starts afresh once it remembers this many category texts that are no longer there.
const STALE_TEXTS: usize = 2_000;
/// Or once its table has this many categories.
const MOST_CATEGORIES: usize = 400_000;

/// The address of a chunk. Its table keeps it alive, so no other chunk can come to have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ChunkKey(usize);

impl ChunkKey {
    fn of(chunk: &Arc<Chunk>) -> ChunkKey {
        ChunkKey(Arc::as_ptr(chunk) as usize)
    }
}

/// A category text without errors.
#[derive(Clone)]
struct SoundText {
    closed: Arc<Closed>,
    /// The types that it names.
    types: Vec<usize>,
}

/// What the checks know of a chunk. Spans count from its start.
struct Checked {
    table: Arc<Table>,
    /// A hash of each entry as it is written, in order.
    keys: Vec<Key>,
    diagnostics: Vec<Diagnostic>,
    needs: Arc<[Need]>,
    inflected: FxHashSet<(usize, Cat)>,
    /// The edition of the declared types that it was checked against.
    edition: u64,
}

/// What holds for as long as the declarations stay the same.
#[derive(Default)]
struct Known {
    declarations: Vec<String>,
    /// By file and category text.
    texts: Vec<Vec<Option<SoundText>>>,
    /// A chunk with an error in its lowering is not kept, as mending a line elsewhere may mend it.
    tables: FxHashMap<ChunkKey, Arc<Table>>,
    checked: FxHashMap<ChunkKey, Checked>,
    duplicates: Duplicates,
    checks: checks::Memory,
    /// The declared types, if they have no error, and what they rest on besides the declarations.
    semantics: Option<Arc<Semantics>>,
    edition: u64,
    typings: owners::Memory,
    regexes: Compiled,
    stale_texts: usize,
}

/// Successive versions of one grammar. Its answers are always those of a new session.
#[derive(Default)]
pub struct Session {
    readers: FxHashMap<PathBuf, Reader>,
    cats: Categories,
    known: Known,
}

/// Everything that the entries of a line rest on.
fn declarations(files: &[File]) -> Vec<String> {
    let declares = |body: &Body| {
        body.is_declaration()
            || matches!(body, Body::Notation(_) | Body::Calculus(_) | Body::Start(_))
    };
    let mut texts = Vec::new();
    for file in files {
        texts.push(file.identity.to_string_lossy().into_owned());
        let statements = file.tree.statements.iter().filter(|statement| declares(&statement.body));
        texts.extend(statements.map(|statement| statement.span.of(file.text()).into()));
        let broken = file.tree.broken.iter().map(|broken| broken.span.of(file.text()));
        texts.extend(broken.filter(|text| text.starts_with("spelling")).map(String::from));
    }
    texts
}

/// `diagnostic`, whose spans count from the start of a chunk, at the chunk's place.
fn placed(diagnostic: &Diagnostic, file: usize, offset: u32) -> Diagnostic {
    diagnostic.moved(
        Place::new(file, Span { start: 0, end: u32::MAX }),
        Place::new(file, Span::at(offset)),
    )
}

impl Session {
    /// The grammar as it would be after the edits that `edits` gives for the number of a file.
    pub fn analyse_edited(
        analysis: &Analysis,
        edits: impl Fn(usize) -> Option<Vec<Edit>>,
    ) -> Option<Analysis> {
        let mut sources = FxHashMap::default();
        for (number, file) in analysis.files.iter().enumerate() {
            let text = match edits(number) {
                Some(edits) => Arc::new(apply_edits(file.text(), edits)),
                None => file.tree.text.clone(),
            };
            let source = Source { identity: file.identity.clone(), text, note: None };
            let paths = file.also_at.iter().chain([&file.path]);
            sources.extend(paths.map(|path| (path.as_path(), source.clone())));
        }
        let mut read = |path: &Path| sources.get(path).cloned().ok_or_else(String::new);
        Session::default().analyse(&analysis.files[0].path, &mut read).ok()
    }

    /// Fails only if the main file cannot be read.
    pub fn analyse(&mut self, main: &Path, sources: &mut dyn Sources) -> Result<Analysis, String> {
        if self.known.stale_texts > STALE_TEXTS || self.cats.count() > MOST_CATEGORIES {
            *self = Session::default();
        }
        let load::Loaded { files, is_partial, mut diagnostics } =
            load::all(main, sources, &mut self.readers)?;
        let declarations = declarations(&files);
        if declarations != self.known.declarations {
            self.cats = Categories::default();
            self.known =
                Known { declarations, texts: vec![Vec::new(); files.len()], ..Known::default() };
        }
        let mut names = Names::collect(&files, is_partial, &mut diagnostics);
        names.semantics = self.known.semantics(&files, &names, &mut diagnostics);
        let mut resolver = Resolver::new(&files, &names, &mut self.cats);
        let sets: Vec<_> = names
            .sets
            .iter()
            .enumerate()
            .map(|(at, set)| resolver.named_set(at, set.place))
            .collect();
        let types: Vec<_> =
            (0..names.aliases.len()).map(|alias| resolver.declared(alias)).collect();
        resolver.used.clear();
        let morphology = Morphology::read(&mut resolver, &mut self.known.regexes);
        let lexical_rules = morphology.rules.iter().flatten().map(|rule| rule.written).collect();
        let before = resolver.diagnostics.len();
        let (mut settings, type_changes) = settings::read(&mut resolver);
        let is_settled =
            resolver.diagnostics[before..].iter().all(|found| found.severity != Severity::Error);
        let tests = expectation::read(&mut resolver);
        diagnostics.append(&mut resolver.diagnostics);

        let mut used_types = std::mem::take(&mut resolver.used);
        let mut faults = Faults::default();
        let mut parts = self.known.resolve_texts(&mut resolver, &mut faults, &mut used_types);
        let has_all_words =
            !is_past_limit(&mut resolver, &morphology, &mut parts, &mut diagnostics)
                && self
                    .known
                    .lower(&mut resolver, &morphology, &mut parts, &mut diagnostics, true)
                    .has_all_words;
        diagnostics.append(&mut resolver.at_source);
        for (alias, expansion) in std::mem::take(&mut resolver.expansions) {
            names.aliases[alias].cat = types[alias];
            names.aliases[alias].uses = expansion.uses;
        }
        for (set, values) in names.sets.iter_mut().zip(sets) {
            set.values = values.clone();
            let named = |(feature, values)| NamedSet { name: set.name.clone(), feature, values };
            settings.named_sets.extend(values.map(named));
        }
        settings.named_sets.sort_by(|a, b| a.name.cmp(&b.name));
        for (declared, paradigm) in names.paradigms.iter_mut().zip(&morphology.paradigms) {
            declared.arity = paradigm.as_ref().and_then(|paradigm| paradigm.arity);
        }
        names.unsettled |= !is_settled || !has_all_words;

        let lexicon = Arc::new(Lexicon::new(parts));
        let signature = Arc::new(names.signature.clone());
        let grammar =
            Grammar { signature, cats: self.cats.clone(), settings, lexicon: lexicon.clone() };
        let mut analysis = Analysis {
            files,
            names,
            grammar,
            lexicon,
            tests,
            lexical_rules,
            type_changes,
            needs: Vec::new(),
            inflected: Vec::new(),
            diagnostics,
        };
        self.known.check_chunks(&mut analysis);
        self.known.check_types(&mut analysis);
        checks::run(&mut analysis, faults, &used_types, &mut self.known.checks);

        let mut diagnostics = std::mem::take(&mut analysis.diagnostics);
        diagnostics.retain(|diagnostic| !analysis.is_allowed(diagnostic));
        diagnostics.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.code));
        Ok(Analysis { diagnostics, ..analysis })
    }
}

/// How lowering has gone.
struct Lowering {
    /// False if an error may have cost words.
    has_all_words: bool,
    is_within_limit: bool,
}

/// Whether paradigms would make too many entries, which counting shows long before spelling would.
/// If so, the parts have their tables without any inflected form.
fn is_past_limit(
    resolver: &mut Resolver,
    morphology: &Morphology,
    parts: &mut [Part],
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    let chunks = parts.iter().flat_map(|part| &part.tree.chunks);
    let inflecting = chunks.filter(|(_, chunk)| !chunk.inflections.is_empty());
    let lines = inflecting.flat_map(|(_, chunk)| &chunk.lines);
    let stems: usize = lines.map(|line| line.words.len() * line.uses.len()).sum();
    if stems.saturating_mul(morphology.most_cells()) <= limits::INFLECTED_ENTRIES {
        return false;
    }
    let mut found = Vec::new();
    if Known::default().lower(resolver, morphology, parts, &mut found, false).is_within_limit {
        for part in parts {
            part.tables.clear();
        }
        return false;
    }
    diagnostics.append(&mut found);
    true
}

impl Known {
    /// The declared types. A large lexicon has many constants, so they are read again only if they change.
    fn semantics(
        &mut self,
        files: &[File],
        names: &Names,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Arc<Semantics> {
        // A broken line excuses the names that it may have declared.
        let broken = files
            .iter()
            .flat_map(|file| file.tree.broken.iter().map(|each| each.span.of(file.text())));
        let excuses: Vec<&str> = broken
            .filter(|text| text.starts_with("constant") || text.starts_with("sort"))
            .collect();
        let edition = fingerprint((constants_hash(files), names.partial, excuses));
        if edition != self.edition {
            self.edition = edition;
            self.semantics = None;
            self.typings = owners::Memory::default();
        }
        if let Some(known) = &self.semantics {
            return known.clone();
        }
        let (semantics, errors) = Semantics::read(files, names);
        let semantics = Arc::new(semantics);
        self.semantics = errors.is_empty().then(|| semantics.clone());
        diagnostics.extend(errors);
        semantics
    }

    /// Checks the terms outside entries, and then all terms against each other.
    fn check_types(&mut self, analysis: &mut Analysis) {
        // The order must not depend on the order in which an editor met the categories.
        let order = analysis.grammar.order();
        analysis.inflected.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| order.compare(a.1, b.1)));
        analysis.inflected.dedup();
        let (faults, needs) = owners::check_statements(analysis, &mut self.typings);
        analysis.diagnostics.extend(faults);
        analysis.needs.extend(needs);
        let conflicts = global::check(analysis);
        analysis.diagnostics.extend(conflicts);
        global::offer_declarations(analysis);
    }

    /// Resolves the category texts that are in use and not yet known.
    fn resolve_texts(
        &mut self,
        resolver: &mut Resolver,
        faults: &mut Faults,
        used_types: &mut Vec<usize>,
    ) -> Vec<Part> {
        let mut parts = Vec::new();
        self.stale_texts = 0;
        for (number, (file, known)) in resolver.files.iter().zip(&mut self.texts).enumerate() {
            let tree = file.tree.clone();
            known.resize(tree.written.len(), None);
            let mut is_live = vec![false; known.len()];
            for &id in tree.chunks.iter().flat_map(|(_, chunk)| &chunk.texts) {
                is_live[id as usize] = true;
            }
            self.stale_texts += is_live.iter().filter(|is_live| !**is_live).count();
            let mut texts = vec![None; known.len()];
            for (id, written) in tree.written.iter().enumerate().filter(|(id, _)| is_live[*id]) {
                if known[id].is_none() {
                    // A file number of its own keeps spans in this text apart from spans in files.
                    let closed = resolver.entry(
                        Scope::new(IN_TEXT, &written.text, file.notation),
                        &written.category,
                    );
                    let types = std::mem::take(&mut resolver.used);
                    known[id] = closed.map(|closed| SoundText { closed: Arc::new(closed), types });
                    for error in resolver.diagnostics.drain(..) {
                        faults.add(number, id as u32, error);
                    }
                }
                texts[id] = known[id].as_ref().map(|text| text.closed.clone());
                used_types.extend(known[id].iter().flat_map(|text| &text.types));
            }
            parts.push(Part { tree, texts, tables: Vec::new() });
        }
        parts
    }

    /// Gives each part its tables, lowering the chunks that are new.
    fn lower(
        &mut self,
        resolver: &mut Resolver,
        morphology: &Morphology,
        parts: &mut [Part],
        diagnostics: &mut Vec<Diagnostic>,
        spells: bool,
    ) -> Lowering {
        let mut old = std::mem::take(&mut self.tables);
        let mut room = Some(limits::INFLECTED_ENTRIES);
        let mut has_all_words = true;
        for (file, Part { tree, texts, tables }) in parts.iter_mut().enumerate() {
            for (offset, chunk) in &tree.chunks {
                let fits = |table: &Arc<Table>| {
                    table.inflected == 0 || room.is_some_and(|room| table.inflected <= room)
                };
                let (table, is_whole) = match old.remove(&ChunkKey::of(chunk)).filter(fits) {
                    Some(table) => {
                        room = room.map(|room| room - table.inflected);
                        (table, true)
                    }
                    None => {
                        let text = &tree.text[*offset as usize..];
                        let scope = Scope::new(file, text, resolver.files[file].notation);
                        let (table, is_whole) =
                            Lowerer { resolver, morphology, scope, texts, room: &mut room, spells }
                                .lower(chunk);
                        for error in resolver.diagnostics.drain(..) {
                            diagnostics.push(placed(&error, file, *offset));
                        }
                        (Arc::new(table), is_whole)
                    }
                };
                has_all_words &= is_whole;
                if is_whole {
                    self.tables.insert(ChunkKey::of(chunk), table.clone());
                }
                tables.push((*offset, table));
            }
        }
        Lowering { has_all_words, is_within_limit: room.is_some() }
    }

    /// Runs the checks that look at single lines, on the chunks that are new.
    fn check_chunks(&mut self, analysis: &mut Analysis) {
        let lexicon = analysis.lexicon.clone();
        let mut old = std::mem::take(&mut self.checked);
        self.duplicates.reserve(&lexicon);
        let tables = lexicon.parts.iter().flat_map(|part| &part.tables);
        for (home, (_, table)) in lexicon.tables().zip(tables) {
            let key = ChunkKey::of(&table.source);
            let checked = match old.remove(&key) {
                Some(checked) if checked.edition == self.edition => checked,
                stale => {
                    let mut types = Checker::new(analysis, &mut self.typings);
                    Checked {
                        table: table.clone(),
                        keys: stale.map_or_else(|| self.duplicates.enter(home), |stale| stale.keys),
                        diagnostics: checks::lines::check(&mut types, home),
                        needs: types.needs.into(),
                        inflected: types.inflected,
                        edition: self.edition,
                    }
                }
            };
            analysis.needs.push(Needs {
                file: home.file,
                offset: home.offset,
                each: checked.needs.clone(),
            });
            analysis.inflected.extend(&checked.inflected);
            debug_assert!(Arc::ptr_eq(&checked.table.source, &table.source));
            analysis.diagnostics.extend(
                checked.diagnostics.iter().map(|found| placed(found, home.file, home.offset)),
            );
            self.checked.insert(key, checked);
        }
        for gone in old.values() {
            self.duplicates.leave(&gone.keys);
        }
        let keys = lexicon
            .tables()
            .map(|home| (home, &self.checked[&ChunkKey::of(&home.table.source)].keys[..]));
        let duplicates = self.duplicates.find(analysis, keys);
        analysis.diagnostics.extend(duplicates);
    }
}
