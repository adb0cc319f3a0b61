// Added to a report by test_report.lua. It uses the page as a reader would, and writes what it sees into the title.
addEventListener("load", async () => {
  const seen = [];
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const column = (n) => all(`#cases tbody tr:not([hidden]) td:nth-child(${n})`).map((td) => td.textContent).join(" ");
  const pointer = (target, type, x) => target.dispatchEvent(new PointerEvent(type, { clientX: x, bubbles: true }));
  const loaded = (image) => new Promise((done) => image.addEventListener("load", done, { once: true }));

  seen.push(`heading ${one("h1").textContent === "<b class=injected>&amp;{{rows}}<\/script>"}`);
  seen.push(`table first ${one("#cases").getBoundingClientRect().top < one("figure").getBoundingClientRect().top}`);
  seen.push(`injected ${all(".injected").length}`);
  for (const way of ["up", "down"]) {
    one("th:nth-child(3) button").click();
    seen.push(`${way} ${column(3)}`);
  }
  one("#filter").value = "size=10";
  one("#filter").dispatchEvent(new Event("input"));
  seen.push(`filtered ${column(1)}`);

  const [left, right] = all("#stage img");
  seen.push(`opens ${all(".sides select:last-of-type").map((list) => list.value).join(" ")}`);
  one('tr[data-case$="size=100"] img').click();
  await loaded(left);
  seen.push(`picked ${one("#left select").value} ${left.naturalWidth} ${right.naturalWidth}`);

  const box = one("#stage").getBoundingClientRect(), width = left.width;
  pointer(one("#divider"), "pointerdown", box.left + box.width / 2);
  pointer(one("#divider"), "pointermove", box.left + box.width / 4);
  pointer(one("#divider"), "pointerup", 0);
  seen.push(`wipe ${one("#divider").getAttribute("aria-valuenow")} ${/25%/.test(one("#top").style.clipPath)}`);
  one("#zoom-in").click();
  seen.push(`zoom ${Math.round(left.width / width)} ${Math.round(right.width / width)}`);
  one("#zoom-fit").click();

  const parse = (svg) => new DOMParser().parseFromString(new XMLSerializer().serializeToString(svg), "image/svg+xml");
  seen.push(`plots ${all("figure svg").filter((svg) => !parse(svg).querySelector("parsererror")).length}`);

  // The screenshot is to show the error map alone.
  one("#show-error").click();
  document.body.replaceChildren(one("#viewer"));
  document.body.style.cssText = "height: 0; overflow: hidden";
  scrollTo(0, 0);
  one("#stage").style.cssText += "position: fixed; inset: 0; z-index: 1; height: 100vh; max-height: none";
  dispatchEvent(new Event("resize"));
  document.title = `seen: ${seen.join("; ")}.`;
});
