"use strict";
const report = JSON.parse(document.getElementById("data").textContent);
const rowHeight = 22; // as --row in the style sheet
const count = (n, estimated) => n === null ? "too many"
  : estimated ? "~" + n.toLocaleString("en-US", {maximumSignificantDigits: 2}) : n.toLocaleString("en-US");
const largest = (items, value) => items.reduce((most, item) => Math.max(most, value(item)), 1);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children); // strings become text nodes
  return node;
}

// A column has a name, a width, a class and a cell for each item.
const text = (name, width, cell) => ({name, width, className: "", cell});
const code = (name, width, cell) => ({name, width, className: "code", cell});
const figure = (name, value) => ({name, width: "6em", className: "right", cell: item => count(value(item))});
const clauses = (name, value) => ({...figure(name, value), cell: item => count(value(item), item.estimated)});

function bars(items, value) {
  const most = largest(items, value);
  return text("", "minmax(4em, 1fr)", item => {
    const bar = element("div", "bar");
    bar.style.width = `${100 * value(item) / most}%`;
    return bar;
  });
}

// The source lists the model's own lines, and then those of each included file.
const sourceLines = [[undefined, report.source], ...Object.entries(report.included ?? {})].flatMap(
  ([file, whole]) => whole.replace(/\n$/, "").split("\n").map((source, i) => ({file, line: i + 1, source})));
const firstRows = new Map();
sourceLines.forEach(({file, line}, row) => line === 1 && firstRows.set(file, row));
const rowOf = ({file, line}) => firstRows.get(file) + line;
const placeOf = ({file, line}) => file ? `${file.replace(/.*[\\/]/, "")}:${line}` : String(line);

const lineLink = {name: "line", width: report.included ? "10em" : "4em", className: "right", cell: place => {
  if (!place.line) return "";
  const link = element("a", "", placeOf(place));
  link.href = `#line-${rowOf(place)}`;
  return link;
}};

// section draws only the rows in view, so a list of any length stays quick.
function section({id, title, note, wide, items, columns, decorate, filter}) {
  if (items.length === 0) return null;
  const cell = (column, content) => {
    const node = element("div", column.className, content);
    if (typeof content === "string" && content.length > 20) node.title = content.slice(0, 2000);
    return node;
  };
  const rows = element("div", "rows");
  const scroller = element("div", "scroller", rows);
  const card = element("section", wide ? "wide" : "", element("h2", "", title), element("p", "", note));
  let shown = items;
  function draw() {
    // Browsers cap an element's height, so a very long list scrolls faster.
    const full = shown.length * rowHeight, height = Math.min(full, 1e7), view = scroller.clientHeight;
    rows.style.height = `${height}px`;
    const offset = height < full ? scroller.scrollTop * (full - view) / (height - view) : scroller.scrollTop;
    const first = Math.max(Math.floor(offset / rowHeight) - 5, 0);
    rows.replaceChildren(...shown.slice(first, first + 40).map((item, i) => {
      const row = element("div", "row", ...columns.map(column => cell(column, column.cell(item))));
      row.style.top = `${(first + i) * rowHeight - offset + scroller.scrollTop}px`;
      decorate?.(row, item);
      return row;
    }));
  }
  if (filter) {
    const input = element("input", "");
    input.placeholder = input.ariaLabel = "Filter by name";
    input.oninput = () => { shown = items.filter(item => filter(item).includes(input.value)); scroller.scrollTop = 0; draw(); };
    card.append(input);
  }
  card.id = id;
  card.style.setProperty("--columns", columns.map(column => column.width).join(" "));
  card.append(element("div", "row head", ...columns.map(column => element("div", column.className === "right" ? "right" : "", column.name))), scroller);
  document.getElementById("sections").append(card);
  scroller.tabIndex = 0;
  scroller.onscroll = draw;
  draw();
  return index => {
    scroller.scrollTop = Math.max(index - 4, 0) / shown.length * rows.clientHeight;
    draw();
    card.scrollIntoView({block: "nearest"});
  };
}

function counts(id, title, note, items, unit) {
  section({id, title, note, items, columns: [text("", "15em", c => c.name), clauses(unit, c => c.count), bars(items, c => c.count)]});
}

function choices(id, title, note, items) {
  section({id, title, note, items, wide: true, columns: [
    figure("count", c => c.count), text("family", "15em", c => c.family), text("choice", "14em", c => c.choice),
    text("because", "1fr", c => c.reason), lineLink]});
}

