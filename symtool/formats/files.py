"""The one place where bytes become text, and where text is edited and saved."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import BinaryIO, TypeAlias

from symtool.errors import InputError, LimitError
from symtool.formats.format import DEFAULT_OPTIONS, ReadOptions
from symtool.limits import Limits

Edit: TypeAlias = tuple[int, int, str]  # the start and end of a span, and the text to put there
_CHUNK = 1 << 16
_KEPT_UNCOUNTED = 1 << 26  # bytes
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\x00"
_OTHER_ARCHIVES = {
    b"BZh91AY": "bzip2",
    b"PK\x03\x04": "zip",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"7z\xbc\xaf": "7z",
}
# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_STRAY_BYTE = "[\udc80-\udcff]"  # as `surrogateescape` leaves one


def read_text(path: str, options: ReadOptions = DEFAULT_OPTIONS) -> str:
    """A file's text, decompressed, decoded and with plain line ends; `-` is standard input."""
    return text_of(read_bytes(path, options), display_name(path), options)


def text_of(data: bytes, name: str, options: ReadOptions) -> str:
    return clean(_decoded(data, name, options))


def display_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def read_bytes(path: str, options: ReadOptions) -> bytes:
    name = display_name(path)
    try:
        if path != "-":
            with open(path, "rb") as file:
                options.limits.check(
                    "file_size", size := os.fstat(file.fileno()).st_size, f"{name}: the file"
                )
                data = b"".join(_chunks(file, name, options.limits, max(size, _CHUNK)))
        elif sys.stdin is None:
            raise InputError("standard input is closed", hint="give a model's file")
        else:
            data = b"".join(_chunks(sys.stdin.buffer, name, options.limits))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {_cause(error)}", path=name) from None
    return _decompressed(data, name, options.limits)


def clean(text: str) -> str:
    """Without a byte-order mark or DOS's end-of-file mark, and with `\\n` for every line end."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def edited(text: str, edits: Iterable[Edit]) -> str:
    """Of two insertions at one place, the earlier in `edits` comes first."""
    for start, end, replacement in sorted(edits, key=lambda edit: edit[0])[::-1]:
        text = text[:start] + replacement + text[end:]
    return text


def _chunks(
    file: BinaryIO | io.BufferedIOBase, name: str, limits: Limits, step: int = _CHUNK
) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(step):
        size += len(chunk)
        limits.check("file_size", size, f"{name}: the file's content")
        yield chunk


def _decompressed(data: bytes, name: str, limits: Limits) -> bytes:
    for magic, archive in _OTHER_ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"this is a {archive} archive", path=name, hint="unpack it, or use gzip or xz")
    if not data.startswith((_GZIP, _XZ)):
        return data

    import gzip
    import lzma
    import zlib

    def chunks() -> Iterator[bytes]:
        packed = io.BytesIO(data)
        with gzip.GzipFile(fileobj=packed) if data.startswith(_GZIP) else lzma.LZMAFile(packed) as file:
            yield from _chunks(file, name, limits)

    try:
        # Large content is measured before it is kept, so that a bomb is refused in little memory.
        kept, count = [], 0
        for count, chunk in enumerate(chunks(), 1):
            if count * _CHUNK <= _KEPT_UNCOUNTED:
                kept.append(chunk)
        return b"".join(kept if len(kept) == count else chunks())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed file is damaged or cut short: {error}", path=name) from None


def _decoded(data: bytes, name: str, options: ReadOptions) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding.upper()}", path=name) from None
        text = data.decode("utf-8", "surrogateescape")
        if "\0" not in text:
            text = _as_windows_1252(clean(text), name, options)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file: it holds a zero byte", path=name, line=line)
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of a first ASCII character."""
    may_be_wide = 0 in data[:4] or data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in _WIDE_ENCODINGS if may_be_wide else ():  # the codecs are loaded on first use
        mark = "\ufeff".encode(encoding)
        first = data[: len(mark)].decode(encoding, "replace")
        if data.startswith(mark) or (first and "\t" <= first <= "~"):
            return encoding
    return None


def _as_windows_1252(text: str, name: str, options: ReadOptions) -> str:
    """Bytes that are not UTF-8 are from some code page. Which one matters only outside comments."""
    outside = re.search(f"(?m)^(?![ \t]*c[ \t])[^%#\n]*?{_STRAY_BYTE}", text)
    if outside:
        line = text.count("\n", 0, outside.end()) + 1
        options.warn(f"{name}:{line}: this is not UTF-8, so it is read as Windows-1252; save it as UTF-8")
    return text.translate(
        {0xDC00 + b: codecs.decode(bytes([b]), "cp1252", "replace") for b in range(128, 256)}
    )


def save(path: str, content: str | bytes) -> None:
    """Write UTF-8 so that a reader, or a failure, finds the old file or the new one, never a part."""
    data = _compressed(content.encode("utf-8", "replace") if isinstance(content, str) else content, path)
    try:
        descriptor = _descriptor_named(path)
        if descriptor is not None:
            # Opening it anew would truncate a file that the shell opened for appending.
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace(path, data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        import errno

        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise LimitError(f"{path}: cannot write it: {_cause(error)}") from None
        raise InputError(f"cannot write it: {_cause(error)}", path=path) from None


def _compressed(data: bytes, path: str) -> bytes:
    """As the name promises. No time is recorded, so the same text gives the same bytes."""
    if path.lower().endswith(".gz"):
        import gzip

        return gzip.compress(data, compresslevel=6, mtime=0)
    if path.lower().endswith(".xz"):
        import lzma

        return lzma.compress(data, preset=2)
    return data


def _descriptor_named(path: str) -> int | None:
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", path)
    return int(numbered[1]) if numbered else {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}.get(path)


def _replace(path: str, data: bytes) -> None:
    if not os.path.basename(path):
        raise ValueError("this names a directory")
    target = os.path.realpath(path)  # a symbolic link stays, and its file is replaced
    try:
        old = os.stat(target)
        os.close(os.open(target, os.O_WRONLY))  # a rename would get round a read-only file
    except FileNotFoundError:
        old = None
    temporary = os.path.join(os.path.dirname(target), f".symtool-{os.urandom(6).hex()}.tmp")
    mode = 0o600 if old else 0o666
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old:
            with contextlib.suppress(OSError, AttributeError):  # only root may; Windows has no owners
                os.chown(temporary, old.st_uid, old.st_gid)
            os.chmod(temporary, stat.S_IMODE(old.st_mode))
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


def _cause(error: Exception) -> str:
    cause = getattr(error, "strerror", None) or str(error)
    return cause[:1].lower() + cause[1:]
