const collator = new Intl.Collator(undefined, { numeric: true });
document.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (!heading) return;
  const body = heading.closest("table").tBodies[0];
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const rows = [...body.rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    const text = (cell.querySelector("summary") ?? cell).textContent;
    return { row, text, number: parseFloat(text.replace("<", "")) };
  });
  const byNumber = (a, b) => isNaN(a.number) - isNaN(b.number) || sign * (a.number - b.number) || 0;
  rows.sort(heading.classList.contains("number") ? byNumber : (a, b) => sign * collator.compare(a.text, b.text));
  body.replaceChildren(...rows.map(({ row }) => row));
});

// A cleared box hides its method in all figures of its dataset, and in the explorer.
const hiddenMethods = new Set();
const isHidden = (dataset, method) => hiddenMethods.has(`${dataset}/${method}`);
const datasetOf = (element) => element.closest("[data-dataset]").dataset.dataset;

document.addEventListener("change", ({ target }) => {
  if (!target.matches(".methods input")) return;
  hiddenMethods[target.checked ? "delete" : "add"](`${datasetOf(target)}/${target.value}`);
  for (const box of document.querySelectorAll(".methods input")) box.checked = !isHidden(datasetOf(box), box.value);
  for (const marks of document.querySelectorAll(".opening [data-series]")) {
    marks.style.display = isHidden(datasetOf(marks), marks.dataset.series) ? "none" : "";
  }
  document.dispatchEvent(new Event("methods-chosen"));
});

// Gives the commands whole paths, so that they work in any folder. The ways start at the report's.
function showCommands({ program, experiment }) {
  if (location.protocol !== "file:") return;
  const pathOf = (way) => {
    const url = new URL(way.split("/").map(encodeURIComponent).join("/"), location.href);
    return decodeURIComponent(url.pathname).replace(/^\/(?=[A-Za-z]:)|\/$/g, "");
  };
  const word = (text) => (/^[\w./:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  const [start, report] = [program ? word(pathOf(program)) : "fractour", pathOf(".")];
  const show = (kind, words) => {
    for (const command of document.querySelectorAll(`pre.${kind}`)) {
      command.textContent = `${start} ${words} ${command.dataset.arguments.trim()}`.trim();
      command.previousElementSibling.querySelector(".where")?.remove();
    }
  };
  show("export", `export ${word(report)}`);
  if (experiment) show("reproduce", `run ${word(pathOf(experiment))} --out ${word(`${report}-again`)} --fresh`);
}
