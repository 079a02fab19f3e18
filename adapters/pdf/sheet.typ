// Draws pages as layout.py placed them. Text arrives as JSON strings, and is never read as markup.
#let (title, dated, pages) = json(bytes(sys.inputs.document))
#let (year, month, day) = dated.split("-").map(int)
#set document(title: title, date: datetime(year: year, month: month, day: day))
#set page(paper: "a4", margin: 0pt)
// With no kerning or spacing, a line is as wide as its characters.
#set text(font: "Noto Sans JP", lang: "ja", top-edge: "baseline")
#set text(kerning: false, ligatures: false, cjk-latin-spacing: none, overhang: false)

#let boxed((x, y, width, height, fill, radius)) = place(
  dx: x * 1pt, dy: y * 1pt,
  rect(width: width * 1pt, height: height * 1pt, fill: rgb(fill), radius: radius * 1pt),
)
#let written((x, y, (size, fill), line)) = place(
  dx: x * 1pt, dy: y * 1pt, text(size * 1pt, rgb(fill), line),
)
#let drawn((x, y, width, height, svg)) = place(
  dx: x * 1pt, dy: y * 1pt,
  image(bytes(svg), format: "svg", width: width * 1pt, height: height * 1pt, fit: "stretch"),
)

#for (boxes, texts, drawings) in pages {
  page(boxes.map(boxed).join() + texts.map(written).join() + drawings.map(drawn).join())
}
