// Saving files, and drawings as SVG.

const SAVED_STYLES = [
  ...["fill", "opacity", "paint-order", "font-family", "font-weight", "text-anchor"],
  ...["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap"],
];
const SAVED = { margin: 14, line: 19, title: 34, smallestWidth: 520 };

const saveSvg = (source, name) => saveFile(source, name, "image/svg+xml");

function saveFile(source, name, type) {
  const url = URL.createObjectURL(new Blob([source], { type }));
  html("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

/** Save a drawing under its title, with its legend and the graph's credit below. */
function saveDrawing(drawing, keys, options, credit) {
  const box = drawing.viewBox.baseVal;
  const width = Math.max(box.width, SAVED.smallestWidth);
  const parts = [...drawing.children].map((part) => part.cloneNode(true));
  const place = `translate(${width / 2} ${SAVED.title - box.y})`;
  const title = shorten(options.subject ?? document.title, Math.floor(width / 8));
  const words = credit ? `Graph: ${credit}`.split(" ").map((name) => ({ name })) : [];
  const legend = flow(keys, 11.5, SAVED.title + box.height + SAVED.line / 2, width);
  const notes = flow(words, 9, legend.bottom, width);
  const picture = svg(
    "svg",
    { class: "saved", viewBox: `0 0 ${width} ${notes.bottom}`, width, height: notes.bottom },
    svg("rect", { class: "ground", width: "100%", height: "100%" }),
    svg("text", { x: SAVED.margin, y: 22, "font-size": 14, "font-weight": 600 }, title),
    svg("g", { class: "drawing", transform: place }, parts),
    legend.shapes,
    notes.shapes,
  );
  // A file has no style sheet, so each element takes its computed style along.
  document.body.append(picture);
  for (const element of picture.querySelectorAll("*")) {
    const style = getComputedStyle(element);
    for (const name of SAVED_STYLES) element.setAttribute(name, style.getPropertyValue(name));
  }
  picture.remove();
  const source = new XMLSerializer().serializeToString(picture);
  saveSvg(source.replace(/[\0-\x08\v\f\x0e-\x1f]/g, ""), "subgraph.svg");
}

/** Set items {name, sample?} in lines from `top` down. Words without samples share a line's text. */
function flow(items, size, top, width) {
  const shapes = [];
  let [x, y] = [Infinity, top - 1.6 * size];
  for (const { name, sample } of items) {
    const length = textWidth(`${name} `, fontOf(size)) + (sample ? 38 : 0);
    const isNewLine = x + length > width - SAVED.margin;
    if (isNewLine) [x, y] = [SAVED.margin, y + 1.6 * size];
    if (sample || isNewLine) {
      const text = svg("text", { x: sample ? 26 : 0, dy: "0.35em", "font-size": size }, name);
      shapes.push(svg("g", { transform: `translate(${x} ${y})` }, sample?.(), text));
    } else {
      shapes.at(-1).lastChild.textContent += ` ${name}`;
    }
    x += length;
  }
  return { shapes, bottom: y + 1.6 * size };
}
