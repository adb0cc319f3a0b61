// Sorts and filters the table of cases, and draws a bar behind each returned number.
{
  const table = document.getElementById("cases");
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator(undefined, { numeric: true });
  const isNumber = (cell) => cell.classList.contains("number");
  const valueOf = (cell) => (isNumber(cell) ? Number(cell.title.replace("inf", "Infinity")) : cell.textContent);
  const isBlank = (value) => value === "" || Number.isNaN(value);

  function compare(a, b) {
    if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
    return typeof a === "number" ? (a > b) - (a < b) : collator.compare(a, b);
  }

  // Blanks go last in either direction. Ties keep their order, so a second sort refines the first.
  function sortBy(heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = [...body.rows].map((row) => ({ row, value: valueOf(row.cells[heading.cellIndex]) }));
    keyed.sort((a, b) => isBlank(a.value) - isBlank(b.value) || sign * compare(a.value, b.value));
    body.replaceChildren(...keyed.map(({ row }) => row));
  }

  for (const heading of headings.filter((heading) => heading.querySelector("button"))) {
    heading.addEventListener("click", () => sortBy(heading));
    const cells = rows.map((row) => row.cells[heading.cellIndex]).filter(isNumber);
    heading.classList.toggle("number", cells.length > 0);
    const values = cells.map(valueOf).filter(Number.isFinite);
    const least = Math.min(...values), most = Math.max(...values);
    if (!heading.classList.contains("result") || least < 0 || least >= most) continue;
    for (const cell of cells) cell.style.setProperty("--share", `${Math.min(valueOf(cell) / most || 0, 1) * 100}%`);
  }

  // NAME=VALUE must match a swept value whole; any other word may be anywhere in the row.
  document.getElementById("filter").addEventListener("input", ({ target }) => {
    const words = target.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const title = ` ${row.dataset.case.toLowerCase()} `;
      const text = title + [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => (/=./.test(word) ? title.includes(` ${word} `) : text.includes(word)));
    }
  });
}
