// One page: the scan beside its text, and the editor of the selected line.
import { $, make } from "./common.js";
import { save } from "./saving.js";

const SVG = "http://www.w3.org/2000/svg";
const textOf = (line) => line.correction ?? line.words.map((word) => word.text).join(" ");

function polygon(points, className) {
  const shape = document.createElementNS(SVG, "polygon");
  shape.setAttribute("points", points.join(" "));
  shape.setAttribute("class", className);
  return shape;
}

export class Sheet {
  selected = -1;
  word = -1;

  constructor(path, page) {
    Object.assign(this, { path, page, lines: page.lines });
    this.rows = this.lines.map(() => make("div"));
    this.outlines = this.lines.map((line) => polygon(line.polygon, "line"));
    this.outlines.forEach((outline, index) => (outline.onclick = () => this.select(index)));
    this.doubts = this.lines.map((line) =>
      line.words.filter((word) => word.doubtful).map((word) => polygon(word.polygon, "doubtful")),
    );
    this.lines.forEach((_, index) => this.showRow(index));
    const notes = page.notes.length || this.lines.length ? page.notes : ["No text on this page."];
    $("#text").replaceChildren(...notes.map((note) => make("p", { className: "note" }, note)), ...this.rows);
    $("#outlines").replaceChildren(...this.outlines, ...this.doubts.flat());
    this.showScan();
  }

  showScan() {
    const { width, height, turns } = this.page;
    const [across, down] = turns % 2 ? [height, width] : [width, height];
    $("#scan svg").setAttribute("viewBox", `${-across / 2} ${-down / 2} ${across} ${down}`);
    $("#scan g").setAttribute("transform", `rotate(${-90 * turns}) translate(${-width / 2} ${-height / 2})`);
    const picture = { href: width ? `/api${this.path}/picture` : "", width, height };
    for (const [name, value] of Object.entries(picture)) $("#scan image").setAttribute(name, value);
    $("#scan").scrollTop = $("#text").scrollTop = 0;
  }

  linePath(index, rest = "") {
    return `${this.path}/lines/${index}${rest}?recognizer=${encodeURIComponent(this.page.recognizer)}`;
  }

  showRow(index) {
    const line = this.lines[index];
    const corrected = line.correction !== null;
    const words = line.words.flatMap(({ text, doubtful }) => [doubtful ? make("mark", {}, text) : text, " "]);
    const button = make("button", { onclick: () => this.select(index) }, ...(corrected ? [line.correction] : words));
    button.tabIndex = index ? -1 : 0;
    this.rows[index].className = `row${line.opens ? " opens" : ""}${corrected ? " corrected" : ""}`;
    this.rows[index].replaceChildren(button);
    for (const doubt of this.doubts[index]) doubt.style.display = corrected ? "none" : "";
  }

  select(index) {
    if (!this.lines[index]) return;
    if (this.selected >= 0) this.showRow(this.selected);
    this.outlines.forEach((outline, i) => outline.classList.toggle("selected", i === index));
    Object.assign(this, { selected: index, word: -1 });
    const editor = $("#editor").content.firstElementChild.cloneNode(true);
    $("img", editor).src = `/api${this.linePath(index, "/picture")}`;
    this.input = Object.assign($("input", editor), { value: textOf(this.lines[index]) });
    // The field is never rewritten while it is typed in, which would end an input method's word.
    this.input.oninput = () => this.correct(this.input.value);
    this.input.onclick = () => this.offerAt(this.input.selectionStart);
    $(".revert", editor).onclick = () => (this.correct(null), this.select(index));
    this.rows[index].replaceChildren(editor);
    this.input.focus({ preventScroll: true });
    for (const shown of [editor, this.outlines[index]]) shown.scrollIntoView({ block: "nearest" });
  }

  correct(text) {
    this.lines[this.selected].correction = text;
    save(this.linePath(this.selected), text);
  }

  confirm() {
    this.correct(this.input.value);
    this.select(Math.min(this.selected + 1, this.lines.length - 1));
  }

  /** Where a word as it was read now stands in the field, nearest to its old place. */
  rangeOf(wordIndex) {
    const { words } = this.lines[this.selected];
    const typed = [...this.input.value.matchAll(/\S+/g)];
    const [nearest] = [...typed.keys()]
      .filter((i) => typed[i][0] === words[wordIndex].text)
      .sort((a, b) => Math.abs(a - wordIndex) - Math.abs(b - wordIndex));
    return typed[nearest] && [typed[nearest].index, typed[nearest].index + typed[nearest][0].length];
  }

  offerAt(position) {
    const ranges = this.lines[this.selected].words.map((_, index) => this.rangeOf(index));
    this.offer(ranges.findIndex((range) => range && range[0] <= position && position <= range[1]));
  }

  offer(wordIndex) {
    this.word = wordIndex;
    const alternatives = this.lines[this.selected].words[wordIndex]?.alternatives ?? [];
    const button = (text, i) => make("button", { onclick: () => this.take(i) }, make("kbd", {}, `${i + 1}`), text);
    $(".alternatives").replaceChildren(...alternatives.map(button));
  }

  take(choice) {
    const text = this.lines[this.selected]?.words[this.word]?.alternatives[choice];
    const range = text && this.rangeOf(this.word);
    if (!range) return;
    this.input.setRangeText(text, ...range, "select");
    this.input.focus();
    this.correct(this.input.value);
    $(".alternatives").replaceChildren();
  }

  /** False if the page has no more. */
  nextDoubtful() {
    for (let index = Math.max(this.selected, 0); index < this.lines.length; index++) {
      const here = index === this.selected;
      const isNext = (word, i) => word.doubtful && (here ? i > this.word && this.rangeOf(i) : true);
      const wordIndex = this.lines[index].words.findIndex(isNext);
      if (wordIndex < 0 || (!here && this.lines[index].correction !== null)) continue;
      if (!here) this.select(index);
      this.input.focus();
      this.input.setSelectionRange(...this.rangeOf(wordIndex));
      this.offer(wordIndex);
      return true;
    }
    return false;
  }
}
