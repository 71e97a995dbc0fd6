// Drawing the offline desk, which takes the live desk's place on the page.

import { isSignedIn } from "./device.js";
import { isWaiting, standing } from "./guide.js";
import { guideFor } from "./guiding.js";
import { parse, patch, steadily } from "./patch.js";
import { element } from "./reports.js";
import { isAmiss, isListed, listOf, nameOf } from "./waiting.js";
import { say } from "./words.js";

const list = element("details", { id: "entries", className: "entries card" });
let wasOpened = false;

// Whose entries the offline desk would make now. Only a relief who took over on this device works without signing in.
export function worker(script, entries) {
  const { onDuty } = standing(script, entries);
  const hasTakenOver = entries.some((each) => each.by === onDuty && "relieves" in each && !each.isInScript);
  return hasTakenOver || isSignedIn(script.people[onDuty]?.desk) ? onDuty : null;
}

function status(script, entries, answer) {
  const waiting = entries.filter((each) => isListed(each) && isWaiting(each));
  const count = say("Entries waiting on this device: {count}.", { count: waiting.length });
  if (answer?.status !== 401) {
    const why = answer?.json?.detail ?? say("Each step is kept here, and goes to the register when the link returns. The rules check it only then.");
    return [element("b", {}, say("Offline."), " ", count), " ", why];
  }
  const name = nameOf(script, waiting[0]?.by ?? worker(script, entries) ?? script.person);
  const link = element("a", { href: "/console/" }, say("Sign in"));
  return [element("b", {}, say("The link is back, but {name} is not signed in.", { name }), " ", count), " ", link];
}

export function drawDesk(main, script, entries, answer) {
  const [{ onDuty, handedTo, sections }, by] = [standing(script, entries), worker(script, entries)];
  const part = (id) => main.querySelector(`#${CSS.escape(id)}`);
  const named = (person) => nameOf(script, person);
  const duty = [
    onDuty ? say("{name} is on duty", { name: named(onDuty) }) : say("Nobody is on duty"),
    ...(handedTo ? [say("Waiting for {name} to take over.", { name: named(handedTo) })] : []),
  ];
  const trains = new Set(Object.values(sections).flatMap(({ runs }) => runs.map(({ train }) => train)).filter(Boolean));
  steadily(() => {
    patch(part("status").firstElementChild, element("p", {}, ...status(script, entries, answer)));
    patch(part("in-charge"), element("p", { id: "in-charge" }, element("b", {}, duty[0]), duty[1] ? ` · ${duty[1]}` : ""));
    patch(part("last-known"), parse(script.html).querySelector("#last-known"));
    patch(part("booked"), element("datalist", { id: "booked" }, ...[...trains].map((value) => element("option", { value }))));
    const may = { hand_over: by, take_over: handedTo, sign_on: !onDuty && isSignedIn(script.people[script.person]?.desk) };
    for (const [type, is] of Object.entries(may)) part(`may-${type}`).hidden = !is;
    for (const each of main.querySelectorAll("[data-on-duty]")) each.hidden = !by;
    for (const [id, section] of Object.entries(sections)) if (part(`guide-${id}`)) patch(part(`guide-${id}`), guideFor(id, section, script));
  });
}

// Offline it lies open below the work. On the live desk it is folded away, unless something is amiss.
export function drawList(main, script, entries, reader) {
  const [listed, fresh] = [entries.filter(isListed), element("details", {}, ...listOf(entries, script, reader))];
  const [isOffline, wantsReading] = [main.id === "offline", listed.some(isAmiss)];
  fresh.dataset.live = "";
  steadily(() => {
    if (!listed.length) return list.remove();
    if (list.parentNode !== main) {
      if (isOffline) main.append(list);
      else main.prepend(list);
      [list.open, wasOpened] = [isOffline, false];
    }
    if (wantsReading && !wasOpened) list.open = wasOpened = true;
    patch(list, fresh);
  });
}
