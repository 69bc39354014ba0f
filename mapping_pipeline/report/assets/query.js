// The syntax of a search. It mirrors review/query.py, which has the grammar.
// A query is {column, text}, {first, last, text} for years, or {operator, parts}.

const LONGEST_QUERY = 500;
const DEEPEST = 20;
const LAST_YEAR = 9999;

const sticky = (...parts) => new RegExp(String.raw(...parts), "uy");
const OPERATOR = String.raw`(?:AND|OR|NOT)(?![^\s,()"“”])`;
const MINUS = "[-–−]";
const ALPHANUMERIC = String.raw`\p{L}\p{N}_`;
const SYNTAX = {
  and: sticky`(?=${OPERATOR})AND`,
  or: sticky`(?=${OPERATOR})OR`,
  not: sticky`(?=${OPERATOR})NOT|${MINUS}`,
  end: /[,)]|$/y,
  quotation: /["“”]([^"“”]*)(["“”]?)/y,
  column: /([^\s:,()"“”<>=]+)(?::(\s*)|\s*(?=[<>=]))/y,
  years:
    /(?:(\d{4})\s*(?:[-–]|\.\.|to|TO)\s*(\d{4})|(\d{4})(?:[-–]|\.\.)|(?:[-–]|\.\.)(\d{4})|([<>]?=?)\s*(\d{4}))(?![^\s,)])/y,
  partOfYear: /["“(]|NOT|\d{1,3}\*/y,
  comparison: /[<>]=?\s*\d/y,
  plain: /[^\s,()"“”]+/y,
  punctuation: /[.:;?!&+]+(?![^\s,()"“”])/y,
  nextTerm: sticky`${OPERATOR}|${MINUS}[^\s\-–−]|[,)"“”]|$`,
  brackets: /\((?:[^()]|\([^()]*\))*\)/y,
  logic: new RegExp(String.raw`[\s()]${OPERATOR}|["“”]`),
  searchMarks: new RegExp(String.raw`[,:*]|[\s(]${MINUS}[${ALPHANUMERIC}]`, "u"),
  starInWord: new RegExp(
    String.raw`(?<![${ALPHANUMERIC})+*/])\*(?![A-Z])|(?<=[${ALPHANUMERIC}]{2})\*(?=[\p{L}_])`,
    "u",
  ),
};

class QueryError extends Error {}

function parseQuery(query, columns) {
  const { length } = [...query];
  if (length > LONGEST_QUERY)
    throw new QueryError(
      `the query has ${number(length)} characters; the most is ${LONGEST_QUERY}`,
    );
  if (!wordsIn(query).length)
    throw new QueryError(`'${query}' has no word to look for; name a concept, such as privacy`);
  return new Parser(query, columns).whole();
}

const termsOf = (query) => query.parts?.flatMap(termsOf) ?? [query];

const nameOf = ({ column, text, first }) =>
  first === undefined ? `${column && `${column}:`}"${text}"` : `year:${text}`;

const joined = (operator, parts) => (parts.length === 1 ? parts[0] : { operator, parts });

class Parser {
  constructor(text, columns) {
    Object.assign(this, { text, columns, at: 0 });
  }

  whole() {
    const query = this.list("", 0);
    if (this.at < this.text.length) throw this.error(this.at, "this bracket closes nothing");
    return query;
  }

  list(column, depth) {
    const [start, parts] = [this.at, []];
    for (; ; this.at++) {
      if (!this.sees("end")) parts.push(this.any(column, depth));
      if (this.text[this.at] !== ",") break;
    }
    if (!parts.length) throw this.error(Math.max(0, start - 1), "a word to look for is missing");
    return joined("AND", parts);
  }

  any(column, depth) {
    const parts = [this.all(column, depth)];
    while (this.takes("or")) parts.push(this.all(column, depth));
    return joined("OR", parts);
  }

  all(column, depth) {
    const parts = [this.one(column, depth)];
    while (!this.sees("end") && !this.sees("or")) {
      if (this.takes("punctuation")) continue;
      this.takes("and");
      parts.push(this.one(column, depth));
    }
    return joined("AND", parts);
  }

  one(column, depth) {
    if (this.sees("end")) throw this.error(this.at, "a word to look for is missing");
    const start = this.at;
    if (depth > DEEPEST) throw this.error(start, `a query may be nested ${DEEPEST} deep`);
    if (this.sees("and") || this.sees("or"))
      throw this.error(start, "AND and OR stand between terms; quote one that is a word");
    if (column === "year" && !this.sees("partOfYear")) return this.years();
    if (column && this.sees("comparison"))
      throw this.error(start, "only year can be compared; quote this to find it as text");
    if (this.takes("not")) return { operator: "NOT", parts: [this.one(column, depth + 1)] };
    const named = !column && this.columnAt(start, true);
    if (named) {
      this.at = named.end;
      return this.one(columnKey(named[1]), depth + 1);
    }
    if (this.text[start] === "(" && !this.nameInBrackets(start, start)) {
      this.at++;
      const inner = this.list(column, depth + 1);
      if (this.at === this.text.length) throw this.error(start, "this bracket is never closed");
      this.at++;
      return inner;
    }
    const quoted = this.takes("quotation");
    if (quoted && !quoted[2]) throw this.error(start, "this quotation mark is never closed");
    if (quoted) return this.words(column, start + 1, quoted.end - 1);
    this.at = this.endOfPhrase(start);
    return this.words(column, start, this.at);
  }

  years() {
    const [start, found] = [this.at, this.takes("years")];
    if (!found) throw this.error(start, "write years as 2012, 2010-2015, >2012 or <=2012");
    let [first, last] = [found[1] ?? found[3] ?? 1, found[2] ?? found[4] ?? LAST_YEAR].map(Number);
    if (found[6]) {
      const [sign, year] = [found[5], Number(found[6])];
      first = sign.includes("<") ? 1 : year + (sign === ">");
      last = sign.includes(">") ? LAST_YEAR : year - (sign === "<");
    }
    if (first > last) throw this.error(start, "the earlier year comes first");
    return { first, last, text: found[0] };
  }

  words(column, start, stop) {
    const text = this.text.slice(start, stop);
    const star = text.search(SYNTAX.starInWord);
    if (star >= 0) throw this.error(start + star, "* may only close a word, as in resilien*");
    if (!wordsIn(text).length) throw this.error(start, "a word to look for is missing");
    return { column, text: text.trim() };
  }

  endOfPhrase(start) {
    for (let at = start; ;) {
      const piece = this.match("plain", at) ?? this.nameInBrackets(at, start);
      if (!piece) return at;
      at = this.afterSpaces(piece.end);
      if (at > piece.end && this.startsTerm(at)) return at;
    }
  }

  /** The brackets here, if they hold no search of their own and have words beside them. */
  nameInBrackets(at, phrase) {
    const [{ text }, pair] = [this, this.match("brackets", at)];
    if (!pair || SYNTAX.logic.test(pair[0])) return null;
    const after = this.afterSpaces(pair.end);
    const isJoined = after === pair.end;
    const runsOn =
      this.match("plain", after) && ((isJoined && text[after] === "-") || !this.startsTerm(after));
    if ((runsOn && isJoined) || (at > phrase && /\S/.test(text[at - 1]))) return pair;
    return (runsOn || at > phrase) && !SYNTAX.searchMarks.test(pair[0]) ? pair : null;
  }

  startsTerm(at) {
    return this.match("nextTerm", at) ?? this.columnAt(at, false);
  }

  /** A column's name, or its start. Titles have colons too, so a doubtful one is text. */
  columnAt(at, isFirst) {
    const named = this.match("column", at);
    if (!named) return null;
    const key = columnKey(named[1]);
    if (key === "year" && this.match("years", named.end)) return named;
    if (named[2] === undefined) return null;
    const isKnown = named[2]
      ? isFirst && this.columns.some((name) => name === key || name === `${key}s`)
      : (isFirst || key.length > 2) && this.columns.some((name) => name.startsWith(key));
    return isKnown ? named : null;
  }

  afterSpaces(at) {
    return this.text.length - this.text.slice(at).trimStart().length;
  }

  match(name, at) {
    SYNTAX[name].lastIndex = at;
    const found = SYNTAX[name].exec(this.text);
    return found && Object.assign(found, { end: at + found[0].length });
  }

  sees(name) {
    this.at = this.afterSpaces(this.at);
    return this.match(name, this.at);
  }

  takes(name) {
    const found = this.sees(name);
    if (found) this.at = found.end;
    return found;
  }

  error(at, cause) {
    const [before, after] = [[...this.text.slice(0, at)], [...this.text.slice(at)]];
    const marked = [...before.slice(-30), "▶", ...after.slice(0, 30)].join("");
    const place = `character ${before.length + 1} of the query`;
    return new QueryError(`${cause} (${place}: ${marked.trim().replace(/\s+/g, " ")})`);
  }
}
