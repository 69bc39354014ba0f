// Ties the report together: the search, the filter, the address and the keyboard.

const PAPERS_SEARCHED_AT_ONCE = 10000;
const TYPING_PAUSE_MS = 200;

const map = new CorpusMap();
const list = new PaperList(byId("papers"));
const search = byId("search");
const main = document.querySelector("main");
const corpusTitle = document.title;
let filter = null;
let pendingSearch = null;

function refresh() {
  clearTimeout(pendingSearch);
  pendingSearch = null;
  const { hits, advice, isRefused } = searchResult();
  const matching = hits?.map((hit) => hit.paper) ?? papers;
  const found = filter ? matching.filter(filter.test) : matching;
  const all = counted(papers.length, "paper");
  search.setAttribute("aria-invalid", Boolean(isRefused));
  byId("count").textContent =
    found.length === papers.length ? all : `${number(found.length)} of ${all}`;
  const clear = filter && filterButton(filter, "chip", html("span", {}, filter.name), "×");
  byId("filter").replaceChildren(clear ?? "");
  byId("advice").replaceChildren(...(hits ? searchAdvice(hits, advice, found) : []));
  for (const button of document.querySelectorAll("[data-filter]")) {
    button.setAttribute("aria-pressed", button.dataset.filter === filter?.key);
  }
  list.show(found, new Map(hits?.map((hit) => [hit.paper, hit])));
  map.show(found);
  for (const id of ["save-csv", "save-ris"]) byId(id).disabled = !found.length;
}

function searchResult() {
  if (!search.value.trim()) return {};
  try {
    return findPapers(search.value);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    return { hits: [], advice: error.message, isRefused: true };
  }
}

function searchAdvice(hits, advice, found) {
  const repeats = found.filter((paper) => paper.duplicateOf).length;
  const lines = [
    advice && `${advice[0].toUpperCase()}${advice.slice(1)}.`,
    found.length < hits.length && "Further papers match outside the filter.",
    repeats > 0 && `That includes ${counted(repeats, "duplicate")}.`,
    index.cutAt &&
      `Long texts and cells are searched in their first ${number(index.cutAt)} characters. raks find reads them whole.`,
  ].flatMap((line) => (line ? note(line) : []));
  if (hits.length) return lines;
  const chips = [...new Set(suggestionsFor(search.value).map(conceptName))].map((name) => {
    const onclick = () => {
      search.value = /[,()*]|\b(?:AND|OR|NOT)\b/.test(name) ? `"${name}"` : name;
      refresh();
    };
    return html("button", { class: "chip", onclick }, name);
  });
  const help = "Try: (flood OR drought), resilien*, year:2010-2015, -review, author:Li";
  return [...lines, note(help), html("p", { class: "chips" }, chips)];
}

/** A large corpus is searched when the typing pauses. */
function searchSoon() {
  if (papers.length <= PAPERS_SEARCHED_AT_ONCE) return refresh();
  clearTimeout(pendingSearch);
  pendingSearch = setTimeout(refresh, TYPING_PAUSE_MS);
}

/** The address names the open paper or cluster, so that links and the back button work. */
function followAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const paper = paperById.get(address.get("paper"));
  const [cluster, other] = ["cluster", "to"].map((name) =>
    clusters.find((one) => String(one.number) === address.get(name)),
  );
  const hit = list.hits.get(paper);
  const views = {
    paper: paper && paperSections(paper, hit ? evidenceWords(hit) : []),
    cluster: !paper && cluster && clusterSections(cluster, other),
  };
  for (const [id, sections] of Object.entries(views)) {
    byId(id).hidden = !sections;
    byId(id).replaceChildren(...(sections || []));
  }
  const subject = paper?.title ?? cluster?.name;
  byId("overview").hidden = Boolean(subject);
  document.title = subject ? `${subject} · raks` : corpusTitle;
  list.select(paper);
  main.scrollTop = 0;
  if (subject) main.scrollIntoView();
}

function step(by) {
  if (pendingSearch) refresh();
  const paper = list.neighbour(by);
  if (!paper) return;
  list.select(paper);
  location.hash = paperLink(paper).hash;
  list.element.querySelector("[aria-current=true]")?.focus({ preventScroll: true });
}

function back() {
  if (byId("overview").hidden) {
    location.hash = "";
  } else {
    [search.value, filter] = ["", null];
    refresh();
  }
}

function actionFor({ key, target }) {
  const arrows = { ArrowDown: () => step(1), ArrowUp: () => step(-1) };
  if (target instanceof HTMLSelectElement) return null;
  if (target === search) {
    return { ...arrows, Enter: () => step(0), Escape: search.value ? null : () => main.focus() }[
      key
    ];
  }
  const anywhere = {
    "/": () => search.select(),
    j: arrows.ArrowDown,
    k: arrows.ArrowUp,
    Escape: back,
  };
  return anywhere[key] ?? (list.element.contains(target) ? arrows[key] : null);
}

document.addEventListener("keydown", (event) => {
  const action = !(event.ctrlKey || event.metaKey || event.altKey) && actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
document.addEventListener("filter", ({ detail }) => {
  filter = detail.key === filter?.key ? null : detail;
  // A count is of the whole corpus, so its papers are listed whatever was searched before.
  if (filter) search.value = "";
  refresh();
  // On a phone the list is above the page, and out of sight.
  byId("count").scrollIntoView({ block: "nearest" });
});
search.addEventListener("input", searchSoon);
byId("save-csv").onclick = () => saveFile(csvOf(list.found), "papers.csv", "text/csv");
byId("save-ris").onclick = () =>
  saveFile(risOf(list.found), "papers.ris", "application/x-research-info-systems");
addEventListener("hashchange", followAddress);

byId("overview").append(...overviewSections(map));
refresh();
followAddress();
setTimeout(prepareSearch, 200);
