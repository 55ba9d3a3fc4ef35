/**
 * What the reader has chosen: checked, and written as a link, as Python or as CSV.
 *
 * @typedef {{preset: string, scenario: Scenario, seed: number}} State
 */
const CoevoState = (() => {
  const MOST_SEED = 2 ** 32 - 1;

  /** @param {string} text */
  const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;

  /**
   * Read one typed value, or throw an error that says what is wrong with it.
   * @param {string} name @param {string} text
   */
  function number(name, text) {
    const plain = text.trim().replace("−", "-");
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)
      ? Number(plain)
      : Number.NaN;
    if (!Number.isFinite(value)) {
      throw new Error(`${name} must be a number such as 0.5 or 1e-6, but is ${quoted(text)}.`);
    }
    const positive = COEVO.positive.includes(name);
    if (value < 0 || (positive && value === 0)) {
      throw new Error(
        `${name} must be ${positive ? "" : "zero or "}positive, but is ${value}.`,
      );
    }
    const whole = { sites: [COEVO.leastSites, COEVO.most.sites], seed: [0, MOST_SEED] }[name];
    if (whole && !(Number.isInteger(value) && whole[0] <= value && value <= whole[1])) {
      throw new Error(`${name} must be a whole number from ${whole.join(" to ")}.`);
    }
    return value;
  }

  /**
   * Throw an error if the values do not fit together.
   * @param {Scenario} s
   */
  function check(s) {
    for (const name of COEVO.ranges) {
      if (s[name] > 2 * s.L) {
        throw new Error(`${name} must lie in (0, 2L] = (0, ${2 * s.L}], but is ${s[name]}.`);
      }
    }
    if (s.a > 1) throw new Error(`a must be at most 1, but is ${s.a}.`);
    const steps = CoevoEngine.steps(s);
    if (steps > COEVO.most.steps) {
      throw new Error(`The explorer takes up to ${COEVO.most.steps} steps. Reduce t_final.`);
    }
    if (Math.abs(steps * s.tau - s.t_final) > 1e-11 * s.t_final) {
      throw new Error(`t_final = ${s.t_final} must be a multiple of the step tau = ${s.tau}.`);
    }
  }

  /** @param {string} preset @param {number} seed @returns {State} */
  const fromPreset = (preset, seed = 1) => ({ preset, seed, scenario: COEVO.presets[preset] });

  /**
   * Return the state with some typed values changed, or throw an error.
   * @param {State} state @param {[string, string][]} typed
   * @returns {State}
   */
  function changed(state, typed) {
    const values = Object.fromEntries(typed.map(([name, text]) => [name, number(name, text)]));
    const { seed = state.seed, ...parameters } = values;
    const scenario = { ...state.scenario, ...parameters };
    check(scenario);
    return { preset: state.preset, scenario, seed };
  }

  /**
   * Read a link's query. Whatever is wrong in it is left out and reported.
   * @param {string} query @param {string} fallback The page's own preset.
   */
  function fromQuery(query, fallback) {
    const given = new URLSearchParams(query);
    const preset = given.get("preset") ?? fallback;
    const known = Object.hasOwn(COEVO.presets, preset);
    const problems = known ? [] : [`There is no preset ${quoted(preset)}.`];
    let state = fromPreset(known ? preset : fallback);
    /** @param {() => void} action */
    function attempt(action) {
      try {
        action();
      } catch (error) {
        problems.push(/** @type {Error} */ (error).message);
      }
    }
    /** @type {[string, string][]} */
    const typed = [];
    for (const [name, text] of given) {
      if (name === "preset" || name === "highlight") continue; // the site's search sets that
      attempt(() => {
        if (name !== "seed" && !Object.hasOwn(COEVO.parameters, name)) {
          throw new Error(`There is no parameter ${quoted(name)}.`);
        }
        number(name, text);
        typed.push([name, text]);
      });
    }
    try {
      state = changed(state, typed);
    } catch {
      for (const one of typed) {
        attempt(() => {
          state = changed(state, [one]);
        });
      }
    }
    return { state, problems: problems.slice(0, 5) };
  }

  /** @param {State} state */
  const edits = ({ preset, scenario }) =>
    Object.entries(scenario).filter(([name, value]) => value !== COEVO.presets[preset][name]);

  /** @param {State} state */
  function toQuery(state) {
    const entries = [["preset", state.preset], ...edits(state), ["seed", state.seed]];
    return `?${new URLSearchParams(entries.map((entry) => entry.map(String)))}`;
  }

  /** @param {State} state */
  function toPython(state) {
    const changes = edits(state).map((entry) => entry.join("="));
    const replace = changes.length ? `.replace(${changes.join(", ")})` : "";
    return `import coevo

s = coevo.paper("${state.preset}")${replace}
continuum = coevo.solve_pde(s, method="paper")
print(continuum)
# The same model as in the browser, with other random numbers.
cells = coevo.simulate_ibm(s, seed=${state.seed})
print(cells)
`;
  }

  /**
   * A value that has not been computed is left blank.
   * @param {Record<string, ArrayLike<number> | undefined>} columns
   */
  function toCsv(columns) {
    const data = Object.values(columns);
    const rows = Array.from(data[0] ?? [], (_, row) =>
      data.map((column) => column?.[row] ?? ""),
    );
    return [Object.keys(columns), ...rows].map((row) => `${row.join(",")}\n`).join("");
  }

  return { fromPreset, changed, fromQuery, edits, toQuery, toPython, toCsv };
})();
