/**
 * Both models and the dispersion relation. Nothing here touches the page.
 *
 * @typedef {Record<string, number>} Scenario The parameters, named as in coevo.Scenario.
 * @typedef {[Float64Array, Float64Array]} Pair Cells on each site: the tumour's, the CTLs'.
 * @typedef {object} Run
 * @property {number} step The last step computed.
 * @property {number} stride Steps between frames. The last step is also a frame.
 * @property {Pair} totals Cells at every step.
 * @property {Float64Array[][]} frames Densities as [population][frame][site].
 * @property {string} stopped Why the run ended early, if it did.
 */
const CoevoEngine = (() => {
  const MOST_FRAMES = 300;

  /** @param {Scenario} s */
  const chi = (s) => (2 * s.L) / (s.sites - 1);
  /** @param {Scenario} s */
  const steps = (s) => Math.round(s.t_final / s.tau);
  /** @param {Scenario} s */
  const lambda = (s) => (2 * s.tau * s.beta_C) / chi(s) ** 2;
  /** @param {Scenario} s */
  const lattice = (s) => Float64Array.from({ length: s.sites }, (_, i) => i * chi(s) - s.L);
  /** @param {number} length @returns {Pair} */
  const pair = (length) => [new Float64Array(length), new Float64Array(length)];

  /**
   * The window average (2.5), from a running sum of cells.
   * @param {Scenario} s @param {number} xi
   */
  function windowOf(s, xi) {
    const reach = Math.floor(xi / chi(s) + COEVO.edgeSlack);
    const last = s.sites;
    const weight = lattice(s).map((x) => 1 / (Math.min(xi, s.L + x) + Math.min(xi, s.L - x)));
    return (/** @type {Float64Array} */ sums, /** @type {number} */ i) =>
      (sums[Math.min(i + reach + 1, last)] - sums[Math.max(i - reach, 0)]) * weight[i];
  }

  /**
   * Births and deaths per cell and step: (2.9) and (2.10).
   * @param {Scenario} s
   */
  function ratesOf(s) {
    const [ownC, ownT, other] = [s.theta_C, s.theta_T, s.eta].map((xi) => windowOf(s, xi));
    const [birth, death, sums] = [pair(s.sites), pair(s.sites), pair(s.sites + 1)];
    const { tau, gamma, alpha_C, alpha_T, mu_C, mu_T, zeta_C, zeta_T, sites } = s;
    const [C, T] = sums;
    return (/** @type {Pair} */ cells) => {
      for (let i = 0; i < sites; i++) {
        C[i + 1] = C[i] + cells[0][i];
        T[i + 1] = T[i] + cells[1][i];
      }
      for (let i = 0; i < sites; i++) {
        birth[0][i] = tau * alpha_C;
        death[0][i] = tau * (mu_C * ownC(C, i) + zeta_C * gamma * other(T, i));
        birth[1][i] = tau * (alpha_T + zeta_T * gamma * other(C, i));
        death[1][i] = tau * mu_T * ownT(T, i);
      }
      return { birth, death };
    };
  }

  /**
   * One step of Appendix B, in place.
   * @param {Scenario} s
   */
  function paperStep(s) {
    const [rates, moved, last] = [ratesOf(s), Math.min(lambda(s), 1), s.sites - 1];
    return (/** @type {Pair} */ cells) => {
      const { birth, death } = rates(cells);
      cells.forEach((n, p) => {
        for (let i = 0; i <= last; i++) {
          const change = birth[p][i] - death[p][i];
          n[i] = change > 0 ? n[i] * (1 + change) : n[i] / (1 - change);
        }
      });
      const n = cells[0];
      for (let i = 1, left = n[0]; i < last; i++) {
        const here = n[i];
        n[i] = (moved / 2) * (left + n[i + 1]) + (1 - moved) * here;
        left = here;
      }
      n[0] = n[1];
      n[last] = n[last - 1];
      return 0;
    };
  }

  /**
   * One step of section 2, in place. It returns the largest chance of division or death.
   * @param {Scenario} s @param {() => number} random
   */
  function individualStep(s, random) {
    const [rates, moved, last] = [ratesOf(s), Math.min(lambda(s), 1), s.sites - 1];
    const { binomial } = CoevoRandom;
    return (/** @type {Pair} */ cells) => {
      const before = cells[0].slice();
      for (let i = 0; i <= last; i++) {
        const moving = binomial(before[i], moved, random);
        const left = binomial(moving, 0.5, random);
        cells[0][i] -= moving;
        cells[0][Math.max(i - 1, 0)] += left; // a move through a wall is aborted
        cells[0][Math.min(i + 1, last)] += moving - left;
      }
      const { birth, death } = rates(cells);
      let worst = 0;
      cells.forEach((n, p) => {
        for (let i = 0; i <= last; i++) {
          if (n[i] === 0) continue;
          const either = birth[p][i] + death[p][i];
          worst = Math.max(worst, either);
          if (!(either <= 1)) continue;
          const active = binomial(n[i], either, random);
          n[i] += 2 * binomial(active, birth[p][i] / either, random) - active;
        }
      });
      return worst;
    };
  }

  /**
   * The start (5.1). Whole cells are rounded by their running sum, which keeps the total.
   * @param {Scenario} s @param {boolean} whole
   * @returns {Pair}
   */
  function initialCells(s, whole) {
    const [C, T] = [1, 2].map((level) => {
      let sum = 0;
      return lattice(s).map((x) => {
        const cells = s.n_0 * (level + s.a * Math.cos(s.A * x)) * chi(s);
        const before = Math.round(sum);
        sum += cells;
        return whole ? Math.round(sum) - before : cells;
      });
    });
    return [C, T];
  }

  /** @param {Scenario} s @param {string} cause @param {number} excess */
  function tooLarge(s, cause, excess) {
    const smaller = s.tau / 2 ** Math.ceil(Math.log2(excess));
    return `the step is too large: ${cause}, above 1. Try tau = ${smaller} or smaller.`;
  }

  /**
   * Start the continuum, or with a seed the individual-based model. Each call of `advance`
   * takes one step, and returns whether there are more.
   * @param {Scenario} s @param {number} [seed]
   */
  function start(s, seed) {
    const whole = seed !== undefined;
    const step = whole ? individualStep(s, CoevoRandom.uniform(seed)) : paperStep(s);
    const [cells, end, width] = [initialCells(s, whole), steps(s), chi(s)];
    const stride = Math.ceil(end / MOST_FRAMES);
    /** @type {Run} */
    const run = { step: 0, stride, totals: pair(end + 1), frames: [[], []], stopped: "" };

    /** @param {number} at */
    function record(at) {
      run.step = at;
      cells.forEach((n, p) => {
        let total = 0;
        for (let i = 0; i < n.length; i++) total += n[i];
        run.totals[p][at] = total;
        if (at % stride === 0 || at === end)
          run.frames[p].push(n.map((count) => count / width));
      });
    }

    function obstacle() {
      if (lambda(s) > 1 + 1e-12) {
        return tooLarge(s, `lambda_C is ${lambda(s).toPrecision(4)}`, lambda(s));
      }
      if (!(run.totals[0][run.step] + run.totals[1][run.step] < COEVO.most.cells)) {
        return "there are too many cells. Reduce n_0, or raise mu_C and mu_T.";
      }
      const worst = step(cells);
      const cause = `the chances of division and death add up to ${worst.toPrecision(4)}`;
      return worst > 1 ? tooLarge(s, cause, worst) : "";
    }

    function advance() {
      if (run.step === end || run.stopped) return false;
      const reason = obstacle();
      if (reason) run.stopped = `On day ${+(run.step * s.tau).toPrecision(6)}, ${reason}`;
      else record(run.step + 1);
      return !reason && run.step < end;
    }

    record(0);
    return { run, advance };
  }

  /**
   * The mean immune score (2.4), and the outcome.
   * @param {Run} run
   */
  function verdict({ totals: [C, T], step }) {
    let score = 0;
    for (let h = 1; h <= step; h++) score += (C[h] > 0 ? T[h] / C[h] : Infinity) / step;
    if (C[step] < 1) return { score, outcome: "eradicated" };
    if (score >= COEVO.hotFrom) return { score, outcome: "hot" };
    return { score, outcome: score < COEVO.coldBelow ? "cold" : "altered" };
  }

  /**
   * The growth rate of wavenumber k by (4.24), or NaN if there is no coexistence.
   * @param {Scenario} s @param {number} k
   */
  function growthRate(s, k) {
    const [kill, expand] = [s.zeta_C * s.gamma, s.zeta_T * s.gamma];
    const coupling = kill * expand + s.mu_C * s.mu_T;
    const C = (s.alpha_C * s.mu_T - s.alpha_T * kill) / coupling;
    const T = (s.alpha_T * s.mu_C + s.alpha_C * expand) / coupling;
    if (!(C > 0 && C < Infinity)) return Number.NaN;
    const gain = (/** @type {number} */ xi) => (k === 0 ? 1 : Math.sin(k * xi) / (k * xi));
    const ownC = -s.beta_C * k * k - s.mu_C * C * gain(s.theta_C);
    const ownT = -s.mu_T * T * gain(s.theta_T);
    const discriminant = (ownC - ownT) ** 2 - 4 * kill * expand * C * T * gain(s.eta) ** 2;
    return (ownC + ownT + Math.sqrt(Math.max(discriminant, 0))) / 2;
  }

  return { lattice, steps, start, verdict, growthRate };
})();
