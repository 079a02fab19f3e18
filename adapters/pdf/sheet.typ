// Lays out a Sheet (sheet.py). Its text arrives as JSON strings, and is never read as markup.
#let sheet = json(bytes(sys.inputs.sheet))

#let ink = rgb("#1c2430")
#let accent = rgb("#17517e")
#let quiet = rgb("#566170")
#let tint = rgb("#edf3f8")
#let alarm = rgb("#a32020")
#let hair = 0.4pt + rgb("#c3ccd6")

#let (year, month, day) = sheet.dated.split("-").map(int)
#set document(title: sheet.title, date: datetime(year: year, month: month, day: day))
#set text(font: "Noto Sans JP", lang: "ja", size: 9pt, fill: ink, cjk-latin-spacing: none)
#set par(leading: 0.6em, spacing: 0.75em)
#set block(spacing: 5mm)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 16mm, bottom: 18mm),
  footer: context text(7pt, quiet)[#sheet.reference #h(1fr) #counter(page).display("1 / 1", both: true)],
)
// A long id has nowhere to break, and would run off the page.
#show regex("[!-~]{21,}"): word => word.text.clusters().map(box).join()

#let lines(texts) = texts.join(linebreak())

#let caption(title) = if title != "" {
  block(sticky: true, below: 0.4pt, width: 100%, inset: (bottom: 1.8mm), stroke: (bottom: 0.8pt + accent), text(9.5pt, accent, title))
}

#let facts(it, narrow) = {
  caption(it.title)
  block(above: 0pt, table(
    columns: (if narrow { auto } else { 34mm }, 1fr),
    stroke: (_, _) => (bottom: hair),
    inset: (x: 1.5mm, y: 1.9mm),
    ..it.pairs.map(((name, value)) => (text(8.5pt, quiet, name), [#value])).flatten(),
  ))
}

#let row(it, width) = if it.style == "group" {
  (table.cell(colspan: width, fill: tint, it.cells.first()),)
} else if it.style == "detail" {
  it.cells.map(cell => table.cell(inset: (left: 6mm, y: 1.3mm), text(8pt, quiet, cell)))
} else if it.style == "total" {
  it.cells.map(cell => table.cell(stroke: (top: 0.8pt + ink), text(10.5pt, cell)))
} else {
  it.cells.map(cell => [#cell])
}

#let figures(it) = {
  let width = calc.max(..it.rows.map(row => row.cells.len()))
  caption(it.title)
  block(above: 0pt, table(
    columns: (1fr,) + (auto,) * (width - 1),
    align: (x, _) => horizon + if x >= width - it.figures { right } else { left },
    stroke: (_, _) => (bottom: hair),
    inset: (x, _) => (left: if x > 0 and width > 2 { 12mm } else { 1.5mm }, right: 1.5mm, y: 1.9mm),
    ..it.headings.map(heading => text(8pt, quiet, heading)),
    ..it.rows.map(one => row(one, width)).flatten(),
  ))
}

#let chart(it) = block(breakable: false, {
  let last = it.bars.len() - 1
  caption(it.title)
  v(2mm)
  block(above: 0pt, grid(
    columns: (1fr,) * it.bars.len(),
    rows: (23mm, auto),
    align: (_, y) => center + if y == 0 { bottom } else { top },
    ..it.bars.enumerate().map(((n, bar)) => stack(
      spacing: 1.2mm,
      text(7.5pt, bar.figure),
      rect(width: 55%, height: 19mm * bar.height, fill: if n == last { accent } else { rgb("#a9c1d6") }),
    )),
    grid.hline(stroke: 0.5pt + quiet),
    ..it.bars.map(bar => pad(top: 1.5mm, text(7.5pt, quiet, lines((bar.label, bar.year))))),
  ))
})

#let headline(it) = block(fill: tint, radius: 1.5mm, inset: 5mm, width: 100%, breakable: false, grid(
  columns: (auto, 1fr),
  column-gutter: 9mm,
  align: horizon,
  stack(spacing: 3.6mm, box(width: 52mm, text(accent, it.title)), text(24pt, it.amount), text(8pt, quiet, it.under)),
  grid(
    columns: 2,
    gutter: 2.8mm,
    align: top,
    ..it.pairs.map(((name, value)) => (text(quiet, name), [#value])).flatten(),
  ),
))

#let paragraphs(it) = {
  caption(it.title)
  block(above: if it.title == "" { 7mm } else { 3mm }, text(9.5pt, lines(it.lines)))
}

#let blocks(all, narrow: false) = for it in all {
  if it.kind == "beside" {
    grid(
      columns: (1.15fr, 1fr),
      column-gutter: 7mm,
      blocks(it.left, narrow: true),
      blocks(it.right, narrow: true),
    )
  } else if it.kind == "facts" {
    facts(it, narrow)
  } else {
    (table: figures, chart: chart, headline: headline, paragraphs: paragraphs).at(it.kind)(it)
  }
}

#let party(it, size) = {
  let length = it.name.clusters().len()
  if it.above != () { block(below: 4mm, lines(it.above)) }
  block(above: 0pt, below: 3mm, text(if length > 40 { 9pt } else if length > 16 { 11pt } else { size }, it.name))
  if it.below != () { block(above: 0pt, text(8pt, quiet, lines(it.below))) }
}

// The address is at the top left, for a window envelope.
#grid(
  columns: (1.15fr, 1fr),
  column-gutter: 7mm,
  pad(left: 5mm, top: 3mm, right: 3mm, party(sheet.recipient, 14pt)),
  {
    block(below: 3mm, text(18pt, accent, tracking: 0.06em, sheet.title))
    block(above: 0pt, below: 3mm, text(10pt, sheet.subtitle))
    block(above: 0pt, below: 5mm, text(8pt, quiet, lines(sheet.heading.map(pair => pair.join("　")))))
    party(sheet.issuer, 11pt)
  },
)

#if sheet.cautions != () {
  block(width: 100%, inset: 2.5mm, stroke: 0.8pt + alarm, text(alarm, lines(sheet.cautions)))
}

#blocks(sheet.blocks)

#text(7.5pt, quiet, list(marker: "※", spacing: 0.7em, ..sheet.notes))
