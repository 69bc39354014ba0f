// The overview: coverage, the map, the clusters, the trends and the duplicates.

const TYPICAL_SHOWN = 3;
const CONCEPTS_SHOWN = 6;
const REPEATS_SHOWN = 100;

const repeatFilter = { key: "repeats", name: "duplicates", test: (paper) => paper.duplicateOf };
const abstractFilter = { key: "bare", name: "no abstract", test: (paper) => !paper.hasAbstract };
const outlierFilter = filterOf("outliers", "outliers", (paper) => paper.isOutlier);

function overviewSections(map) {
  const aside = [
    note("Similar papers lie close together. Click one to open it."),
    html("button", { onclick: () => saveSvg(readData("map-picture"), "map.svg") }, "Save SVG"),
  ];
  const mapCard = cardOf("map-card", "Map", aside, map.element);
  const lower = {
    Clusters: clusters.length ? html("div", { class: "clusters" }, clusters.map(clusterCard)) : "",
    Trends: trendsCard(),
    Duplicates: duplicatesCard(),
    Methods: methodsCard(),
  };
  const jumps = Object.entries(lower).map(
    ([name, section]) =>
      section && html("button", { onclick: () => section.scrollIntoView() }, `${name} ↓`),
  );
  fill(byId("jumps"), {}, jumps);
  return [
    coverageCard(),
    newsCard(),
    html("div", { class: "columns" }, mapCard, clusters.length ? clusterKey() : unclustered()),
    ...Object.values(lower),
  ];
}

function coverageCard() {
  const { documents, with_subgraph: mapped } = index.summary;
  const counts = new Map([
    ["radial", 0],
    ["narrow", 0],
  ]);
  for (const { coverage } of papers) counts.set(coverage, (counts.get(coverage) ?? 0) + 1);
  const parts = [...counts].filter(([, count]) => count > 0);
  const shade = (coverage) => (hasSubgraph(coverage) ? coverage : "missing");
  const figure = (value, name) => html("p", { class: "figure" }, html("b", {}, value), name);
  const listing = (filter, name) => {
    const count = papers.filter(filter.test).length;
    const content = [html("b", {}, number(count)), name(count === 1 ? "" : "s")];
    return count > 0 && filterButton(filter, "figure", content);
  };
  const everything = { key: "all", name: "all papers", test: () => true };
  const mappedFilter = {
    key: "mapped",
    name: "with a subgraph",
    test: (paper) => hasSubgraph(paper.coverage),
  };
  const share = Math.floor((1000 * mapped) / documents) / 10;
  const keys = parts.map(([coverage, count]) => {
    const name = coverageName(coverage);
    const filter = { key: coverage, name, test: (paper) => paper.coverage === coverage };
    return filterButton(filter, `key ${shade(coverage)}`, `${number(count)} ${name}`);
  });
  const bar = parts.map(([coverage, count]) =>
    html("i", { class: shade(coverage), style: `flex: ${count}` }),
  );
  return html(
    "section",
    { class: "card coverage", "aria-label": "Coverage" },
    listing(everything, (s) => `paper${s}`),
    listing(abstractFilter, () => "without an abstract"),
    listing(repeatFilter, (s) => `duplicate${s}`),
    index.repeats.length > 0 && listing(filterOf("unique", "unique", Boolean), () => "unique"),
    clusters.length > 0 &&
      figure(number(clusters.length), clusters.length > 1 ? "clusters" : "cluster"),
    filterButton(mappedFilter, "figure", html("b", {}, `${share}%`), "have a subgraph"),
    html("div", { class: "shares" }, html("div", { class: "bar" }, bar), keys),
  );
}

const countedRow = (filter, mark) =>
  countButton(filter, "cluster-row", (count) => [
    mark,
    html("span", {}, filter.name),
    note(number(count)),
  ]);

function clusterKey() {
  const rows = index.clusters.map((cluster) =>
    countedRow(clusterFilter(cluster), dot(cluster.colour)),
  );
  if (papers.some(outlierFilter.test))
    rows.push(countedRow(outlierFilter, html("span", { class: "dot ring" })));
  return cardOf("side", "Clusters", null, html("div", {}, rows));
}

function unclustered() {
  const advice = ["Not clustered yet. Run ", html("code", {}, "raks cluster")];
  const chips = index.common.map((concept) => conceptChip(concept, index.uses[concept]));
  const content = [
    html("p", { class: "notice" }, advice, ", then make the report again."),
    html("div", { class: "chips" }, chips),
  ];
  return cardOf("side", "Common concepts", null, html("div", {}, content));
}

const clusterHeading = (cluster) => [
  `Cluster ${cluster.number} · `,
  countButton(clusterFilter(cluster), "count", (count) => counted(count, "paper")),
];

const subthemeRows = (cluster) =>
  cluster.subthemes
    .filter((part) => part.size)
    .map((part) => countedRow(subthemeFilter(cluster, part), ""));

function clusterCard(cluster) {
  const typical = cluster.typical.slice(0, TYPICAL_SHOWN);
  const concepts = cluster.concepts.slice(0, CONCEPTS_SHOWN).map(([concept]) => concept);
  const parts = subthemeRows(cluster);
  return html(
    "section",
    { class: "card cluster", style: `border-top-color: ${cluster.colour}` },
    html("p", { class: "eyebrow" }, html("span", {}, clusterHeading(cluster))),
    html("h3", {}, clusterLink(cluster, "", cluster.name)),
    html("p", { class: "chips" }, chipsOf(concepts)),
    parts.length > 0 && [html("h4", {}, "Sub-themes"), parts],
    html("h4", {}, "Typical papers"),
    html(
      "ul",
      { class: "titles" },
      ...typical.map((row) => html("li", {}, paperLink(papers[row]))),
    ),
    clusterLink(cluster, "more", "Concept graph and bridges →"),
  );
}

function duplicatesCard() {
  const { length } = index.repeats;
  if (!length) return "";
  const items = index.repeats.slice(0, REPEATS_SHOWN).map(([row, first]) => {
    const link = (paper) => paperLink(paper, paper.id);
    return paperItem(papers[first], note(link(papers[row]), " repeats ", link(papers[first])));
  });
  const aside = [
    note("Each keeps its line, and counts once."),
    filterButton(repeatFilter, "", `List all ${number(length)}`),
  ];
  return cardOf("duplicates", "Duplicates", aside, html("ul", { class: "titles long" }, items));
}
