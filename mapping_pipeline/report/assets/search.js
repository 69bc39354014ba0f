// Which papers a query finds. It mirrors review/finding.py, and both pass the same test cases.

const MOST_EVIDENCE = 5;
const SUGGESTIONS = 8;

function searchedTextOf(paper) {
  if (!paper.searched) {
    const { given, text } = textOf(paper);
    const whole = [paper.heading, ...given, text].join(" |\n").normalize("NFC");
    paper.searched = [whole, fold(whole)];
  }
  return paper.searched;
}

/** Read the blocks between frames, so that the first search does not have to. */
function prepareSearch(from = 0) {
  const stop = from + 3 * index.blockSize;
  papers.slice(from, stop).forEach(searchedTextOf);
  if (stop < papers.length) setTimeout(prepareSearch, 0, stop);
}

/** The paper's words that match a term, each with its way to match; null if there are none. */
function waysOf(term, paper) {
  let ways = null;
  const add = (words, way) => (ways ??= new Map()).has(words) || ways.set(words, way);
  const [text, folded] = searchedTextOf(paper);
  for (const words of term.phrase.foundIn(text, folded)) add(words, BY_WORDS);
  for (const [variant, others] of term.variants) {
    if (others.includes(paper.row)) continue;
    for (const words of variant.foundIn(text, folded)) add(words, BY_ACRONYM);
  }
  for (const wording of term.concepts.size ? textOf(paper).named : []) {
    const [keyword, concept] = index.wordings[wording];
    if (term.concepts.has(concept)) add(keyword, term.concepts.get(concept));
  }
  return ways;
}

function waysInColumns(term, columns, paper) {
  const { given, text, fields } = textOf(paper);
  const texts = { title: paper.heading, keywords: given.join(" |\n"), abstract: text };
  const found = [...Object.entries(texts), ...fields].flatMap(([name, cell]) => {
    if (!columns.includes(columnKey(name))) return [];
    const phrase = Object.hasOwn(texts, columnKey(name)) ? term.phrase : term.exact;
    const whole = cell.normalize("NFC");
    return phrase.foundIn(whole, fold(whole));
  });
  return found.length ? new Map(found.map((words) => [words, BY_WORDS])) : null;
}

/** A function from a paper to its ways of matching one phrase or range of years. */
function matcherOf({ column, text, first, last }) {
  if (first !== undefined)
    return ({ year }) => (year >= first && year <= last ? new Map([[`${year}`, BY_WORDS]]) : null);
  const [term, columns] = [termOf(text), columnsNamed(column)];
  return (paper) => (column ? waysInColumns(term, columns, paper) : waysOf(term, paper));
}

/** The evidence of each part that a paper matches by, or null if it does not match. */
function matchesOf(query, waysOfPart) {
  if (!query.operator) return waysOfPart(query) && [waysOfPart(query)];
  const parts = query.parts.map((part) => matchesOf(part, waysOfPart));
  if (query.operator === "NOT") return parts[0] ? null : [];
  if (query.operator === "AND") return parts.includes(null) ? null : parts.flat();
  if (!parts.some(Boolean)) return null;
  // One alternative is enough, so the surest of them says how the paper matches.
  const either = new Map();
  for (const [words, way] of parts.flatMap((part) => part ?? []).flatMap((ways) => [...ways]))
    either.set(words, Math.min(way, either.get(words) ?? way));
  return either.size ? [either] : [];
}

const hitOf = (paper, found) => ({
  paper,
  way: Math.max(BY_WORDS, ...found.map((ways) => Math.min(...ways.values()))),
  inTitle: found.every((ways) => [...ways.keys()].some((one) => paper.heading.includes(one))),
  words: found.flatMap((ways) => [...ways.keys()]),
});

/**
 * The hits, first those that match in the title and then the surest, and a line on the parts
 * that matched nothing. Bad syntax throws a QueryError.
 */
function findPapers(text) {
  const typed = text.normalize("NFC").trim();
  const own = paperById.get(typed);
  const ownHit = { paper: own, way: BY_WORDS, inTitle: true, words: [typed] };
  let query;
  try {
    query = parseQuery(typed, index.lexicon.columns);
  } catch (error) {
    if (own) return { hits: [ownHit], advice: "" }; // An id need not be a sound query.
    throw error;
  }
  const parts = new Map(termsOf(query).map((part) => [part, papers.map(matcherOf(part))]));
  const hits = papers.flatMap((paper) => {
    if (paper === own) return ownHit;
    const found = matchesOf(query, (part) => parts.get(part)[paper.row]);
    return found ? hitOf(paper, found) : [];
  });
  hits.sort((a, b) => b.inTitle - a.inTitle || a.way - b.way);
  return { hits, advice: own ? "" : adviceOn(parts, hits.length > 0) };
}

function adviceOn(parts, hasHits) {
  const counts = new Map([...parts].map(([one, all]) => [nameOf(one), all.filter(Boolean).length]));
  const missing = [...parts.keys()].filter((part) => !counts.get(nameOf(part)));
  if (!missing.length) {
    const each = [...counts].map(([name, count]) => `${name} ${number(count)}`).join(", ");
    return hasHits ? "" : `no paper fits the whole query; its parts match: ${each}`;
  }
  const advice = `nothing matches ${[...new Set(missing.map(nameOf))].join(" or ")}`;
  const texts = missing.flatMap((part) => ("column" in part ? part.text : [])).join("\n");
  const column = texts.match(/([^\s:]+):[A-Za-z]/);
  if (column) return `${advice}; there is no column ${column[1]}`;
  if (/ (?:and|or|not) /.test(texts))
    return `${advice}; as operators, AND, OR and NOT are written in capitals`;
  if (texts.includes(" "))
    return `${advice}; to find words that are apart in the text, put commas between them`;
  return advice;
}

/** The papers that a search for a concept's label finds. */
function sayingFilter(concept) {
  let term = null;
  const name = conceptName(concept);
  return filterOf(`saying ${concept}`, name, (paper) => waysOf((term ??= termOf(name)), paper));
}

/** A hit's first few words, without those that differ from an earlier one only in case. */
const evidenceWords = ({ words }) =>
  [...Map.groupBy(words, fold).values()].slice(0, MOST_EVIDENCE).map(([first]) => first);

/** The commonest concepts with a word that starts like an unfinished query. */
function suggestionsFor(typed) {
  const start = ` ${keyOf(typed)}`;
  const names = Object.entries(index.lexicon.concepts).filter(([key]) => ` ${key}`.includes(start));
  const concepts = [...new Set(names.flatMap(([, numbers]) => numbers))];
  return concepts.sort((a, b) => index.uses[b] - index.uses[a]).slice(0, SUGGESTIONS);
}
