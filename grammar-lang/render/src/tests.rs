use super::*;

fn leaf(word: &str, category: &str) -> Derivation {
    Derivation::leaf(word, category)
}

fn step<const N: usize>(rule: &str, category: &str, children: [Derivation; N]) -> Derivation {
    Derivation::step(Inference::named(rule), category, children.into())
}

fn meaning(mut step: Derivation, term: &str) -> Derivation {
    step.meaning = Some(term.into());
    step
}

fn sentence() -> Derivation {
    let phrase = step(">", "S\\NP", [leaf("saw", "(S\\NP)/NP"), leaf("Mary", "NP")]);
    step("<", "S", [leaf("John", "NP"), phrase])
}

fn proof() -> Derivation {
    let phrase = step("/E", "np\\s", [leaf("saw", "(np\\s)/np"), step("hyp1", "np", [])]);
    step("/I1", "s/np", [step("\\E", "s", [leaf("John", "np"), phrase])])
}

fn chain() -> Derivation {
    let conjunct = |word| step("comp", "[]", [leaf(word, "s\\np")]);
    let subject = step("pred", "[s\\np]", [leaf("John", "np")]);
    step("coord", "[]", [subject, conjunct("sings"), leaf("and", "coordinator"), conjunct("hums")])
}

fn failure() -> [Derivation; 3] {
    let mut unknown = leaf("zzz", "");
    unknown.rule = Inference::Gap;
    [
        meaning(step(">", "np", [leaf("the", "np/n"), leaf("dog", "n")]), "the(dog)"),
        unknown,
        leaf("ran", "np\\s"),
    ]
}

fn assert_drawn(calculus: Calculus, pieces: &[Derivation], expected: &str) {
    let drawn = text(&Picture { calculus, pieces });
    assert!(drawn == expected[1..], "\n{drawn}");
}

#[test]
fn rules_underline_what_they_cover() {
    let expected = r"
John     saw     Mary
----  ---------  ----
 NP   (S\NP)/NP   NP
      -------------->
           S\NP
--------------------<
          S
";
    assert_drawn(Calculus::Ccg, &[sentence()], expected);
}

#[test]
fn premises_stand_on_their_conclusion_in_a_deduction() {
    let expected = r"
         saw
      ---------
John  (np\s)/np  [np]¹
----  ----------------/E
 np         np\s
----------------\E
       s
     ----/I1
     s/np
";
    assert_drawn(Calculus::Lambek, &[proof()], expected);
}

#[test]
fn transitions_make_a_table_with_conjuncts_indented() {
    let expected = r"
word     category     rule   state
-----------------------------------
John     np           pred   [s\np]
  sings  s\np         comp   []
and      coordinator
  hums   s\np         comp   []
                      coord  []
";
    assert_drawn(Calculus::Axiomatic, &[chain()], expected);
}

#[test]
fn gaps_part_the_pieces_of_a_failing_sentence() {
    let expected = r"
the   dog  |  zzz  |  ran
----  ---  |       |  ----
np/n   n   |   ?   |  np\s
-------->  |       |
   np      |       |
the(dog)   |       |
";
    assert_drawn(Calculus::Ab, &failure(), expected);
}

#[test]
fn wide_and_combining_characters_line_up() {
    let expected = "\n猫猫  e\u{301}te\u{301}\n----  ---\n a    a\\b\n--------<\n    b\n";
    assert_drawn(
        Calculus::Ab,
        &[step("<", "b", [leaf("猫猫", "a"), leaf("e\u{301}te\u{301}", "a\\b")])],
        expected,
    );
}

