// Saving the list as CSV or RIS. It mirrors export/sheets.py and export/ris.py.

const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Text that a spreadsheet would run as a formula gets an apostrophe. */
function csvCell(value) {
  const text = String(value ?? "");
  const safe = FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return `"${safe.replaceAll('"', '""')}"`;
}

const cited = (paper, name) => textOf(paper).fields.find(([field]) => field === name)?.[1];
const conceptList = (paper) => conceptsOf(paper).map(conceptName).join("; ");

const CSV_COLUMNS = {
  id: (paper) => paper.id,
  title: (paper) => paper.heading,
  year: (paper) => paper.year || "",
  authors: (paper) => cited(paper, "authors"),
  venue: (paper) => cited(paper, "venue"),
  doi: (paper) => cited(paper, "doi"),
  cluster: (paper) => paper.cluster?.number,
  cluster_name: (paper) => paper.cluster?.name,
  subtheme: (paper) => paper.subtheme?.name,
  duplicate_of: (paper) => paper.duplicateOf?.id,
  keywords: (paper) => keywordsOf(paper).join("; "),
  concepts: conceptList,
  author_keywords: (paper) => textOf(paper).given.join("; "),
  abstract: (paper) => textOf(paper).text,
};

/** With a byte-order mark, without which Excel guesses a code page. */
function csvOf(listed) {
  const row = (paper) => Object.values(CSV_COLUMNS).map((cellOf) => csvCell(cellOf(paper)));
  return `\ufeff${[Object.keys(CSV_COLUMNS), ...listed.map(row)].join("\n")}\n`;
}

function risTags(paper) {
  const { cluster, subtheme, duplicateOf } = paper;
  const [type, ...citation] = detailsOf(paper).citation;
  const words = [...textOf(paper).given, ...keywordsOf(paper)];
  const keywords = [
    cluster && `Cluster ${cluster.number}: ${cluster.name}`,
    subtheme && `Sub-theme: ${subtheme.name}`,
    duplicateOf && "Duplicate",
    ...[...Map.groupBy(words, (word) => word.toLowerCase()).values()].map(([first]) => first),
  ];
  return [
    type,
    ["DP", "raks"],
    ["ID", paper.id],
    ["TI", paper.title],
    ...citation,
    ["AB", textOf(paper).text],
    ...keywords.map((keyword) => ["KW", keyword]),
    ["N1", conceptList(paper) && `Concepts: ${conceptList(paper)}`],
    ["N1", duplicateOf && `Duplicate of ${duplicateOf.id}`],
  ];
}

/** A value is one line, so that no text can start a tag. */
function risOf(listed) {
  const line = ([tag, value]) => {
    const text = (value ?? "").replace(/[\s\0-\x1f\x7f-\x9f]+/g, " ").trim();
    return text && `${tag}  - ${text}\r\n`;
  };
  return listed.map((paper) => `${risTags(paper).map(line).join("")}ER  - \r\n\r\n`).join("");
}

function methodsCard() {
  const { paragraph, sources } = index.methods;
  const words = html(
    "div",
    {},
    html("p", {}, paragraph),
    sources.map((source) => html("p", {}, source)),
  );
  // Where the browser withholds the clipboard, the words stay selected for Ctrl+C.
  const copy = ({ target }) => {
    getSelection().selectAllChildren(words);
    const copying = navigator.clipboard?.writeText([paragraph, ...sources].join("\n\n"));
    copying?.then(
      () => (target.textContent = "Copied"),
      () => (target.textContent = "Press Ctrl+C"),
    );
  };
  const aside = [
    note("A paragraph for your paper, and the sources to cite."),
    html("button", { onclick: copy }, "Copy"),
  ];
  return cardOf("methods", "Methods", aside, words);
}
