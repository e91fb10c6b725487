import errno
import gzip
import io
import lzma
import os
import stat
import subprocess
import sys
import tracemalloc

import pytest

from symtool import formats
from symtool.errors import InputError, LimitError
from symtool.formats import sniff
from symtool.formats.files import read_text
from symtool.limits import Limits
from tests.formats.flat_models import EVERY_ITEM

TEXT = "% café – 5 €\nvar bool: b;\nsolve satisfy;\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
SAVED_AS = {
    **{encoding: TEXT.encode(encoding) for encoding in ["utf-8", "utf-8-sig", "cp1252", *WIDE]},
    **{f"marked {encoding}": f"\ufeff{TEXT}".encode(encoding) for encoding in WIDE},
    "mixed": TEXT.encode().replace("€".encode(), b"\x80"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "dos": TEXT.encode() + b"\x1a",
    "gzip": gzip.compress(TEXT[:9].encode()) + gzip.compress(TEXT[9:].encode()),
    "xz": lzma.compress(TEXT.encode("utf-16")),
}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "mön modèle.FZN"


@pytest.mark.parametrize("form", SAVED_AS)
def test_however_a_file_was_saved(file, form, monkeypatch):
    file.write_bytes(SAVED_AS[form])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVED_AS[form])))
    for path in str(file), "-":
        assert (
            formats.write_flat(formats.read(path, None, formats.ReadOptions(warn=pytest.fail)), "fzn") == TEXT
        )


def test_a_code_page_outside_comments_is_a_guess_and_says_so(file):
    file.write_bytes("% é\nvar bool: é;".encode("cp1252"))
    warnings = []
    assert read_text(str(file), formats.ReadOptions(warn=warnings.append)) == "% é\nvar bool: é;"
    assert len(warnings) == 1 and ":2: this is not UTF-8" in warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (SAVED_AS["gzip"][:-9], "damaged"),
        (SAVED_AS["xz"][:30], "damaged"),
        (SAVED_AS["marked utf-16-le"][:-1], "UTF-16"),
        (b"PK\x03\x04", "zip"),
        (b"\x7fELF\x02\x00\xff", "not a text file"),
    ],
)
def test_what_is_not_text(file, data, cause):
    file.write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(str(file))


def test_what_is_not_a_file(file):
    for path in file, file.parent:
        with pytest.raises(InputError, match="cannot read"):
            formats.read(str(path))


@pytest.mark.parametrize("compress", [bytes, gzip.compress, lzma.compress])
def test_the_size_limit_counts_the_content(file, compress):
    file.write_bytes(compress(b" " * 5000))
    assert len(read_text(str(file), formats.ReadOptions(limits=Limits(file_size=5000)))) == 5000
    with pytest.raises(LimitError, match="file-size"):
        read_text(str(file), formats.ReadOptions(limits=Limits(file_size=4999)))


def test_a_bomb_is_refused_before_it_is_kept(file):
    file.write_bytes(gzip.compress(b" " * 10**7) * 30)
    tracemalloc.start()
    try:
        with pytest.raises(LimitError):
            read_text(str(file), formats.ReadOptions(limits=Limits(file_size=2 * 10**8)))
        assert tracemalloc.get_traced_memory()[1] < 10**8
    finally:
        tracemalloc.stop()


def test_large_content_is_read_whole(file):
    file.write_bytes(gzip.compress(b" " * 10**7) * 8)
    assert len(read_text(str(file))) == 8 * 10**7


def test_format_of():
    paths = ["a.YML", "a.fzn.json.gz", "a.b/c.CNF.XZ", "a.mzn", "a.json", "fzn", "-"]
    assert list(map(formats.format_of, paths)) == ["yaml", "fzn-json", "cnf", "mzn", None, None, None]


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (EVERY_ITEM, "fzn"),
        ("solve satisfy;", "fzn"),
        ("% variables: 2 + 2\nvar -1.0..1e+30: f;\nsolve minimize f;", "fzn"),
        ("var 1..3: x;\nconstraint int_le(x,2);\n", "fzn"),
        ("var bool: x;\n" * 30_000 + "solve satisfy;", "fzn"),
        ("var 1..3: x;\nconstraint x > 1;\nsolve satisfy;", "mzn"),
        ("var 1..3: x;\nconstraint x = 1;", "mzn"),
        ("int: n = 3;\nvar 1..n: x;\nsolve satisfy;", "mzn"),
        ('include "globals.mzn";\nsolve satisfy;', "mzn"),
        ("array [1..3] of var 1..3: x;\nconstraint alldifferent(x);\nsolve satisfy;", "mzn"),
        ("c solve this; variables: 2\np cnf 2 1\n1 2 0", "cnf"),
        ("-1 2 0\n", "cnf"),
        ("# solve; 5%\nconstraints:\n  - x > 1\nvariables:\n  x: 1..3", "yaml"),
        ("# solve this\nvaraibles:\n  x: 1..3", "yaml"),
        ("{variables: {x: bool}}", "yaml"),
        ('{"variables": {"x": "bool"}}', "yaml"),
        ('{"variables": {}, "constraints": [], "solve": {"method": "satisfy"}}', "fzn-json"),
    ],
    ids=lambda value: value[:30],
)
def test_sniffing(text, format):
    assert sniff(text, "m") == format


@pytest.mark.parametrize(("text", "cause"), [(" \n", "empty"), ("hello", "--from")])
def test_sniffing_does_not_guess(text, cause):
    with pytest.raises(InputError, match=cause):
        formats.parse(text)


def test_data_for_a_flat_model_is_not_ignored():
    with pytest.raises(InputError, match="no parameters"):
        formats.parse(TEXT, options=formats.ReadOptions(definitions=("n=3",)))


def test_saving_keeps_permissions_and_links(file):
    file.write_text("old")
    file.chmod(0o640)
    link = file.with_name("link")
    link.symlink_to(file.name)
    formats.save(str(link), TEXT)
    assert link.is_symlink() and file.read_bytes() == TEXT.encode()
    assert stat.S_IMODE(file.stat().st_mode) == 0o640


def test_a_new_file_has_the_usual_permissions(file):
    usual = file.with_name("usual")
    usual.write_text("")
    formats.save(str(file), TEXT)
    assert file.stat().st_mode == usual.stat().st_mode


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space"), LimitError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(file, monkeypatch, failure, raised):
    def fail(descriptor):
        raise failure

    file.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        formats.save(str(file), TEXT)
    assert file.read_text() == "old" and list(file.parent.iterdir()) == [file]


def test_saving_where_no_file_can_be(file):
    for path in str(file / "below"), str(file.parent), f"{file}/":
        with pytest.raises(InputError, match="cannot write"):
            formats.save(path, TEXT)


def test_saving_to_redirected_standard_output_appends(file):
    file.write_text("old ")
    code = "from symtool.formats import save; save('/dev/stdout', 'new')"
    with file.open("a") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, check=True)
    assert file.read_text() == "old new"


def test_saving_to_a_named_pipe_keeps_it(file):
    os.mkfifo(file)
    with open(os.open(file, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        formats.save(str(file), "new")
        assert pipe.read() == b"new"
    assert file.is_fifo()
