// One paper: its metadata, its text with the keywords marked, its subgraphs and its nearest papers.

const METADATA = ["authors", "year", "venue", "doi"];
const AUTHORS_SHOWN = 6;

/** The paper that others are compared with, if the reader has pinned one. */
let pinned = null;

/** `matched` holds the words by which the search found the paper. */
function paperSections(paper, matched) {
  const { central, marginal, results } = detailsOf(paper);
  const markKeyword = (word, found) => {
    const role = central.includes(word) ? "central" : "marginal";
    return html("mark", { class: role, title: PLAIN_FIGURE.roles[role] }, found);
  };
  const mark = layeredMarker(
    [matched, (_, found) => html("mark", { class: "found", title: "found by the search" }, found)],
    [keywordsOf(paper), markKeyword],
    [
      textOf(paper).named.map((wording) => index.wordings[wording][0]),
      (_, found) => html("u", { title: "a concept that the paper names" }, found),
    ],
  );
  const chip = (role) => (word) => html("span", { class: `chip ${role}` }, word);
  const chips = [...central.map(chip("central")), ...marginal.map(chip("marginal"))];
  return [
    placeLine(paper),
    html("h1", { dir: "auto" }, mark(paper.title)),
    metadataLine(paper),
    repeatsLine(paper),
    html(
      "div",
      { class: "pair" },
      textCard(paper, chips, mark),
      results.length > 0 && subgraphCard(paper),
    ),
    nearestCard(paper),
  ];
}

/** The paper's id, cluster and sub-theme, and how firmly it belongs there. */
function placeLine(paper) {
  const { cluster, subtheme, isOutlier, row } = paper;
  const pin = ({ target }) => {
    pinned = pinned === paper ? null : paper;
    target.setAttribute("aria-pressed", pinned === paper);
  };
  const hint = "Pin this paper, then open another to see what they share";
  const firmness = `${isOutlier ? "outlier, " : ""}firmness ${index.firmness?.[row].toFixed(2)}`;
  return html(
    "p",
    { class: "eyebrow" },
    paper.id,
    cluster?.number >= 0 && clusterLink(cluster, "chip", dot(cluster.colour), cluster.name),
    cluster?.number < 0 && filterButton(clusterFilter(cluster), "chip", cluster.name),
    subtheme &&
      filterButton(subthemeFilter(cluster, subtheme), "chip", `Sub-theme: ${subtheme.name}`),
    cluster?.number >= 0 &&
      index.hasFirmness &&
      html("span", { title: "How firmly it belongs to its cluster, from 0 to 1" }, firmness),
    html("button", { onclick: pin, title: hint, "aria-pressed": pinned === paper }, "Compare"),
  );
}

function metadataLine(paper) {
  const fields = new Map(textOf(paper).fields.toReversed());
  const [authors, year, venue, doi] = METADATA.map((name) => fields.get(name));
  const names = authors?.split("; ") ?? [];
  const few =
    names.length > AUTHORS_SHOWN ? `${names.slice(0, AUTHORS_SHOWN).join("; ")} et al.` : authors;
  const href =
    doi && `https://doi.org/${encodeURIComponent(doi.toWellFormed()).replaceAll("%2F", "/")}`;
  const link = /^10\./.test(doi)
    ? html("a", { href, target: "_blank", rel: "noreferrer" }, doi)
    : doi;
  const parts = Object.entries({ Authors: few, Year: year, Venue: venue, DOI: link })
    .filter(([, value]) => value)
    .map(([name, value]) => html("span", {}, note(name), " ", value));
  return parts.length ? html("p", { class: "metadata" }, parts) : "";
}

function repeatsLine(paper) {
  const link = (other) => [" ", paperLink(other, other.id)];
  const copies = index.repeats
    .filter(([, first]) => first === paper.row)
    .map(([row]) => papers[row]);
  const line = (words, others) => html("p", { class: "repeats" }, words, others.map(link));
  if (paper.duplicateOf) return line("A duplicate, which is counted as", [paper.duplicateOf]);
  return copies.length ? line("Also in the corpus as", copies) : "";
}

function subgraphCard(paper) {
  const named = conceptsOf(paper);
  const aboutNode = (node) => [
    html(
      "p",
      {},
      named.includes(node.number) ? "This paper names it." : "This paper does not name it.",
    ),
    ...WITH_PAPERS.aboutNode(node),
  ];
  const roles = { ...PLAIN_FIGURE.roles, connector: "connector (joins the keywords)" };
  const options = { ...WITH_PAPERS, aboutNode, roles, subject: paper.title };
  return resultsCard(detailsOf(paper).results, index, options);
}

function textCard(paper, chips, mark) {
  const { text, cut, given, fields } = textOf(paper);
  const { reason, results, dropped } = detailsOf(paper);
  const notice = results.length ? reason : `No subgraph: ${reason ?? coverageName(paper.coverage)}`;
  const paragraphs = text.split("\n\n").map((part) => html("p", { dir: "auto" }, mark(part)));
  const concepts = conceptsOf(paper);
  const others = fields.filter(([name]) => !METADATA.includes(name));
  if (given.length) others.unshift(["Authors' keywords", given.join("; ")]);
  return cardOf(
    "text",
    "Text",
    cut && note("Only the start is shown"),
    notice && html("p", { class: "notice" }, notice),
    text ? html("div", { class: "prose", tabindex: 0 }, paragraphs) : note("No abstract."),
    chips.length > 0 && html("p", { class: "chips" }, chips),
    concepts.length > 0 &&
      folded(
        `${counted(concepts.length, "concept")} that it names`,
        html("p", { class: "chips" }, chipsOf(concepts)),
      ),
    definitions(`${counted(dropped.length, "keyword")} given up`, dropped),
    definitions("Other columns", others),
  );
}

const folded = (summary, content) => html("details", {}, html("summary", {}, summary), content);

function definitions(summary, pairs) {
  const items = pairs.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
  return items.length > 0 && folded(summary, html("dl", {}, items));
}

function nearestCard(paper) {
  const item = (other, figure, title) =>
    html(
      "li",
      {},
      html("small", { title }, figure),
      paperLink(other, dot(other.colour), other.title),
      whyTogether(paper, other),
    );
  const items = nearestOf(paper).map(([row, similarity]) =>
    item(papers[row], similarity.toFixed(2), "Similarity, up to 1"),
  );
  if (pinned && pinned !== paper)
    items.unshift(item(pinned, "pinned", "The paper to compare with"));
  const aside = note("with the concepts that both mention, or a path from this paper's to theirs");
  return items.length ? cardOf("nearest", "Nearest papers", aside, html("ol", {}, items)) : "";
}
