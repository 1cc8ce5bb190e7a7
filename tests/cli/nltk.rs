//! `cgc import --from nltk` loses nothing, and what it writes builds.

use crate::{Desk, Run};
use cgc_compiler::internal::{Files, compile};
use cgc_import::{Options, Source, import};
use fastrand::Rng;

/// A folder with `source` and the `g.cg` that it becomes.
struct Imported {
    desk: Desk,
    grammar: String,
    warnings: String,
}

impl Imported {
    #[track_caller]
    fn of(source: &str) -> Imported {
        Imported::with(source, &[])
    }

    #[track_caller]
    fn with(source: &str, flags: &[&str]) -> Imported {
        let desk = Desk::with(&[("source", source)]);
        let run =
            desk.run(&[&["import", "--from", "nltk", "source"], flags].concat()).expect(0, "");
        desk.write("g.cg", &run.out);
        Imported { desk, grammar: run.out, warnings: run.err }
    }

    fn parse(&self, sentence: &str, flags: &[&str]) -> Run {
        self.desk.run(&[&["parse", "g.cg", sentence], flags].concat())
    }

    fn accepts(&self, sentence: &str) -> bool {
        self.parse(sentence, &["--format", "json"]).column("status") == ["accepted"]
    }

    fn meanings(&self, sentence: &str) -> Vec<String> {
        let rows = self.parse(sentence, &["--format", "json"]).rows();
        serde_json::from_value(rows[0]["meanings"].clone()).unwrap()
    }

    #[track_caller]
    fn has(&self, line: &str) -> &Imported {
        assert!(self.grammar.lines().any(|own| own == line), "no `{line}` in\n{}", self.grammar);
        self
    }

    #[track_caller]
    fn warns(&self, said: &str) -> &Imported {
        assert!(self.warnings.contains(said), "no `{said}` in\n{}", self.warnings);
        self
    }

    #[track_caller]
    fn is_silent(&self) -> &Imported {
        assert_eq!(self.warnings, "");
        self
    }
}

/// A script with a small lexicon in `lex`, and then `rest`.
fn script(rest: &str) -> String {
    format!("lex = lexicon.fromstring(r'''\n:- S, NP\nTove => NP\nrows => S\\NP\n''')\n{rest}\n")
}

