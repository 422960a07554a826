// A plot is an SVG of marks. Its tick labels, axis titles and legend are set here, as text.

#let plot(it, alt) = {
  let (width, height) = (it.width * 1mm, it.height * 1mm)
  let (start, top-space) = (it.margin * 1mm, if it.title == none { 1.5mm } else { 5.5mm })
  let at(x, y, w, h, alignment, body) = place(top + left, dx: x, dy: y, box(width: w, height: h, align(alignment, body)))
  block(width: start + width + 1mm, height: top-space + height + 9mm, {
    place(top + left, dx: start, dy: top-space, image(it.image, width: width, height: height, alt: alt))
    if it.title != none { at(start, 0mm, width, 4mm, center, strong(it.title)) }
    for tick in it.x.ticks {
      at(start + tick.at * width - 12mm, top-space + height + 1.3mm, 24mm, 3mm, center + top, tick.label)
    }
    for tick in it.y.ticks {
      at(0mm, top-space + (1 - tick.at) * height - 4mm, start - 1.3mm, 8mm, right + horizon, tick.label)
    }
    for label in it.labels {
      let (x, side) = if label.x > it.width / 2 { (label.x * 1mm - 41.5mm, right) } else { (label.x * 1mm + 3mm, left) }
      let name = box(fill: white, outset: 0.3mm, strong(label.text))
      at(start + x, top-space + calc.min(label.y, it.height - 2) * 1mm - 2mm, 40mm, 4mm, side + horizon, name)
    }
    at(start - 10mm, top-space + height + 5.5mm, width + 20mm, 3.5mm, center + top, it.x.title)
    if it.y.title != "" {
      let title = box(width: height + 14mm, align(center, it.y.title))
      place(top + left, dy: top-space - 7mm, rotate(-90deg, reflow: true, title))
    }
  })
}

// The plots of a figure and their legend, without the caption.
#let drawing(it) = {
  set text(size: 8.5pt)
  set par(leading: 0.3em)
  grid(columns: it.plots.len(), column-gutter: 2mm, ..it.plots.map(one => plot(one, it.caption)))
  if it.legend != () {
    let entry(entry) = box[#box(baseline: 20%, image(entry.image, width: 8mm, alt: entry.label)) #entry.label]
    block(above: 0.7em, par(leading: 0.6em, it.legend.map(entry).join[#h(1.2em) ]))
  }
}

#let plots(it) = figure(kind: image, caption: it.caption, alt: it.caption, drawing(it))
