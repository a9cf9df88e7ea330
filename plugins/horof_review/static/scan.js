// The scan: its outlines, zooming and panning, and drawing a box on it.
import { $, keepsFocus } from "./common.js";
import { select, selectBlock } from "./moving.js";
import { readBox } from "./rereading.js";
import { bookPath, on, selectedLine, state } from "./state.js";

const SVG = "http://www.w3.org/2000/svg";
const LEGIBLE = 26; // px on the screen, of a line's height
const [LEAST_ZOOM, MOST_ZOOM] = [0.25, 24];
const DRAG = 4; // px; less is a click

const pane = $("#scan");
const sheet = $("#scan svg");
let zoom = 1; // times the pane's width
let isChosen = false; // whether the person set it
let column = 0; // the length of the page's longer lines, as a share of its width
let drag = null;

function shape(points, className, onclick = null) {
  const polygon = document.createElementNS(SVG, "polygon");
  polygon.setAttribute("points", points.join(" "));
  polygon.setAttribute("class", className);
  return Object.assign(polygon, { onclick });
}

const set = (element, values) => Object.entries(values).forEach(([name, value]) => element.setAttribute(name, value));

function boxAround(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => Math.round(point[axis])));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

export const readUnread = (index) => readBox(grown(boxAround(state.page.unread[index])));

function grown([left, top, right, bottom]) {
  const margin = Math.round(0.3 * Math.min(right - left, bottom - top));
  return [left - margin, top - margin, right + margin, bottom + margin];
}

function showPage() {
  const { page } = state;
  sheet.style.visibility = page?.width ? "" : "hidden";
  if (!page?.width) return $("#outlines").replaceChildren();
  const { width, height, turns } = page;
  const [across, down] = turns % 2 ? [height, width] : [width, height];
  const lengths = page.lines.map(({ polygon }) => boxAround(polygon)).map((box) => box[2 + (turns % 2)] - box[turns % 2]);
  column = (lengths.sort((a, b) => b - a)[lengths.length >> 3] ?? 0) / across;
  const href = `api${bookPath()}/pages/${state.number}/picture`;
  set(sheet, { viewBox: `${-across / 2} ${-down / 2} ${across} ${down}` });
  set($("#turned"), { transform: `rotate(${-90 * turns}) translate(${-width / 2} ${-height / 2})` });
  if ($("image", sheet).getAttribute("href") !== href) {
    $("image", sheet).replaceWith(document.createElementNS(SVG, "image")); // or the last page would linger
    if (!isChosen) setZoom(1);
    pane.scrollTo(0, 0);
  }
  set($("image", sheet), { href, width, height });
  $("#outlines").replaceChildren(
    ...page.blocks.flatMap(({ outline, lines }, index) =>
      outline.length ? [shape(outline, "inset", () => (lines.length ? select(lines[0]) : selectBlock(index)))] : []),
    ...page.unread.map((polygon, index) => shape(polygon, "unread", () => readUnread(index))),
    ...page.lines.map(({ polygon }, index) => shape(polygon, "line", () => select(index))),
  );
}

function showDoubts() {
  const marked = (line, index) => line.marks.map((word) => shape(line.words[word].polygon, "doubtful", () => select(index, word)));
  $("#doubts").replaceChildren(...(state.page?.lines.flatMap(marked) ?? []));
}

/** The point of the screen that stays where it is, is the pane's middle unless it is given. */
function setZoom(wanted, x = null, y = null) {
  const frame = pane.getBoundingClientRect();
  const before = sheet.getBoundingClientRect();
  [x, y] = [x ?? frame.x + frame.width / 2, y ?? frame.y + frame.height / 2];
  zoom = Math.min(Math.max(wanted, LEAST_ZOOM), MOST_ZOOM);
  sheet.style.width = `${100 * zoom}%`;
  const after = sheet.getBoundingClientRect();
  const growth = after.width / before.width || 1;
  pane.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
}

/** With no factor, the page fits, and the zoom follows the selection again. */
export function zoomBy(factor = null, ...point) {
  isChosen = factor !== null;
  setZoom(isChosen ? zoom * factor : 1, ...point);
  if (isChosen && !point.length) bringIntoView();
}

/** Outline a line and perhaps a word of it, large enough to read. */
export function follow(line, word = null) {
  $("#focus").replaceChildren(...(line ? [shape(line, "selected")] : []), ...(word ? [shape(word, "word")] : []));
  if (line && !isChosen) {
    const { width, height } = $("#focus .selected").getBoundingClientRect();
    const long = Math.max(width, column * sheet.getBoundingClientRect().width);
    const wanted = Math.max(1, zoom * Math.min(LEGIBLE / height, (0.92 * pane.clientWidth) / long));
    if (wanted > 1.3 * zoom || width > pane.clientWidth) setZoom(wanted);
  }
  bringIntoView();
}

function bringIntoView() {
  const frame = pane.getBoundingClientRect();
  for (const outline of $("#focus").children) {
    const { left, top, width, height } = outline.getBoundingClientRect();
    const off = (start, size, room) => (start < 0 || start + size > room ? start - Math.max(room - size, 0) / 2 : 0);
    pane.scrollBy(off(left - frame.left, width, pane.clientWidth), off(top - frame.top, height, pane.clientHeight));
  }
}

function followSelection() {
  const line = selectedLine();
  follow(line?.polygon ?? state.page?.blocks[state.block]?.outline, line?.words[state.word]?.polygon);
}

export function drawBox(isOn = $("#box").ariaPressed !== "true") {
  $("#box").ariaPressed = isOn;
  pane.classList.toggle("boxing", isOn);
  $("#drawn").replaceChildren();
}

function onPage({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform($("#turned").getScreenCTM().inverse());
  return [x, y];
}

sheet.onpointerdown = (event) => event.button || (drag = { first: event, last: event, corner: onPage(event) });
sheet.onpointermove = (event) => {
  const isFar = drag && Math.hypot(event.clientX - drag.first.clientX, event.clientY - drag.first.clientY) > DRAG;
  if (!event.buttons || !(isFar || drag?.moved)) return;
  sheet.setPointerCapture(event.pointerId); // so that no click follows
  if (pane.matches(".boxing")) {
    const [left, top, right, bottom] = (drag.box = boxAround([drag.corner, onPage(event)]));
    $("#drawn").replaceChildren(shape([[left, top], [right, top], [right, bottom], [left, bottom]], "word"));
  } else {
    pane.scrollBy(drag.last.clientX - event.clientX, drag.last.clientY - event.clientY);
  }
  Object.assign(drag, { last: event, moved: true });
};
sheet.onpointerup = () => {
  if (drag?.box && pane.matches(".boxing")) readBox(drag.box).finally(() => drawBox(false));
  drag = null;
};
pane.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / 400), event.clientX, event.clientY);
}, { passive: false });

new ResizeObserver(bringIntoView).observe(pane);
keepsFocus(pane, $("#zoom-in"), $("#zoom-out"), $("#fit"));
$("#zoom-in").onclick = () => zoomBy(1.4);
$("#zoom-out").onclick = () => zoomBy(1 / 1.4);
$("#fit").onclick = () => zoomBy();
$("#box").onclick = () => drawBox();
on("page", () => (showPage(), showDoubts()));
on("text", showDoubts);
on("selection", followSelection);
on("word", followSelection);
