// Added to the report of advice by test_advice.lua. It writes what it sees into the title.
addEventListener("load", () => {
  const seen = [];
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const apart = (a, b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top + 2 || b.bottom <= a.top + 2;

  const lua = `scene.lights[1].shadow = ${one("#cases .choice code").textContent}`;
  seen.push(`answer ${/^(Use|Keep) /.test(one("h1").textContent) && one("#lua").textContent === lua}`);
  seen.push(`injected ${all(".injected").length}`);
  const tops = ["h1", "#lua", "figure .front", ".panel", ".views"].map((selector) => box(one(selector)).top);
  seen.push(`order ${tops.every((top, i) => i === 0 || top > tops[i - 1])}`);
  seen.push(`budget ${all("figure .budget").length}`);
  const names = all("figure .name").map(box);
  seen.push(`names ${names.length > 1 && names.every((a, i) => names.slice(0, i).every((b) => apart(a, b)))}`);
  seen.push(`images ${all("img").length > 6 && all("img").every((image) => image.naturalWidth === 48)}`);

  // The part of the enlarged picture that shows is the part of the whole one that is framed.
  const part = (inner, outer) => [(inner.left - outer.left) / outer.width, (inner.top - outer.top) / outer.height];
  const matches = (panel) => {
    const find = (selector) => box(panel.querySelector(selector));
    const framed = part(find(".whole i"), find(".whole img")), shown = part(find(".inset"), find(".inset img"));
    return find(".inset img").width > 4 * find(".whole img").width && framed.every((x, i) => Math.abs(x - shown[i]) < 0.01);
  };
  seen.push(`insets ${all(".panel").length >= 2 && all(".panel").every(matches)}`);

  one("#filter").value = "choice";
  one("#filter").dispatchEvent(new Event("input"));
  seen.push(`filtered ${all("#cases tbody tr:not([hidden])").length === 1}`);
  document.title = `seen: ${seen.join("; ")}.`;
});
