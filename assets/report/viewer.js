// Wipes and zooms between any two of the table's images.
if (document.querySelector("#cases img")) {
  const byId = (id) => document.getElementById(id);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const stage = byId("stage"), divider = byId("divider");
  const pictures = [...stage.querySelectorAll("img")];
  const cases = [...byId("cases").tBodies[0].rows]
    .map((row) => ({ title: row.dataset.case, images: [...row.querySelectorAll("img")] }))
    .filter(({ images }) => images.length > 0);
  // `zoom` is 1 when the image fits; x and y are the point of it, from 0 to 1, at the middle of the stage.
  const view = { zoom: 1, x: 0.5, y: 0.5, wipe: 0.5, width: 1, height: 1 };

  function draw() {
    const wide = pictures[0].naturalWidth || 16, high = pictures[0].naturalHeight || 9;
    stage.style.aspectRatio = `${wide} / ${high}`;
    const { clientWidth, clientHeight } = stage;
    const scale = view.zoom * Math.min(clientWidth / wide, clientHeight / high);
    Object.assign(view, { width: wide * scale, height: high * scale });
    const margin = (stageSize, size) => Math.min(stageSize / size / 2, 0.5);
    view.x = clamp(view.x, margin(clientWidth, view.width), 1 - margin(clientWidth, view.width));
    view.y = clamp(view.y, margin(clientHeight, view.height), 1 - margin(clientHeight, view.height));
    for (const picture of pictures) {
      Object.assign(picture.style, {
        left: `${clientWidth / 2 - view.x * view.width}px`,
        top: `${clientHeight / 2 - view.y * view.height}px`,
        width: `${view.width}px`,
        height: `${view.height}px`,
        imageRendering: scale >= 2 ? "pixelated" : "auto",
      });
    }
    divider.style.left = `${100 * view.wipe}%`;
    divider.setAttribute("aria-valuenow", Math.round(100 * view.wipe));
    byId("top").style.clipPath = `inset(0 0 0 ${100 * view.wipe}%)`;
    byId("zoom-fit").textContent = `${Math.round(100 * scale)}%`;
  }

  // The point under the pointer, or else the middle, stays where it is.
  function zoom(factor, event) {
    const box = stage.getBoundingClientRect();
    const applied = clamp(view.zoom * factor, 1, 128) / view.zoom;
    if (event) {
      view.x += ((event.clientX - box.left - box.width / 2) / view.width) * (1 - 1 / applied);
      view.y += ((event.clientY - box.top - box.height / 2) / view.height) * (1 - 1 / applied);
    }
    view.zoom *= applied;
    draw();
  }

  const chosen = [];
  const sides = [byId("left"), byId("right")].map((element, side) => {
    const [caseList, imageList] = element.querySelectorAll("select");
    caseList.append(...cases.map(({ title }) => new Option(title)));
    function show(caseIndex, name) {
      const { images } = cases[caseIndex];
      chosen[side]?.classList.remove("chosen");
      chosen[side] = images.find(({ alt }) => alt === name) ?? images[0];
      for (const image of chosen) image.classList.add("chosen");
      caseList.selectedIndex = caseIndex;
      imageList.replaceChildren(...images.map((image) => new Option(image.alt, image.alt, false, image === chosen[side])));
      pictures[side].src = chosen[side].getAttribute("src");
    }
    element.addEventListener("change", () => show(caseList.selectedIndex, imageList.value));
    pictures[side].addEventListener("load", draw);
    return show;
  });

  cases.forEach(({ images }, caseIndex) => {
    for (const image of images) {
      image.parentElement.addEventListener("click", (event) => {
        if (event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        sides[event.shiftKey ? 1 : 0](caseIndex, image.alt);
        byId("viewer").scrollIntoView({ block: "nearest", behavior: "smooth" });
      });
    }
  });

  let drag = null, engaged = false;
  stage.addEventListener("pointerdown", (event) => {
    drag = { wipes: event.target === divider, x: event.clientX, y: event.clientY };
    engaged = true;
  });
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!drag) return;
    const box = stage.getBoundingClientRect();
    if (drag.wipes || view.zoom === 1) {
      view.wipe = clamp((clientX - box.left) / box.width, 0, 1);
    } else {
      view.x -= (clientX - drag.x) / view.width;
      view.y -= (clientY - drag.y) / view.height;
    }
    Object.assign(drag, { x: clientX, y: clientY });
    draw();
  });
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (drag = null));
  stage.addEventListener("pointerleave", () => (engaged = false));
  stage.addEventListener("dblclick", (event) => zoom(event.shiftKey ? 0.5 : 2, event));
  // Until the picture is clicked or zoomed, the wheel still scrolls the page past it.
  stage.addEventListener("wheel", (event) => {
    if (!engaged && !event.ctrlKey && view.zoom === 1) return;
    event.preventDefault();
    zoom(2 ** (-event.deltaY / (event.deltaMode ? 9 : 300)), event);
  }, { passive: false });
  divider.addEventListener("keydown", ({ key }) => {
    view.wipe = clamp(view.wipe + ({ ArrowLeft: -0.02, ArrowRight: 0.02 }[key] ?? 0), 0, 1);
    draw();
  });
  for (const [id, factor] of [["zoom-in", 2], ["zoom-out", 0.5], ["zoom-fit", 0]]) {
    byId(id).addEventListener("click", () => zoom(factor));
  }

  function showError(on) {
    const gain = 2 ** byId("gain").value, channel = `${gain / 3} ${gain / 3} ${gain / 3} 0 0 `;
    stage.classList.toggle("error", on);
    byId("show-error").setAttribute("aria-pressed", on);
    byId("show-wipe").setAttribute("aria-pressed", !on);
    byId("gain-label").hidden = !on;
    byId("gain-label").querySelector("output").textContent = `×${gain}`;
    byId("ramp").lastElementChild.textContent = `${Number((255 / gain).toPrecision(3))} of 255`;
    byId("heat").firstElementChild.setAttribute("values", `${channel.repeat(3)}0 0 0 1 0`);
  }
  byId("show-wipe").addEventListener("click", () => showError(false));
  byId("show-error").addEventListener("click", () => showError(true));
  byId("gain").addEventListener("input", () => showError(true));

  // It opens on an image beside its reference if their names say which that is, or else on the first and last cases.
  const names = cases[0].images.map(({ alt }) => alt);
  const reference = names.find((name) => /truth|reference|traced/i.test(name));
  const subject = names.find((name) => name !== reference && !/map|error|diff/i.test(name)) ?? names[0];
  sides[0](0, subject);
  if (reference || cases.length === 1) sides[1](0, reference ?? names.find((name) => name !== subject));
  else sides[1](cases.length - 1, subject);
  byId("viewer").hidden = false;
  addEventListener("resize", draw);
  draw();
}
