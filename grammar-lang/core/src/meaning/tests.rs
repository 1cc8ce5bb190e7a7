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
