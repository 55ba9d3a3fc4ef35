/** Seeded random numbers for the individual-based model. */
const CoevoRandom = (() => {
  /**
   * Uniform numbers in (0, 1), by the sfc32 generator.
   * @param {number} seed
   */
  function uniform(seed) {
    const state = Int32Array.of(0, seed, 0, 1);
    function next() {
      const sum = (state[0] + state[1] + state[3]++) | 0;
      state[0] = state[1] ^ (state[1] >>> 9);
      state[1] = state[2] + (state[2] << 3);
      state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
      return ((sum >>> 0) + 0.5) / 2 ** 32;
    }
    for (let i = 0; i < 20; i++) next(); // so that neighbouring seeds part ways
    return next;
  }

  const SMALL_LOG_FACTORIALS = [0];
  for (let n = 1; n < 64; n++) {
    SMALL_LOG_FACTORIALS.push(SMALL_LOG_FACTORIALS[n - 1] + Math.log(n));
  }

  /** @param {number} n */
  function logFactorial(n) {
    if (n < SMALL_LOG_FACTORIALS.length) return SMALL_LOG_FACTORIALS[n];
    const stirling = (n + 0.5) * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI);
    return stirling + 1 / (12 * n) - 1 / (360 * n ** 3);
  }

  /**
   * The number of successes in n trials, each with probability p.
   * @param {number} n @param {number} p @param {() => number} random
   * @returns {number}
   */
  function binomial(n, p, random) {
    if (n === 0 || p <= 0) return 0;
    if (p > 0.5) return n - binomial(n, 1 - p, random);
    const odds = p / (1 - p);
    if (n * p < 10) {
      let rest = random();
      let mass = Math.exp(n * Math.log1p(-p));
      let k = 0;
      for (; rest > mass && k < n && mass > 0; k++) {
        rest -= mass;
        mass *= (odds * (n - k)) / (k + 1);
      }
      return k;
    }
    // Hörmann's transformed rejection, whose cost does not grow with n.
    const spread = Math.sqrt(n * p * (1 - p));
    const b = 1.15 + 2.53 * spread;
    const a = -0.0873 + 0.0248 * b + 0.01 * p;
    const mode = Math.floor((n + 1) * p);
    for (;;) {
      const u = random() - 0.5;
      const v = random();
      const edge = 0.5 - Math.abs(u);
      const k = Math.floor(((2 * a) / edge + b) * u + n * p + 0.5);
      if (k < 0 || k > n) continue;
      if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
      const height = (v * (2.83 + 5.1 / b) * spread) / (a / edge ** 2 + b);
      const ways = logFactorial(mode) + logFactorial(n - mode);
      const logMass =
        ways - logFactorial(k) - logFactorial(n - k) + (k - mode) * Math.log(odds);
      if (Math.log(height) <= logMass) return k;
    }
  }

  return { uniform, binomial };
})();
