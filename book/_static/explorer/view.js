/**
 * The explorer's six plots and its read-out, for one moment of two runs.
 *
 * @typedef {{continuum: Run, cells: Run}} Runs
 * @typedef {{frame: number, log: boolean, mapped: keyof Runs}} Look
 */
const CoevoView = (() => {
  const { open, shade, largest } = CoevoCharts;
  const POPULATIONS = ["tumour", "ctl"];
  const AXES = ["antigen u", "receptor v"];
  const MODES = 40;

  /** @type {WeakMap<Float64Array[], {length: number, mask: HTMLCanvasElement}>} */
  const masks = new WeakMap();

  /** @param {Scenario} s @param {Run} run */
  const lastFrame = (s, run) => Math.ceil(CoevoEngine.steps(s) / run.stride);
  /** @param {Scenario} s @param {Run} run @param {number} frame */
  const dayOf = (s, run, frame) => Math.min(frame * run.stride * s.tau, s.t_final);

  /** @param {HTMLCanvasElement} canvas @param {Scenario} s */
  function drawDispersion(canvas, s) {
    const rates = Array.from({ length: 10 * MODES + 1 }, (_, i) =>
      CoevoEngine.growthRate(s, (Math.PI * i) / (20 * s.L)),
    );
    const top = 1.2 * largest([rates], 0.01);
    const chart = open(canvas, { x: [0, MODES], y: [-top, top], label: "half-waves m" });
    if (Number.isNaN(rates[0])) chart.note("There is no coexistence state.");
    else chart.line(rates, "axis");
  }

  /**
   * @param {Record<string, HTMLCanvasElement>} canvases
   * @param {Scenario} s @param {Runs} runs @param {Look} look
   */
  function draw(canvases, s, runs, { frame, log, mapped }) {
    const { continuum, cells } = runs;
    const [day, days, space] = [dayOf(s, continuum, frame), [0, s.t_final], [-s.L, s.L]];
    const top = 1.05 * largest([...continuum.totals, ...cells.totals]);
    const totals = open(canvases.totals, { x: days, y: [0, top], label: "time (days)", log });

    POPULATIONS.forEach((name, p) => {
      const now = [cells, continuum].map((run) => run.frames[p][frame] ?? []);
      // The cells' tallest spikes would flatten the continuum, so they may run off the top.
      const y = [0, 1.05 * Math.min(largest(now), 3 * largest([now[1]]))];
      const density = open(canvases[name], { x: space, y, label: AXES[p] });
      [cells, continuum].forEach((run, dashed) => {
        const colour = dashed ? `${name}-dashed` : name;
        const soFar = run.totals[p].subarray(0, run.step + 1);
        density.line(now[dashed], colour, !!dashed);
        totals.line(soFar, colour, !!dashed, run.totals[p].length);
      });

      const frames = runs[mapped].frames[p];
      let shaded = masks.get(frames);
      if (shaded?.length !== frames.length) {
        shaded = { length: frames.length, mask: shade(frames, lastFrame(s, continuum) + 1) };
        masks.set(frames, shaded);
      }
      const map = open(canvases[`${name}-map`], { x: days, y: space, label: "time (days)" });
      map.heat(shaded.mask, name);
      map.cursor(day);
    });
    totals.cursor(day);
    drawDispersion(canvases.dispersion, s);
  }

  /** @param {Scenario} s @param {Run} run */
  function describe(s, run) {
    if (run.stopped) return "stopped early";
    if (run.step < CoevoEngine.steps(s)) return "running…";
    const { score, outcome } = CoevoEngine.verdict(run);
    const shown = Number.isFinite(score) ? +score.toPrecision(3) : "infinite";
    return `${outcome}, mean immune score ${shown}`;
  }

  return { lastFrame, dayOf, draw, describe };
})();
