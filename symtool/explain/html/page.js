"use strict";
(() => {
  const { names, generators } = JSON.parse(document.getElementById("data").textContent);
  const byId = (id) => document.getElementById(id);
  const status = byId("status");
  const select = byId("generator");
  if (!status) return;

  const VALUES = 1, SPLIT = 2; // what a generator does to a node besides moving it
  const SAMPLE_ARROWS = 4;

  const figures = [...document.querySelectorAll(".panels")].map((element) => {
    const panels = [...element.querySelectorAll("tbody")].map((body) =>
      [...body.rows].map((row) => [...row.querySelectorAll("td")]));
    const canvas = element.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
    canvas.setAttribute("aria-hidden", "true");
    return { element, panels, canvas, samples: [] };
  });
  const places = new Map(); // for each cell: its figure, its position there, and its orbit's letter
  const cellsOf = names.map(() => []); // a variable may occur in several cells
  for (const figure of figures) {
    figure.panels.forEach((rows, panel) => rows.forEach((cells, row) => cells.forEach((cell, column) => {
      places.set(cell, { figure, panel, row, column, letter: cell.textContent });
      if (cell.dataset.n) cellsOf[cell.dataset.n].push(cell);
    })));
    figure.stop = figure.panels[0][0][0];
    figure.stop.tabIndex = 0;
  }

  let moves = new Map(); // of the selected generator: for each node, its image and its change
  let current = null;

  const moveOf = (cell) => moves.get(Number(cell.dataset.n));
  const imageCell = (cell) =>
    cellsOf[moveOf(cell)?.image]?.find((other) => places.get(other).figure === places.get(cell).figure);

  function describe(cell) {
    const { n, name } = cell.dataset;
    if (!n) return name ?? "outside the domain";
    const own = name ?? names[n];
    const { letter } = places.get(cell);
    if (letter === "·") return `${own} is fixed by every symmetry`;
    if (!select?.selectedIndex) return `${own} is in orbit ${letter}`;
    const move = moveOf(cell);
    if (!move) return `${own} stays`;
    if (move.change === SPLIT) return `${own} has its literals sent to several variables`;
    if (move.image === Number(n)) return `${own} has its values permuted`;
    return `${own} goes to ${names[move.image]}${move.change === VALUES ? ", with its values permuted" : ""}`;
  }

  function drawArrow(figure, from, to) {
    const frame = figure.element.getBoundingClientRect();
    const [[x1, y1], [x2, y2]] = [from, to].map((cell) => {
      const box = cell.getBoundingClientRect();
      return [box.left + box.width / 2 - frame.left, box.top + box.height / 2 - frame.top];
    });
    // It bows to one side and stops short of both centres, so the cells' numbers stay legible.
    const [x, y] = [(x1 + x2) / 2 + (y2 - y1) / 5, (y1 + y2) / 2 - (x2 - x1) / 5];
    const towards = (px, py, distance, turn = 0) => {
      const angle = Math.atan2(y - py, x - px) + turn;
      return [px + distance * Math.cos(angle), py + distance * Math.sin(angle)];
    };
    const gap = Math.min(9, from.offsetWidth / 3);
    const tip = towards(x2, y2, gap);
    const shape = `M${towards(x1, y1, gap)} Q${x},${y} ${tip} M${towards(...tip, 8, 0.5)} L${tip} L${towards(...tip, 8, -0.5)}`;
    for (const kind of ["halo", "arrow"]) {
      const path = figure.canvas.appendChild(document.createElementNS(figure.canvas.namespaceURI, "path"));
      path.setAttribute("class", kind);
      path.setAttribute("d", shape);
    }
  }

  // The current cell's arrow if it moves; otherwise a few, to show which way the generator goes.
  function drawArrows() {
    document.querySelector(".image")?.classList.remove("image");
    const image = current && imageCell(current);
    image?.classList.add("image");
    for (const figure of figures) {
      figure.canvas.replaceChildren();
      const sources = image && places.get(current).figure === figure ? [current] : figure.samples;
      for (const cell of sources) if (imageCell(cell) !== cell) drawArrow(figure, cell, imageCell(cell));
    }
  }

  function point(cell) {
    current = cell;
    if (cell) status.textContent = describe(cell);
    drawArrows();
  }

  function paint(node, kind, text) {
    for (const cell of cellsOf[node]) {
      cell.classList.remove("leading", "following");
      if (kind) cell.classList.add(kind);
      cell.textContent = text ?? places.get(cell).letter;
    }
  }

  function showGenerator() {
    for (const node of moves.keys()) paint(node);
    const flat = generators[select.selectedIndex - 1] ?? [];
    moves = new Map();
    for (let i = 0; i < flat.length; i += 3) moves.set(flat[i], { image: flat[i + 1], change: flat[i + 2] });
    const leaders = new Map(figures.map((figure) => [figure, []]));
    const seen = new Set();
    for (const start of [...moves.keys()].sort((a, b) => a - b)) {
      if (seen.has(start)) continue;
      const [cell] = cellsOf[start];
      const isCycle = moves.get(start).image !== start;
      const number = isCycle ? leaders.get(places.get(cell).figure).push(cell) : "";
      for (let node = start; moves.has(node) && !seen.has(node); node = moves.get(node).image) {
        seen.add(node);
        paint(node, node === start ? "leading" : "following", `${number}${moves.get(node).change ? "∗" : ""}`);
      }
    }
    for (const [figure, all] of leaders) {
      const cells = all.filter((cell) => imageCell(cell) && !areNeighbours(cell, imageCell(cell)));
      const step = Math.ceil(cells.length / SAMPLE_ARROWS);
      figure.samples = cells.filter((_, place) => place % step === step >> 1);
    }
    document.body.classList.toggle("moving", select.selectedIndex > 0);
    const count = document.querySelectorAll(".leading, .following").length;
    status.textContent = select.selectedIndex ? `${select.value}: moves ${count.toLocaleString("en")} of the cells` : "";
    point(null);
  }

  function areNeighbours(first, second) {
    const [a, b] = [places.get(first), places.get(second)];
    return a.panel === b.panel && Math.abs(a.row - b.row) + Math.abs(a.column - b.column) === 1;
  }

  // Past the edge of a panel, the arrows go on into the next one.
  function neighbour(cell, key) {
    const { figure: { panels }, panel, row, column } = places.get(cell);
    const rows = panels[panel], before = panels[panel - 1], after = panels[panel + 1];
    return {
      ArrowLeft: rows[row][column - 1] ?? before?.[row].at(-1),
      ArrowRight: rows[row][column + 1] ?? after?.[row][0],
      ArrowUp: rows[row - 1]?.[column] ?? before?.at(-1)[column],
      ArrowDown: rows[row + 1]?.[column] ?? after?.[0][column],
      Home: rows[row][0],
      End: rows[row].at(-1),
      PageUp: rows[0][column],
      PageDown: rows.at(-1)[column],
      Enter: imageCell(cell),
    }[key];
  }

  for (const figure of figures) {
    const listen = (type, act) => figure.element.addEventListener(type, (event) => {
      if (places.has(event.target)) act(event.target, event);
    });
    const enter = (cell) => {
      figure.stop.removeAttribute("tabindex");
      figure.stop = cell;
      cell.tabIndex = 0;
      cell.focus();
    };
    listen("mouseover", point);
    listen("focusin", point);
    listen("mousedown", enter);
    listen("keydown", (cell, event) => {
      const next = event.altKey || event.ctrlKey || event.metaKey ? null : neighbour(cell, event.key);
      if (!next) return;
      event.preventDefault();
      enter(next);
    });
    figure.element.addEventListener("mouseleave", () => point(null));
    figure.element.addEventListener("scroll", drawArrows, true);
  }
  addEventListener("resize", drawArrows);
  byId("large").addEventListener("change", (event) => {
    document.body.classList.toggle("large", event.target.checked);
    drawArrows();
  });
  if (!select) return;
  select.addEventListener("change", showGenerator);
  for (const [id, step] of [["previous", select.length - 1], ["next", 1]]) {
    byId(id).addEventListener("click", () => {
      select.selectedIndex = (select.selectedIndex + step) % select.length;
      showGenerator();
    });
  }
})();
