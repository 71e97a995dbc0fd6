// A section's form shows, and sends, only the fittings that the chosen instrument has.

const { instrument, time_release_seconds: timeRelease } = document.querySelector(".editor").elements;
const installed = instrument.value;

function fit() {
  const has = instrument.selectedOptions[0].dataset.has?.split(" ") ?? [];
  for (const each of document.querySelectorAll("[data-fitting]")) each.hidden = each.disabled = !has.includes(each.dataset.fitting);
}

fit();
instrument.addEventListener("change", () => {
  fit();
  if (installed) timeRelease.value = instrument.value === installed ? timeRelease.defaultValue : "";
});
