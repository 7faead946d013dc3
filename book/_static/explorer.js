// Controls and a read-out for each explorer. Every number is looked up, and none is computed here.
(() => {
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  function controlFor({ label, slider, stops, start }, id) {
    const options = stops.map((stop, at) => new Option(stop, at));
    const input = slider
      ? make("input", { id, type: "range", min: 0, max: stops.length - 1, step: 1 })
      : make("select", { id }, ...options);
    input.value = start;
    const value = make("span", { className: "value", ariaHidden: "true" });
    const row = make("div", { className: "control" }, make("label", { htmlFor: id }, label));
    row.append(...(slider ? [value, input] : [input]));
    const describe = () => {
      if (slider) input.ariaValueText = value.textContent = stops[input.value];
    };
    return { row, input, describe };
  }

  // The same chart as in JupyterLab, less the title and controls that the page now has.
  function fitted(chart, width, place) {
    const { title, ...spec } = structuredClone(chart);
    spec.params = spec.params.filter((parameter) => !parameter.bind);
    spec.params.find(({ name }) => name === "setting").expr = "split(settings[place], '|')";
    spec.params.unshift({ name: "place", value: place });
    spec.vconcat.forEach((panel) => (panel.width = Math.min(width - 95, 600)));
    if (width < 560) spec.config.legend.columns = 1;
    spec.config.legend.layout = { top: { direction: "vertical", margin: 2, offset: 8 } };
    return spec;
  }

  async function start(box, number) {
    const chart = JSON.parse(box.querySelector("script").textContent);
    const about = chart.usermeta.explorer;
    const stored = (name) => chart.params.find((parameter) => parameter.name === name).value;
    const controls = about.controls.map((each, at) => controlFor(each, `explorer-${number}-${at}`));
    const place = () =>
      controls.reduce((sum, { input }, at) => sum + input.value * about.controls[at].stride, 0);

    const picture = box.querySelector("img");
    const results = about.results.map(() => make("dd", {}));
    const pairs = about.results.map((name, at) => make("div", {}, make("dt", {}, name), results[at]));
    const note = make("p", { className: "note" });
    const readout = make("div", { ariaLive: "polite" }, make("dl", {}, ...pairs), note);
    const drawing = make("div", { className: "chart", role: "img", ariaLabel: picture?.alt });
    const reset = make("button", { type: "button" }, "Back to the start");
    const panel = make("div", { className: "controls" }, ...controls.map(({ row }) => row), reset);
    const live = make("div", { className: "live" }, panel, readout, drawing);

    let view, drawnWidth;
    async function update() {
      controls.forEach(({ describe }) => describe());
      const words = stored("settings")[place()].split("|")[1].split(" ");
      [...results, note].forEach((field, at) => (field.textContent = stored("phrases")[words[at]]));
      const drawn = place();
      await view.signal("place", drawn).runAsync();
      box.dataset.setting = drawn;
    }
    async function draw() {
      if (!box.clientWidth || box.clientWidth === drawnWidth) return;
      drawnWidth = box.clientWidth;
      const options = { actions: false, renderer: "svg", tooltip: false };
      const previous = view;
      ({ view } = await vegaEmbed(drawing, fitted(chart, drawnWidth, place()), options));
      previous?.finalize();
      await update();
    }

    await draw();
    keepingPlace(() => {
      box.append(live);
      box.classList.add("running");
    });
    panel.addEventListener("input", update);
    reset.addEventListener("click", () => {
      controls.forEach(({ input }, at) => (input.value = about.controls[at].start));
      update();
    });
    new ResizeObserver(draw).observe(box);
  }

  // The first to start fetches the script that draws them all, which is long.
  const boxes = [...document.querySelectorAll(".explorer")];
  const started = [];
  const startOnce = (box) =>
    (started[boxes.indexOf(box)] ??= start(box, boxes.indexOf(box)).catch((error) => {
      keepingPlace(() => (box.querySelector(".failed").hidden = false));
      throw error;
    }));
  const nearby = new IntersectionObserver(
    (seen) => seen.forEach(({ isIntersecting, target }) => isIntersecting && startOnce(target)),
    { rootMargin: "150% 0px" },
  );
  boxes.forEach((box) => nearby.observe(box));
  window.startEveryExplorer = () => Promise.all(boxes.map(startOnce));
})();
