import pickle
import random

import pytest

import cgc

HOSTILE = ['a"b', "a\\", "# no", "x : s", "`.*`", "accept", "{", "a\nb : s", "$word", "λx", "\x00"]


def test_words_from_data_are_never_syntax(rowing):
    grammar = rowing.extend([(word, "np", "named($word)") for word in HOSTILE])
    assert len(grammar.words()) == len(rowing.words()) + len(HOSTILE)
    for word in HOSTILE:
        (meaning,) = grammar.parse([word, "rows"]).meanings()
        assert [part.name for part in meaning.walk() if part.name] == ["row", "named", " ".join(word.split())]


def test_extending_equals_compiling_the_whole(rowing, rowing_source, tmp_path):
    chance = random.Random(1)
    categories = ["np[sg]", "n", "iv", "iv/np", "n[..?a]/n[..?a]", "np[sg|pl]/n", "?X/?X", "coordinator"]
    words = ["Ann", "the", "a", "b", "c", "New Town"]
    grammar, source = rowing, rowing_source
    for _ in range(25):
        word, category, weight = chance.choice(words), chance.choice(categories), chance.choice([1, 0.5])
        line = f'"{word}" : {category} @{weight}\n'
        grammar = grammar.extend(chance.choice([line, [(word, category, None, weight)]]))
        source += line
        whole = cgc.compile(source)
        sentences = [" ".join(chance.choices([*words, "rows"], k=chance.randint(2, 4))) for _ in range(30)]
        for ours, theirs in zip(grammar.parse_all(sentences), whole.parse_all(sentences), strict=True):
            assert (ours.readings, list(ours.derivations(4))) == (theirs.readings, list(theirs.derivations(4)))
    grammar.save(tmp_path / "a.cgb")
    whole.save(tmp_path / "b.cgb")
    saved = [cgc.load(tmp_path / name) for name in ("a.cgb", "b.cgb")]
    assert [saved[0].entries(word) for word in whole.words()] == [saved[1].entries(word) for word in whole.words()]
    assert rowing.categories("a") == []


def test_added_source_uses_and_adds_declarations(rowing):
    grammar = rowing.extend("oar : n @inflect(noun)\natoms pp\ntype prep = pp/np\n")
    grammar = pickle.loads(pickle.dumps(grammar)).extend([("to", "prep")]).extend("goes : iv/pp")
    assert grammar.parse("Ann goes to the oars").readings == 1
    assert rowing.extend("notation steedman\nhums : s\\np").categories("hums") == ["np\\s"]


def test_the_files_of_a_grammar_keep_their_notations():
    files = {"types.cg": "notation steedman\natoms s, np\ntype iv = s\\np"}
    grammar = cgc.compile('notation lambek\nimport "types.cg"\nAnn : np', files=files)
    assert grammar.extend("rows : iv\nhums : np\\s").parse_all(["Ann rows", "Ann hums"])[1]
    assert grammar.extend([("rows", "iv")]).parse("Ann rows")


def test_a_compiled_grammar_can_be_extended(rowing, tmp_path):
    rowing.save(tmp_path / "g.cgb")
    grammar = cgc.load(tmp_path / "g.cgb").extend("oars : n[pl]").extend([("hum", "np\\s")])
    assert grammar.parse("the oars hum")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("Cy : np\nDi : pn", "<extension>:2:6"),
        ("feature case = nom | acc", "compiled already"),
        ("calculus ccg", "<extension>:1"),
        ('import "other.cg"', "other.cg"),
        ([("Cy", "np/")], "cannot read the category `np/` of `Cy`"),
        ([("Cy", "np$/np$")], "np\\$"),
        ([("Cy", "np", "f(")], "cannot read the term"),
        ([("Cy", "np", None, 0)], "weight"),
        ([(" ", "np")], "no word"),
    ],
)
def test_bad_entries_are_named(rowing, entries, message):
    with pytest.raises(cgc.Error, match=message):
        rowing.extend(entries)


def test_a_weight_in_the_place_of_a_term_is_named():
    with pytest.raises(TypeError, match=r"a weight comes after them: \('b', 's', 0.5\)"):
        cgc.compile("atoms s\na : s").extend([("b", "s", 0.5)])


def test_a_type_is_there_however_many_extensions_have_not_needed_it(rowing):
    grown = rowing.extend("type tv = iv/np").extend("Cy : np").extend("type dv = tv/np").extend("gives : dv")
    assert grown.parse("Ann gives Bo Cy")
    with pytest.raises(cgc.CompileError, match="did you mean `iv`|did you mean `[dt]v`"):
        grown.extend("hums : ivv")
    with pytest.raises(cgc.CompileError):
        grown.extend("type tv = s")
