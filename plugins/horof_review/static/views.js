// What fills the window: "home", "pages" or "pad".
import { $ } from "./common.js";

export const isHome = () => !$("#home").hidden;

export function showView(name) {
  for (const view of ["home", "pages", "pad"]) {
    $(`#${view}`).hidden = view !== name;
    $(`#show-${view}`).ariaPressed = view === name;
  }
  $("aside").hidden = $("#stage").hidden = name === "home";
}

for (const view of ["home", "pages", "pad"]) $(`#show-${view}`).onclick = () => showView(view);
