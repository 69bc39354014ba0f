// A drawing with its legend and evidence, and a card with a tab for each of several results.

/** What a figure says, unless its page knows better. */
const PLAIN_FIGURE = {
  title: "Subgraph",
  roles: { central: "central keyword", marginal: "marginal keyword", connector: "connector" },
  hasCentre: true,
  isRadial: true,
  roleOf: (node) => node.role,
  aboutNode: () => [],
  aboutEdge: () => [],
  /** An edge's sentence with its two concepts marked, if it has one. */
  quote: ({ sentence, source, target }) =>
    sentence && quotation(sentence, [source, target].map(namesOfNode)),
  /** Called with the edge that the reader picks, or with nothing when none is picked. */
  onPick: () => {},
};

const namesOfNode = (node) => [node.label, ...node.keywords];

/** `tables` holds the nodes and edges that the results number. `given` overrides PLAIN_FIGURE. */
function resultsCard(results, tables, given = {}) {
  const options = { ...PLAIN_FIGURE, ...given };
  const body = html("div");
  const card = html("section", { class: "card subgraph" });
  const tabs = results.map((_, rank) =>
    html("button", { "aria-label": `Result ${rank + 1}`, onclick: () => show(rank) }, rank + 1),
  );
  let graph;
  function show(rank) {
    tabs.forEach((tab, at) => tab.setAttribute("aria-pressed", at === rank));
    graph = unpack(results[rank], tables, options);
    const why = html("div", { class: "why", role: "status" });
    options.onPick();
    const explain = (item) => {
      const edge = item?.edges?.[0];
      for (const { edges, shapes } of graph.links) {
        for (const shape of shapes) shape.classList.toggle("picked", edges.includes(edge));
      }
      why.replaceChildren(...(item ? explanation(item, options) : []));
      why.firstChild?.scrollIntoView({ block: "nearest" });
      options.onPick(edge);
    };
    const onclick = ({ target }) => target.closest("g") || explain(null);
    const canvas = html("div", { class: "canvas", onclick }, draw(graph, options, explain));
    const legend = caption(results[rank], graph, options);
    body.replaceChildren(canvas, legend, why, edgeTable(graph, explain));
  }
  const save = () =>
    saveDrawing(body.querySelector(".drawing"), legendOf(graph, options), options, tables.credit);
  const enlarge = ({ target }) =>
    target.setAttribute("aria-pressed", card.classList.toggle("enlarged"));
  const header = html(
    "header",
    {},
    html("h2", {}, options.title),
    results.length > 1 && html("span", { class: "tabs" }, "Result", tabs),
    html("button", { class: "enlarge", onclick: enlarge, "aria-pressed": false }, "Enlarge"),
    html("button", { onclick: save }, "Save SVG"),
  );
  card.append(header, body);
  show(0);
  return card;
}

function unpack(result, tables, options) {
  tables.grownSet ??= new Set(tables.grown);
  const nodes = result.nodes.map(([number, role, ...keywords], at) => {
    const [id, label] = tables.nodes[number];
    const isCentre = options.hasCentre && at === result.centre;
    const node = { number, id, label, role, keywords, isCentre, x: 0, y: 0 };
    node.role = options.roleOf(node);
    node.isGrown = tables.grownSet.has(number);
    return Object.assign(node, boxFor(label, node.role !== "connector"));
  });
  const edges = result.edges.map(([source, number, target], at) => {
    const [, relation, , papers] = tables.links[number];
    const ends = { source: nodes[source], target: nodes[target] };
    return { ...relationOf(tables, relation), ...ends, papers, sentence: result.sentences?.[at] };
  });
  return { nodes, edges, links: linksOf(nodes, edges) };
}

function relationOf(tables, number) {
  const [label, kind, vocabulary] = tables.relations[number];
  return { label, kind, vocabulary };
}

/**
 * Where an edge comes from, in words. A stored edge's count is left out: it is of the papers that
 * the graph was grown from, which no list here could show.
 */
const evidenceOf = ({ kind, vocabulary, papers = 0 }) =>
  ({
    text: "a sentence says so",
    with: "both are in one sentence",
    graph: vocabulary || "the graph",
    name: "one name contains the other",
    corpus: "papers had both among their main concepts when the graph was grown",
    named: `both are named by ${counted(papers, "paper")}`,
    listed: "both are among the authors' keywords",
  })[kind];

const originOf = (node) => (node.isGrown ? "a term from the corpus" : "a concept of the graph");

/** What to say of a node or a link that was clicked. */
function explanation(item, options) {
  const line = (name, rest) => html("p", {}, html("b", {}, name), ": ", rest);
  if (!item.edges) {
    const said = `${options.roles[item.role]}; ${originOf(item)}.`;
    return [line(item.label, said), ...options.aboutNode(item)];
  }
  const reason = (edge) => [
    line(tripleOf(edge).join(" "), `${evidenceOf(edge)}.`),
    options.quote(edge),
  ];
  return [html("div", {}, item.edges.map(reason)), ...options.aboutEdge(item.edges[0])];
}

function edgeTable({ edges }, explain) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const rows = edges.map((edge) => {
    const onclick = () => explain({ edges: [edge] });
    return row("td", [...tripleOf(edge), html("button", { onclick }, evidenceOf(edge))]);
  });
  const table = html("table", {}, row("th", ["Source", "Relation", "Target", "Evidence"]), rows);
  const summary = html("summary", {}, "Edges and their evidence (or click one in the drawing)");
  return rows.length ? html("details", {}, summary, table) : "";
}
