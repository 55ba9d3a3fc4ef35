/**
 * Lines and heat maps on a canvas. Nothing here knows the model.
 *
 * @typedef {object} Frame
 * @property {number[]} x The ends of the horizontal axis.
 * @property {number[]} y The ends of the vertical axis.
 * @property {string} label What the horizontal axis shows.
 * @property {boolean} [log] Whether heights are log10(1 + value).
 */
const CoevoCharts = (() => {
  const [LEFT, RIGHT, TOP, BOTTOM] = [48, 14, 8, 36];
  const compact = new Intl.NumberFormat("en", {
    notation: "compact",
    maximumSignificantDigits: 3,
  });

  /** @param {number} value */
  function short(value) {
    const size = Math.abs(value);
    return size && (size < 1e-3 || size >= 1e15)
      ? value.toExponential(0)
      : compact.format(value);
  }

  /** @param {number[]} ends */
  function ticks([low, high]) {
    const rough = (high - low) / 5;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const gap = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
    const first = Math.ceil(low / gap - 1e-9);
    const all = Array.from({ length: 7 }, (_, i) => (first + i) * gap);
    return all.filter((tick) => tick <= high + 1e-9 * gap);
  }

  /**
   * Clear a canvas, draw its axes, and return the tools that draw inside them.
   * @param {HTMLCanvasElement} canvas @param {Frame} frame
   */
  function open(canvas, { x, y, label, log }) {
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const style = getComputedStyle(canvas);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--coevo-${name}`);
    const scale = (/** @type {number} */ value) => (log ? Math.log10(1 + value) : value);
    const [across, up] = [width - LEFT - RIGHT, height - TOP - BOTTOM];
    const toX = (/** @type {number} */ value) =>
      LEFT + (across * (value - x[0])) / (x[1] - x[0]);
    const toY = (/** @type {number} */ value) =>
      TOP + up - (up * (scale(value) - scale(y[0]))) / (scale(y[1]) - scale(y[0]));

    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `12px ${style.fontFamily}`;
    pen.fillStyle = style.color;
    pen.textAlign = "center";
    for (const tick of ticks(x)) pen.fillText(short(tick), toX(tick), TOP + up + 15);
    pen.fillText(label, LEFT + across / 2, height - 4);
    pen.textAlign = "right";
    const heights = log
      ? ticks([0, Math.max(scale(y[1]), 5)]).map((e) => e && 10 ** e)
      : ticks(y);
    for (const tick of heights.filter((value) => value <= y[1])) {
      pen.fillStyle = style.color;
      pen.fillText(short(tick), LEFT - 5, toY(tick) + 4);
      pen.fillStyle = colour(tick === 0 ? "axis" : "grid");
      pen.fillRect(LEFT, toY(tick), across, 1);
    }

    return {
      /**
       * Join values that are evenly spaced from the left end, `count` of them filling the axis.
       * @param {ArrayLike<number>} values @param {string} name
       */
      line(values, name, dashed = false, count = values.length) {
        pen.save();
        pen.beginPath();
        pen.rect(LEFT - 1, TOP, across + 2, up + 2);
        pen.clip();
        pen.beginPath();
        for (let i = 0; i < values.length; i++) {
          pen.lineTo(LEFT + (across * i) / (count - 1), toY(values[i]));
        }
        pen.setLineDash(dashed ? [6, 3] : []);
        pen.lineWidth = dashed ? 1.6 : 1;
        pen.lineJoin = "bevel";
        pen.strokeStyle = colour(name);
        pen.stroke();
        pen.restore();
      },
      /** @param {number} at */
      cursor(at) {
        pen.fillStyle = style.color;
        pen.fillRect(toX(at) - 0.5, TOP, 1, up);
      },
      /** @param {HTMLCanvasElement} mask A heat map from `shade`. @param {string} name */
      heat(mask, name) {
        const tint = /** @type {CanvasRenderingContext2D} */ (mask.getContext("2d"));
        tint.globalCompositeOperation = "source-atop";
        tint.fillStyle = colour(name);
        tint.fillRect(0, 0, mask.width, mask.height);
        pen.clearRect(LEFT, 0, across, TOP + up + 1);
        pen.drawImage(mask, LEFT, TOP, across, up);
      },
      /** @param {string} text */
      note(text) {
        pen.fillStyle = style.color;
        pen.textAlign = "center";
        pen.fillText(text, LEFT + across / 2, TOP + up / 3);
      },
    };
  }

  /**
   * An image with one column for each frame, whose opacity is the root of the density.
   * @param {Float64Array[]} frames @param {number} columns
   */
  function shade(frames, columns) {
    const sites = frames[0].length;
    const rows = Math.min(sites, 250);
    const means = new Float64Array(rows * columns);
    for (let row = 0; row < rows; row++) {
      const [from, to] = [row, row + 1].map((edge) => Math.floor((edge * sites) / rows));
      frames.forEach((n, column) => {
        let sum = 0;
        for (let i = from; i < to; i++) sum += n[i];
        means[(rows - 1 - row) * columns + column] = sum / (to - from);
      });
    }
    const top = largest([means]);
    const image = new ImageData(columns, rows);
    for (let i = 0; i < means.length; i++)
      image.data[4 * i + 3] = 255 * Math.sqrt(means[i] / top);
    const mask = Object.assign(document.createElement("canvas"), {
      width: columns,
      height: rows,
    });
    mask.getContext("2d")?.putImageData(image, 0, 0);
    return mask;
  }

  /** @param {ArrayLike<number>[]} arrays */
  function largest(arrays, least = 1) {
    let top = least;
    for (const values of arrays) {
      for (let i = 0; i < values.length; i++) if (values[i] > top) top = values[i];
    }
    return top;
  }

  return { open, shade, largest };
})();
