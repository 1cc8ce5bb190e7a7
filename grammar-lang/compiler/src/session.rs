//! Analysing a grammar, and analysing it again cheaply after an edit.

use crate::checks::{self, bars, duplicates::Duplicates, terms, useless::Verdicts};
use crate::lexicon::{ChunkFacts, ChunkIndex, Part, SourceLexicon};
use crate::load::{File, Loader, Sources};
use crate::names::Names;
use crate::resolve::{Origin, Resolver};
use crate::testing::{self};
use crate::{Analysis, Place, Severity, settings};
use cgc_core::Grammar;
use cgc_core::category::{Cat, Categories};
use cgc_syntax::ast::Body;
use cgc_syntax::{Reader, Span};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A session starts afresh once it remembers this many category texts that are no longer there.
const STALE_TEXTS: usize = 2_000;

/// What holds for as long as the declarations stay the same.
#[derive(Default)]
struct Resolved {
    declarations: Vec<String>,
    cats: Categories,
    /// By file and category text.
    written: Vec<Vec<Option<Sound>>>,
    facts: FxHashMap<ChunkKey, (Arc<ChunkIndex>, Arc<ChunkFacts>)>,
    duplicates: Duplicates,
    verdicts: Verdicts,
}

/// A category without errors, and the types that its text names.
type Sound = (Cat, Vec<usize>);

/// The address of a chunk, which the value keeps alive.
type ChunkKey = usize;

/// Successive versions of one grammar. Its answers are always those of a new session.
#[derive(Default)]
pub struct Session {
    readers: FxHashMap<PathBuf, Reader>,
    indexes: FxHashMap<ChunkKey, Arc<ChunkIndex>>,
    resolved: Resolved,
    stale: bool,
}

/// Everything that the meaning of a category text rests on.
fn declarations(files: &[File]) -> Vec<String> {
    let mut texts = Vec::new();
    for file in files {
        texts.push(file.identity.to_string_lossy().into_owned());
        let declares = |body: &Body| {
            matches!(
                body,
                Body::Atoms(_)
                    | Body::Feature(..)
                    | Body::Type(..)
                    | Body::Notation(_)
                    | Body::Start(_)
            )
        };
        texts.extend(
            file.tree
                .statements
                .iter()
                .filter(|s| declares(&s.body))
                .map(|s| s.span.of(file.text()).into()),
        );
    }
    texts
}

