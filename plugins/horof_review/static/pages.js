// The document's pages: the status of each, their order, and where the work was left.
import { $, ask, make, say } from "./common.js";
import { numeral, parsed, t } from "./language.js";
import { open, refresh, turn } from "./moving.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, positionOf, state } from "./state.js";
import { inTurn } from "./structure.js";

const STATUSES = { waiting: t("Not yet read"), read: t("Not started"), started: t("Started"), done: t("Done") };

let shown = "";
let dragged = null;

function fileOf(number) {
  for (const [name, pages] of book().files) if ((number -= pages) <= 0) return name;
}

async function move(number, position) {
  await allSaved();
  await refresh(); // another window may have moved pages
  const order = book().order.filter((each) => each !== number);
  order.splice(Math.max(position - 1, 0), 0, number);
  await ask(bookPath(), "PATCH", { order });
  await refresh();
}

function remove() {
  return inTurn(async () => {
    const [{ order }, position] = [book(), positionOf(state.number)];
    await ask(`${bookPath()}/pages/${state.number}`, "DELETE");
    await open(state.key, order[position] ?? order[position - 2]);
    say(t("The page is removed. Undo brings it back."));
  });
}

function goTo({ target }) {
  const position = Math.min(Math.max(Math.round(parsed(target.value)), 1), book().pages);
  target.value = numeral(position || positionOf(state.number));
  position ? open(state.key, book().order[position - 1]) : say(t("Type the number of a page."));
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
  if (!order.includes(state.number)) return open(state.key, ...book().place); // another window removed it
  if (shown !== (shown = `${state.key} ${order}`)) $("#chips").replaceChildren(...order.map(chip));
  [...$("#chips").children].forEach((each, index) => {
    const isHere = order[index] === state.number;
    if (each.className === statuses[index] && isHere === Boolean(each.ariaCurrent)) return;
    if (isHere && each.ariaCurrent !== "page") requestAnimationFrame(() => each.scrollIntoView({ block: "nearest" }));
    const title = `${STATUSES[statuses[index]]} · ${fileOf(order[index])}`;
    Object.assign(each, { className: statuses[index], title, ariaCurrent: isHere ? "page" : null, tabIndex: isHere ? 0 : -1 });
  });
  const position = positionOf(state.number);
  if (document.activeElement !== $("#number")) $("#number").value = numeral(position);
  $("#earlier").disabled = position === 1;
  $("#later").disabled = position === pages;
  $("#remove-page").disabled = pages === 1;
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
$("#number").onchange = goTo;
$("#remove-page").onclick = remove;
$("#earlier").onclick = () => move(state.number, positionOf(state.number) - 1);
$("#later").onclick = () => move(state.number, positionOf(state.number) + 1);
$("#done").addEventListener("change", rememberPlace);
on("documents", showPages);
on("selection", rememberPlace);
on("text", rememberPlace);
