// Shared by every script here: it is put in front of each.

/** Call a handler in the kernel; resolves to its reply, with any bytes as `data`. */
function request(model, kind, args = {}, buffers = []) {
  const id = Math.random();
  return new Promise((resolve) => {
    const listen = (reply, data) => {
      if (reply.id !== id) return;
      model.off("msg:custom", listen);
      resolve({ ...reply, data: data?.[0] });
    };
    model.on("msg:custom", listen);
    model.send({ id, kind, arguments: args }, undefined, buffers);
  });
}

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  return Object.assign(element, { className, textContent: text });
}

function addButton(parent, text, title, onclick, className = "fasnb-button") {
  return Object.assign(add(parent, "button", className, text), { title, onclick });
}

/** Keep an element's text equal to a trait. */
function mirror(model, trait, element) {
  const copy = () => (element.textContent = model.get(trait));
  model.on(`change:${trait}`, copy);
  copy();
}

/** Show a reply's error, which the kernel has escaped, or clear the last one. */
function succeeded(reply, messages) {
  messages.innerHTML = reply.error ?? "";
  return !reply.error;
}

function download({ name, data }) {
  const href = URL.createObjectURL(new Blob([data]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
