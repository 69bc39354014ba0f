// All that one phrase of a query stands for. It mirrors review/terms.py and review/lexicon.py.

const MATCH_NAMES = ["", "acronym: ", "same concept: ", "narrower: "];
const [BY_WORDS, BY_ACRONYM, BY_SYNONYM, BY_NARROWER] = MATCH_NAMES.keys();
// A star before a digit is part of a name, as in "CYP2D6*4".
const TYPED_WORD = new RegExp(`(?:${WORD.source})(?:\\*(?![0-9]))?`, "gu");

const tableOf = (name) => new Map(Object.entries(index.lexicon[name]));
const wordKeys = tableOf("keys");
const acronyms = tableOf("acronyms");
const wordForms = Map.groupBy(wordKeys.keys(), (form) => wordKeys.get(form));
const shortForms = Map.groupBy(acronyms.keys(), (short) => acronyms.get(short)[0]);
const lookUp = (name, key) =>
  Object.hasOwn(index.lexicon[name], key) ? index.lexicon[name][key] : [];

/** A plural that the corpus lacks just loses its "s". */
function wordKey(word) {
  const known = wordKeys.has(word) ? word : word.replace(/(?<=..[^isu])s$/u, "");
  return wordKeys.get(known) ?? known;
}

/** A phrase's folded, singular words in American spelling. */
const keyOf = (phrase) => wordsIn(fold(phrase)).map(wordKey).join(" ");

/** The column of this name or its plural, or else all whose names start so. */
function columnsNamed(start) {
  const { columns } = index.lexicon;
  const exact = columns.filter((name) => name === start || name === `${start}s`);
  return exact.length ? exact : columns.filter((name) => name.startsWith(start));
}

const phraseOf = (words, marks, needsCapitals) =>
  new Phrase(
    words.map((word) => [word, ...(wordForms.get(word) ?? [])]),
    marks,
    needsCapitals,
  );

/** A phrase as it was typed, with its other spellings and the concepts that it means. */
function termOf(text) {
  const typed = fold(text).match(TYPED_WORD) ?? [];
  const words = typed.flatMap((one) => (one.endsWith("*") ? one : wordKey(one).split(" ")));
  const marks = text.replace(TYPED_WORD, "");
  const capitals = wordsIn(text).filter((word) => /^\p{Lu}+$/u.test(word));
  const longest = Math.max(0, ...capitals.map((word) => word.length));
  const isAcronym = longest >= 2 && longest <= 4;
  const asTyped = typed.map((word) => [word]);
  return {
    phrase: phraseOf(words, marks, isAcronym),
    exact: new Phrase(asTyped, marks, false),
    variants: [...variantsOf(words, marks, text !== text.toLowerCase())],
    concepts: conceptsMeant(keyOf(text), isAcronym),
  };
}

/** The phrase with an acronym spelt out or put in, each with the rows where that does not apply. */
function* variantsOf(words, marks, hasCapitals) {
  for (let start = 0; start < words.length; start++) {
    for (let stop = start + 1; stop <= words.length; stop++) {
      const part = words.slice(start, stop).join(" ");
      const replaced = (key) => words.toSpliced(start, stop - start, ...key.split(" "));
      const [meaning, isWord] = acronyms.get(part) ?? [];
      if (meaning && (hasCapitals || !isWord))
        yield [phraseOf(replaced(meaning), marks, false), []];
      for (const short of shortForms.get(part) ?? []) {
        yield [phraseOf(replaced(short), marks, true), acronyms.get(short)[2]];
      }
    }
  }
}

/** For each concept that a key means, its way to match. */
function conceptsMeant(key, isAcronym) {
  const [meaning, isWord] = acronyms.get(key) ?? [];
  const keys = meaning && (isAcronym || !isWord) ? [key, meaning] : [key];
  const same = keys.flatMap((one) => lookUp("concepts", one));
  keys.push(...same.map((concept) => keyOf(conceptName(concept))));
  const below = keys.flatMap((one) => lookUp("narrower", one));
  return new Map([
    ...below.map((one) => [one, BY_NARROWER]),
    ...same.map((one) => [one, BY_SYNONYM]),
  ]);
}
