// Where the entries on the device have brought each train in the script, and who they have left on duty.
// No procedure is known here: a course is places, each with its buttons and the steps that lead on from it.

export const isWaiting = (entry) => entry.plan && !entry.results;

// A tap's steps, with their nulls filled in as text.
export function stepsOf({ plan, typed, section }) {
  const values = Object.fromEntries(typed.map(([name, value]) => [name, value.trim()]));
  const filled = (step) => Object.entries(step).map(([name, value]) => [name, value ?? (values[name] || undefined)]);
  const steps = JSON.parse(plan).map((step) => ({ section, ...Object.fromEntries(filled(step)) }));
  return "first_only" in values ? steps.slice(0, 1) : steps;
}

// A Private Number that the server drew, in an answer that never came, was told to nobody.
export const lacksItsPn = (entry, script) =>
  isWaiting(entry) && entry.live && stepsOf(entry).some((step) => script.giving.includes(step.type) && !step.pn);

const isStep = (pattern, step) =>
  !pattern.heard === !step.heard && Object.entries(pattern).every(([name, value]) => String(step[name] ?? value) === String(value));

export const placeOf = (run) => run.course.places[run.place];
const begun = (course, train = course.train) => ({ course, train, place: 0, pns: {} });

function advance(run, step) {
  if (step.train && step.train.toUpperCase() !== run.train?.toUpperCase()) return false;
  const [, place, pn] = placeOf(run).leads.find(([pattern]) => isStep(pattern, step)) ?? [];
  if (pn && step.pn) run.pns[pn] = step.pn;
  if (place) run.place = place;
  return Boolean(place);
}

function follow(section, step) {
  if (section.runs.filter((run) => advance(run, step)).length) return true;
  const started = step.train && section.fresh.map((course) => begun(course, step.train.toUpperCase())).find((run) => advance(run, step));
  if (started) section.runs.push(started);
  return Boolean(started);
}

export function standing(script, entries) {
  const duty = { onDuty: script.on_duty, handedTo: script.handed_to };
  const sections = {};
  for (const [id, { in_hand, fresh }] of Object.entries(script.sections)) {
    sections[id] = { fresh, runs: in_hand.map((course) => begun(course)), astray: null, turn: entries.findLast((each) => each.section === id)?.id ?? 0 };
  }
  for (const entry of entries.filter((each) => !each.isInScript && !each.withdrawn && !lacksItsPn(each, script))) {
    if (entry.mark) Object.assign(sections[entry.section] ?? {}, { astray: null }, entry.mark === "closed" && { runs: [] });
    for (const step of entry.plan ? stepsOf(entry) : []) {
      const section = sections[step.section];
      if (step.type === "hand_over") duty.handedTo = step.to;
      if (["take_over", "sign_on"].includes(step.type)) Object.assign(duty, { onDuty: entry.by, handedTo: null });
      if (section && !follow(section, step) && step.type !== "note") section.astray = entry.what;
    }
  }
  for (const section of Object.values(sections)) {
    section.runs = section.runs.filter((run) => placeOf(run).offers.length || placeOf(run).bars.length);
    const barred = section.runs.flatMap((run) => placeOf(run).bars);
    section.starts = section.fresh.filter(({ sender }) => !barred.includes(sender)).map((course) => begun(course));
  }
  return { ...duty, sections };
}
