// The run's data. A paper is known by its row in the run, and a concept by its number.

const index = readData("index");
const UNCLUSTERED_COLOUR = "#3b6fd4";
const COVERAGE_NAMES = {
  radial: "with two or more marginal keywords",
  narrow: "with fewer",
  no_subgraph: "not connected in the graph",
  no_keywords: "with no known keyword",
  over_budget: "over the search budget",
};

const clusterByNumber = new Map(index.clusters.map((cluster) => [cluster.number, cluster]));
/** Without cluster -1, which holds the documents that have no usable text. */
const clusters = index.clusters.filter((cluster) => cluster.number >= 0);

const papers = index.papers.map(([id, heading, coverage, year, hasAbstract], row) => {
  const cluster = clusterByNumber.get(index.assignments?.[row]);
  return {
    row,
    id,
    heading,
    title: heading || id,
    coverage,
    year,
    hasAbstract,
    cluster,
    subtheme: cluster?.subthemes[index.subthemes[row]],
    colour: cluster?.colour ?? UNCLUSTERED_COLOUR,
    point: index.points[row],
    isOutlier: false,
    duplicateOf: null,
    searched: null,
  };
});
const paperById = new Map(papers.map((paper) => [paper.id, paper]));
for (const row of index.outliers ?? []) papers[row].isOutlier = true;
for (const [row, first] of index.repeats) papers[row].duplicateOf = papers[first];

const hasSubgraph = (coverage) => coverage === "radial" || coverage === "narrow";
const coverageName = (coverage) => COVERAGE_NAMES[coverage] ?? coverage.replaceAll("_", " ");
const conceptName = (concept) => index.nodes[concept][1];

/** A function from a paper to its entry in one kind of block, which is parsed when first needed. */
function blockReader(kind) {
  const blocks = [];
  return ({ row }) => {
    const block = Math.floor(row / index.blockSize);
    blocks[block] ??= readData(`${kind}-${block}`);
    return blocks[block][row % index.blockSize];
  };
}

const textOf = blockReader("texts");
const detailsOf = blockReader("details");
const nearestOf = blockReader("nearest");

const keywordsOf = (paper) => [...detailsOf(paper).central, ...detailsOf(paper).marginal];

/** The concepts that a paper names, best first. A connector is not one, unless the paper names it. */
const conceptsOf = (paper) => textOf(paper).named.map((wording) => index.wordings[wording][1]);

// A filter has a `name` to show, a `key` that no other has, and a `test`. Repeats count in none.
const filterOf = (key, name, test) => ({
  key,
  name,
  test: (paper) => !paper.duplicateOf && test(paper),
});

const clusterFilter = (cluster) =>
  filterOf(`cluster ${cluster.number}`, cluster.name, (paper) => paper.cluster === cluster);

const subthemeFilter = (cluster, part) =>
  filterOf(`part ${cluster.number} ${part.number}`, part.name, (paper) => paper.subtheme === part);

/** The papers that name all of these concepts. */
const conceptFilter = (...concepts) =>
  filterOf(`concepts ${concepts}`, concepts.map(conceptName).join(" + "), (paper) =>
    concepts.every((one) => textOf(paper).named.some((at) => index.wordings[at][1] === one)),
  );

const chooseFilter = (detail) => document.dispatchEvent(new CustomEvent("filter", { detail }));

/** A button that narrows the list and the map to a filter's papers. */
function filterButton(filter, style, ...content) {
  const onclick = () => chooseFilter(filter);
  return html("button", { class: style, "data-filter": filter.key, onclick }, ...content);
}

/** Such a button, which says how many papers it lists. `words` makes its content of that count. */
const countButton = (filter, style, words) =>
  filterButton(filter, style, words(papers.filter(filter.test).length));

const conceptChip = (concept, count) =>
  filterButton(
    conceptFilter(concept),
    "chip",
    conceptName(concept),
    count && html("small", {}, ` ${count.toLocaleString("en")}`),
  );

const chipsOf = (concepts) => concepts.map((concept) => conceptChip(concept));

const paperLink = (paper, ...content) =>
  html(
    "a",
    { href: `#paper=${encodeURIComponent(paper.id)}` },
    content.length ? content : paper.title,
  );

const clusterLink = (cluster, style, ...content) =>
  html("a", { class: style, href: `#cluster=${cluster.number}` }, content);

const dot = (colour) => html("span", { class: "dot", style: `background: ${colour}` });

const paperItem = (paper, ...rest) =>
  html("li", {}, paperLink(paper, dot(paper.colour), paper.title), ...rest);

/** A card under a heading, beside which `aside` stands. */
const cardOf = (style, title, aside, ...content) =>
  html(
    "section",
    { class: `card ${style}` },
    html("header", {}, html("h2", {}, title), aside),
    ...content,
  );

const note = (...words) => html("small", {}, ...words);
