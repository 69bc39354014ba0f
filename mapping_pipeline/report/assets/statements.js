// What papers say of two concepts. It mirrors `Review.edge`.

/** A paper's own edges. `span` is the sentence's place in `wholeTextOf`, if it is there. */
function statementsOf(paper, isWanted) {
  const { said = [], sentences } = textOf(paper);
  return said
    .filter(([source, , target]) => isWanted(source, target))
    .map(([source, relation, target, place]) => {
      const stored = sentences[place];
      const span = Array.isArray(stored) ? stored : null;
      const sentence = span ? wholeTextOf(paper).slice(...span) : stored;
      return { paper, source, target, ...relationOf(index, relation), sentence, span };
    });
}

const wholeTextOf = (paper) => `${paper.heading}\n${textOf(paper).text}`;

const joins =
  ({ source, target }) =>
  (a, b) =>
    (a === source.number && b === target.number) || (a === target.number && b === source.number);

/** The names by which a paper may call a concept: its own words, the label, and acronyms. */
function namesIn(paper, concept) {
  const wordings = textOf(paper).named.map((wording) => index.wordings[wording]);
  const own = wordings.filter(([, number]) => number === concept).map(([words]) => words);
  const names = [...own, conceptName(concept)];
  return [...names, ...otherForms(names, wholeTextOf(paper))];
}

const relatingFilter = (edge) =>
  filterOf(
    `relating ${edge.source.number} ${edge.target.number}`,
    `${edge.source.label} ↔ ${edge.target.label}`,
    (paper) => statementsOf(paper, joins(edge)).length > 0,
  );

/** Some papers' statements on an edge's two ends, first those with a label of their own. */
function statementsAbout(edge, { test }) {
  const all = papers.filter(test).flatMap((paper) => statementsOf(paper, joins(edge)));
  return all.sort((a, b) => (b.kind === "text") - (a.kind === "text"));
}

function statementItem(statement) {
  const { paper, source, target, label, kind, sentence } = statement;
  const names = [source, target].map((concept) => namesIn(paper, concept));
  const missing = kind === "listed" ? evidenceOf(statement) : "in a part of the text that was cut";
  return paperItem(
    paper,
    note(conceptName(source), " ", html("b", {}, label), " ", conceptName(target)),
    sentence ? quotation(sentence, names) : note(missing),
  );
}

/** An edge's panel. `narrow` may hold a filter to a part of the corpus, which `where` names. */
function aboutPair(edge, narrow = (filter) => filter, where = "") {
  const naming = narrow(conceptFilter(edge.source.number, edge.target.number));
  const relating = narrow(relatingFilter(edge));
  const said = statementsAbout(edge, relating);
  if (!said.length) return supporters(naming, `naming both${where}`);
  const button = (filter, verb) =>
    papers.some(filter.test) &&
    countButton(filter, "chip", (count) => `List the ${counted(count, "paper")} ${verb}${where}`);
  return [
    html("h4", {}, "What the papers say"),
    html("ul", { class: "titles statements", tabindex: 0 }, said.map(statementItem)),
    html("p", { class: "chips" }, button(relating, "relating them"), button(naming, "naming both")),
  ];
}
