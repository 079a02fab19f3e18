"""Joins Typst's PDFs into one, as they come. One compile of a whole volume would take gigabytes."""

import re
from collections.abc import Iterable
from hashlib import sha256
from itertools import pairwise
from typing import BinaryIO

_REFERENCE = re.compile(rb"(\d+)(?= 0 R\b)")
_PAGE_COUNT = re.compile(rb"<xmpTPg:NPages>\d+</xmpTPg:NPages>")
_TREE = b"<</Type/Pages"


def bind(parts: Iterable[bytes], file: BinaryIO) -> None:
    """Objects are only renumbered, so no page changes. The first part's metadata serves for all."""
    file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")
    offsets, trees, pages, opening, digest = [0], list[int](), 0, b"", sha256()
    for part in parts:
        digest.update(part)
        base = len(offsets)  # Object 1 is the volume's own tree of pages.
        objects, trailer = _objects(part)
        opening = opening or _moved(trailer, base)
        for number, (head, stream) in enumerate(objects, base + 1):
            head = _moved(head, base)
            if head.startswith(_TREE):
                trees.append(number)
                pages += int(head.partition(b"/Count ")[2].partition(b"/")[0])
                head = head.replace(_TREE, _TREE + b"/Parent 1 0 R")
            elif head.startswith(b"<</Type/Catalog"):
                head = re.sub(rb"/Pages \d+", b"/Pages 1", head)
            elif b"/Type/Metadata" in head:
                stream = _PAGE_COUNT.sub(lambda found: b" " * len(found[0]), stream)
            offsets.append(file.tell())
            file.write(b"%d 0 obj\n%b%b" % (number, head, stream))
    offsets[0], kids = file.tell(), b" ".join(b"%d 0 R" % tree for tree in trees)
    file.write(b"1 0 obj\n%b/Count %d/Kids[%b]>>\nendobj\n" % (_TREE, pages, kids))
    table, size, name = file.tell(), len(offsets) + 1, digest.hexdigest()[:32].encode()
    file.write(b"xref\n0 %d\n0000000000 65535 f\r\n" % size)
    file.writelines(b"%010d 00000 n\r\n" % offset for offset in offsets)
    file.write(b"trailer\n<</Size %d%b/ID[<%b><%b>]>>\n" % (size, opening, name, name))
    file.write(b"startxref\n%d\n%%%%EOF\n" % table)


def _objects(pdf: bytes) -> tuple[list[tuple[bytes, bytes]], bytes]:
    """Each object's dictionary and stream, by number; and the trailer's /Root and /Info."""
    table = int(pdf.rpartition(b"startxref")[2].split()[0])
    starts = [int(start) for start in re.findall(rb"(\d{10}) 00000 n", pdf[table:])]
    ends, objects = dict(pairwise([*sorted(starts), table])), list[tuple[bytes, bytes]]()
    for number, start in enumerate(starts, 1):
        label, _, body = pdf[start : ends[start]].partition(b"\n")
        assert label == b"%d 0 obj" % number, "Typst has changed how it writes a PDF"
        head, keyword, stream = body.partition(b"\nstream\n")
        objects.append((head, keyword + stream))
    return objects, b"".join(re.findall(rb"/(?:Root|Info) \d+ 0 R", pdf[table:]))


def _moved(text: bytes, by: int) -> bytes:
    return _REFERENCE.sub(lambda found: b"%d" % (int(found[0]) + by), text)
