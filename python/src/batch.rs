//! Many sentences on all cores.

use crate::error::Fault;
use crate::pool::{PooledParser, Sentence, Setup};
use crate::readings::{self, MeaningPage, Summary};
use crate::tree::Tree;
use crate::worker::deep_thread;
use cgc_engine::internal::Cancel;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// The most sentences that a thread takes at once.
const BLOCK: usize = 64;

/// How many readings of each sentence are worked out in the batch.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub derivations: u64,
    pub meanings: u64,
}

type Answer = (Summary, Option<Vec<Tree>>, Option<MeaningPage>);

/// One for each sentence, in order, and the notes on a tagger's categories.
pub type Answers = (Vec<Answer>, Vec<String>);

fn answer(
    parser: &mut PooledParser,
    setup: &Setup,
    sentence: &Sentence,
    Wanted { derivations, meanings }: Wanted,
    cancel: &Cancel,
) -> Result<Answer, Fault> {
    let parse = &mut parser.parse(sentence)?;
    Ok((
        readings::summary(parse),
        (derivations > 0)
            .then(|| readings::derivations(parse, 0, derivations, true, &setup.grammar, cancel)),
        (meanings > 0).then(|| readings::meanings(parse, 0, meanings, cancel)),
    ))
}

pub fn run(
    setup: &Setup,
    sentences: &[Sentence],
    wanted: Wanted,
    jobs: Option<usize>,
    cancel: &Cancel,
) -> Result<Answers, Fault> {
    let jobs = jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    // A few slow sentences should not all fall to one thread.
    let size = (sentences.len() / jobs.max(1) / 16).clamp(1, BLOCK);
    let next = AtomicUsize::new(0);
    let labour = || {
        let mut parser = PooledParser::ready(None, setup, cancel);
        let mut blocks = Vec::new();
        while !cancel.is_cancelled() {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(block) = sentences.chunks(size).nth(number) else { break };
            let answers =
                block.iter().map(|sentence| answer(&mut parser, setup, sentence, wanted, cancel));
            blocks.push((number, answers.collect::<Result<Vec<Answer>, Fault>>()));
        }
        (blocks, parser.notes())
    };
    let shares = thread::scope(|scope| {
        let helpers: Vec<_> = (1..jobs.min(sentences.len()))
            .map_while(|_| deep_thread().spawn_scoped(scope, labour).ok())
            .collect();
        let own = labour();
        let joined = helpers.into_iter().map(|helper| helper.join().map_err(|_| Fault::Panic));
        joined.chain([Ok(own)]).collect::<Result<Vec<_>, Fault>>()
    })?;
    let (blocks, notes): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
    let mut blocks: Vec<_> = blocks.into_iter().flatten().collect();
    blocks.sort_unstable_by_key(|(number, _)| *number);
    let mut answers = Vec::with_capacity(sentences.len());
    for (_, block) in blocks {
        answers.extend(block?);
    }
    Ok((answers, notes.concat()))
}
