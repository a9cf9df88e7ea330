// Which of a line's words, as they were read, stand where in its text.
import { make } from "./common.js";
import { textOf } from "./state.js";

/** The text's words, each with the index of the word that it is or replaces, or -1. */
export function tokensOf(line) {
  const read = line.words.map((word) => word.text);
  const tokens = [...textOf(line).matchAll(/\S+/g)].map(({ 0: text, index }) => (
    { text, start: index, end: index + text.length, word: -1, same: false }
  ));
  const worth = (i, j) => (read[i] === tokens[j].text.normalize() ? 3 : 1);
  const best = Array.from({ length: read.length + 1 }, () => new Array(tokens.length + 1).fill(0));
  for (let i = read.length - 1; i >= 0; i--) {
    for (let j = tokens.length - 1; j >= 0; j--) {
      best[i][j] = Math.max(best[i + 1][j + 1] + worth(i, j), best[i + 1][j], best[i][j + 1]);
    }
  }
  for (let i = 0, j = 0; i < read.length && j < tokens.length; ) {
    if (best[i][j] === best[i + 1][j + 1] + worth(i, j)) Object.assign(tokens[j], { same: worth(i, j++) > 1, word: i++ });
    else if (best[i][j] === best[i + 1][j]) i++;
    else j++;
  }
  return tokens;
}

/** The text as strings, and as a mark for each word that is still in doubt. */
export function withMarks(line, onclick = null) {
  const text = textOf(line);
  const parts = [];
  let shown = 0;
  for (const { start, end, word } of line.marks.length ? tokensOf(line) : []) {
    if (!line.marks.includes(word)) continue;
    const choose = onclick && ((event) => (event.stopPropagation(), onclick(word)));
    parts.push(text.slice(shown, start), make("mark", { onclick: choose }, text.slice(start, end)));
    shown = end;
  }
  return [...parts, text.slice(shown)];
}

/** As `withMarks`, and each word in its look. A corrected word has that of the one it replaces. */
export function asPrinted(line, onclick) {
  if (!line.words.some(({ looks, formula }) => looks.length || formula)) return withMarks(line, onclick);
  const run = ([text, shift]) => (shift ? make(shift > 0 ? "sup" : "sub", {}, text) : text);
  return tokensOf(line).flatMap(({ text, word, same }, index) => {
    const { looks = [], formula, runs } = line.words[word] ?? {};
    const isMarked = line.marks.includes(word);
    const choose = isMarked ? (event) => (event.stopPropagation(), onclick(word)) : null;
    const className = [...looks, formula ? "formula" : ""].join(" ").trim();
    return [index ? " " : "", make(isMarked ? "mark" : "span", { className, onclick: choose }, ...(same ? runs.map(run) : [text]))];
  });
}
