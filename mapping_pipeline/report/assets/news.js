// What the latest `raks add` brought.

const NEWS_SHOWN = 20;

function newsCard() {
  if (!index.added) return "";
  const { rows, repeats, outliers, advice } = index.added;
  const among = (key, name, some) => {
    const members = new Set(some);
    return { key: `new ${key}`, name, test: (paper) => members.has(paper.row) };
  };
  const fresh = among("papers", "new papers", rows);
  const misfits = among("outliers", "new papers that fit no cluster", outliers);
  const repeated = among("repeats", "added duplicates", repeats);
  const counts = [
    rows.length
      ? filterButton(fresh, "", counted(rows.length, "new paper"))
      : note("No new paper."),
    repeats.length > 0 && filterButton(repeated, "", counted(repeats.length, "duplicate")),
  ];

  const byCluster = index.clusters.flatMap((cluster) => {
    const own = rows.filter((row) => papers[row].cluster === cluster);
    const filter = among(`cluster ${cluster.number}`, `new in ${cluster.name}`, own);
    return own.length ? [countedRow(filter, dot(cluster.colour))] : [];
  });
  if (outliers.length) byCluster.push(countedRow(misfits, html("span", { class: "dot ring" })));

  const items = rows
    .map((row) => papers[row])
    .sort((one, other) => other.isOutlier - one.isOutlier)
    .slice(0, NEWS_SHOWN)
    .map((paper) => paperItem(paper, paper.isOutlier && note("fits no cluster")));
  if (rows.length > NEWS_SHOWN)
    items.push(html("li", {}, filterButton(fresh, "", `List all ${number(rows.length)}`)));
  return cardOf(
    "news",
    "New in the latest update",
    counts,
    advice && html("p", { class: "notice" }, advice),
    rows.length > 0 &&
      html(
        "div",
        { class: "news-lists" },
        html("ul", { class: "titles" }, items),
        byCluster.length > 0 && html("div", {}, byCluster),
      ),
  );
}
