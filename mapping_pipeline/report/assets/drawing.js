// Drawing one result. A line's dashes say where its edge comes from, and a box's do so for its node.

const SMALLEST_SCALE = 0.8;
/** A drawing whose labels touch is spread by this factor, a few times at most. */
const SPREAD = { by: 1.07, times: 5 };
/** Of several edges on one line, the first of these kinds leads. Those with arrows come first. */
const KINDS = ["text", "graph", "name", "named", "with", "corpus", "listed"];

const isDirected = (edge) => KINDS.indexOf(edge.kind) <= KINDS.indexOf("name");

/** An edge that only says that two concepts occur together has no words: the legend names it. */
const edgeText = (edge) =>
  isDirected(edge) ? edge.label : edge.kind === "named" && counted(edge.papers, "paper");

/** The edges between two nodes share one line. A loop has none, but is in the table. */
function linksOf(nodes, edges) {
  const between = Map.groupBy(
    edges.filter(({ source, target }) => source !== target),
    (edge) => [nodes.indexOf(edge.source), nodes.indexOf(edge.target)].sort().join(),
  );
  return [...between.values()].map((own) => {
    own.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    const [{ source, target, kind }] = own;
    const [first, ...others] = new Set(own.map(edgeText).filter(Boolean));
    const label = first && labelFor(first + (others.length ? ` +${others.length}` : ""));
    return { a: source, b: target, kind, edges: own, label };
  });
}

/** Place the nodes and the labels. Returns the ellipses' radii. */
function arrange(nodes, links, isRadial) {
  const radii = layOut(nodes, links, isRadial);
  for (let left = SPREAD.times; !placeEdgeLabels(nodes, links) && left > 0; left--) {
    for (const node of nodes) [node.x, node.y] = [node.x * SPREAD.by, node.y * SPREAD.by];
    [radii.core, radii.rim] = [radii.core * SPREAD.by, radii.rim * SPREAD.by];
  }
  return radii;
}

/** `explain` is called with the node or link that the reader picks. */
function draw({ nodes, links }, { roles, isRadial }, explain) {
  const { core, rim, hasRim } = arrange(nodes, links, isRadial);
  const ring = isRadial ? (hasRim ? rim : core) : 0;
  const reach = (least, extent) => Math.max(least, ...nodes.map(extent)) + 12;
  const across = reach(Math.max(220, ring) * STRETCH.x, (node) => Math.abs(node.x) + node.w / 2);
  const down = reach(ring * STRETCH.y, (node) => Math.abs(node.y) + node.h / 2);
  const picture = svg("svg", {
    class: "drawing",
    role: "group",
    "aria-label": `Subgraph of ${counted(nodes.length, "node")}`,
    viewBox: [-across, -down, 2 * across, 2 * down].join(" "),
    style: `--legible: ${2 * across * SMALLEST_SCALE}px; --natural: ${2.2 * across}px`,
  });
  function spotlight(node) {
    const lit = node ? [node, ...node.links.flatMap((link) => [link, link.a, link.b])] : [];
    picture.classList.toggle("spotlit", Boolean(node));
    for (const [item, shape] of shapes) shape.classList.toggle("lit", lit.includes(item));
  }
  const shapes = [
    ...links.map((link) => [link, lineShape(link, explain)]),
    ...links.filter((link) => link.label).map((link) => [link, labelShape(link, explain)]),
    ...nodes.map((node) => [node, nodeShape(node, roles, spotlight, explain)]),
  ];
  for (const link of links) link.shapes = shapes.flatMap(([one, to]) => (one === link ? to : []));
  const ellipse = (name, radius) =>
    svg("ellipse", { class: name, rx: radius * STRETCH.x, ry: radius * STRETCH.y });
  return fill(picture, {}, [
    isRadial && [hasRim && ellipse("rim", rim), ellipse("core", core)],
    shapes.map(([, shape]) => shape),
  ]);
}

function nodeShape(node, roles, spotlight, explain) {
  const { w, h, lines } = node;
  const about = [
    node.id && node.id !== node.label ? `${node.label} (${node.id})` : node.label,
    roles[node.role] + (node.keywords.length ? `: ${node.keywords.join(", ")}` : ""),
    originOf(node),
    node.isCentre && "the central node",
  ];
  const box = (name, by) =>
    svg("rect", {
      class: name,
      x: -w / 2 - by,
      y: -h / 2 - by,
      width: w + 2 * by,
      height: h + 2 * by,
      rx: 8 + by,
    });
  const [enter, leave] = [() => spotlight(node), () => spotlight(null)];
  return svg(
    "g",
    {
      class: `node ${node.role}${node.isGrown ? " grown" : ""}`,
      transform: `translate(${node.x} ${node.y})`,
      ...asButton(() => explain(node)),
      onpointerenter: enter,
      onpointerleave: leave,
      onfocus: enter,
      onblur: leave,
    },
    svg("title", {}, about.filter(Boolean).join("\n")),
    node.isCentre && box("halo", 3.5),
    box("box", 0),
    textLines(lines, NODE_TEXT),
  );
}

/** The attributes that let a shape be pressed, by pointer or keyboard. */
const asButton = (press) => ({
  role: "button",
  tabindex: 0,
  onclick: press,
  onkeydown: (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    press();
  },
});

const textLines = (lines, { line: height, size }) =>
  lines.map((line, at) =>
    svg("text", { y: (at - (lines.length - 1) / 2) * height, dy: "0.35em", "font-size": size }, line),
  );

const degrees = (angle) => (angle * 180) / Math.PI;

function lineShape(link, explain) {
  const { a, b, edges } = link;
  const tip = (node, other) => {
    const share = exitShare(node, other, node.isCentre ? 5 : 1.5);
    return [node.x + (other.x - node.x) * share, node.y + (other.y - node.y) * share];
  };
  const arrow = (node, other) => {
    const turn = degrees(Math.atan2(node.y - other.y, node.x - other.x));
    const transform = `translate(${tip(node, other)}) rotate(${turn})`;
    return svg("path", { class: "arrow", d: `M1 0L${1 - ARROW_LENGTH} 4V-4Z`, transform });
  };
  const { label } = link;
  const gap = label ? `L${tip(label, a)}M${tip(label, b)}` : "";
  // The second path is wide and invisible, to make the line easy to click.
  const paths = [
    svg("path", { class: "line", d: `M${tip(a, b)}${gap}L${tip(b, a)}` }),
    svg("path", { class: "target", d: `M${tip(a, b)}L${tip(b, a)}` }),
  ];
  const attributes = { class: `edge from-${link.kind}`, ...asButton(() => explain(link)) };
  // The arrow is that of the label's edge, so that the label is never read the wrong way.
  const isMutual = edges.some((edge) => edge.target === a && edge.label === edges[0].label);
  const arrows = isDirected(link) && [arrow(b, a), isMutual && arrow(a, b)];
  return svg("g", attributes, edgeTitle(edges), paths, arrows);
}

function labelShape(link, explain) {
  const { x, y, w, h, lines } = link.label;
  return svg(
    "g",
    {
      class: `edge label from-${link.kind}`,
      transform: `translate(${x} ${y})`,
      onclick: () => explain(link),
    },
    edgeTitle(link.edges),
    svg("rect", { x: -w / 2, y: -h / 2, width: w, height: h }),
    textLines(lines, EDGE_TEXT),
  );
}

const edgeTitle = (edges) =>
  svg("title", {}, edges.map((one) => `${tripleOf(one).join(" ")}: ${evidenceOf(one)}`).join("\n"));

const tripleOf = (edge) => [edge.source.label, edge.label, edge.target.label];
