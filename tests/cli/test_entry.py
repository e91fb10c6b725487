"""The program as a process: help, start-up, the terminal, signals and closed pipes."""

import contextlib
import os
import pty
import resource
import select
import shlex
import signal
import subprocess
import sys
import time

import pytest

from symtool import __version__
from symtool.cli.entry import program
from tests.cli.running import EXAMPLES, PROGRAM, ROOT, environment, output, process, symtool

COMMANDS = ["detect", "break", "solve", "compare", "verify", "register"]
QUEENS = EXAMPLES / "queens.yaml"


def after(prelude, *arguments):
    """The command line of symtool, in a process that has run some Python first."""
    return [sys.executable, "-c", f"{prelude}\nfrom symtool.cli import main\nmain()", *map(str, arguments)]


def modules_loaded(*arguments):
    prelude = "import atexit, sys\natexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    done = subprocess.run(after(prelude, *arguments), env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


def test_the_version():
    assert process("--version").stdout.decode() == f"symtool {__version__}\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example_that_parses(command):
    lines = output(*command.split(), "--help").partition("Example")[2].splitlines()
    examples = [
        shlex.split(line.partition(" | ")[0]) for line in lines if line.strip().startswith("symtool ")
    ]
    assert any(command in ("", name) for _, name, *_ in examples)
    for _, name, *arguments in examples:
        words = arguments[: arguments.index(">")] if ">" in arguments else arguments
        program.get_command(None, name).make_context(name, words)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_manual(command):
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    flags = [flag for option in program.get_command(None, command).params for flag in option.opts]
    assert [flag for flag in flags if flag.startswith("-") and flag not in manual] == []


def test_a_mistyped_command_gets_a_suggestion():
    result = symtool("brake")
    assert result.status == 2 and "Did you mean 'break'?" in result.err


@pytest.mark.parametrize(
    ("line", "word"),
    [
        ("symtool br", "break"),
        ("symtool break --strategy dou", "double-lex"),
        ("symtool detect --js", "--json"),
    ],
)
def test_shell_completion(line, word):
    asked = {"_SYMTOOL_COMPLETE": "bash_complete", "COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
    assert process(env=asked).stdout.decode().split() == [f"plain,{word}"]


def test_start_up_imports_only_what_is_used():
    loaded = modules_loaded("--help")
    assert "click" in loaded and "numpy" not in loaded
    loaded = modules_loaded("break", ROOT / "tests" / "explain" / "version-1" / "pigeons.fzn")
    assert "numpy" in loaded
    assert not loaded & {"yaml", "sympy", "igraph", "ortools", "symtool.explain.description"}


def test_the_bytes_do_not_depend_on_the_locale_or_on_hashing():
    text = "variables:\n  été: {shape: [3, 3], domain: 1..3}\nconstraints:\n  - sum(été) == 13\n".encode()
    plain = {"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONHASHSEED": "1"}
    first, second = (process("break", input=text, env=env).stdout for env in (plain, {"PYTHONHASHSEED": "2"}))
    assert first == second and first.startswith(text) and len(first) > len(text)


@pytest.mark.parametrize("arguments", [("break", QUEENS), ("detect", QUEENS, "--json"), ("--help",)], ids=str)
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = process(*arguments, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


def test_a_file_that_cannot_grow_leaves_the_old_one(tmp_path):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    old, env = tmp_path / "old.fzn", {"PYTHONDONTWRITEBYTECODE": "1"}
    old.write_text("old")
    assert process("break", QUEENS, "-o", old, preexec_fn=small_files, env=env).returncode == 4
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with old.open("wb") as file:
        done = process("break", QUEENS, stdout=file, preexec_fn=small_files, env=env)
    assert done.returncode == 4 and b"cannot write to standard output" in done.stderr


def test_running_out_of_memory_is_status_4():
    prelude = (
        "import resource, symtool.api.broken, symtool.formats.dimacs.reader\n"
        "size = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize() + 50_000_000\n"
        "resource.setrlimit(resource.RLIMIT_AS, (size, size))"
    )
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a limit on memory")
    formula = b"p cnf 4000000 1\n1 4000000 0\n"
    done = subprocess.run(after(prelude, "break"), input=formula, env=environment(), capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (4, b"", b"out of memory\n")


def test_a_bug_is_one_line_with_a_status_of_its_own():
    command = after("import symtool.pipeline\nsymtool.pipeline.plan = lambda *_: 1 / 0", "break", QUEENS)
    done = subprocess.run(command, env=environment(SYMTOOL_TRACEBACK=""), capture_output=True, text=True)
    assert done.returncode == 70 and done.stderr.startswith("internal error: ZeroDivisionError")
    done = subprocess.run(command, env=environment(SYMTOOL_TRACEBACK="1"), capture_output=True, text=True)
    assert "Traceback" in done.stderr


def engine_that(statement):
    """A bliss that runs this statement in place of its search."""
    search = f"def search(*_, **__): {statement}"
    return f"import igraph, os, time\n{search}\nigraph.Graph.automorphism_group = search"


def test_an_engine_that_crashes_gives_a_warning_and_a_sound_result():
    command = after(engine_that("os._exit(9)"), "break", QUEENS, "--engine", "bliss")
    done = subprocess.run(command, env=environment(), capture_output=True)
    assert (done.returncode, done.stdout) == (0, QUEENS.read_bytes())
    assert b"warning: " in done.stderr and b"crashed" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_process_and_the_old_file(number, tmp_path):
    old = tmp_path / "old.yaml"
    old.write_text("old")
    prelude = "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
    prelude += engine_that("print(os.getpid(), flush=True); time.sleep(60)")
    command = after(prelude, "break", QUEENS, "--engine", "bliss", "--time-limit", 60, "-o", old)
    with subprocess.Popen(
        command, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as running:
        engine = int(running.stdout.readline())
        running.send_signal(number)
        assert running.communicate(timeout=30) == (b"", b"")
    assert running.returncode == -number and engine != running.pid
    with pytest.raises(ProcessLookupError):
        os.kill(engine, 0)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@contextlib.contextmanager
def on_terminal(*arguments, **env):
    """Standard error is a terminal. Gives the process, and a function that reads up to some text."""
    near, far = pty.openpty()

    def read_until(wanted):
        seen, end = b"", time.monotonic() + 60
        while wanted not in seen and select.select([near], [], [], max(0, end - time.monotonic()))[0]:
            seen += os.read(near, 4096)
        assert wanted in seen
        return seen

    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": far}
    try:
        with subprocess.Popen([*PROGRAM, *arguments], env=environment(**env), **streams) as running:
            yield running, read_until
    finally:
        os.close(near)
        os.close(far)


def test_progress_shows_on_a_terminal_and_is_then_erased():
    with on_terminal("break") as (running, read_until):
        read_until(b"reading the model... ")
        running.communicate(QUEENS.read_bytes())
        assert b"\r\x1b[K<stdin>: 8 variables" in read_until(b"Complete")


@pytest.mark.parametrize(("env", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_needs_a_terminal_and_no_objection(env, coloured):
    with on_terminal("break", "missing.yaml", **env) as (_, read_until):
        assert (b"\x1b[31m" in read_until(b"\n")) == coloured
    assert b"\x1b" not in process("break", "missing.yaml", env=env).stderr
