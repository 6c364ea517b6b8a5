"use strict";
// The page reads without this script, which adds the filter and opens what a link points at.
const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

function filter() {
  const words = byId("words").value.toLowerCase().split(/\s+/).filter(Boolean);
  const group = byId("group").value;
  for (const item of all("[data-groups]")) {
    const text = (item.dataset.words ?? item.textContent).toLowerCase();
    const inGroup = !group || item.dataset.groups.split(" ").includes(group);
    item.hidden = !(inGroup && words.every((word) => text.includes(word)));
  }
  const share = (selector) => `${all(`${selector}:not([hidden])`).length} of ${all(selector).length}`;
  byId("filtered").hidden = !group && !words.length;
  byId("filtered").textContent = `The filter shows ${share(".case")} cases and ${share("tr[data-groups]")} requirements.`;
  if (byId("without-case")) {
    byId("without-case").open = !byId("filtered").hidden && all("#without-case tbody tr:not([hidden])").length > 0;
  }
}

function reveal(hash) {
  const target = byId(hash.slice(1));
  if (!target) return;
  for (let node = target; node; node = node.parentElement) {
    if (node.tagName === "DETAILS") node.open = true;
    if (node.dataset.groups) node.hidden = false;
  }
  target.scrollIntoView();
}

if (byId("filter")) {
  byId("filter").hidden = false;
  byId("filter").addEventListener("input", filter);
  byId("unfold").addEventListener("click", ({ target: button }) => {
    const open = button.textContent === "Open all";
    for (const item of all(".case:not([hidden])")) item.open = open;
    button.textContent = open ? "Close all" : "Open all";
  });
  filter();
}

addEventListener("click", ({ target }) => reveal(target.closest("a[href^='#']")?.hash ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);

let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = all("[data-print]:not([open])");
  for (const item of openedForPrint) item.open = true;
  // On paper the profile is an annex.
  if (byId("profiles")) document.body.append(byId("profiles"));
});
addEventListener("afterprint", () => {
  for (const item of openedForPrint) item.open = false;
  if (byId("profiles")) document.querySelector("header").append(byId("profiles"));
});

for (const player of all("audio[data-same]")) {
  player.src = byId(`sound-${player.dataset.same}`).src;
  player.preload = "metadata";
}
