// Conveniences on top of pages that work without them. The server computes and words everything.
"use strict";

// Lowest, highest and step. A slider only types into its field, which takes any value.
const SLIDERS = {
  incidence: [0, 3000, 10],
  employees: [1, 2000, 1],
  vaccinated: [0, 100, 5],
  min_occupancy: [0, 100, 5],
  home_productivity: [0, 120, 5],
};

// "1,200" and "1.200" are twelve hundred, and "3,5" is three and a half.
const typedNumber = (text) => parseFloat(text.replace(/[.,\s](?=\d{3}(\D|$))/g, "").replace(",", "."));

function addSlider(field, [min, max, step]) {
  const slider = Object.assign(document.createElement("input"), { type: "range", min, max, step });
  slider.setAttribute("aria-label", field.labels[0].textContent);
  const percent = Boolean(document.getElementById(`${field.id}-unit`));
  const follow = () => {
    const value = typedNumber(field.value);
    if (Number.isNaN(value)) return;
    if (!percent) slider.max = Math.max(max, Math.min(value, 100000));
    slider.value = percent && value < 1 && !field.value.includes("%") ? value * 100 : value;
  };
  slider.addEventListener("input", () => { field.value = slider.value; });
  field.addEventListener("input", follow);
  field.closest(".entry").after(slider);
  follow();
}

function growDepartments(section) {
  const hint = section.querySelector("[data-add]");
  const button = Object.assign(document.createElement("button"), { type: "button", className: "plain", textContent: hint.dataset.add });
  button.addEventListener("click", () => {
    const rows = section.querySelectorAll("fieldset");
    const row = rows[rows.length - 1].cloneNode(true);
    row.querySelector("legend span").textContent = rows.length + 1;
    for (const input of row.querySelectorAll("input")) input.value = "";
    hint.before(row);
    row.querySelector("input").focus();
  });
  hint.replaceChildren(button);
}

// A step that is chosen for a second place changes places with the one that stood there. Only home days may repeat.
function swapSteps(order) {
  const places = [...order.querySelectorAll("select")];
  let before = places.map((place) => place.value);
  order.addEventListener("input", ({ target }) => {
    const twin = places.find((place) => place !== target && place.value === target.value);
    if (twin && target.value && target.value !== "home_day") twin.value = before[places.indexOf(target)];
    before = places.map((place) => place.value);
  });
}

// Typing a number chooses the answer that it belongs to.
function chooseByTyping(answers) {
  answers.querySelector(".entry input").addEventListener("input", () => {
    answers.querySelector("[value=number]").checked = true;
  });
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
  // One request at a time: aborting one would not stop the server's work on it.
  let busy = false, changed = false;
  const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  const result = document.getElementById("result"), brief = document.getElementById("brief");
  // Until the new answer arrives, the old one is marked as such, and its subscribe link has the current inputs.
  function markStale() {
    result.setAttribute("aria-busy", "true");
    brief.textContent = result.dataset.loading ?? "…";
    for (const link of result.querySelectorAll('a[href*="/subscribe?"]')) {
      link.search = new URLSearchParams(new FormData(form));
    }
  }
  async function catchUp() {
    changed = true;
    markStale();
    if (busy) return;
    busy = true;
    while (changed) {
      await pause(0.2);
      changed = false;
      await refresh();
      if (changed && result.querySelector(".answer")) markStale();
    }
    result.removeAttribute("aria-busy");
    busy = false;
  }
  async function refresh() {
    const url = `${location.pathname}?${new URLSearchParams(new FormData(form))}`;
    let retryAfter;
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(60000) });
      retryAfter = Number(response.headers.get("Retry-After"));
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!fresh.getElementById("result")) throw new Error(`HTTP ${response.status}`);
      const folds = [...document.querySelectorAll("[data-fold]")];
      for (const fold of fresh.querySelectorAll("[data-fold]")) {
        const at = folds.findIndex((each) => each.dataset.fold === fold.dataset.fold);
        if (at >= 0) fold.open = folds.splice(at, 1)[0].open;
      }
      for (const part of document.querySelectorAll("[data-live]")) {
        const update = fresh.getElementById(part.id);
        if (!update) continue;
        part.replaceChildren(...update.childNodes);
        if (part.href) part.setAttribute("href", update.getAttribute("href"));
      }
      for (const field of form.querySelectorAll("[aria-invalid]")) {
        field.setAttribute("aria-invalid", fresh.getElementById(field.id)?.getAttribute("aria-invalid") ?? "false");
      }
      document.querySelectorAll("[data-readings]").forEach(makeReadable);
      history.replaceState(null, "", url);
    } catch {
      // An old answer must not stand beside new inputs.
      result.textContent = brief.textContent = result.dataset.offline;
      if (retryAfter) {
        await pause(retryAfter);
        changed = true;
      }
    }
  }
  form.addEventListener("input", ({ target }) => {
    // A region and a typed incidence replace each other.
    const { region, incidence } = form.elements;
    if (region && incidence.closest(".field").contains(target)) region.value = "";
    if (target === region) incidence.value = "";
    catchUp();
  });
}

document.querySelectorAll("[data-readings]").forEach(makeReadable);
document.querySelectorAll("details#departments").forEach(growDepartments);
document.querySelectorAll("fieldset.order").forEach(swapSteps);
document.querySelectorAll("fieldset.answers").forEach(chooseByTyping);
const explore = document.getElementById("explore");
if (explore) {
  for (const [name, range] of Object.entries(SLIDERS)) {
    if (explore.elements[name]?.closest(".entry")) addSlider(explore.elements[name], range);
  }
  followTyping(explore);
}
