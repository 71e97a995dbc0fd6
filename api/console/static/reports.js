// Telling the person what came of a confirmation. All text goes in as text, never as markup.

import { steadily } from "./patch.js";

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The card that a form or button belongs to, which has a place for reports and perhaps one for forms.
export function homeOf(control) {
  return document.getElementById(control.dataset.for) ?? control.closest("[data-reports]");
}

// A report takes the place of those before it, unless they are still waiting for the server.
export function report(home, notice, isInSight = false) {
  const place = home?.querySelector(".report");
  steadily(() => place?.replaceChildren(notice, ...place.querySelectorAll(".pending")));
  if (!isInSight) steadily(() => notice.scrollIntoView({ block: "nearest" }));
  return notice;
}

// A form that was opened keeps its refusal beside what was typed.
export function object(form, notice) {
  steadily(() => {
    form.querySelector(".objection").replaceChildren(notice);
    form.lastElementChild.scrollIntoView({ block: "nearest" });
  });
}

const notice = (tone, heading, ...more) =>
  element("div", { className: `notice ${tone}` }, element("b", {}, heading), ...more);

export function receipt(what, answer, formsUrl) {
  const time = document.getElementById("clock")?.textContent;
  const lines = [element("p", {}, what)];
  if (answer.pn) lines.push(element("p", {}, "Your Private Number: ", element("b", {}, answer.pn)));
  if (answer.ticket) {
    const print = element("a", { href: formsUrl, target: "_blank" }, "Print the form");
    lines.push(element("p", {}, `Serial number ${answer.ticket}. `, print));
  }
  if (answer.mistimed) lines.push(element("p", {}, "Its time was out of range, and is flagged."));
  for (const block of answer.open_blocks ?? []) lines.push(element("p", {}, `Still open: ${block}`));
  return notice("good", `✓ Recorded${time ? ` at ${time}` : ""}`, ...lines);
}

function labelOf(form, name) {
  const control = form?.querySelector(`[name="${CSS.escape(name)}"]`);
  return (control?.closest(".field") ?? control?.closest("label"))?.querySelector("legend, span")?.textContent;
}

// The rules name fields and actions as the API does, in backticks.
const inWords = (form, message) =>
  message.replace(/`([a-z_]+)`/g, (_, name) => `“${labelOf(form, name) ?? name.replaceAll("_", " ")}”`);

export function refusal(form, { status, json }) {
  if (json?.violations) {
    const rules = json.violations.map(({ message, rule }) =>
      element("li", {}, `${inWords(form, message)} `, element("cite", {}, rule)),
    );
    const whole = json.index === undefined ? [] : [element("p", {}, "None of these steps was recorded.")];
    return notice("bad", `✕ Refused. ${json.title}.`, element("ul", {}, ...rules), ...whole);
  }
  const label = json?.field && labelOf(form, json.field);
  const silence = status ? `The server answered ${status}.` : "Connection lost. Try again.";
  const detail = label ? `${label}: ${inWords(form, json.errors[json.field])}` : (json?.detail ?? silence);
  return notice("bad", form?.dataset.records ? "✕ Not recorded" : "✕ That did not work", element("p", {}, detail));
}

export function pending(what, { status }, giveUp) {
  const cause = status === 0 ? "Connection lost." : "The server cannot record just now.";
  return notice(
    "warn pending",
    `${cause} Not confirmed yet.`,
    element("p", {}, what),
    element("p", {}, "Trying again until it answers. It will not be recorded twice. Use the telephone meanwhile."),
    element("button", { type: "button", onclick: giveUp }, "Stop trying"),
  );
}

export const abandoned = (what) =>
  notice("warn", "Stopped trying. It may or may not be recorded.", element("p", {}, `Look in the register for: ${what}`));

export const working = () => notice("", "Working…");