impl Session {
    /// Fails only if the main file cannot be read.
    pub fn analyse(&mut self, main: &Path, sources: &mut dyn Sources) -> Result<Analysis, String> {
        if self.stale {
            *self = Session::default();
        }
        let source = sources.read(main)?;
        let (files, numbers, partial, diagnostics, chain) = Default::default();
        let mut loader = Loader {
            sources,
            readers: &mut self.readers,
            files,
            numbers,
            partial,
            diagnostics,
            chain,
        };
        loader.load(main.into(), source);
        let Loader { files, numbers, partial, mut diagnostics, .. } = loader;
        self.readers.retain(|identity, _| numbers.contains_key(identity));
        let declarations = declarations(&files);
        if declarations != self.resolved.declarations {
            self.resolved = Resolved {
                declarations,
                written: vec![Vec::new(); files.len()],
                ..Resolved::default()
            };
        }

        let mut names = Names::collect(&files, partial, &mut diagnostics);
        let mut parts = self.index(&files);
        let mut resolver = Resolver::new(&files, &names, &mut self.resolved.cats);
        (0..names.aliases.len())
            .for_each(|alias| _ = resolver.expand(alias, names.aliases[alias].place));
        resolver.used.clear();
        let before = resolver.diagnostics.len();
        let settings = settings::read(&mut resolver);
        let unsettled =
            resolver.diagnostics[before..].iter().any(|found| found.severity == Severity::Error);
        let tests = testing::read(&mut resolver);
        let mut used_types = std::mem::take(&mut resolver.used);
        diagnostics.append(&mut resolver.diagnostics);
        let mut faults = checks::Faults::default();
        for (file, part) in parts.iter_mut().enumerate() {
            let known = &mut self.resolved.written[file];
            known.resize(part.tree.written.len(), None);
            let mut live = vec![false; known.len()];
            part.chunks
                .iter()
                .flat_map(|(_, index)| &index.written)
                .for_each(|&(id, _)| live[id as usize] = true);
            self.stale |= live.iter().filter(|live| !**live).count() > STALE_TEXTS;
            for (id, written) in part.tree.written.iter().enumerate().filter(|(id, _)| live[*id]) {
                if known[id].is_none() {
                    // A file number of its own keeps spans in this text apart from spans in files.
                    let origin = Origin {
                        file: checks::IN_TEXT,
                        text: &written.text,
                        notation: files[file].notation,
                    };
                    let cat = resolver.entry(origin, &written.category);
                    known[id] = cat.map(|cat| (cat, resolver.used.clone()));
                    resolver.used.clear();
                    resolver
                        .diagnostics
                        .drain(..)
                        .for_each(|error| faults.add(file, id as u32, error));
                }
                part.cats[id] = known[id].as_ref().map(|(cat, _)| *cat);
                used_types.extend(known[id].iter().flat_map(|(_, types)| types));
            }
        }
        for (alias, (cat, uses)) in std::mem::take(&mut resolver.expansions) {
            (names.aliases[alias].cat, names.aliases[alias].uses) = (cat, uses);
        }
        names.unsettled |= unsettled;
        self.stale |= self.resolved.cats.count() > 200 * STALE_TEXTS;

        let lexicon = Arc::new(SourceLexicon { parts });
        let (signature, cats) = (Arc::new(names.signature.clone()), self.resolved.cats.clone());
        let grammar = Grammar { signature, cats, settings, lexicon: lexicon.clone() };
        let mut analysis = Analysis { files, names, grammar, lexicon, tests, diagnostics };
        let facts = self.facts(&mut analysis);
        let duplicates = self.resolved.duplicates.find(&analysis, &facts);
        analysis.diagnostics.extend(duplicates);
        checks::run(&mut analysis, faults, &used_types, &mut self.resolved.verdicts);

        let mut diagnostics = std::mem::take(&mut analysis.diagnostics);
        diagnostics.retain(|diagnostic| !analysis.is_allowed(diagnostic));
        diagnostics.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.code));
        Ok(Analysis { diagnostics, ..analysis })
    }

    fn index(&mut self, files: &[File]) -> Vec<Part> {
        let old = std::mem::take(&mut self.indexes);
        let part = |File { tree, .. }: &File| {
            let chunks = tree.chunks.iter().map(|(offset, chunk)| {
                let key = Arc::as_ptr(chunk) as ChunkKey;
                let index = old.get(&key).cloned().unwrap_or_else(|| {
                    Arc::new(ChunkIndex::new(chunk, &tree.text[*offset as usize..]))
                });
                self.indexes.insert(key, index.clone());
                (*offset, index)
            });
            Part {
                tree: tree.clone(),
                cats: vec![None; tree.written.len()],
                chunks: chunks.collect(),
            }
        };
        files.iter().map(part).collect()
    }

    /// Brings the facts about each chunk up to date, and reports what is wrong with its terms.
    fn facts(&mut self, analysis: &mut Analysis) -> Vec<Arc<ChunkFacts>> {
        let Resolved { facts, duplicates, .. } = &mut self.resolved;
        let (mut old, mut all) = (std::mem::take(facts), Vec::new());
        duplicates.reserve(&analysis.lexicon);
        for (file, part) in analysis.lexicon.parts.iter().enumerate() {
            for (offset, index) in &part.chunks {
                let key = Arc::as_ptr(&index.chunk) as ChunkKey;
                let known = old.remove(&key).map(|(_, known)| known).unwrap_or_else(|| {
                    let keys = duplicates.enter(part, *offset, &index.chunk);
                    let mut diagnostics = terms::check_chunk(analysis, file, *offset, &index.chunk);
                    let text = &part.tree.text[*offset as usize..];
                    diagnostics.extend(bars::check_chunk(
                        &analysis.grammar,
                        &part.cats,
                        file,
                        text,
                        &index.chunk,
                    ));
                    Arc::new(ChunkFacts { keys, diagnostics })
                });
                let (from, to) = (
                    Place::new(file, Span { start: 0, end: u32::MAX }),
                    Place::new(file, Span::at(*offset)),
                );
                analysis
                    .diagnostics
                    .extend(known.diagnostics.iter().map(|diagnostic| diagnostic.moved(from, to)));
                all.push(known.clone());
                facts.insert(key, (index.clone(), known));
            }
        }
        old.values().for_each(|(_, gone)| duplicates.leave(&gone.keys));
        all
    }
}
