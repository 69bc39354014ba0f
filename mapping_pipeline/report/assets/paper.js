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
  const heading = html("h1", { dir: "auto" });
  const prose = html("div", { class: "prose", tabindex: 0 });
  const showText = (edge) => fillText(paper, heading, prose, mark, edge);
  showText();
  return [
    placeLine(paper),
    heading,
    metadataLine(paper),
    repeatsLine(paper),
    html(
      "div",
      { class: "pair" },
      textCard(paper, chips, prose),
      results.length > 0 && subgraphCard(paper, showText),
    ),
    nearestCard(paper),
  ];
}

/** What a paper says of an edge's two ends, if anything. */
const ownStatement = (paper, edge) => statementsOf(paper, joins(edge))[0];

const namesOfEnds = (paper, { source, target }) =>
  [source, target].map((node) => [...namesIn(paper, node.number), ...node.keywords]);

/** Write the title and text. A picked edge's sentence is marked, or else its ends everywhere. */
function fillText(paper, heading, prose, mark, edge) {
  const span = edge && ownStatement(paper, edge)?.span;
  const ends = edge && namesOfEnds(paper, edge);
  const markRest = edge && !span ? marker(ends.flat(), markEnd) : mark;
  let start = 0;
  const marked = (part, gap) => {
    const [from, to] = (span ?? [0, 0]).map((at) => clamp(at - start, 0, part.length));
    start += part.length + gap;
    if (from === to) return markRest(part);
    const sentence = html("mark", { class: "sentence" }, markEnds(part.slice(from, to), ends));
    return [...markRest(part.slice(0, from)), sentence, ...markRest(part.slice(to))];
  };
  const title = marked(paper.heading, 1);
  heading.replaceChildren(...(paper.heading ? title : [paper.title]));
  const paragraphs = textOf(paper).text.split("\n\n");
  prose.replaceChildren(...paragraphs.map((part) => html("p", { dir: "auto" }, marked(part, 2))));
  for (const element of [heading, prose]) element.classList.toggle("dimmed", Boolean(edge));
  // Only the text's own box scrolls, so that the drawing stays under the pointer.
  const first = prose.querySelector(".sentence, .end");
  if (first) prose.scrollTop = first.offsetTop - prose.clientHeight / 3;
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

function subgraphCard(paper, onPick) {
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
  const quote = (edge) => {
    // The list of statements follows, so a sentence that heads it is not given twice.
    const isFirst = statementsAbout(edge, relatingFilter(edge))[0]?.paper === paper;
    const isStated = edge.kind === "with" || edge.kind === "text";
    const sentence = isStated && !isFirst && ownStatement(paper, edge)?.sentence;
    return sentence && quotation(sentence, namesOfEnds(paper, edge));
  };
  const options = { ...WITH_PAPERS, aboutNode, quote, onPick, roles, subject: paper.title };
  return resultsCard(detailsOf(paper).results, index, options);
}

function textCard(paper, chips, prose) {
  const { text, cut, given, fields } = textOf(paper);
  const { reason, results, dropped } = detailsOf(paper);
  const notice = results.length ? reason : `No subgraph: ${reason ?? coverageName(paper.coverage)}`;
  const concepts = conceptsOf(paper);
  const others = fields.filter(([name]) => !METADATA.includes(name));
  if (given.length) others.unshift(["Authors' keywords", given.join("; ")]);
  return cardOf(
    "text",
    "Text",
    cut && note("Only the start is shown"),
    notice && html("p", { class: "notice" }, notice),
    text ? prose : note("No abstract."),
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
