// The document's pages: the status of each, their order, and where the work was left.
import { $, ask, make } from "./common.js";
import { numeral, t } from "./language.js";
import { open, refresh, turn } from "./moving.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, positionOf, state } from "./state.js";

const STATUSES = { waiting: t("Not yet read"), read: t("Not started"), started: t("Started"), done: t("Done") };

let shown = "";
let dragged = null;

function fileOf(number) {
  for (const [name, pages] of book().files) if ((number -= pages) <= 0) return name;
}

async function move(number, position) {
  await refresh(); // another window may have moved pages
  const order = book().order.filter((each) => each !== number);
  order.splice(Math.max(position - 1, 0), 0, number);
  await ask(bookPath(), "PATCH", { order });
  await refresh();
}

function chip(number, index) {
  return make("button", {
    draggable: true,
    onclick: () => open(state.key, number),
    ondragstart: () => (dragged = number),
    ondragend: () => (dragged = null),
    ondrop: () => dragged && move(dragged, index + 1),
  }, numeral(index + 1));
}

function showPages() {
  if (!book()) return;
  const { order, statuses, pages } = book();
  if (shown !== (shown = `${state.key} ${order}`)) $("#chips").replaceChildren(...order.map(chip));
  [...$("#chips").children].forEach((each, index) => {
    const isHere = order[index] === state.number;
    if (isHere && each.ariaCurrent !== "page") each.scrollIntoView({ block: "nearest" });
    const title = `${STATUSES[statuses[index]]} · ${fileOf(order[index])}`;
    Object.assign(each, { className: statuses[index], title, ariaCurrent: isHere ? "page" : null, tabIndex: isHere ? 0 : -1 });
  });
  if (document.activeElement !== $("#number")) Object.assign($("#number"), { value: positionOf(state.number), max: pages });
  $("#length").textContent = `/ ${numeral(pages)}`;
  history.replaceState(null, "", `#${state.key}/${state.number}`);
}

let resting;
function rememberPlace() {
  clearTimeout(resting);
  const [path, place] = [bookPath(), [state.number, state.line]];
  const remember = () => allSaved().then(() => ask(path, "PATCH", { place })).then(refresh).catch(() => {});
  if (state.page) resting = setTimeout(remember, 250);
}

$("#previous").onclick = () => turn(-1);
$("#next").onclick = () => turn(1);
$("#number").onchange = ({ target }) => {
  target.value = Math.min(Math.max(Math.round(target.valueAsNumber) || 1, 1), book().pages);
  open(state.key, book().order[target.value - 1]);
};
$("#earlier").onclick = () => move(state.number, positionOf(state.number) - 1);
$("#later").onclick = () => move(state.number, positionOf(state.number) + 1);
$("#done").addEventListener("change", rememberPlace);
on("documents", showPages);
on("selection", rememberPlace);
on("text", rememberPlace);
