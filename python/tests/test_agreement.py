"""Python gives the command line's answers, on every example."""

import re

import pytest

import cgc

EXAMPLES = ["english", "german", "turkish", "ccg", "steedman", "scope", "axiomatic", "dutch", "copy"]


def sentences_of(path):
    return re.findall(r'^(?:accept|reject) "([^"\\]*)"', path.read_text(encoding="utf-8"), flags=re.MULTILINE)


def as_json(step):
    found = {"rule": step.rule, "category": step.category, "word": step.word}
    found |= {"meaning": step.meaning and str(step.meaning), "children": list(map(as_json, step.children))}
    return {key: value for key, value in found.items() if value}


def shape(meaning):
    return [(part.kind, part.name, len(part.children)) for part in meaning.walk()]


def without_scores(step):
    return {key: value for key, value in step.items() if "score" not in key}


@pytest.mark.parametrize("name", EXAMPLES)
def test_single_parses_and_batches_equal_the_command_line(name, root, command):
    path = root / "examples" / f"{name}.cg"
    grammar, sentences = cgc.load(path), sentences_of(path)
    rows = command("parse", path, "--max", "12", "--meanings", stdin="\n".join(sentences))
    assert len(rows) == len(sentences) > 2
    singles = [grammar.parse(sentence) for sentence in sentences]
    for parses in (singles, grammar.parse_all(sentences), grammar.parse_all(sentences, derivations=3, meanings=3)):
        for parse, row in zip(parses, rows, strict=True):
            assert (parse.status, parse.readings) == (row["status"], row["readings"] and int(row["readings"]))
            assert list(map(as_json, parse.derivations(12))) == list(map(without_scores, row["derivations"]))
            assert list(map(str, parse.meanings(12))) == row["meanings"]


@pytest.mark.parametrize("name", ["english", "steedman", "scope", "axiomatic"])
def test_a_meaning_put_together_from_its_parts_prints_as_it_did(name, root):
    path = root / "examples" / f"{name}.cg"
    parses = cgc.load(path).parse_all(sentences_of(path))
    meanings = {step.meaning for parse in parses for each in parse.derivations(2) for step in each.walk()} - {None}
    assert len(meanings) > 10
    for meaning in meanings:
        written = str(next(meaning.walk()))
        assert shape(cgc.Meaning(written)) == shape(meaning)
        # A word without a term is printed as it is, and `and(p, q)` is `p & q`.
        assert written == str(meaning) or re.search(r"\b(and|or|not)\(", str(meaning))


def test_explaining_disambiguating_and_generating(root, command):
    path = root / "examples" / "german.cg"
    grammar = cgc.load(path)
    explanation = grammar.explain("ein alte Mann lacht")
    assert explanation.details == command("explain", path, "ein alte Mann lacht")[0]
    assert explanation.code == "no-derivation"
    assert explanation.message in str(explanation)
    tokens = command("disambiguate", path, stdin="der alte Mann lacht")[0]["tokens"]
    tags = grammar.disambiguate("der alte Mann lacht")
    assert [(tag.word, tag.categories) for tag in tags] == [(each["word"], each["categories"]) for each in tokens]
    assert grammar.parse_tagged(tags).readings == grammar.parse_tagged({"tokens": tokens}).readings == 1
    for flags, options in [([], {}), (["--seed", 3], {"seed": 3}), (["--using", "Mann"], {"using": "Mann"})]:
        expected = [row["sentence"] for row in command("generate", path, "-n", 5, "--length", 4, *flags)]
        assert grammar.generate(5, length=4, **options) == expected[:5] != []


def test_diagnostics_are_those_of_check(root, command):
    path = root / "tests" / "cases" / "paradigms.cg"
    broken = root / "tests" / "cases" / "weight-slips.cg"
    assert [found.details for found in cgc.load(path).diagnostics] == command("check", path)
    with pytest.raises(cgc.CompileError) as raised:
        cgc.load(broken)
    errors = [row for row in command("check", broken) if row["severity"] == "error"]
    assert [found.details for found in raised.value.diagnostics] == errors != []
    assert f"error[{errors[0]['code']}]" in str(raised.value)