document.title = `${report.file} · waggle report`;
document.getElementById("file").textContent = report.file;
const total = (value, label) => element("div", "", element("b", "", value), label);
document.getElementById("totals").append(
  total(count(report.size.clauses, report.size.estimated), "clauses"),
  total(count(report.size.variables, report.size.estimated), "variables"),
  total(count(report.unsimplified && report.unsimplified.clauses, report.unsimplified?.estimated), "clauses without simplification"),
  total(count(report.unsimplified && report.unsimplified.variables, report.unsimplified?.estimated), "variables without simplification"),
  ...report.phases.some(p => p.estimated) ? [total("~", "marks an estimate")] : [],
  ...report.unsatisfiable ? [total("unsatisfiable", "'waggle explain' says why")] : []);

section({id: "phases", title: "Phases", note: "Clauses are what the CNF would have if nothing were simplified after the phase.",
  items: report.phases, columns: [
    text("after", "6em", p => p.name), {name: "ms", width: "4em", className: "right", cell: p => (1000 * p.seconds).toFixed(1)},
    figure("variables", p => p.variables), figure("constraints", p => p.constraints), clauses("clauses", p => p.clauses),
    bars(report.phases, p => p.clauses ?? 0)]});
counts("families", "Clauses by family", "An integer's own clauses keep its bits consistent.", report.families, "clauses");
section({id: "lines", title: "Clauses by line", note: "Largest first.", items: report.lines, columns: [
  lineLink, clauses("clauses", l => l.clauses), bars(report.lines, l => l.clauses),
  code("source", "3fr", l => l.heaviestPass ? `${l.text} (most for ${l.heaviestPass})` : l.text)]});
counts("rules", "Rules", "How often each rule changed something.", report.rules, "firings");
section({id: "symmetry", title: "Symmetry", note: `The model has ${report.symmetry?.summary}.`, wide: true,
  items: report.symmetry?.structures ?? [], columns: [figure("constraints", s => s.constraints), text("structure", "1fr", s => s.text)]});

const placesOf = e => [...e.lines.map(line => ({line})), ...e.included ?? []];
section({id: "equations", title: "Equations", note: "What simplification found to hold in every solution.", wide: true,
  items: report.equations, filter: e => e.text, columns: [
    code("equation", "2fr", e => e.text), text("rule", "1.5fr", e => e.rule),
    text("lines", "1.5fr", e => element("span", "", ...placesOf(e).flatMap(place => [", ", lineLink.cell(place)]).slice(1)))]});

const clausesOnLine = new Map(report.lines.map(l => [rowOf(l), l.clauses]));
const estimatedLines = new Set(report.lines.filter(l => l.estimated).map(rowOf));
const heaviest = largest(report.lines, l => l.clauses);
let chosenLine = 0;
const showLine = section({id: "source", title: "Source", note: "The darker a line, the more clauses come from it.", wide: true,
  items: sourceLines,
  columns: [
    {...lineLink, cell: placeOf},
    {name: "clauses", width: "6em", className: "right", cell: l => clausesOnLine.has(rowOf(l)) ? count(clausesOnLine.get(rowOf(l)), estimatedLines.has(rowOf(l))) : ""},
    code("", "1fr", l => l.source.slice(0, 2000))],
  decorate(row, place) {
    const line = rowOf(place);
    row.style.background = `rgb(var(--honey) / ${0.6 * Math.sqrt((clausesOnLine.get(line) ?? 0) / heaviest)})`;
    row.classList.toggle("chosen", line === chosenLine);
  }});

section({id: "groups", title: "Complete equi-propagation", note: "The bits that each group was the first to fix or merge.", wide: true,
  items: report.groups, columns: [
    lineLink, figure("fixed", g => g.fixed), figure("merged", g => g.merged), figure("SAT calls", g => g.satCalls),
    figure("reused", g => g.reused), bars(report.groups, g => g.fixed + g.merged),
    text("group", "1fr", g => (g.discovered ? "discovered" : g.name || "unnamed") + (g.complete ? "" : ", cut short"))]});
section({id: "variables", title: "Variables", note: "The printed variables' domains, and their bits.", wide: true,
  items: report.variables, filter: v => v.name, columns: [
    code("name", "1fr", v => v.name), code("before", "1fr", v => v.before), code("after", "1.5fr", v => v.after),
    text("bits", "8em", v => v.representation), text("because", "2fr", v => v.reason), lineLink]});
choices("encodings", "Encodings", "Where a constraint has more than one.", report.encodings);
choices("engines", "Engines when solving", "Clauses, a propagator, or both.", report.engines);

function followLink() {
  const match = /^#line-(\d+)$/.exec(location.hash);
  if (match) showLine((chosenLine = Number(match[1])) - 1);
}
addEventListener("hashchange", followLink);
followLink();
