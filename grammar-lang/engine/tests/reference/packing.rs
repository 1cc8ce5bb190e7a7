//! Linear grammars take polynomially many steps, even where they derive exponentially many categories.

use crate::case::Rules;
use crate::written;
use cgc_core::internal::Calculus;
use cgc_engine::internal::Parser;

/// `sentence` gives one of about so many words. Doubling that may cost no more than a fourth power.
fn grows_polynomially(lexicon: &'static str, sentence: fn(usize) -> Vec<&'static str>) {
    let work = move || {
        let grammar = written::grammar(&Rules::of(Calculus::Ab), lexicon);
        let mut parser = Parser::new(&grammar);
        let steps = [50, 80, 100, 200].map(|length| {
            let mut words = sentence(length);
            let mut parse = parser.parse(&words.join(" "));
            assert_eq!(parse.count().digits().as_deref(), Some("1"), "{length} words");
            assert_eq!(parse.derivations(2, true).len(), 1);
            let spent = parser.spent();
            words.pop();
            assert_eq!(
                parser.parse(&words.join(" ")).count().digits().as_deref(),
                Some("0"),
                "{length} words"
            );
            spent
        });
        assert!(steps[2] < 16 * steps[0] && steps[3] < 16 * steps[2], "{steps:?}");
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap();
}

fn mixed(words: [&'static str; 2], length: usize) -> Vec<&'static str> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| words[usize::from(random.bool())]).collect()
}

#[test]
fn exponentially_many_categories() {
    let lexicon = r"a : s/b | s/c | s/(?0*b)\(s/?0) | s/(?0*c)\(s/?0)
                    b : b
                    c : c";
    grows_polynomially(lexicon, |length| {
        [vec!["a"; length / 2], mixed(["b", "c"], length / 2)].concat()
    });
}

const COPY: &str = r"a : a | s/a | s/(?0*a)\(s/?0)
                     b : b | s/b | s/(?0*b)\(s/?0)";

#[test]
fn the_copy_language() {
    grows_polynomially(COPY, |length| mixed(["a", "b"], length / 2).repeat(2));
}

#[test]
fn the_copy_language_on_one_letter() {
    grows_polynomially(COPY, |length| vec!["a"; length]);
}

#[test]
fn three_equal_runs() {
    let lexicon = r"a : s/(b*c) | s/(b*(?0*c))\(s/?0)
                    b : b
                    c : c";
    grows_polynomially(lexicon, |length| {
        ["a", "b", "c"].map(|word| vec![word; length.div_ceil(3)]).concat()
    });
}