#[test]
fn constants_keep_their_quotes_and_signs_there_and_back() {
    let imported = Imported::of(
        r":- S, NP
kettle => NP {'Kettle'}
kettle => NP {'Pot'}
cup => NP {'#1'} # the first
fills => (S\NP)/NP {\o s.'@Fill'(s,o)}
boils => S\NP {\s.@boil(s,$0)}",
    );
    imported.is_silent().has(r##"cup : NP { "'#1'" } # the first"##);
    imported.desk.run(&["check", "g.cg", "--fix"]).expect(0, "");
    assert_eq!(
        imported.meanings("kettle boils"),
        [r#""@boil"("'Pot'", "$0")"#, r#""@boil"("'Kettle'", "$0")"#]
    );
    imported.desk.run(&["export", "g.cg", "--to", "nltk"]).expect(0, r"{\x y. '@Fill'(y, x)}");
}

#[test]
fn variables_keep_their_names() {
    Imported::of(":- S, NP\nlends => S\\NP/NP/NP {\\r t g.exists e1.lend(e1,g,t,r)}")
        .has(r"lends : ((S\NP)/NP)/NP { \r t g. exists e1. lend(e1, g, t, r) }");
}

#[test]
fn the_standard_conjunction_is_clean_and_means_what_it_meant() {
    let words = ":- S, NP\nTove => NP {tove}\nUlf => NP {ulf}\nrows => S\\NP {\\x.row(x)}\n";
    for conjunction in [r"then => var\.,var/.,var", "C :: (var\\var)/var\nthen => C"] {
        let imported = Imported::of(&format!("{words}{conjunction} {{\\r l.before(l,r)}}"));
        imported.is_silent();
        assert_eq!(imported.desk.run(&["check", "g.cg", "--format", "json"]).out, "");
        let meant = "before(row(tove), row(ulf))".to_string();
        assert!(imported.meanings("Tove rows then Ulf rows").contains(&meant));
    }
}

#[test]
fn a_coordinator_keeps_the_order_of_its_conjuncts_in_an_export() {
    let grammar = "atoms s\nrain : s\nsun : s\nthen : coordinator { \\l r. before(l, r) }\n";
    let exported = Desk::with(&[("g.cg", grammar)]).run(&["export", "g.cg", "--to", "nltk"]).out;
    assert_eq!(Imported::of(&exported).meanings("rain then sun"), ["before(rain, sun)"]);
}

#[test]
fn what_is_left_out_stays_as_a_comment() {
    let imported = Imported::of(
        r":- S, NP, N-bar
IV :: S\NP {\x.x}
Tove => NP {tove} [0.9] # a name
rows => IV[sg] {\s.row(s)} <0.4>
oar => NP {oar(}
oar => NP {paddle(}",
    );
    imported
        .has("atoms S, NP # Left out: N-bar")
        .has(r"type IV = S\NP # Left out: {\x.x}")
        .has("Tove : NP { tove } # Left out: [0.9] # a name")
        .has(r"rows : IV { \s. row(s) } # Left out: IV[sg] <0.4>")
        .warns("source:3: left out: `[0.9]` after the term");
    assert_eq!(imported.meanings("Tove rows"), ["row(tove)"]);
    imported.desk.run(&["check", "g.cg", "--fix"]).expect(0, "");
    assert_eq!(imported.desk.read("g.cg").matches("oar : NP").count(), 2);
}

#[test]
fn a_variable_outside_its_binder_is_pointed_out() {
    let imported = Imported::of(
        r":- S, NP, N
one => ((S\NP)\((S\NP)/NP))/N {\K V s.(exists b.K(b) & V(b,s))}
any => (S/(S\NP))/N {\K V b.K(b) & V(b)}",
    );
    imported
        .warns("source:2: `b` is used outside its binder")
        .warns("source:3: `V` is used outside");
    let checked = imported.desk.run(&["check", "g.cg"]).expect(0, "lies outside");
    assert!(!checked.out.contains("`_"), "{}", checked.out);
}

#[test]
fn a_name_goes_to_the_definition_that_is_used() {
    let imported =
        Imported::of(":- S, NP, N, Mod\nNP :: N\nMod :: N/N\nold => Mod\nour => NP/N\nboat => N");
    imported.is_silent().has("atoms S, N").has("type Mod = N/N");
    imported.parse("our old boat", &["--as", "NP"]).expect(0, "accepted");

    let both = Imported::of(":- S, NP\nit => NP[sg]\nNP :: NP[sg]\nV :: S\nV :: S\\NP\nrows => V");
    both.has("type NP2 = NP[sg]").has("# Left out: V :: S").has("type V = S\\NP2");
    assert!(both.accepts("it rows"));
}

#[test]
fn a_bare_value_of_several_features_is_given_one() {
    let imported = Imported::of(
        ":- S, NP\nours => NP[OWNER=pl,NUM=pl]\noars => NP[pl]\nfloat => S\\NP[NUM=pl]",
    );
    imported.warns("source:3: `pl` is a value of several features, and is taken for `NUM=pl`");
    assert!(imported.accepts("ours float") && imported.accepts("oars float"));
}

#[test]
fn a_feature_variable_passes_its_value_on() {
    for (variable, feature) in [("NUM=?n", "NUM="), ("?n", "NUM="), ("?n", "")] {
        let imported = Imported::of(&format!(
            ":- S, NP, N\nboat => N[{feature}sg]\nboats => N[{feature}pl]\n\
             our => NP[{variable}]/N[{variable}]\nleaks => S\\NP[{feature}sg]"
        ));
        imported.is_silent();
        assert!(imported.accepts("our boat leaks") && !imported.accepts("our boats leaks"));
    }
}

#[test]
fn the_rules_are_the_scripts() {
    for (rest, rules) in [
        ("p = chart.CCGChartParser(lex, chart.ApplicationRuleSet)", "application"),
        (
            "CCGChartParser(rules=ApplicationRuleSet +\n CompositionRuleSet, lexicon=lex)",
            "composition 1, crossed 1",
        ),
        (
            "def f():\n  return CCGChartParser(lex, RULES)\nRULES = list(chart.ApplicationRuleSet)\nRULES += chart.SubstitutionRuleSet",
            "substitution",
        ),
        (
            "from nltk.ccg.chart import ApplicationRuleSet as AB\nself.rules: list = [*AB]\n\
             self.rules.append(BinaryCombinatorRule(combinator.ForwardComposition))\n\
             self.rules.extend([chart.ForwardTypeRaiseRule()])\nCCGChartParser(load(), self.rules)",
            "forward-composition 1, forward-crossed 1, forward-inner-raising",
        ),
        (
            "# CCGChartParser(lex, ApplicationRuleSet)\nCCGChartParser(lex, DefaultRuleSet)",
            "composition 1, crossed 1, substitution, inner-raising",
        ),
    ] {
        Imported::of(&script(rest)).is_silent().has(&format!("rules {rules}"));
    }
}

#[test]
fn raising_may_go_in_one_direction_only() {
    let lexicon = ":- S, NP\nwho => S/(S/NP)\nthat => S\\(S\\NP)\nTove => NP\nsees => (S\\NP)/NP\nseen => (S/NP)\\NP";
    for (rule, forward) in [("ForwardTypeRaiseRule", true), ("BackwardTypeRaiseRule", false)] {
        let imported = Imported::of(&format!(
            "CCGChartParser(fromstring(r'''{lexicon}'''), ApplicationRuleSet + CompositionRuleSet + [{rule}()])"
        ));
        imported.is_silent().desk.run(&["build", "g.cg", "-o", "g.cgb"]).expect(0, "");
        for (sentence, is_due) in [("who Tove sees", forward), ("seen Tove that", !forward)] {
            assert_eq!(imported.accepts(sentence), is_due, "{rule}: {sentence}");
            assert_eq!(imported.desk.run(&["parse", "g.cgb", sentence]).status == 0, is_due);
        }
    }
}

#[test]
fn rules_that_cannot_be_carried_over_are_reported() {
    Imported::of(&script("CCGChartParser(lex, ApplicationRuleSet + [MyRule()])"))
        .warns("source:6: left out: this parser's rules, as `MyRule` is not one of NLTK's")
        .has("# Left out: the rules ApplicationRuleSet + MyRule");
    Imported::of(&script("CCGChartParser(lex, ApplicationRuleSet if quick else DefaultRuleSet)"))
        .warns("left out: this parser's rules");
    Imported::of(&script("CCGChartParser(lex, [BinaryCombinatorRule(ForwardApplication)])"))
        .warns("application is always on");
    Imported::of(&script(
        "CCGChartParser(lex, ApplicationRuleSet)\nCCGChartParser(lex, DefaultRuleSet)",
    ))
    .warns("source:7: left out: this parser's rules; the grammar has those of line 6")
    .has("# Left out: rules composition 1, crossed 1, substitution, inner-raising");
}

#[test]
fn a_lexicon_is_chosen_by_name_or_number_and_brings_its_rules() {
    let source = script(
        "text = ':- S\\nrain => S'\nfinal = lexicon.fromstring(text)\n\
         CCGChartParser(lex, DefaultRuleSet)\nCCGChartParser(final, ApplicationRuleSet)",
    );
    let first = Imported::of(&source);
    first.has("Tove : NP").warns("source:6: left out: another lexicon; `--lexicon final`");
    for name in ["final", "text", "2"] {
        Imported::with(&source, &["--lexicon", name])
            .is_silent()
            .has("rain : S")
            .has("rules application");
    }
    let run = first.desk.run(&["import", "--from", "nltk", "source", "--lexicon", "3"]);
    run.expect(2, "no lexicon is called `3`; choose `lex` (line 3) or `final` (line 6)");
}

#[test]
fn a_lexicon_in_several_strings_is_joined() {
    let strings = "top = ':- S, NP\\n'\nbody = r'''\nTove => NP\nrows => S\\NP\n'''\n";
    for call in [
        "fromstring(top + body)",
        "top += body\nfromstring(top, True)",
        "fromstring(f'{top}\\n{body}')",
        "parts = [top]\nparts.append(body.strip())\nfromstring('\\n'.join(parts))",
        "fromstring(textwrap.dedent(top) + body)",
        "fromstring('%s%s' % (top, body))",
        "build(top, body)",
    ] {
        assert!(
            Imported::of(&format!("{strings}{call}")).is_silent().accepts("Tove rows"),
            "{call}"
        );
    }
}

#[test]
fn entries_that_a_script_computes_are_reported() {
    let source = "text = ':- S, NP\\nTove => NP\\n'\nfor w in names:\n  text += f'{w} => NP\\n'\n\
                  text += 'n' + str(1) + ' => NP\\n'\nfromstring(text)\nmore = 'Ulf => NP'\n\
                  lex._entries[w].append(Token(w, cat))";
    Imported::of(source)
        .warns("source:3: left out: this line is known only when the script runs")
        .has("# Left out: {w} => NP")
        .has("# Left out: nstr => NP")
        .has("# Left out: Ulf => NP")
        .has("# Left out: lex._entries[w].append(Token(w, cat))");
}

#[test]
fn a_script_that_doubles_its_text_or_nests_deeply_is_still_read() {
    let doubling = format!("a = 'x'\n{}", "a = a + a\n".repeat(100));
    for rest in [doubling, "f(".repeat(100_000)] {
        Imported::of(&script(&rest)).has("Tove : NP");
    }
}

#[test]
fn a_rejected_string_is_shown_as_its_plainest_category() {
    let imported = Imported::of(
        r":- S, NP
boats => NP
near => (NP\NP)/NP
calm => NP/NP
further => S\NP
past => (NP/NP)\(S\NP)",
    );
    let sentence = "boats near calm further past boats";
    assert!(imported.parse(sentence, &[]).out.contains("the whole string is an NP;"));
    assert!(
        imported
            .desk
            .run(&["explain", "g.cg", sentence])
            .out
            .contains("the whole string is an NP\n")
    );
}

fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

const NAMES: &str = "S S NP NP N F F G var var coordinator α type as F2 3 conj é";

fn category(rng: &mut Rng, depth: usize) -> String {
    if depth > 0 && rng.bool() {
        let slash = pick(rng, r"/ \ /. \., /_ /_, \\");
        return format!("({}{slash}{})", category(rng, depth - 1), category(rng, depth - 1));
    }
    let tag = |rng: &mut Rng| {
        let feature = if rng.bool() { pick(rng, "NUM= NUM= OWNER= form= form2=") } else { "" };
        format!("{feature}{}", pick(rng, "sg sg pl 3 α form ?n ?n ?m ?X"))
    };
    let tags: Vec<String> = (0..rng.usize(..6).saturating_sub(2)).map(|_| tag(rng)).collect();
    let brackets = if tags.is_empty() { String::new() } else { format!("[{}]", tags.join(",")) };
    let names = if rng.bool() { NAMES } else { "S NP N" };
    format!("{}{brackets}", pick(rng, names))
}

fn term(rng: &mut Rng, depth: usize) -> String {
    let name = pick(rng, r#"x P f 'a' @A $word "q" fst and some λ ι a-b 1.5 < ' " é _ ~"#);
    let inner = |rng: &mut Rng| term(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.usize(..5) } {
        0 => name.into(),
        1 => format!("{name}({},{})", inner(rng), inner(rng)),
        2 => format!("{} {name}.{}", pick(rng, r"\ all some iota"), inner(rng)),
        3 => format!("({} {} {})", inner(rng), pick(rng, "& | -> iff = != ^"), inner(rng)),
        _ => format!("{} {}", pick(rng, "- not !"), inner(rng)),
    }
}

fn lexicon(rng: &mut Rng) -> String {
    let mut text = ":- S, NP, N\n".to_string();
    for _ in 0..rng.usize(4..16) {
        let word = pick(rng, r#"a a b type accept , "x" 1.5 ` \ @allow ?x $ |"#);
        text += &match rng.usize(..6) {
            0 => format!(":- {}, {}\n", pick(rng, NAMES), pick(rng, NAMES)),
            1 | 2 => format!("{} :: {}\n", pick(rng, NAMES), category(rng, 2)),
            3 => format!("{word} => {}\n", category(rng, 2)),
            _ => format!("{word} => {} {{{}}}\n", category(rng, 1), term(rng, 3)),
        };
    }
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(..3) {
        let marks: Vec<char> = "()[]{}<>/\\\"'#:=,.?$ \n\u{301}\u{200b}".chars().collect();
        chars.insert(rng.usize(..chars.len()), rng.choice(marks).unwrap());
    }
    chars.into_iter().collect()
}

/// False if nothing is imported.
fn builds_if_imported(lexicon: &str) -> bool {
    let text = import(Source::Nltk, lexicon, Options::default()).text;
    let compilation = compile("g.cg", &mut Files::in_memory().with("g.cg", &text)).unwrap();
    let builds = compilation.grammar().is_some();
    assert!(text.is_empty() || builds, "{lexicon}\n{text}\n{:#?}", compilation.messages());
    builds
}

#[test]
fn whatever_is_imported_builds() {
    let seeds = 3_000 * std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    let built = (0..seeds).filter(|&seed| builds_if_imported(&lexicon(&mut Rng::with_seed(seed))));
    assert!(built.count() as u64 > seeds / 2);
}

#[test]
fn families_and_terms_that_grow_past_the_limits_are_left_out() {
    let doubling = format!(":- S\nF :: S\n{}", "F :: F/F\na => F\n".repeat(16));
    let deepening = format!(":- S\nF :: S\nb => S\n{}a => F", "F :: F/S\n".repeat(250));
    let chain = format!(":- S\na => S {{a{}}}", " != b".repeat(150));
    for lexicon in [doubling, deepening, chain] {
        assert!(builds_if_imported(&lexicon));
    }
}
