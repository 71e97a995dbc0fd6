// Bringing a page up to date without disturbing whoever is using it.

const SETTLE_MILLISECONDS = 400;
const sentAs = new WeakMap(); // each element's HTML as the server last sent it
const unsettled = new WeakMap();
const drafts = new Map(); // what was typed into steps that have since gone, in case they come back

const isSent = (form) => form?.matches("[data-sending], [data-done]");

export function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content.firstElementChild;
}

// For a moment the button takes no tap or key, since that would have been meant for something else.
export function settle(button, milliseconds = SETTLE_MILLISECONDS) {
  clearTimeout(unsettled.get(button));
  button.setAttribute("aria-disabled", "true");
  unsettled.set(button, setTimeout(() => button.removeAttribute("aria-disabled"), milliseconds));
}

// Makes a change, then unsettles each recording button that it brought in, moved or gave another key.
export function steadily(change) {
  const buttons = () => [...document.querySelectorAll("form[data-records]:not([data-urgent], .sheet) button")];
  const place = (button) => {
    const { x, y } = button.getBoundingClientRect();
    return `${Math.round(x)} ${Math.round(y)} ${button.dataset.key}`;
  };
  const before = new Map(buttons().map((button) => [button, place(button)]));
  change();
  for (const button of buttons()) if (before.get(button) !== place(button)) settle(button);
}

export function patch(old, fresh) {
  if (fresh.hasAttribute("data-keep")) return;
  if (fresh.hasAttribute("data-live")) {
    for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
    patchChildren(old, [...fresh.children]);
  } else if ((sentAs.get(old) ?? old.outerHTML) !== fresh.outerHTML) {
    replace(old, fresh);
  }
}

function patchChildren(parent, children) {
  const wanted = new Set(children.map((child) => child.id).filter(Boolean));
  for (const child of [...parent.children]) if (!wanted.has(child.id)) drop(child);
  children.forEach((child, place) => {
    const old = child.id && [...parent.children].find((each) => each.id === child.id);
    if (!old) return parent.insertBefore(restored(child), parent.children[place] ?? null);
    if (old !== parent.children[place]) keepingFocus(() => parent.insertBefore(old, parent.children[place]));
    patch(old, child);
  });
}

function replace(old, fresh) {
  const focused = old.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = old.querySelector(".scroll")?.scrollLeft;
  sentAs.set(fresh, fresh.outerHTML);
  old.replaceWith(fresh);
  if (scrolled) fresh.querySelector(".scroll").scrollLeft = scrolled;
  if (!focused) return;
  const aim = (each) => each.dataset.opens ?? each.getAttribute("href");
  const twins = [fresh, ...fresh.querySelectorAll("a, button")];
  twins.find((each) => aim(each) && aim(each) === aim(focused))?.focus({ preventScroll: true });
}

function keepingFocus(move) {
  const focused = document.activeElement;
  move();
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}

function drop(element) {
  if (element.matches("form") && !isSent(element)) {
    drafts.set(element.id, new FormData(element));
  }
  element.remove();
}

function restored(element) {
  for (const [name, value] of drafts.get(element.id) ?? []) element.elements[name].value = value;
  drafts.delete(element.id);
  return element;
}
