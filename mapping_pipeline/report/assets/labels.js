// Fitting words into the drawing: node labels into their boxes, edge labels onto their edges.

const NODE_TEXT = { size: 13, line: 15, widest: 116, mostLines: 4, mostLetters: 24 };
const EDGE_TEXT = { size: 12, line: 13, widest: 96, mostLines: 4, mostLetters: 28 };
/** From the middle of an edge's free stretch outward, in shares of it. */
const LABEL_SHIFTS = [0, -0.08, 0.08, -0.16, 0.16, -0.24, 0.24, -0.32, 0.32];
const ARROW_LENGTH = 9;

/** A label's lines of text, and their width and height. */
function wrapped(label, style, weight) {
  const font = fontOf(style.size, weight);
  const lines = [];
  for (const word of label.split(/\s+|(?<=\w{3}[-_/])/)) {
    const last = lines.at(-1);
    const joined = /\w{3}[-_/]$/.test(last) ? last + word : `${last} ${word}`;
    const fits = last && textWidth(joined, font) <= style.widest;
    if (fits || lines.length === style.mostLines) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  const shown = lines.map((line) => shorten(line, style.mostLetters));
  const w = Math.max(...shown.map((line) => textWidth(line, font)));
  return { lines: shown, w, h: shown.length * style.line };
}

/** A node's lines of text and the size of its box. */
function boxFor(label, isKeyword) {
  const { lines, w, h } = wrapped(label, NODE_TEXT, isKeyword ? 600 : 400);
  return { lines, w: Math.max(12, w) + 18, h: h + 10 };
}

/** The same for an edge's label, which stands level on its line. */
function labelFor(words) {
  const { lines, w, h } = wrapped(words, EDGE_TEXT, 400);
  return { lines, w: w + 6, h: h + 3, x: 0, y: 0 };
}

/** Slide each label along its link, to where it touches least. Returns whether all are clear. */
function placeEdgeLabels(nodes, links) {
  const labelled = links.filter((link) => link.label);
  for (const link of labelled) slideLabel(link, 0);
  // Three passes, so that early labels can make way for later ones.
  for (const link of [...labelled, ...labelled, ...labelled]) {
    const costs = LABEL_SHIFTS.map((shift) => {
      slideLabel(link, shift);
      return Math.abs(shift) + clutter(link, nodes, links);
    });
    slideLabel(link, LABEL_SHIFTS[costs.indexOf(Math.min(...costs))]);
  }
  return labelled.every((link) => !clutter(link, nodes, links));
}

function slideLabel({ a, b, label }, shift) {
  const [from, to] = [exitShare(a, b), 1 - exitShare(b, a, ARROW_LENGTH / 2)];
  const share = from + (to - from) * (0.5 + shift);
  label.x = a.x + (b.x - a.x) * share;
  label.y = a.y + (b.y - a.y) * share;
}

/** What a link's label touches. It keeps clear of the arrows' heads, which end at the nodes. */
function clutter(link, nodes, links) {
  let cost = 0;
  const add = (depth) => depth > 0 && (cost += 4 + depth);
  for (const node of nodes) {
    add(overlap(link.label, node) + (node === link.a || node === link.b ? ARROW_LENGTH : 4));
  }
  for (const other of links) {
    if (other === link) continue;
    if (other.label) add(overlap(link.label, other.label) + 2);
    if (cutsThrough(other, link.label, 1)) cost += 1;
  }
  return cost;
}
