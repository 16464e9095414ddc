// The look of the article, and its recurring parts.

#import "facts.typ": *

#let blue = rgb("#0072b2")
#let grey = luma(95)
#let looks = (
  "reproduced": (sign: "✓", fill: blue, ink: white),
  "partly": (sign: "~", fill: rgb("#a9d8f3"), ink: black),
  "undecided": (sign: "?", fill: luma(229), ink: black),
  "not reproduced": (sign: "✗", fill: rgb("#b84f00"), ink: white),
)

#let article(body) = {
  set page(paper: "a4", margin: (x: 19mm, top: 14mm, bottom: 16mm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.55em, spacing: 0.85em)
  set heading(numbering: "1.1")
  show heading: set text(fill: blue)
  show heading.where(level: 1): set text(size: 12.5pt)
  show heading.where(level: 2): set text(size: 10.5pt)
  show link: set text(fill: blue)
  set math.equation(numbering: "(1)")
  // No text is smaller than 7 pt. A subscript has 70 % of its formula's size, and code 80 % of the text's.
  show math.equation: set text(size: 10pt)
  set table(stroke: none, inset: (x: 4pt, y: 2.6pt), align: left)
  show table: set text(size: 9pt)
  show table: set par(justify: false, leading: 0.45em)
  show table.cell.where(y: 0): strong
  set place(clearance: 1.2em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure: set block(above: 1.2em, below: 1.2em)
  show figure.caption: it => {
    set text(size: 9pt)
    set par(leading: 0.45em)
    align(left)[*#it.supplement #context it.counter.display(it.numbering).* #it.body]
  }
  body
}

// Plain text from a table or a caption, with f_p and its like set as symbols.
#let symbols(words) = {
  show regex("\b[fLRT]_\w+"): it => {
    let (base, index) = it.text.split("_")
    math.equation(math.attach(math.italic(base), b: math.italic(index)))
  }
  show regex("\(f\)|\b[ft]\b"): it => if it.text == "(f)" { it } else { emph(it) }
  show " %": sym.space.nobreak + "%"
  words
}

#let ruled(columns, header, ..cells) = table(
  columns: columns,
  table.hline(stroke: 0.7pt),
  table.header(..header, table.hline(stroke: 0.4pt)),
  ..cells,
  table.hline(stroke: 0.7pt),
)

#let stretch(part) = {
  if part.kind == "code" { return raw(part.text) }
  if part.kind == "emphasis" { emph(part.text) } else { symbols(part.text) }
}

// A figure of the workflow, with its caption from ../report/. It keeps the size at which it was drawn, and
// with that the size of its text, so it may reach into the margins.
#let picture(name, ..options) = figure(
  pad(x: -6mm, image(name + ".png")),
  caption: facts.captions.at(name).map(stretch).join(),
  gap: 0.4em,
  ..options,
)

// A figure that the paper does not have. These are lettered.
#let our-picture = picture.with(numbering: "A", kind: "ours", supplement: [Figure])

#let badge(verdict) = {
  let look = looks.at(verdict)
  box(fill: look.fill, inset: (x: 3pt), outset: (y: 2pt), radius: 2pt, text(look.ink, verdict))
}

#let sign(verdict) = text(font: "DejaVu Sans Mono", looks.at(verdict).ink, looks.at(verdict).sign)
#let sign-key = verdict-names.map(v => [#box(fill: looks.at(v).fill, inset: (x: 2pt), outset: (y: 2pt), sign(v))~#v]).join(", ")

// A row of verdicts for each variant of a long study.
#let verdict-grid(title, variants) = ruled(
  (1fr, ..(5.6mm,) * verdicts.len(), auto),
  (title, ..range(1, verdicts.len() + 1).map(n => table.cell(align: center, inset: (x: 0pt))[#n]), [reproduced]),
  ..variants.map(variant => (
    variant.variant,
    ..variant.verdicts.map(v => table.cell(fill: looks.at(v).fill, stroke: (x: 0.8pt + white), align: center, sign(v))),
    table.cell(align: center)[#reproduced(variant)],
  )).flatten(),
)

// A claim's number and verdict, to open what the text adds to its row in the table of verdicts.
#let claim(number) = {
  let row = tables.claims.at(number - 1)
  [*Claim~#number*~#badge(row.verdict)]
  if row.verdict_second_boxes not in (none, row.verdict) [
    (with the larger counting squares, “#row.verdict_second_boxes”)]
}