#[test]
fn words_stay_text_in_every_format() {
    let word = "<b>&\\input{x}%\u{1b}猫";
    for calculus in cgc_core::internal::CALCULI {
        let picture =
            Picture { calculus, pieces: &[step("r", "s", [meaning(leaf(word, "s"), word)])] };
        let page = html(&[Page { sentence: word, accepted: true, pictures: vec![picture] }]);
        assert!(
            page.contains("&lt;b&gt;&amp;") && !page.contains("<b>") && !page.contains(" style=")
        );
        let document = latex(&[picture]);
        assert!(
            document.contains(r"$\backslash$input\{x\}\%")
                && document.contains(r"\cgchar{732B}{猫}")
        );
        assert!([page, document, text(&picture)].iter().all(|output| !output.contains('\u{1b}')));
    }
}

#[test]
fn each_step_is_a_group_with_its_own_category() {
    fn categories(step: &Derivation) -> Vec<&str> {
        [&step.category[..]].into_iter().chain(step.children.iter().flat_map(categories)).collect()
    }
    for (calculus, whole) in
        [(Calculus::Ccg, sentence()), (Calculus::Lambek, proof()), (Calculus::Axiomatic, chain())]
    {
        let expected = categories(&whole);
        let names = Vec::from_iter(100..100 + expected.len());
        let picture = Picture { calculus, pieces: std::slice::from_ref(&whole) };
        let drawn = svg_by_step(&picture, &names, Lines::Whole);
        let groups: Vec<&str> = drawn.split("<g class=\"step\" data-step=").skip(1).collect();
        assert_eq!(groups.len(), names.len());
        for ((group, name), category) in groups.iter().zip(names).zip(expected) {
            assert!(group.starts_with(&format!("\"{name}\"")), "{group}");
            let is_shown = [format!(">{category}<"), format!(">[{category}]¹<")];
            assert!(is_shown.iter().any(|text| group.contains(text)), "{category} in {group}");
        }
    }
}

#[test]
fn a_long_category_breaks_before_a_slash_and_then_after_a_comma() {
    let pieces = &[leaf("dem", "np[dat, singular]/n[dat, singular, masculine|neuter, weak]")];
    let drawn = svg_by_step(&Picture { calculus: Calculus::Ab, pieces }, &[0], Lines::Broken);
    let lines = drawn.lines().filter(|line| line.contains("\"category\""));
    let texts: Vec<&str> = lines.filter_map(|line| line.split(['<', '>']).nth(2)).collect();
    assert_eq!(texts, ["np[dat, singular]", "/n[dat, singular,", "masculine|neuter,", "weak]"]);
}

#[test]
fn meanings_are_set_as_formulas() {
    let set = latex_text::formula(r#"\x. all y. (call (y) & "a & b")"#);
    assert!(
        set.starts_with(r"$\lambda$x. $\forall$y. (call (y) $\wedge$ ") && set.contains(r"a \& b"),
        "{set}"
    );
}

#[test]
fn latex_warns_of_letters_that_its_fonts_lack() {
    let warning = |word| {
        latex_warning(&latex(&[Picture {
            calculus: Calculus::Ab,
            pieces: &[meaning(leaf(word, "s"), "λx. ∃y. p")],
        }]))
    };
    assert_eq!(warning("koştu są Straße «ça»"), None);
    assert!(warning("мама ħ").unwrap().contains("such as `м`, `а` and `ħ`, which"));
}

#[test]
fn json_leaves_out_what_a_step_lacks() {
    let expected = r#"{"rule":"T","category":"s","meaning":"m","children":[{"rule":"lex","category":"n","word":"w"}]}"#;
    assert_eq!(json(&meaning(step("T", "s", [leaf("w", "n")]), "m")).to_string(), expected);
}

#[test]
fn a_thousand_words_give_output_in_proportion() {
    let deep =
        [(0..1000).fold(leaf("w", "s"), |left, _| step("<", "s", [left, leaf("w", "s\\s")]))];
    for calculus in cgc_core::internal::CALCULI {
        let picture = Picture { calculus, pieces: &deep };
        assert!(svg(&picture).len() < 500_000);
        assert_eq!(latex(&[picture]).matches("\\item").count(), 2001);
    }
}
