// Drawing one section's buttons from the script, with the train's number put into them.

import { placeOf } from "./guide.js";
import { parse } from "./patch.js";
import { element } from "./reports.js";
import { say } from "./words.js";

// The server's checks come too late for a number that was mistyped offline.
export function checkNumbers(form) {
  for (const field of form.querySelectorAll("input[inputmode=numeric]")) field.pattern = field.name === "pn" ? "0*[1-9]\\d{0,3}" : "\\d+";
}

// And for a train's number that cannot be one, which would cost every entry for that train.
document.addEventListener("input", ({ target: field }) => {
  if (!field.matches("#offline input[data-shape]")) return;
  const text = field.value.trim();
  field.setCustomValidity(!text || new RegExp(field.dataset.shape).test(text) ? "" : field.dataset.fault);
});

function stepFor(run, id, buttons, anyTrain) {
  const form = buttons.querySelector(`#${id}`).cloneNode(true);
  const named = (text) => (run.course.train === anyTrain ? text.replaceAll(anyTrain, () => run.train) : text);
  const plan = JSON.parse(form.elements.plan.value);
  form.elements.plan.value = JSON.stringify(plan.map((step) => (step.train ? { ...step, train: named(step.train) } : step)));
  for (const line of form.querySelectorAll(".lines > span")) line.firstChild.data = named(line.firstChild.data);
  Object.assign(form.dataset, { records: named(form.dataset.records), first: named(form.dataset.first) });
  checkNumbers(form);

  // A number that is repeated must be the one that was given.
  const [, , which] = placeOf(run).leads.find(([{ type }]) => type === plan[0].type) ?? [];
  const [given, field] = [run.pns[which], "pn" in plan[0] && form.elements.pn];
  if (given && field) Object.assign(field, { pattern: `0*${Number(given)}`, title: say("It must be the number that was given.") });
  return form;
}

const marker = (id, mark, words) => {
  const button = element("button", { type: "button" }, words);
  Object.assign(button.dataset, { mark, section: id });
  return button;
};

// `turn` counts the section's entries, so that a step that is offered again is a new, empty form.
export function guideFor(id, { runs, starts, astray, turn }, script) {
  const [buttons, guide] = [parse(script.html), element("div", { id: `guide-${id}` })];
  guide.dataset.live = "";
  const forms = (run) => placeOf(run).offers.map((each) => stepFor(run, each, buttons, script.any_train));
  const closed = marker(id, "closed", say("The line is closed: begin afresh"));
  if (astray) {
    const words = say("“{step}” is not part of a routine train. Go on by form, under Other actions.", { step: astray });
    const ways = element("div", { className: "row asides" }, marker(id, "on", say("Carry on guiding")), closed);
    guide.append(element("div", { id: `astray-${id}`, className: "stack" }, element("p", { className: "flag warn" }, words), ways));
    return guide;
  }
  for (const run of [...runs, ...starts]) {
    const name = `${id}-${run.course.sender}-${run.place}-${turn}`;
    if (run.train && runs.includes(run)) {
      const [train, station] = [run.train, run.course.sender];
      const words = station === script.station ? say("{train} from here", { train }) : say("{train} from {station}", { train, station });
      guide.append(element("h3", { id: `run-${name}` }, words));
    }
    for (const form of forms(run)) guide.append(Object.assign(form, { id: `${form.id}-${name}` }));
  }
  if (!guide.querySelector("form")) {
    const words = element("p", { className: "flag warn" }, say("No routine step is due. Go on by form, under Other actions."));
    guide.append(element("div", { id: `stuck-${id}`, className: "stack" }, words, element("div", { className: "row asides" }, closed)));
  }
  return guide;
}
