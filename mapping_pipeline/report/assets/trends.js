// What changed over time. A concept's papers here are those that a search for it finds.

/** The papers of a row of the table, such as "concept 12", in some years. */
function trendFilter(series, first, last, period) {
  const [kind, at] = series.split(" ");
  const rows = kind === "concept" && new Set(index.trends.rows[at]);
  const cluster = kind === "cluster" && clusterByNumber.get(Number(at));
  const isIn = {
    all: () => true,
    abstract: (paper) => paper.hasAbstract,
    cluster: (paper) => paper.cluster === cluster,
    concept: (paper) => rows.has(paper.row),
  }[kind];
  const name = rows ? conceptName(at) : kind === "abstract" ? "with an abstract" : cluster.name;
  return filterOf(
    `${series} ${first} ${last}`,
    [period, name].filter(Boolean).join(": "),
    (paper) => paper.year >= first && paper.year <= last && isIn(paper),
  );
}

function trendsCard() {
  if (!index.trends) return "";
  const { picture, split } = index.trends;
  const dated = trendFilter("all", 1, LAST_YEAR, "with a year");
  return cardOf(
    "trends",
    "Trends",
    [
      countButton(dated, "count", (count) => `${counted(count, "paper")} with a year`),
      html("button", { onclick: () => saveSvg(picture, "trends.svg") }, "Save SVG"),
    ],
    split && risingConcepts(),
    html("div", { class: "canvas", tabindex: 0 }, trendTable(picture)),
  );
}

function risingConcepts() {
  const { split, rising } = index.trends;
  const periods = [
    [1, split - 1, `before ${split}`],
    [split, LAST_YEAR, `since ${split}`],
  ];
  const totals = periods.map((period) => trendFilter("all", ...period));
  const sizes = totals.map((filter) => papers.filter(filter.test).length);
  const share = (count, at) => `${number(count)} (${Math.round((100 * count) / sizes[at])}%)`;
  const row = (name, filters) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, name),
      filters.map((one, at) =>
        html(
          "td",
          {},
          countButton(one, "count", (count) => share(count, at)),
        ),
      ),
    );
  const withAbstract = periods.map((period) => trendFilter("abstract", ...period));
  const rows = rising.map((concept) =>
    row(
      `▲ ${conceptName(concept)}`,
      periods.map((period) => trendFilter(`concept ${concept}`, ...period)),
    ),
  );
  const method =
    "Each paper is compared only with those that have about as much text, and the test allows " +
    "for trying many concepts.";
  const heads = ["", ...totals.map(({ name }) => name)].map((name) => html("th", {}, name));
  return [
    html(
      "p",
      { class: "lead" },
      rising.length ? `Rising since ${split}. ` : "No concept's share has clearly risen. ",
      note(method),
    ),
    html(
      "table",
      {},
      html("tr", {}, heads),
      row("All papers", totals),
      row("With an abstract", withAbstract),
      rows,
    ),
  ];
}

/** The picture, in which each number lists its papers. */
function trendTable(picture) {
  // The picture was written by raks, with all of the users' text escaped.
  const table = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  table.setAttribute("role", "group");
  for (const cell of table.querySelectorAll("[data-series]")) {
    const [first, last] = ["first", "last"].map((end) => Number(cell.dataset[end]));
    const period = first === last ? String(first) : `${first}–${last}`;
    const onclick = () => chooseFilter(trendFilter(cell.dataset.series, first, last, period));
    const onkeydown = ({ key }) => key === "Enter" && onclick();
    fill(cell, { role: "button", tabindex: 0, onclick, onkeydown }, []);
  }
  return table;
}
