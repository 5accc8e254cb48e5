// Draws each element that has a data-chart attribute. Charts.cs has computed and formatted all values.
"use strict";
(() => {
  const textColour = "#1d2935";
  const mutedColour = "#5d6b79";
  const gridColour = "#e6eaee";
  const palette = ["#1f5f8b", "#d75f28", "#2e8b6f", "#8a5ba6", "#b8901c", "#c2456b", "#4aa3c7", "#5d6b79"];
  const dashes = ["solid", "dash", "dot", "dashdot", "longdash", "2px,8px", "longdashdot", "6px,10px"];
  const maxPointsWithMarkers = 25;

  // The scale is steep near zero. Otherwise the large effect of one short repair would make all other cells white.
  const divergingScale = [
    [0, "#b5402a"], [0.375, "#eba58c"], [0.485, "#f9e6dd"], [0.5, "#f6f6f4"],
    [0.515, "#dfebf4"], [0.625, "#92bbd8"], [1, "#1f5f8b"],
  ];

  // Plotly interprets tags and entities in every text, and %{…} in templates. So all texts are escaped, and no template
  // is used.
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
  const escapeText = text => text.replace(/[&<>]/g, character => entities[character]);
  const tooltips = texts => ({ hoverinfo: "text", hovertext: texts.map(escapeText) });

  const axis = settings => ({
    fixedrange: true, automargin: true, gridcolor: gridColour, zeroline: false, exponentformat: "e", minexponent: 6,
    ...settings,
  });
  const axisTitle = text => ({ title: { text: escapeText(text), standoff: 8, font: { size: 12 } } });

  // The names are labels of numbered ticks, because Plotly would read some names as numbers or dates.
  const categoryAxis = (names, settings) => axis({
    tickvals: names.map((_, index) => index), ticktext: names.map(escapeText), tickfont: { color: textColour },
    ticklabelstandoff: 6, showgrid: false, ...settings,
  });
  const topDownAxis = names => categoryAxis(names, { range: [names.length - 0.5, -0.5] });

  // Each of the three chart functions returns the traces and the layout for Plotly.
  function barChart(chart) {
    const rows = chart.values.map((_, index) => index);
    const barEnds = chart.values.map((value, index) =>
      Math.max(Math.max(value ?? 0, 0) + (chart.errors[index] ?? 0), chart.high?.[index] ?? 0));
    const max = Math.max(...barEnds);
    const min = Math.min(0, ...[...chart.values, ...chart.low ?? []].map(value => value ?? 0));
    const bars = {
      type: "bar", orientation: "h", x: chart.values, y: rows, width: 0.62, marker: { color: palette[0] },
      error_x: {
        array: chart.errors, visible: chart.errors.some(error => error), color: textColour, thickness: 1, width: 3,
      },
      ...tooltips(chart.hovers),
    };

    // An interval need not contain the value at the means, so it is a line of its own.
    const intervals = !chart.low ? [] : [{
      mode: "lines+markers", x: rows.flatMap(row => [chart.low[row], chart.high[row], null]),
      y: rows.flatMap(row => [row, row, null]), line: { color: palette[1], width: 2 }, cliponaxis: false,
      marker: { symbol: "line-ns-open", size: 7, color: palette[1], line: { width: 2 } }, hoverinfo: "skip",
    }];
    const labels = {
      mode: "text", x: barEnds, y: rows, text: chart.texts.map(text => "\u2002" + escapeText(text)),
      textposition: "middle right", cliponaxis: false, textfont: { color: textColour }, ...tooltips(chart.hovers),
    };
    const characterWidth = 6.6;
    const labelWidth = 16 + characterWidth * Math.max(...chart.texts.map(text => text.length));
    const xaxis = axis({ range: [min, max > min ? max : 1], nticks: 5 });
    return [[bars, ...intervals, labels], { xaxis, yaxis: topDownAxis(chart.labels), margin: { r: labelWidth } }];
  }

  // Splits a confidence band at its gaps, and returns the indices of each piece.
  function splitBand(band) {
    const pieces = [[]];
    band.low.forEach((low, index) => low === null ? pieces.push([]) : pieces.at(-1).push(index));
    return pieces.filter(piece => piece.length > 1);
  }

  // Plotly would stretch the axis until the rounding errors of a constant curve fill the chart.
  const significantDigits = 12;
  const withoutRoundingErrors = value => value === null ? null : Number(value.toPrecision(significantDigits));

  function lineChart(chart) {
    const isStepFunction = chart.stepsFrom !== null;
    const firstSteps = !isStepFunction ? [] : chart.lines.map((line, index) => ({
      x: [chart.stepsFrom, line.x[0]], y: [line.y[0], line.y[0]], mode: "lines", line: { color: palette[index] },
      hoverinfo: "skip",
    }));
    const bands = chart.lines.flatMap(({ band }, index) => splitBand(band).map(piece => ({
      x: [...piece, ...[...piece].reverse()].map(point => band.x[point]),
      y: [...piece.map(point => band.high[point]), ...piece.map(point => band.low[point]).reverse()]
        .map(withoutRoundingErrors),
      mode: "none", fill: "toself", fillcolor: palette[index] + "30", hoverinfo: "skip", showlegend: false,
    })));

    // Identical components have identical curves, which only different dash patterns can show.
    const curves = chart.lines.map((line, index) => ({
      x: line.x, y: line.y.map(withoutRoundingErrors), name: escapeText(line.name), cliponaxis: false,
      mode: line.x.length <= maxPointsWithMarkers ? "lines+markers" : "lines", marker: { size: 6 },
      line: { color: palette[index], width: 2, shape: isStepFunction ? "vh" : "linear", dash: dashes[index] },
      ...tooltips(line.hovers),
    }));
    const scale = chart.logarithmic ? logarithmicScale(chart.lines.flatMap(line => line.y)) : {};
    return [[...bands, ...firstSteps, ...curves], {
      xaxis: axis({
        ...axisTitle(chart.axis), showgrid: false, showline: true, linecolor: mutedColour, ticks: "outside", ticklen: 4,
        nticks: 7,
      }),
      yaxis: axis({ ticklabelstandoff: 4, nticks: 7, ...scale }),
      showlegend: chart.lines.some(line => line.name),
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", font: { color: textColour } },
    }];
  }

  // The ticks are only at powers of ten. Plotly would add ticks labelled 2 and 5, which a reader could take for values.
  function logarithmicScale(values) {
    const exponents = values.filter(value => value > 0).map(Math.log10);
    const low = Math.floor(Math.min(0, ...exponents) - 0.01);
    const high = Math.min(0, Math.ceil(Math.max(low + 1, ...exponents)));
    const step = Math.ceil((high - low) / 6);
    const ticks = Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, index) => high - index * step);
    return {
      type: "log", range: [low, high + (high - low) / 50], tickvals: ticks.map(exponent => 10 ** exponent),
      ticktext: ticks.map(exponent => exponent < -4 ? `1e${exponent}` : (10 ** exponent).toFixed(-exponent)),
    };
  }

  // The basic bundle of Plotly has no heat map, so each cell is a bar of length 1. This also prints sharply.
  function heatMap(chart) {
    const maxMagnitude = Math.max(...chart.values.map(Math.abs)) || 1;
    const isDark = value => Math.abs(value) > 0.65 * maxMagnitude;
    const cells = {
      type: "bar", orientation: "h", width: 1,
      y: chart.row, base: chart.column.map(column => column - 0.5), x: chart.column.map(() => 1),
      text: chart.texts.map(escapeText), textposition: "inside", insidetextanchor: "middle", textangle: 0,
      textfont: { color: chart.values.map(value => isDark(value) ? "#fff" : textColour) },
      marker: {
        color: chart.values.map(value => value ?? 0), colorscale: divergingScale,
        cmin: -maxMagnitude, cmax: maxMagnitude, line: { color: "#fff", width: 2 },
        colorbar: {
          thickness: 8, outlinewidth: 0, lenmode: "pixels", len: 96, y: 1, yanchor: "top", nticks: 4,
          exponentformat: "e",
        },
      },
      ...tooltips(chart.hovers),
    };
    const range = [-0.5, chart.columns.length - 0.5];
    const xaxis = categoryAxis(chart.columns, { ...axisTitle(chart.axis), side: "top", range });
    return [[cells], { barmode: "overlay", xaxis, yaxis: topDownAxis(chart.rows) }];
  }

  function draw(element) {
    if (element.dataset.width === String(element.clientWidth)) {
      return;
    }

    element.dataset.width = element.clientWidth;
    const createChart = { bars: barChart, lines: lineChart, heat: heatMap }[element.dataset.kind];
    const [traces, layout] = createChart(JSON.parse(element.dataset.chart));
    const family = getComputedStyle(element).fontFamily;
    Plotly.react(element, traces, {
      showlegend: false, ...layout, width: element.clientWidth, height: element.clientHeight,
      hovermode: "closest", dragmode: false, paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 8, r: 12, t: 8, b: 8, ...layout.margin }, font: { family, size: 12, color: mutedColour },
      hoverlabel: { bgcolor: textColour, bordercolor: textColour, font: { family, size: 12, color: "#fff" } },
    }, { displayModeBar: false, typesetMath: false });
  }

  const charts = [...document.querySelectorAll("[data-chart]")];

  // The charts are drawn one at a time, so that the reader can scroll in the meantime.
  async function drawAll() {
    for (const element of charts) {
      await new Promise(resume => setTimeout(resume));
      draw(element);
    }

    document.body.dataset.drawn = "all";
  }

  // A printed page has a fixed width, whatever the width of the window.
  addEventListener("beforeprint", () => {
    document.body.classList.add("paper");
    charts.forEach(draw);
  });
  addEventListener("afterprint", () => {
    document.body.classList.remove("paper");
    drawAll();
  });
  addEventListener("resize", drawAll);
  drawAll();
})();
