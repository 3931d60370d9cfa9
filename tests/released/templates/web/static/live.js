// Conveniences on top of pages that work without them. The server computes and words everything.
"use strict";

// Lowest, highest, step and unit. A slider only types into its field, which takes any value.
const SLIDERS = {
  incidence: [0, 3000, 10, ""],
  employees: [1, 500, 1, ""],
  vaccinated: [0, 100, 5, "%"],
  test_interval: [1, 14, 0.5, ""],
  home_productivity: [0, 120, 5, "%"],
};

function addSlider(field, [min, max, step, unit]) {
  const slider = Object.assign(document.createElement("input"), { type: "range", min, max, step });
  slider.setAttribute("aria-label", field.labels[0].textContent);
  const follow = () => {
    const value = parseFloat(field.value.replace(",", "."));
    if (!Number.isNaN(value)) slider.value = unit && !field.value.includes(unit) ? value * 100 : value;
  };
  slider.addEventListener("input", () => {
    field.value = slider.valueAsNumber.toLocaleString(document.documentElement.lang, { useGrouping: false }) + unit;
  });
  field.addEventListener("input", follow);
  field.after(slider);
  follow();
}

function makeReadable(figure) {
  const readings = JSON.parse(figure.dataset.readings);
  const svg = figure.querySelector("svg");
  const caption = figure.querySelector("figcaption");
  const [left, top, right, bottom] = svg.dataset.frame.split(" ").map(Number);
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  cursor.setAttribute("stroke", "#556270");
  cursor.setAttribute("stroke-dasharray", "2 2");
  let at = readings.length >> 1;

  function show(index) {
    at = Math.max(0, Math.min(index, readings.length - 1));
    cursor.setAttribute("d", `M${left + readings[at][0] * (right - left)} ${top}V${bottom}`);
    caption.textContent = figure.dataset.sentence.replace(/\{(\d)\}/g, (_, column) => readings[at][column]);
  }
  function point(event) {
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distances = readings.map(([share]) => Math.abs(share - (x - left) / (right - left)));
    show(distances.indexOf(Math.min(...distances)));
  }
  svg.addEventListener("pointermove", point);
  svg.addEventListener("pointerdown", point);
  figure.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) show(at + step);
  });
  figure.tabIndex = 0;
  caption.textContent = figure.dataset.hint;
}

function followTyping(form) {
  let timer, request;
  async function refresh() {
    request?.abort();
    request = new AbortController();
    const url = `${location.pathname}?${new URLSearchParams(new FormData(form))}`;
    try {
      const response = await fetch(url, { signal: request.signal });
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!fresh.getElementById("result")) throw new Error(`HTTP ${response.status}`);
      for (const part of document.querySelectorAll("[data-live]")) {
        const update = fresh.getElementById(part.id);
        part.replaceChildren(...update.childNodes);
        if (part.href) part.setAttribute("href", update.getAttribute("href"));
      }
      for (const field of form.querySelectorAll("[aria-invalid]")) {
        field.setAttribute("aria-invalid", fresh.getElementById(field.id).getAttribute("aria-invalid"));
      }
      document.querySelectorAll("[data-readings]").forEach(makeReadable);
      history.replaceState(null, "", url);
    } catch (error) {
      // An old answer must not stand beside new inputs.
      if (error.name === "AbortError") return;
      const result = document.getElementById("result");
      result.textContent = document.getElementById("brief").textContent = result.dataset.offline;
    }
  }
  form.addEventListener("input", ({ target }) => {
    // A region outranks a typed incidence, so whoever turns to the incidence leaves the region.
    if (form.elements.region && target.parentNode === form.elements.incidence.parentNode) form.elements.region.value = "";
    timer ??= setTimeout(() => { timer = null; refresh(); }, 200);
  });
}

document.querySelectorAll("[data-readings]").forEach(makeReadable);
const explore = document.getElementById("explore");
if (explore) {
  for (const [name, range] of Object.entries(SLIDERS)) addSlider(explore.elements[name], range);
  followTyping(explore);
}
