/** Connects the explorer's controls to the engine and the plots. */
document.addEventListener("DOMContentLoaded", () => {
  const SLICE_MS = 12; // work between chances for the page to respond
  const PLAY_MS = 10_000;

  const root = /** @type {HTMLElement} */ (document.querySelector(".coevo-explorer"));
  const part = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (root.querySelector(`[data-part="${name}"]`));
  const fields = [...root.querySelectorAll("input")].filter((input) => input.name);
  const canvases = Object.fromEntries(
    [...root.querySelectorAll("canvas")].map((canvas) => [canvas.dataset.part, canvas]),
  );

  const link = CoevoState.fromQuery(location.search, root.dataset.preset ?? "");
  let state = link.state;
  /** @type {Runs} */
  let runs;
  let [complaint, playing, linkTimer] = ["", 0, 0];

  function draw() {
    const [s, frame] = [state.scenario, Number(part("time").value)];
    const mapped = /** @type {keyof Runs} */ (part("mapped").value);
    CoevoView.draw(canvases, s, runs, { frame, mapped, log: part("log").checked });
    const day = `day ${+CoevoView.dayOf(s, runs.continuum, frame).toPrecision(4)}`;
    part("day").textContent = day;
    part("time").ariaValueText = day;
  }

  function report() {
    const stops = new Set([runs.continuum.stopped, runs.cells.stopped]);
    const texts = {
      continuum: CoevoView.describe(state.scenario, runs.continuum),
      cells: CoevoView.describe(state.scenario, runs.cells),
      message: [complaint, ...stops].filter(Boolean).join(" "),
    };
    for (const [name, text] of Object.entries(texts)) {
      if (part(name).textContent !== text) part(name).textContent = text;
    }
  }

  /** Run the continuum, then the cells, in slices. A newer call takes over. */
  async function compute() {
    const began = performance.now();
    const s = state.scenario;
    const jobs = [CoevoEngine.start(s), CoevoEngine.start(s, state.seed)];
    const mine = { continuum: jobs[0].run, cells: jobs[1].run };
    runs = mine;
    const slider = part("time");
    const share = Number(slider.value) / Number(slider.max);
    slider.max = String(CoevoView.lastFrame(s, mine.continuum));
    slider.value = String(Math.round(share * Number(slider.max)));
    root.dataset.busy = "true";
    const { port1, port2 } = new MessageChannel(); // unlike a timer, it is not slowed down
    for (const job of jobs) {
      for (let more = true; more; ) {
        const until = performance.now() + SLICE_MS;
        while (more && performance.now() < until) more = job.advance();
        if (!more) break;
        await new Promise((resume) => {
          port1.onmessage = resume;
          port2.postMessage(null);
        });
        if (runs !== mine) return;
      }
      draw();
      report();
      if (job === jobs[0]) performance.measure("coevo-continuum", { start: began });
    }
    root.dataset.busy = "false";
  }

  const address = () => new URL(`${CoevoState.toQuery(state)}#explorer`, location.href).href;

  function showState() {
    for (const field of fields) {
      field.value = String(field.name === "seed" ? state.seed : state.scenario[field.name]);
      field.ariaInvalid = "false";
    }
    // An edited preset shows as "your own", so that choosing it again restores it.
    part("preset").value = CoevoState.edits(state).length ? "" : state.preset;
    part("copied").hidden = true;
    compute();
  }

  /** @param {State} next */
  function adopt(next) {
    [state, complaint] = [next, ""];
    showState();
    clearTimeout(linkTimer); // browsers limit how often the address may change
    linkTimer = setTimeout(() => history.replaceState(null, "", address()), 150);
  }

  for (const field of fields) {
    field.addEventListener(field.type === "range" ? "input" : "change", () => {
      try {
        adopt(CoevoState.changed(state, [[field.name, field.value]]));
      } catch (error) {
        complaint = `${/** @type {Error} */ (error).message} The plots keep the last valid value.`;
        field.ariaInvalid = "true";
        report();
      }
    });
  }

  function pause() {
    cancelAnimationFrame(playing);
    playing = 0;
    part("play").textContent = "Play";
  }

  function play() {
    const slider = part("time");
    const done = (Number(slider.value) / Number(slider.max)) % 1;
    const began = performance.now() - done * PLAY_MS;
    part("play").textContent = "Pause";
    (function tick() {
      const share = (performance.now() - began) / PLAY_MS;
      slider.value = String(Math.round(share * Number(slider.max)));
      draw();
      if (share < 1) playing = requestAnimationFrame(tick);
      else pause();
    })();
  }

  /** @param {string} text It is also shown, since a browser may refuse the clipboard. */
  function copy(text) {
    Object.assign(part("copied"), { value: text, hidden: false }).select();
    navigator.clipboard?.writeText(text).catch(() => {});
  }

  /**
   * @param {string} file @param {Record<string, ArrayLike<number>>} first @param {string} symbol
   * @param {(run: Run, population: number) => ArrayLike<number> | undefined} column
   */
  function download(file, first, symbol, column) {
    const csv = CoevoState.toCsv({
      ...first,
      [`${symbol}_C_continuum`]: column(runs.continuum, 0),
      [`${symbol}_T_continuum`]: column(runs.continuum, 1),
      [`${symbol}_C_individual`]: column(runs.cells, 0),
      [`${symbol}_T_individual`]: column(runs.cells, 1),
    });
    const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const clicks = {
    play: () => (playing ? pause() : play()),
    "new-seed": () => adopt({ ...state, seed: crypto.getRandomValues(new Uint32Array(1))[0] }),
    "copy-link": () => copy(address()),
    "copy-python": () => copy(CoevoState.toPython(state)),
    "totals-csv": () => {
      const t = runs.continuum.totals[0].map(
        (_, h) => +(h * state.scenario.tau).toPrecision(12),
      );
      download("totals.csv", { t }, "rho", (run, p) => run.totals[p].subarray(0, run.step + 1));
    },
    "densities-csv": () => {
      const [x, frame] = [CoevoEngine.lattice(state.scenario), Number(part("time").value)];
      download(`densities, ${part("day").textContent}.csv`, { x }, "n", (run, p) => {
        return run.frames[p][frame];
      });
    },
  };
  for (const [name, action] of Object.entries(clicks)) part(name).onclick = action;
  part("preset").onchange = () =>
    adopt(CoevoState.fromPreset(part("preset").value, state.seed));
  part("time").oninput = () => {
    pause();
    draw();
  };
  part("log").onchange = part("mapped").onchange = draw;

  if (link.problems.length)
    complaint = `Part of this link was ignored. ${link.problems.join(" ")}`;
  showState();
  new ResizeObserver(draw).observe(canvases.totals);
  new MutationObserver(draw).observe(document.documentElement, {
    attributeFilter: ["data-theme"],
  });
});
