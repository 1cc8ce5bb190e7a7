import doctest
import subprocess
import sys
from pathlib import Path

import pytest

import cgc


def test_saving_keeps_what_cannot_be_made_again(rowing, tmp_path):
    notes, source = tmp_path / "notes.cgb", tmp_path / "g.cg"
    notes.write_text("my notes")
    source.write_text("atoms s")
    with pytest.warns(cgc.Note, match="notes.cgb.bak"):
        rowing.save(notes)
    assert (tmp_path / "notes.cgb.bak").read_text() == "my notes"
    assert cgc.load(notes).parse("Ann rows")
    with pytest.raises(cgc.FileError, match="source file"):
        rowing.save(source)
    assert source.read_text() == "atoms s"


def test_bad_files_raise_with_the_cause(rowing, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.cg"):
        cgc.load(tmp_path / "absent.cg")
    rowing.save(tmp_path / "g.cgb")
    (tmp_path / "g.cgb").write_bytes((tmp_path / "g.cgb").read_bytes()[:-3])
    with pytest.raises(cgc.Error, match="truncated"):
        cgc.load(tmp_path / "g.cgb")


def test_released_binaries_open(root):
    assert cgc.load(root / "grammar-lang/engine/tests/fixtures/v1.cgb").parse("John loves Mary")


def test_diagnostics_are_of_the_source_as_it_was(tmp_path):
    (tmp_path / "words.cg").write_text('yes : s\nreject "yes"')
    text = 'atoms s\nimport "words.cg"'
    grammar = cgc.compile(text, name=tmp_path / "main.cg")
    with pytest.raises(cgc.CompileError, match="missing-import"):
        cgc.compile(text, name=tmp_path / "main.cg", files={})
    (tmp_path / "words.cg").unlink()
    assert [(found.code, Path(found.file).name, found.line) for found in grammar.diagnostics] == [
        ("overgeneration", "words.cg", 2)
    ]


def test_importing(root):
    converted = cgc.convert(":- S, NP\nAnn => NP\nrows => S\\NP\noops => ((\n", "nltk")
    assert converted.compile().parse("Ann rows")
    assert [note.split(": ")[0] for note in converted.notes] == ["<string>:4"]
    harbour = cgc.convert_files(root / "tests/cli/openccg/harbour", format="openccg")
    assert harbour.compile().calculus == "ccg"
    with pytest.raises(cgc.Error, match="there is no format `xml`"):
        cgc.convert("", "xml")
    with pytest.raises(cgc.Error, match="<string>"):
        cgc.convert("nothing here", "auto")


def test_the_command_has_the_exit_statuses(root):
    def status(*arguments):
        return subprocess.run([sys.executable, "-m", "cgc", *arguments], capture_output=True, check=False).returncode

    scope = str(root / "examples" / "scope.cg")
    assert [status("parse", scope, "John sleeps"), status("parse", scope, "sleeps"), status("parse")] == [0, 1, 2]


def test_both_project_files_describe_one_package(root):
    inner = (root / "python" / "pyproject.toml").read_text().split("\n", 1)[1]
    assert (root / "pyproject.toml").read_text().startswith(inner.replace("README", "python/README"))


def test_the_manual_holds(root):
    page = doctest.testfile(str(root / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert page.attempted > 20
    assert (page.failed, doctest.testmod(cgc).failed) == (0, 0)
