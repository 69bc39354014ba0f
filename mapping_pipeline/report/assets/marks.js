// Marking a paper's keywords and concepts in its text.

/** A function that splits a text, and wraps each phrase whatever its case, hyphens or plural. */
function marker(given, wrap) {
  const wordsOf = (phrase) => phrase.match(/[\p{L}\p{N}\p{M}]+[+#]*/gu) ?? [];
  const phrases = given
    .filter((phrase) => wordsOf(phrase).length)
    .sort((a, b) => b.length - a.length);
  const patterns = phrases.map((phrase) => {
    const words = wordsOf(phrase).join("[^\\p{L}\\d]{1,3}").replaceAll("+", "\\+");
    const stem = words.replace(/(?<=\w\w)(?:y|ies)$/, "(?:y|ie)");
    return `(${stem.replace(/(?<=\w\w[^siu])s$/, "")}(?:e?s)?)`;
  });
  const pattern = new RegExp(patterns.join("|") || "(?!)", "giu");
  return (text) => {
    const pieces = [];
    let done = 0;
    for (let match; (match = pattern.exec(text));) {
      const phrase = phrases[match.slice(1).findIndex(Boolean)];
      if (standsAlone(phrase, match)) {
        pieces.push(text.slice(done, match.index), wrap(phrase, match[0]));
        done = pattern.lastIndex;
      } else {
        pattern.lastIndex =
          match.index + String.fromCodePoint(text.codePointAt(match.index)).length;
      }
    }
    return [...pieces, text.slice(done)];
  };
}

/** Whether a match is a whole word, in capitals if it is an acronym. Caseless scripts pass. */
function standsAlone(phrase, { 0: found, index: start, input }) {
  if (/^[A-Z]{2,4}$/.test(phrase) && !found.startsWith(phrase)) return false;
  const runsOn = (at) => /^[\p{LC}\p{N}]{2}$/u.test(input.slice(Math.max(0, at - 1), at + 1));
  return !runsOn(start) && !runsOn(start + found.length);
}

/** A function that marks several layers of [phrases, wrap]. A layer never hides an earlier one. */
function layeredMarker(...layers) {
  const markers = layers.map(([phrases, wrap]) => marker(phrases, wrap));
  return (text) => markers.reduce(markPieces, [text]);
}

const markPieces = (pieces, mark) =>
  pieces.flatMap((one) => (typeof one === "string" ? mark(one) : one));

const markEnd = (_, found) => html("b", { class: "end" }, found);

/**
 * A sentence in pieces, with two concepts marked, each given as a list of its names. A sentence may
 * word a concept more briefly, so if it has no whole name, its initials or longest part will do.
 */
function markEnds(sentence, ends) {
  let pieces = [sentence];
  const mark = (phrases) => {
    const before = pieces.length;
    pieces = markPieces(pieces, marker(phrases, markEnd));
    return pieces.length > before;
  };
  // The longer name goes first, as it may hold the other.
  const missing = ends.toSorted((a, b) => b[0].length - a[0].length).filter((all) => !mark(all));
  for (const names of missing)
    [...initialsOf(names), ...partsOf(names)].some((part) => mark([part]));
  return pieces;
}

/** Only two to four capitals, since `marker` takes those for an acronym and not for a word. */
const initialsOf = (names) =>
  names
    .map((name) => name.replace(/([^\s-])[^\s-]*[\s-]*/g, "$1").toUpperCase())
    .filter((initials) => /^[A-Z]{2,4}$/.test(initials));

/** The runs of words inside some names: the longest first, and of those the last. */
function partsOf(names) {
  const parts = [...new Set(names)].flatMap((name) => {
    const words = name.split(/[\s-]+/).slice(-8);
    return words.flatMap((_, cut) => {
      const kept = words.slice(0, words.length - cut);
      return kept.map((_, start) => kept.slice(start));
    });
  });
  const isWhole = (part) => part[0].length > 3 || part.length > 1;
  return parts
    .filter(isWhole)
    .sort((a, b) => b.length - a.length)
    .map((part) => part.join(" "));
}

/** The acronyms that a text defines for these names, and the long forms of those that are one. */
function otherForms(names, text) {
  const [forms, split] = [[], marker(names, () => null)];
  // Some databases strip the brackets, so those are optional.
  for (const { 1: short, index: at } of text.matchAll(/\s\(?([\p{L}\d-]{2,12}?)s?(?![\p{L}\d-])/gu)) {
    const capitals = short.match(/\p{Lu}/gu)?.length ?? 0;
    if (capitals < 2) continue;
    const before = text.slice(Math.max(0, at - 100), at);
    const hasInitial = names.some((name) => short.toLowerCase().includes(name[0]?.toLowerCase()));
    if (hasInitial && split(before).at(-1) === "") forms.push(short);
    if (names.includes(short) && text[at + 1] === "(")
      forms.push(before.split(/[\s-]+/).slice(-capitals).join(" "));
  }
  return forms;
}

const quotation = (sentence, ends) => html("blockquote", { dir: "auto" }, markEnds(sentence, ends));
