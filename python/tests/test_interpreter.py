"""Threads, signals, processes and deep input. What could crash runs in an interpreter of its own."""

import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import cgc

# With no budget to stop it, this search would take hours.
ENDLESS = """
import cgc, os, signal, threading
grammar = cgc.compile("notation steedman\\ncalculus ccg\\nrules composition 4, crossed 4, raising\\natoms s\\n"
    "a : s | s/s | s\\\\s | (s/s)/s | (s\\\\s)/s | (s/s)\\\\s")
sentence = "a " * 900
"""


def script(text):
    done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
@pytest.mark.parametrize("call", ["parse(sentence, budget=2**60)", "parse_all([sentence] * 9, budget=2**60)"])
def test_ctrl_c_stops_a_search_while_other_threads_run(call):
    # The timer is Python code, so it can only fire if the search has let go of the GIL.
    # A shell's background job inherits an ignored SIGINT, so the script takes the handler that it has in a terminal.
    assert (
        script(f"""{ENDLESS}
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    grammar.{call}
except KeyboardInterrupt:
    print(grammar.parse("a", budget=2**60).status)
""")
        == "accepted\n"
    )


def test_deep_input_on_a_small_stack():
    assert (
        script(r"""
import cgc, pickle, threading
def work():
    nested = "(" * 190 + "s" + "/s)" * 190
    grammar = cgc.compile(f"atoms s\nb : s\na : s/s {{ \\x. f(x) }}\nc : {nested} {{ {'g(' * 90}z{')' * 90} }}")
    parse = grammar.extend([("d", nested)]).parse("a " * 990 + "b")
    derivation = next(parse.derivations())
    print(len(derivation.leaves()), str(derivation.meaning).count("f("), derivation.svg()[:4])
    print(pickle.loads(pickle.dumps(derivation)) == derivation, len(grammar.diagnostics) > 0)
    print(len(list(next(grammar.parse("a " * 90 + "b").meanings()).walk())))
    for source in ["atoms s\na : " + "(" * 10**5, "atoms s\na : s { " + "\\x." * 10**5 + "}"]:
        try:
            cgc.compile(source)
        except cgc.CompileError as error:
            print(error.diagnostics[0].code)
threading.stack_size(65536)
thread = threading.Thread(target=work)
thread.start()
thread.join()
""")
        == "991 990 <svg\nTrue True\n181\nlimit-exceeded\nlimit-exceeded\n"
    )


def meanings_of(parse):
    return list(map(str, parse.meanings()))


def test_threads_share_a_grammar(rowing):
    sentences = ["Ann sees Bo" + " with Bo" * (count % 5) for count in range(200)]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda sentence: meanings_of(rowing.parse(sentence)), sentences))
    assert found == list(map(meanings_of, rowing.parse_all(sentences, jobs=3)))
    assert list(map(len, found[:5])) == [1, 2, 5, 14, 42]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", [each for each in multiprocessing.get_all_start_methods() if each != "forkserver"])
def test_other_processes(rowing, method):
    expected = meanings_of(rowing.parse("Ann sees Bo with Bo"))
    with multiprocessing.get_context(method).Pool(1) as pool:
        (parse,) = pool.map(rowing.parse, ["Ann sees Bo with Bo"])
    assert meanings_of(parse) == expected


def test_errors_and_diagnostics_pickle():
    grammar = pickle.loads(pickle.dumps(cgc.compile('atoms s\nyes : s\nreject "yes"')))
    assert grammar.diagnostics[0].code == "overgeneration"
    with pytest.raises(cgc.CompileError) as raised:
        cgc.compile("atoms s\nyes : z")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.diagnostics) == (str(raised.value), raised.value.diagnostics)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not keep to a limit on address space")
def test_the_command_reports_running_out_of_memory(tmp_path):
    grammar = tmp_path / "g.cg"
    grammar.touch()
    os.truncate(grammar, 1 << 29)
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (500_000_000,) * 2)"
    script = f"{limit}; import runpy; runpy.run_module('cgc', run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", script, "check", grammar], capture_output=True, text=True, check=False)
    assert (done.returncode, "ran out of memory" in done.stderr) == (2, True), done.stderr
