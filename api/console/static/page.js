// What every page has: the theme, keyboard shortcuts, and forms that open in place.

import { ask } from "./link.js";
import { parse, steadily } from "./patch.js";
import * as reports from "./reports.js";
import "./sending.js";
import { say } from "./words.js";

const root = document.documentElement;
const themeButton = document.getElementById("theme");
const otherTheme = () => (root.dataset.theme === "night" ? "day" : "night");
const nameTheme = () => (themeButton.firstElementChild.textContent = otherTheme() === "day" ? say("Day") : say("Night"));
nameTheme();
themeButton.addEventListener("click", () => {
  localStorage.setItem("theme", (root.dataset.theme = otherTheme()));
  nameTheme();
});

// No form is ever modal, so that Obstruction danger stays within reach.
async function open(button) {
  const home = reports.homeOf(button);
  const cached = document.getElementById(button.dataset.opens); // the offline desk has its forms with it
  const answer = cached ? { status: 200, text: cached.innerHTML } : await ask(button.dataset.opens);
  if (answer.status !== 200) return reports.report(home, reports.refusal(null, answer));
  const form = parse(answer.text);
  steadily(() => {
    home.querySelector(".drawer").replaceChildren(form);
    home.querySelector(".menu")?.removeAttribute("open");
  });
  form.dispatchEvent(new Event("opened", { bubbles: true }));
  form.scrollIntoView({ block: "nearest" });
  (form.querySelector(":is(input, select):invalid") ?? form.querySelector("input:not([type=hidden]), select"))?.focus();
}

function close(form) {
  const home = reports.homeOf(form);
  steadily(() => form.remove());
  home.querySelector("summary, [data-opens]")?.focus({ preventScroll: true });
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-opens]")) open(target.closest("[data-opens]"));
  if (target.closest("[data-close]")) close(target.closest("form"));
  if (target.closest("[data-back]")) history.back();
});

// No Private Number is drawn for the other station, so one that was heard must be typed.
document.addEventListener("change", ({ target }) => {
  const pn = target.name === "heard" && target.form.elements.pn;
  if (pn) pn.dataset.required ??= pn.required;
  if (pn) pn.required = target.checked || pn.dataset.required === "true";
});

// Every shortcut needs a modifier, so that stray typing does nothing. Keys go by their place, whatever the layout.
function shortcut(event) {
  if (event.ctrlKey && event.shiftKey && /^Digit[1-9]$/.test(event.code)) {
    return document.querySelector(`[data-digit="${event.code.at(-1)}"]`);
  }
  if (!event.altKey || event.ctrlKey || event.metaKey || !/^Key[A-Z]$/.test(event.code)) return null;
  return document.querySelector(`[data-key="${event.code.at(-1)}"]`);
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    const form = event.target.closest(".sheet");
    return form ? close(form) : event.target.blur();
  }
  const button = shortcut(event);
  if (button || (event.repeat && event.key === "Enter")) event.preventDefault();
  if (!button || event.repeat) return;
  const blank = button.form?.querySelector(":is(input, select):invalid, .pick button");
  if (blank) blank.focus();
  else button.click();
});

document.querySelector(".register .marked")?.scrollIntoView({ block: "center" });
