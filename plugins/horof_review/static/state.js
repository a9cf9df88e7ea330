// What is in view. A module that changes it tells the others.
import { query } from "./common.js";

export const state = {
  documents: [],
  key: null,
  number: 1, // a page keeps its number when the order changes
  page: null,
  block: -1,
  line: -1, // on the page; -1 on a picture or an empty cell
  word: -1, // as it was read
};

const bus = new EventTarget();
/** The topics are "documents", "page", "selection", "word", the selected line's "text", "done", "roles" and "outdated". */
export const on = (topic, listener) => bus.addEventListener(topic, () => listener());
export const tell = (topic) => bus.dispatchEvent(new Event(topic));

export const book = () => state.documents.find(({ key }) => key === state.key);
export const positionOf = (number) => book().order.indexOf(number) + 1;
export const selectedLine = () => state.page?.lines[state.line];
export const textOf = (line) => line.correction ?? line.words.map((word) => word.text).join(" ");
export const shownTexts = () => state.page.lines.map(textOf);

export const bookPath = () => `/documents/${state.key}`;

/** Its stamp ties a request to the lines as they are shown. */
export function pagePath(rest = "", values = {}) {
  const { recognizer, stamp } = state.page;
  return `${bookPath()}/pages/${state.number}${rest}${query({ recognizer, stamp, ...values })}`;
}
