// Lists the manual's sections that hold all the typed words, with those first that have them in their heading.
"use strict";

const field = document.getElementById("search-words");
const results = document.getElementById("search-results");

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function score(section, words) {
  const title = section.title.toLowerCase(), text = section.text.toLowerCase();
  const counts = words.map(word => 10 * title.includes(word) + Math.min(text.split(word).length - 1, 5));
  return counts.includes(0) ? 0 : counts.reduce((sum, count) => sum + count);
}

function describe(section, word) {
  const link = Object.assign(element("a", section.title), { href: section.location }), heading = element("h3", "");
  const start = Math.max(section.text.toLowerCase().indexOf(word) - 80, 0);
  link.onclick = () => { field.value = ""; search(); };
  heading.append(link, " ", element("small", section.location.split(".")[0]));
  return [heading, element("p", (start ? "… " : "") + section.text.slice(start, start + 240) + " …")];
}

function search() {
  const words = field.value.toLowerCase().split(/\s+/).filter(Boolean);
  results.hidden = words.length === 0;
  document.getElementById("page-text").hidden = !results.hidden;
  if (results.hidden) return;
  const found = SECTIONS.filter(section => section.location.includes("#"))
    .map(section => [score(section, words), section]).filter(([points]) => points > 0).sort((a, b) => b[0] - a[0]);
  results.replaceChildren(element("h1", `${found.length} found`),
    ...found.slice(0, 30).flatMap(([, section]) => describe(section, words[0])));
}

field.addEventListener("input", search);
// A link such as index.html?search=bias opens with its results.
field.value = new URLSearchParams(location.search).get("search") ?? "";
search();
