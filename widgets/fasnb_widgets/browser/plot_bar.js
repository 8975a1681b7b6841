const CLICK_SLOP = 4; // pixels that a pointer may move in a click

export default {
  render({ model, el }) {
    el.classList.add("fasnb-plot-bar");
    mirror(model, "title", add(el, "span", "fasnb-plot-title"));
    const formats = add(el, "span", "fasnb-downloads");
    const messages = add(el, "div", "fasnb-messages");
    for (const format of ["svg", "png", "csv"]) {
      const save = async () => {
        const reply = await request(model, "export", { format });
        if (succeeded(reply, messages)) download(reply);
      };
      const name = format.toUpperCase();
      addButton(formats, name, `Download this plot as ${name}`, save, "fasnb-link");
    }
    const tip = Object.assign(add(el, "div", "fasnb-tip"), { hidden: true });

    /** Where a pointer is in this plot's area, as shares from the lower left; or null. */
    const locate = (event) => {
      const plot = el.closest(".fasnb-plot");
      const area = plot?.contains(event.target) && plot.querySelector(".plotarea_background");
      if (!area) return null;
      const { left, bottom, width, height } = area.getBoundingClientRect();
      const [x, y] = [(event.clientX - left) / width, (bottom - event.clientY) / height];
      return x >= 0 && x <= 1 && y >= 0 && y <= 1 ? { x, y, width, height } : null;
    };

    // One question at a time goes to the kernel, always about the newest position.
    let [wanted, asking] = [null, false];
    const hover = async (event) => {
      wanted = event.buttons && event.pointerType === "mouse" ? null : locate(event);
      if (!wanted) return void (tip.hidden = true);
      const origin = el.getBoundingClientRect();
      const x = event.clientX - origin.left;
      tip.style.top = `${event.clientY - origin.top + 16}px`;
      tip.style.left = `${x}px`;
      tip.style.translate = `${(-100 * x) / origin.width}%`;
      if (asking) return;
      asking = true;
      for (let asked = null; wanted && wanted !== asked; ) {
        const reply = await request(model, "hover", (asked = wanted));
        tip.textContent = reply.text ?? "";
        tip.hidden = !wanted || !reply.text;
        if (reply.error) succeeded(reply, messages);
      }
      asking = false;
    };

    const tell = async (kind, event) => {
      const place = model.get("clickable") && locate(event);
      if (place) succeeded(await request(model, kind, place), messages);
    };
    let [pressed, addedAt] = [null, -Infinity];
    const listeners = {
      pointermove: hover,
      pointerdown: (event) => hover((pressed = event)),
      pointerup: (event) => {
        if (!pressed || event.button) return;
        const moved = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
        if (moved > CLICK_SLOP || pressed.target.closest?.(".fasnb-editable .object_grp")) return;
        addedAt = event.timeStamp;
        tell("click", event);
      },
      // A double click on empty space has just added a port: leave it there.
      dblclick: (event) => event.timeStamp - addedAt > 600 && tell("remove", event),
    };
    const stop = new AbortController();
    for (const [type, listener] of Object.entries(listeners)) {
      document.addEventListener(type, listener, { capture: true, signal: stop.signal });
    }
    return () => stop.abort();
  },
};
