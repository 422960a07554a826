// One figure on a page of its own size, without its caption.

#import "plot.typ": drawing

#let data = json("data.json")
#let it = data.sections.results.blocks.first()
#let width = it.plots.map(plot => plot.margin + plot.width + 3).sum() * 1mm

#set document(title: it.caption)
#set text(font: "Libertinus Serif", lang: data.language, hyphenate: false)
#set page(width: width + 4mm, height: auto, margin: 2mm)
#align(center, drawing(it))
