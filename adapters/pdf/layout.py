"""Where a Sheet's text and rules go on A4 pages, in points. It holds no wording.

Typst takes ten times as long to flow tables as to put text where it is told.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from .lettering import width, wrap
from .sheet import Beside, Block, Chart, Facts, Headline, Paragraphs, Party, Row, Sheet, Table

MM = 72 / 25.4
LEFT, TOP, WIDTH, HEIGHT = 18 * MM, 16 * MM, 174 * MM, 263 * MM  # Inside the margins.
GAP, INSET, GUTTER = 5 * MM, 1.5 * MM, 7 * MM
NARROW = (WIDTH - GUTTER) / 2.15
WIDE = WIDTH - GUTTER - NARROW
CAP, PITCH = 0.733, 1.333  # In ems: from a line's top to its baseline, and to the next line's top.
INK, ACCENT, QUIET, ALARM = "#1c2430", "#17517e", "#566170", "#a32020"
TINT, HAIR, PALE = "#edf3f8", "#c3ccd6", "#a9c1d6"


class Style(NamedTuple):
    size: float
    colour: str = INK


PLAIN, SMALL, TINY = Style(9), Style(8, QUIET), Style(7.5, QUIET)


class Page(NamedTuple):
    """Text is at the start of its baseline, and lies over the boxes."""

    boxes: list[tuple[float, float, float, float, str, float]]  # x, y, width, height, fill, radius
    texts: list[tuple[float, float, Style, str]]


class _Cell(NamedTuple):
    text: str
    style: Style
    x: float
    room: float
    align: float = 0  # 0 is left, and 1 is right.

    def lines(self) -> tuple[str, ...]:
        return wrap(self.text, self.room / self.style.size)

    def height(self) -> float:
        return self.style.size * (CAP + PITCH * (len(self.lines()) - 1))


class _Pen:
    """`y` runs on from one page to the next, so either of two columns can cross a page break."""

    def __init__(self) -> None:
        self.pages = defaultdict[int, Page](lambda: Page([], []))
        self.y = 0.0

    def keep(self, height: float) -> None:
        """Turns the page, unless this much fits on it or would fit on none."""
        if HEIGHT - self.y % HEIGHT < height < HEIGHT:
            self.y = ceil(self.y / HEIGHT) * HEIGHT + 0.01

    def box(self, x: float, y: float, w: float, h: float, fill: str, radius: float = 0) -> None:
        self.pages[int(y // HEIGHT)].boxes.append((LEFT + x, TOP + y % HEIGHT, w, h, fill, radius))

    def put(self, x: float, baseline: float, text: str, style: Style, align: float = 0) -> None:
        if text:
            x -= align and align * width(text) * style.size
            placed = LEFT + x, TOP + baseline % HEIGHT, style, text
            self.pages[int(baseline // HEIGHT)].texts.append(placed)

    def write(self, text: str, style: Style, x: float, room: float, align: float = 0) -> None:
        """Leaves the pen on the last baseline."""
        self.y -= style.size * (PITCH - CAP)
        for line in wrap(text, room / style.size):
            self.y += style.size * (PITCH - CAP)
            self.keep(style.size * CAP)
            self.y += style.size * CAP
            self.put(x + align * room, self.y, line, style, align)

    def row(self, cells: Sequence[_Cell], inset: float, *, centred: bool = False) -> float:
        """Gives its top."""
        heights = [cell.height() for cell in cells]
        tallest = max(heights)
        self.keep(tallest + 2 * inset)
        top = bottom = self.y
        for cell, height in zip(cells, heights, strict=True):
            self.y = top + inset + centred * (tallest - height) / 2
            self.write(*cell)
            bottom = max(bottom, self.y)
        self.y = bottom + inset
        return top

    def caption(self, title: str, x: float, room: float) -> None:
        if title:
            self.keep(14 * MM)  # With what it heads.
            self.write(title, Style(9.5, ACCENT), x, room)
            self.y += 1.8 * MM + 0.4
            self.box(x, self.y - 0.8, room, 0.8, ACCENT)


def lay_out(sheet: Sheet) -> list[Page]:
    pen = _Pen()
    _head(pen, sheet)
    if sheet.cautions:
        pen.y += GAP
        cell = _Cell("\n".join(sheet.cautions), Style(9, ALARM), 2.5 * MM, WIDTH - 5 * MM)
        top = pen.row([cell], 2.5 * MM)
        for x, y in (0, top), (WIDTH, pen.y):
            pen.box(-0.4, y - 0.4, WIDTH + 0.8, 0.8, ALARM)
            pen.box(x - 0.4, top, 0.8, pen.y - top, ALARM)
    _blocks(pen, sheet.blocks, 0, WIDTH)
    for n, note in enumerate(sheet.notes):
        pen.y += 5.25 if n else GAP
        pen.row([_Cell("※", TINY, 0, 11.25), _Cell(note, TINY, 11.25, WIDTH - 11.25)], 0)
    pages = [pen.pages[n] for n in range(len(pen.pages))]
    for n, page in enumerate(pages, 1):
        count, y, style = f"{n} / {len(pages)}", TOP + HEIGHT + 7.2 * MM, Style(7, QUIET)
        page.texts.append((LEFT, y, style, sheet.reference))
        page.texts.append((LEFT + WIDTH - width(count) * style.size, y, style, count))
    return pages


def _head(pen: _Pen, sheet: Sheet) -> None:
    """The address is at the top left, for a window envelope."""
    pen.y = 3 * MM
    _party(pen, sheet.recipient, 14, 5 * MM, WIDE - 8 * MM)
    left, pen.y = pen.y, 0
    heading = "\n".join("　".join(pair) for pair in sheet.heading)
    for text, style, below in (
        (sheet.title, Style(18, ACCENT), 3 * MM),
        (sheet.subtitle, Style(10), 3 * MM),
        (heading, SMALL, GAP),
    ):
        pen.write(text, style, WIDTH - NARROW, NARROW)
        pen.y += below
    _party(pen, sheet.issuer, 11, WIDTH - NARROW, NARROW)
    pen.y = max(left, pen.y)


def _party(pen: _Pen, party: Party, size: float, x: float, room: float) -> None:
    if party.above:
        pen.write("\n".join(party.above), PLAIN, x, room)
        pen.y += 4 * MM
    length = len(party.name)
    pen.write(party.name, Style(9 if length > 40 else 11 if length > 16 else size), x, room)
    if party.below:
        pen.y += 3 * MM
        pen.write("\n".join(party.below), SMALL, x, room)


def _blocks(pen: _Pen, blocks: Sequence[Block], x: float, room: float) -> None:
    for block in blocks:
        top = pen.y
        pen.y += GAP
        match block:
            case Beside():
                pen.y = top
                _blocks(pen, block.left, 0, WIDE)
                left, pen.y = pen.y, top
                _blocks(pen, block.right, WIDTH - NARROW, NARROW)
                pen.y = max(left, pen.y)
            case Table():
                _table(pen, block, x, room)
            case Facts():
                _facts(pen, block, x, room)
            case Chart():
                _chart(pen, block, x, room)
            case Headline():
                _headline(pen, block, x, room)
            case Paragraphs():
                pen.caption(block.title, x, room)
                pen.y += (3 if block.title else 2) * MM
                pen.write("\n".join(block.lines), Style(9.5), x, room)


def _facts(pen: _Pen, facts: Facts, x: float, room: float) -> None:
    pen.caption(facts.title, x, room)
    style = Style(8.5, QUIET)
    longest = max((width(name) for name, _ in facts.pairs), default=0) * style.size
    names = min(longest, room / 2) if room < WIDTH else 31 * MM
    for name, value in facts.pairs:
        beside = _Cell(value, PLAIN, x + names + 3 * INSET, room - names - 4 * INSET)
        pen.row([_Cell(name, style, x + INSET, names), beside], 1.9 * MM)
        pen.box(x, pen.y - 0.2, room, 0.4, HAIR)


def _table(pen: _Pen, table: Table, x: float, room: float) -> None:
    """The first column takes the room that the others leave."""
    pen.caption(table.title, x, room)
    styles = {"plain": PLAIN, "group": PLAIN, "detail": SMALL, "total": Style(10.5)}
    rows = [(Row(table.headings), SMALL)] if table.headings else []
    rows += [(row, styles[row.style]) for row in table.rows]
    count = max(len(row.cells) for row, _ in rows)
    columns, end = list[tuple[float, float, float]](), x + room - INSET
    for n in range(count - 1, 0, -1):
        widest = max(width(r.cells[n]) * style.size for r, style in rows if n < len(r.cells))
        widest = min(widest, room / count)
        columns.insert(0, (end - widest, widest, n >= count - table.figures))
        end -= widest + INSET + (12 * MM if count > 2 else INSET)
    for row, style in rows:
        start = x + (6 * MM if row.style == "detail" else INSET)
        first = start, (x + room - INSET if row.style == "group" else end) - start, 0
        places = zip(row.cells, (first, *columns), strict=False)
        cells = [_Cell(text, style, *place) for text, place in places]
        top = pen.row(cells, (1.3 if row.style == "detail" else 1.9) * MM, centred=True)
        if row.style == "group":
            pen.box(x, top + 0.2, room, pen.y - top - 0.2, TINT)
        elif row.style == "total":
            pen.box(x, top - 0.4, room, 0.8, INK)
        pen.box(x, pen.y - 0.2, room, 0.4, HAIR)


def _chart(pen: _Pen, chart: Chart, x: float, room: float) -> None:
    pen.keep(36.5 * MM)
    pen.caption(chart.title, x, room)
    axis, step = pen.y + 25 * MM, room / len(chart.bars)
    for n, bar in enumerate(chart.bars):
        height, fill = 19 * MM * bar.height, ACCENT if n == len(chart.bars) - 1 else PALE
        if height:
            pen.box(x + (n + 0.225) * step, axis - height, 0.55 * step, height, fill)
        pen.put(x + (n + 0.5) * step, axis - height - 1.2 * MM, bar.figure, Style(7.5), 0.5)
    pen.box(x, axis - 0.25, room, 0.5, QUIET)
    pen.y = axis + INSET + TINY.size * (CAP + PITCH)
    for n, bar in enumerate(chart.bars):
        pen.put(x + (n + 0.5) * step, pen.y - TINY.size * PITCH, bar.label, TINY, 0.5)
        pen.put(x + (n + 0.5) * step, pen.y, bar.year, TINY, 0.5)


def _headline(pen: _Pen, headline: Headline, x: float, room: float) -> None:
    sums = (headline.title, Style(9, ACCENT)), (headline.amount, Style(24)), (headline.under, SMALL)
    wide = max(52 * MM, width(headline.amount) * 24, width(headline.under) * SMALL.size)
    left = [[_Cell(text, style, x + GAP, wide)] for text, style in sums]
    start, gutter = x + GAP + wide + 9 * MM, 2.8 * MM
    names = max((width(name) for name, _ in headline.pairs), default=0) * PLAIN.size
    values = start + names + gutter
    right = [
        [
            _Cell(name, Style(9, QUIET), start, names),
            _Cell(value, PLAIN, values, x + room - GAP - values),
        ]
        for name, value in headline.pairs
    ]
    columns = [
        (rows, gap, sum(max(map(_Cell.height, row)) + gap for row in rows) - gap)
        for rows, gap in ((left, 3.6 * MM), (right, gutter))
    ]
    whole = max(height for _, _, height in columns) + 2 * GAP
    pen.keep(whole)
    top = pen.y
    pen.box(x, top, room, whole, TINT, INSET)
    for rows, gap, height in columns:
        pen.y = top + (whole - height - gap) / 2
        for row in rows:
            pen.row(row, gap / 2)
    pen.y = top + whole
