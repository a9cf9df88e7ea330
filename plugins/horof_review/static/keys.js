// The keys. Those with Alt or Ctrl go by their place, which a Bangla layout doesn't change.
import { $ } from "./common.js";
import { confirmLine, field, keepWord, take } from "./editor.js";
import { closeFinding, openFinding } from "./finding.js";
import { nextDoubtful, step, turn } from "./moving.js";
import { drawBox, zoomBy } from "./scan.js";
import { state } from "./state.js";
import { act, travel } from "./structure.js";
import { afterHolding, isHolding } from "./typing.js";

const ANYWHERE = {
  F8: nextDoubtful,
  "Alt+KeyN": nextDoubtful,
  "Alt+Digit0": keepWord,
  ...Object.fromEntries([1, 2, 3, 4].map((digit) => [`Alt+Digit${digit}`, () => take(digit - 1)])),
  "Alt+KeyR": () => $("#offers button")?.click(),
  "Alt+Equal": () => zoomBy(1.4),
  "Alt+Minus": () => zoomBy(1 / 1.4),
  "Ctrl+KeyF": openFinding,
  "Ctrl+KeyH": openFinding,
  Escape: leave,
};
const ON_THE_PAGE = {
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  PageDown: () => turn(1, 0),
  PageUp: () => turn(-1, 0),
  "Ctrl+KeyZ": () => travel("undo"),
  "Ctrl+KeyY": () => travel("redo"),
  "Ctrl+Shift+KeyZ": () => travel("redo"),
  "Alt+ArrowUp": () => act("line-up"),
  "Alt+ArrowDown": () => act("line-down"),
  "Alt+Shift+ArrowUp": () => act("block-up"),
  "Alt+Shift+ArrowDown": () => act("block-down"),
  "Alt+KeyJ": () => act("join-lines"),
  "Alt+Delete": () => act("delete-line"),
};
const IN_THE_FIELD = {
  Enter: () => field.readOnly || confirmLine(),
  "Shift+Enter": () => act("split-line"),
  "Ctrl+Enter": () => act("split-block"),
  "Ctrl+KeyB": () => act("bold"),
  "Ctrl+KeyI": () => act("italic"),
  "Ctrl+KeyU": () => act("underlined"),
  "Ctrl+KeyM": () => act("formula"),
};

function leave() {
  if ($("#box").ariaPressed === "true") drawBox(false);
  else if (document.activeElement === field) field.blur(), $("#text .row.selected")?.focus();
  else if (!$("#finding").hidden) closeFinding();
}

function actionFor({ key, code, altKey, ctrlKey, metaKey, shiftKey, target }) {
  if (!state.key || $("#pages").hidden || $("dialog[open], :popover-open")) return null;
  const held = `${ctrlKey || metaKey ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${shiftKey ? "Shift+" : ""}`;
  const name = held + (key.length > 1 && !["Dead", "Process"].includes(key) ? key : code);
  const hasOwnKeys = target.matches("select, input:not([type=checkbox]), #comparison *, #scan");
  return ANYWHERE[name] ?? (target === field ? IN_THE_FIELD[name] : null) ?? (hasOwnKeys ? null : ON_THE_PAGE[name]);
}

addEventListener("keydown", (event) => {
  // While an input method composes, arrows and Enter choose among its candidates.
  const isUndo = (event.ctrlKey || event.metaKey) && ["KeyZ", "KeyY"].includes(event.code);
  const action = (isUndo || !(event.isComposing || event.keyCode === 229)) && actionFor(event);
  if (!action) return;
  event.preventDefault();
  if (isHolding() && !isUndo) afterHolding(action);
  else if (!(event.repeat && action === keepWord)) action();
});

for (const menu of document.querySelectorAll("menu[popover]")) {
  const items = () => [...menu.querySelectorAll("button:enabled")];
  menu.onclick = () => menu.hidePopover();
  menu.ontoggle = ({ newState }) => {
    if (newState !== "open") return;
    const { left, bottom } = $(`[popovertarget=${menu.id}]`).getBoundingClientRect();
    menu.style.left = `${Math.min(left, innerWidth - menu.offsetWidth)}px`;
    menu.style.top = `${Math.min(bottom, innerHeight - menu.offsetHeight)}px`;
    items()[0]?.focus();
  };
  menu.onkeydown = (event) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by) event.preventDefault(), items().at((items().indexOf(event.target) + by) % items().length).focus();
  };
}
