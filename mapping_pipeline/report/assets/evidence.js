// Why two papers are together, and which papers stand behind a node or an edge.
// The shared concepts and the paths mirror review/paths.py.

const LEADING_CONCEPTS = 8;
const MOST_PATHS = 3;
const LONGEST_NAME = 6;
const LEAST_USES = 3;
const SUPPORTERS_SHOWN = 5;

let neighbourTable = null;

/** A node's neighbours in all papers' subgraphs, each with the number of an edge to it. */
function neighboursOf(node) {
  if (!neighbourTable) {
    neighbourTable = [];
    const join = (from, to, link) => (neighbourTable[from] ??= new Map()).set(to, link);
    for (let link = index.paperLinks - 1; link >= 0; link--) {
      const [source, , target] = index.links[link];
      join(source, target, link);
      join(target, source, link);
    }
  }
  return neighbourTable[node] ?? new Map();
}

/** The concepts that a paper names, and all others of the run whose labels are in its text. */
function conceptsSaid(paper) {
  const said = new Set(conceptsOf(paper));
  for (const clause of searchedTextOf(paper)[0].split(/[.,;:!?()[\]|]/)) {
    const words = keyOf(clause).split(" ");
    for (let start = 0; start < words.length; start++) {
      for (let stop = start + 1; stop <= Math.min(start + LONGEST_NAME, words.length); stop++) {
        const key = words.slice(start, stop).join(" ");
        for (const concept of lookUp("concepts", key)) {
          // Without its capitals, "WHO" is another word.
          const label = conceptName(concept);
          if (keyOf(label) === key && (label !== label.toUpperCase() || clause.includes(label)))
            said.add(concept);
        }
      }
    }
  }
  return said;
}

/** What both say. First come the concepts of both records, then of one; then the rarest. */
function sharedConcepts(one, other) {
  const [mine, theirs] = [one, other].map(conceptsSaid);
  const named = [one, other].map(conceptsOf);
  const namers = (concept) => named.filter((own) => own.includes(concept)).length;
  const isPassing = (concept) => !namers(concept) && index.uses[concept] < LEAST_USES;
  const both = [...mine].filter((concept) => theirs.has(concept));
  both.sort(
    (a, b) =>
      namers(b) - namers(a) ||
      isPassing(a) - isPassing(b) ||
      index.uses[a] - index.uses[b] ||
      a - b,
  );
  const byName = Map.groupBy(both, (concept) => keyOf(conceptName(concept)));
  return [...byName.values()].map(([first]) => first);
}

/** Without "stress" where there is "stress symptom". */
function withoutFragments(concepts) {
  const keys = concepts.map((concept) => ` ${keyOf(conceptName(concept))} `);
  return concepts.filter((_, at) => !keys.some((key, i) => i !== at && key.includes(keys[at])));
}

/** The best paths of one or two edges between leading concepts that two papers do not share. */
function shortPaths(one, other, shared) {
  const [mine, theirs] = [one, other].map(conceptsOf);
  const only = (own) => own.slice(0, LEADING_CONCEPTS).filter((c) => !shared.includes(c));
  const degree = (node) => neighboursOf(node).size;
  const ranked = only(mine).flatMap((start, i) =>
    only(theirs).flatMap((end, j) => {
      if (neighboursOf(start).has(end)) return { degree: 0, rank: i + j, path: [start, end] };
      const [few, many] = [start, end].map(neighboursOf).sort((a, b) => a.size - b.size);
      // A node with few edges says more about its neighbours than a hub does.
      const [middle] = [...few.keys()]
        .filter((node) => many.has(node) && !mine.includes(node) && !theirs.includes(node))
        .sort((a, b) => degree(a) - degree(b) || a - b);
      if (middle === undefined) return [];
      return { degree: degree(middle), rank: i + j, path: [start, middle, end] };
    }),
  );
  ranked.sort((a, b) => a.degree - b.degree || a.rank - b.rank);
  return ranked.slice(0, MOST_PATHS).map(({ path }) => path);
}

/** A path in words. A node in the middle is set apart, since neither paper names it. */
function pathLine(path) {
  const steps = path.map((node, at) => {
    const name = html(at === 1 && path.length === 3 ? "i" : "b", {}, conceptName(node));
    if (!at) return name;
    const [source, relation, target, count] = index.links[neighboursOf(node).get(path[at - 1])];
    const edge = { ...relationOf(index, relation), papers: count };
    const title = `${conceptName(source)} ${edge.label} ${conceptName(target)}: ${evidenceOf(edge)}`;
    return [html("span", { title }, " — "), name];
  });
  return html("small", { class: "path" }, steps);
}

/** The concepts that two papers share, and paths between their others if those are few. */
function whyTogether(one, other) {
  const all = sharedConcepts(one, other);
  const shared = withoutFragments(all).slice(0, index.mostShared);
  const paths =
    shared.length < 3 ? shortPaths(one, other, all).slice(0, shared.length ? 1 : 2) : [];
  const chips = shared.map((concept) => {
    const filter = sayingFilter(concept);
    return filterButton(filter, "chip", filter.name);
  });
  const nothing = !shared.length && !paths.length && note("no concept in common");
  return html("div", { class: "chips" }, chips, paths.map(pathLine), nothing);
}

/** The first papers that pass a filter, and a button that lists them all. */
function supporters(filter, verb) {
  const found = papers.filter(filter.test);
  if (!found.length) return [];
  const button = filterButton(filter, "chip", `List the ${counted(found.length, "paper")} ${verb}`);
  const items = found.slice(0, SUPPORTERS_SHOWN).map((paper) => paperItem(paper));
  return [html("ul", { class: "titles" }, items), button];
}

/** For a figure in the report: clicking a node or an edge shows its papers. */
const WITH_PAPERS = {
  aboutNode: (node) => supporters(conceptFilter(node.number), "naming it"),
  aboutEdge: (edge) => aboutPair(edge),
};
