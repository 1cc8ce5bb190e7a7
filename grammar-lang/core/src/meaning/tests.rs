use super::*;

fn read(text: &str) -> Term {
    parse(text, Dialect::Cgc).unwrap().term
}

fn normal(text: &str) -> String {
    normalise(&read(text)).unwrap().to_string()
}

#[test]
fn reduction_never_captures() {
    assert_eq!(normal(r"\y. (\x y. love(x, y))(y)"), r"\x y. love(x, y)");
    assert_eq!(
        normal(r"(\P. exists x. P(x))(\y. exists x. of(y, x))"),
        "exists x. exists y. of(x, y)"
    );
    assert_eq!(normal(r"(\y z. f(y, z))(x)"), r"\y. f(x, y)");
}

#[test]
fn reduction_is_in_normal_order_and_bounded() {
    let omega = r"(\x. x(x))(\x. x(x))";
    assert_eq!(normal(&format!(r"(\x. a)({omega})")), "a");
    assert_eq!(normalise(&read(omega)), Err(Unreduced));
}

#[test]
fn pairs_project_and_connectives_distribute() {
    assert_eq!(normal(r"(\<a, b>. f(b, a))(<one, two>)"), "f(two, one)");
    assert_eq!(normal(r"(dog & \x. big(x))(rex)"), "(dog(rex) & big(rex))");
}

#[test]
fn spellings_agree() {
    let key = |text| normalise(&read(text)).unwrap().key();
    assert_eq!(
        key("λP.∀x.(P(x) → ¬∃y.(r(x,y) ∧ x ≠ y))"),
        key(r"\Q. all a. Q a implies not some b. r(a,b) and a != b")
    );
    assert_eq!(key(r"\x. dog(x)"), key("dog"));
    assert_ne!(key(r"\x y. r(x, y)"), key(r"\x y. r(y, x)"));
}

#[test]
fn nltk_binders_stop_at_a_connective() {
    let nltk = |text| parse(text, Dialect::Nltk).unwrap().term.to_string();
    assert_eq!(nltk("exists x.p(x) & q"), "((exists x. p(x)) & q)");
    assert_eq!(read("exists x.p(x) & q").to_string(), "exists x. (p(x) & q)");
}

#[test]
fn printed_terms_read_back() {
    for text in [
        r#"\P x. ("New York"(x) | -(exists y. P(y)))"#,
        r"<fst(p), \x. some(x)>",
        r"(\x. x)(a, -b)",
    ] {
        assert_eq!(read(&read(text).to_string()).key(), read(text).key(), "{text}");
    }
}

#[test]
fn unused_variables_are_located() {
    assert_eq!(parse(r"\x _y z. f(z)", Dialect::Cgc).unwrap().unused, vec![1..2]);
}

#[test]
fn the_word_not_with_several_arguments_reads_back_as_it_prints() {
    let key = |text: &str| normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap().key();
    assert_eq!(parse("\"not\"(a, b)", Dialect::Cgc).unwrap().term.to_string(), "not(a, b)");
    assert_eq!(key("not(a, b)"), key("\"not\"(a)(b)"));
    assert_eq!(key("not(f(a, b) & c)"), key("-(f(a, b) & c)"));
}

#[test]
fn a_term_that_prints_too_deep_to_read_is_past_a_limit_and_not_malformed() {
    let printed =
        parse(&format!("a{}", " != b".repeat(120)), Dialect::Cgc).unwrap().term.to_string();
    assert!(parse(&printed, Dialect::Cgc).is_err_and(|error| error.past_limit));
}

fn from_nltk(text: &str) -> String {
    let parsed = parse(text, Dialect::Nltk).unwrap();
    let written = parsed.as_written(text);
    assert_eq!(read(&written).key(), parsed.term.key(), "{written}");
    written
}

#[test]
fn a_name_of_nltks_runs_up_to_a_space_or_an_operator() {
    for (text, expected) in [
        (r"\o s.'@Fill'(s,o)", r#"\o s. "'@Fill'"(s, o)"#),
        ("@And($0,a:b/c,?x,$word)", r#""@And"("$0", "a:b/c", "?x", "$word")"#),
        ("<(a,b) ^ a>=b", r#"("<"(a, b) & ("a>" = b))"#),
        ("f('s,'t)", r#"f("'s", "'t")"#),
        ("f(~,\")", r#"f("~", "\"")"#),
        (r"\P exists x not P(x)", r"\P. exists x. -P(x)"),
    ] {
        assert_eq!(from_nltk(text), expected);
    }
}

#[test]
fn what_nltk_would_refuse_is_read_generously() {
    for (text, expected) in [
        ("in('New York', 3.5, well-known, @a)", r#"in("'New York'", "3.5", well-known, "@a")"#),
        (r#"λx.(¬p(x) ∧ '→'("x"))"#, r#"\x. (-p(x) & "'→'"("x"))"#),
        (r"\<a, b>.f(a)", r"\x. f(fst(x))"),
        (r"\@a y.f(@a, y)", r"\x y. f(x, y)"),
    ] {
        assert_eq!(from_nltk(text), expected);
    }
}

#[test]
fn a_long_chain_of_conjuncts_stays_flat() {
    let chain = format!("(a{})", " & b".repeat(190));
    assert_eq!(from_nltk(&chain), chain);
}

#[test]
fn a_constant_goes_to_nltk_if_it_is_one_name_there() {
    assert_eq!(read(r#"\a. "'@Is'"(a, "$0")"#).for_nltk().unwrap(), r"\x. '@Is'(x, $0)");
    for text in [r#""New York""#, r#""a,b""#, r##""#1""##, "<a, b>"] {
        assert_eq!(read(text).for_nltk(), None);
    }
}

#[test]
fn numbers_and_comparisons_are_terms() {
    let shown = |text| normalise(&read(text)).unwrap().for_people();
    assert_eq!(shown("f(2.5) > 3 & a<=b | a ≥ -1"), "f(2.5) > 3 & a <= b | a >= -1");
    assert_eq!(shown("<(a > b), a < b>= p"), "<(a > b), (a < b)> = p");
    assert_eq!(shown(r"not(a < b) & (\2.5)(c)"), "-(a < b) & 5");
}

#[test]
fn a_term_for_people_has_only_the_brackets_that_it_needs() {
    for text in [
        "all x. p(x) & q(x) -> r(x) -> s",
        "(a -> b) -> a & (b & c) & (a | b)",
        r"-(a & b) & (exists x. p(x)) & f(\y. y = a)",
        "(a = b) = c <-> -d",
    ] {
        assert_eq!(read(text).for_people(), text);
    }
}
