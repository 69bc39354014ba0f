// A drawing's legend. The page and a saved picture show the same keys.

/** The keys that a drawing needs, each with a name and a function that draws its sample. */
function legendOf({ nodes, edges }, options) {
  const box = (kind, part) => () =>
    svg("g", { class: kind }, svg("rect", { class: part, y: -6, width: 20, height: 12, rx: 3 }));
  const line = (kind) => () =>
    svg("g", { class: `from-${kind}` }, svg("path", { class: "line", d: "M0 0H20" }));
  const vocabularies = new Set(edges.map((edge) => edge.vocabulary).filter(Boolean));
  const kinds = {
    text: "in the paper's words",
    with: "appears with (in one sentence)",
    graph: `from ${[...vocabularies].sort().join(", ")}`,
    name: "from the names",
    corpus: "studied together",
    named: "named together",
    listed: "listed together by the authors",
  };
  const keys = [
    ...Object.entries(options.roles).map(([role, name]) => [
      nodes.some((node) => node.role === role),
      name,
      box(role, "box"),
    ]),
    [nodes.some((node) => node.isCentre), "central node", box("centre", "halo")],
    [nodes.some((node) => node.isGrown), "term from the corpus", box("grown", "box")],
    ...Object.entries(kinds).map(([kind, name]) => [
      edges.some((edge) => edge.kind === kind),
      name,
      line(kind),
    ]),
  ];
  return keys.filter(([isUsed]) => isUsed).map(([, name, sample]) => ({ name, sample }));
}

function caption({ scores: [score, central, marginal], size }, graph, options) {
  const { nodes, edges } = graph;
  const keys = legendOf(graph, options).map(({ name, sample }) => {
    const picture = svg("svg", { class: "sample", viewBox: "-1 -7 22 14" }, sample());
    return html("span", {}, picture, name);
  });
  const whole = `${counted(size[0], "node")} and ${counted(size[1], "edge")}`;
  const hint = `Central score ${central}, marginal score ${marginal}. Lower is closer.`;
  const drawn = `these ${nodes.length} nodes and ${edges.length} edges connect every keyword`;
  return html(
    "div",
    { class: "caption" },
    keys,
    score !== null &&
      html("span", { class: "facts", title: hint }, `score ${Number(score.toFixed(2))} · ${whole}`),
    (nodes.length < size[0] || edges.length < size[1]) &&
      html("p", { class: "notice" }, `Too large to draw whole: ${drawn}.`),
  );
}
