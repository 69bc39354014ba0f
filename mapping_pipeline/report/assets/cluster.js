// One cluster: its sub-themes, its concept graph, and the bridge to another cluster.

const BRIDGE_PAPERS_SHOWN = 50;

function clusterSections(cluster, other) {
  return [
    html("p", { class: "eyebrow" }, html("span", {}, dot(cluster.colour), clusterHeading(cluster))),
    html("h1", { dir: "auto" }, cluster.name),
    html("div", { class: "pair" }, profileCard(cluster), conceptGraphCard(cluster)),
    ...bridgeSections(cluster, other),
  ];
}

/** The filter's papers that are in the cluster. */
const within = (cluster, { key, name, test }) =>
  filterOf(
    `${key} in ${cluster.number}`,
    name,
    (paper) => paper.cluster === cluster && test(paper),
  );

function profileCard(cluster) {
  const parts = subthemeRows(cluster);
  const chips = cluster.concepts.map(([concept, count]) => {
    const filter = within(cluster, conceptFilter(concept));
    return filterButton(filter, "chip", filter.name, note(` ${number(count)}`));
  });
  const typical = cluster.typical.map((row) => html("li", {}, paperLink(papers[row])));
  return cardOf(
    "profile",
    "Concepts",
    note("and how many of its papers name them"),
    html("p", { class: "chips" }, chips),
    parts.length > 0 && [html("h4", {}, "Sub-themes"), parts],
    html("h4", {}, "Typical papers"),
    html("ul", { class: "titles" }, typical),
  );
}

function conceptGraphCard(cluster) {
  if (!cluster.graph) return "";
  const here = (filter) => within(cluster, filter);
  return resultsCard([cluster.graph], index, {
    title: "Concept graph",
    subject: cluster.name,
    roles: { central: "leading concept", marginal: "further concept" },
    hasCentre: false,
    aboutNode: (node) => supporters(here(conceptFilter(node.number)), "naming it here"),
    aboutEdge: (edge) => aboutPair(edge, here, " here"),
  });
}

/** The bridge to `wanted`, or by default to the cluster that is most like this one. */
function bridgeSections(cluster, wanted) {
  const bridges = index.bridges.filter((bridge) => bridge.clusters.includes(cluster.number));
  if (!bridges.length) return [];
  const farEnd = ({ clusters: [a, b] }) => clusterByNumber.get(a === cluster.number ? b : a);
  const body = html("div", { class: "pair bridge" });
  const show = (bridge) => {
    body.replaceChildren(bridgePapersCard(bridge), bridgeCard(bridge));
    choice.selectedIndex = bridges.indexOf(bridge);
  };
  const onchange = () => {
    const bridge = bridges[choice.selectedIndex];
    history.replaceState(null, "", `#cluster=${cluster.number}&to=${farEnd(bridge).number}`);
    show(bridge);
  };
  const options = bridges.map(farEnd).map((one) => html("option", {}, `${one.number} ${one.name}`));
  const choice = html("select", { onchange }, options);
  show(bridges.find((bridge) => farEnd(bridge) === wanted) ?? bridges[0]);
  return [html("h2", { class: "question" }, html("label", {}, "What joins it to ", choice)), body];
}

function bridgeCard({ graph, sides, clusters: numbers }) {
  if (!graph) {
    const why = index.hasGraph
      ? "Neither the graph nor the papers join these clusters' concepts."
      : "The run's graph was not at hand when this report was made, so it was not searched.";
    return cardOf("", "Bridge", null, html("p", { class: "notice" }, why));
  }
  const [one, other] = numbers.map((at) => clusterByNumber.get(at));
  const role = (node) =>
    ["central", "marginal"][sides.findIndex((own) => own.includes(node.number))];
  return resultsCard([graph], index, {
    ...WITH_PAPERS,
    title: "Bridge",
    subject: `Bridge: ${one.name} | ${other.name}`,
    roles: {
      central: `concept of cluster ${one.number}`,
      marginal: `concept of cluster ${other.number}`,
      connector: "connector",
    },
    roleOf: (node) => role(node) ?? "connector",
    hasCentre: false,
    isRadial: false,
  });
}

function bridgePapersCard({ rows, concepts, clusters: numbers }) {
  const items = rows.slice(0, BRIDGE_PAPERS_SHOWN).map((row) => {
    const named = conceptsOf(papers[row]).filter((concept) => concepts.includes(concept));
    return paperItem(papers[row], note(named.map(conceptName).join(" · ")));
  });
  const own = new Set(rows);
  const filter = filterOf(`bridge ${numbers}`, "on the bridge", (paper) => own.has(paper.row));
  const all = rows.length > 0 && countButton(filter, "", (count) => `List all ${number(count)}`);
  const content = items.length
    ? html("ul", { class: "titles long" }, items)
    : note("No paper of either cluster names the other's leading concepts.");
  return cardOf("", "Papers on the bridge", all, content);
}
