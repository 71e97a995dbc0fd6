// Once slips are shown their button goes, since another tap would replace codes that may already be printed.

document.addEventListener("click", ({ target }) => target.closest("[data-print]") && print());

new MutationObserver(() => {
  const home = document.querySelector(".issued")?.closest("[data-reports]");
  const maker = home?.querySelector("button:not([data-print])");
  if (!maker) return;
  maker.remove();
  home.querySelector("[data-print]").focus();
}).observe(document.querySelector("main"), { childList: true, subtree: true });
