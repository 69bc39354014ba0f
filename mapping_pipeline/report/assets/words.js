// Finding a phrase in a text as whole words. It mirrors review/words.py.

// Thai, Lao, kana and Han are written without spaces, so each character is a word.
const UNSPACED = "[\\u0e00-\\u0eff\\u3040-\\u30ff\\u3400-\\u9fff]";
const LETTER = `(?:(?!${UNSPACED})[\\p{L}\\p{N}])`;
const WORD = new RegExp(`${UNSPACED}|${LETTER}+(?:[+#]+(?!${LETTER}))?`, "gu");
const INSIDE_WORD = new RegExp(`(?<=${LETTER})${LETTER}`, "uy");
const GAP = "\\s\\-\\u2010-\\u2015/_'’";

/** The text in lower case and without accents. Each character keeps its place. */
const fold = (text) =>
  text.replace(/[\u00c0-\u04ff\u1e00-\u1fff]/g, (one) => one.normalize("NFD")[0]).toLowerCase();

const wordsIn = (text) => text.match(WORD) ?? [];
const columnKey = (name) => fold(name).trim().replace(/\s+/g, "_");
const escaped = (text) => text.replace(/[^\w]/gu, (one) => `\\u{${one.codePointAt().toString(16)}}`);

/** A form that ends in * is the start of a word, unless it is a name such as "A*". */
const formPattern = (form) =>
  form.endsWith("*") && !/^[a-z]\*$/.test(form)
    ? `${escaped(form.slice(0, -1))}${LETTER}*`
    : escaped(form);

function isInsideWord(folded, place) {
  INSIDE_WORD.lastIndex = place;
  return INSIDE_WORD.test(folded);
}

class Phrase {
  /**
   * Words, each in any of its forms, with a hyphen, a space or one of `marks` between them.
   * With `needsCapitals` a match must have two capitals, so that "US" does not find "us".
   */
  constructor(forms, marks, needsCapitals) {
    const longestFirst = (word) => [...word].sort((a, b) => b.length - a.length);
    const words = forms.map((word) => `(?:${longestFirst(word).map(formPattern).join("|")})`);
    this.pattern = new RegExp(words.join(`[${GAP}${escaped(marks)}]{0,3}`) || "(?!)", "gu");
    this.needsCapitals = needsCapitals;
  }

  /** Each match, as the text writes it. */
  foundIn(text, folded) {
    const { pattern } = this;
    const found = [];
    pattern.lastIndex = 0;
    for (let match; (match = pattern.exec(folded));) {
      if (isInsideWord(folded, match.index) || isInsideWord(folded, pattern.lastIndex)) {
        pattern.lastIndex = match.index + [...match[0]][0].length;
        continue;
      }
      const words = text.slice(match.index, pattern.lastIndex);
      if (!this.needsCapitals || /\p{Lu}.*\p{Lu}/su.test(words)) found.push(words);
    }
    return found;
  }
}
