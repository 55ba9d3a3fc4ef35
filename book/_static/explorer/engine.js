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
   * Fill `sums` with the running sum of `n`, and return the total.
   * @param {Float64Array} n @param {Float64Array} sums
   */
  function accumulate(n, sums) {
    let total = 0;
    for (let i = 0; i < n.length; i++) {
      total += n[i];
      sums[i + 1] = total;
    }
    return total;
  }

  /** @param {Float64Array} n @param {number} factor */
  function scaled(n, factor) {
    const copy = n.slice();
    for (let i = 0; i < n.length; i++) copy[i] *= factor; // much faster than map
    return copy;
  }

  /**
   * @param {Scenario} s @param {number} xi
   * @returns {{reach: number, weight: Float64Array}} Sites either way, and 1 / length.
   */
  const windowOf = (s, xi) => ({
    reach: Math.floor(xi / chi(s) + COEVO.edgeSlack),
    weight: lattice(s).map((x) => 1 / (Math.min(xi, s.L + x) + Math.min(xi, s.L - x))),
  });

  /**
   * Add a multiple of the window average (2.5) to `rate`, from a running sum of cells.
   * @param {Float64Array} rate @param {number} factor
   * @param {ReturnType<windowOf>} window @param {Float64Array} sums
   */
  function addAverage(rate, factor, { reach, weight }, sums) {
    const sites = rate.length;
    for (let i = 0; i < sites; i++) {
      const inside = sums[Math.min(i + reach + 1, sites)] - sums[Math.max(i - reach, 0)];
      rate[i] += factor * inside * weight[i];
    }
  }

  /**
   * Births and deaths per cell and step: (2.9) and (2.10).
   * @param {Scenario} s
   */
  function ratesOf(s) {
    const [ownC, ownT, other] = [s.theta_C, s.theta_T, s.eta].map((xi) => windowOf(s, xi));
    const [birth, death, [C, T]] = [pair(s.sites), pair(s.sites), pair(s.sites + 1)];
    birth[0].fill(s.tau * s.alpha_C);
    return (/** @type {Pair} */ cells) => {
      accumulate(cells[0], C);
      accumulate(cells[1], T);
      addAverage(death[0].fill(0), s.tau * s.mu_C, ownC, C);
      addAverage(death[0], s.tau * s.zeta_C * s.gamma, other, T);
      addAverage(birth[1].fill(s.tau * s.alpha_T), s.tau * s.zeta_T * s.gamma, other, C);
      addAverage(death[1].fill(0), s.tau * s.mu_T, ownT, T);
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
        const [born, dying] = [birth[p], death[p]];
        for (let i = 0; i < n.length; i++) {
          const change = born[i] - dying[i];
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
    const [cells, end, sums] = [
      initialCells(s, whole),
      steps(s),
      new Float64Array(s.sites + 1),
    ];
    const stride = Math.ceil(end / MOST_FRAMES);
    /** @type {Run} */
    const run = { step: 0, stride, totals: pair(end + 1), frames: [[], []], stopped: "" };

    /** @param {number} at */
    function record(at) {
      run.step = at;
      cells.forEach((n, p) => {
        run.totals[p][at] = accumulate(n, sums);
        if (at % stride === 0 || at === end) run.frames[p].push(scaled(n, 1 / chi(s)));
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
