const CHUNK = 1_000_000; // bytes

export default {
  render({ model, el }) {
    el.classList.add("fasnb-upload");
    const input = add(el, "input");
    Object.assign(input, { type: "file", accept: model.get("accept"), hidden: true });
    const label = model.get("label");
    const button = addButton(el, label, "", () => input.click());
    const messages = add(el, "div", "fasnb-messages");

    const send = async (file) => {
      const { name, size } = file;
      for (let offset = 0; offset === 0 || offset < size; offset += CHUNK) {
        const last = offset + CHUNK >= size;
        button.textContent = last ? "Reading…" : `Sending… ${Math.round((100 * offset) / size)}%`;
        const chunk = await file.slice(offset, offset + CHUNK).arrayBuffer();
        const reply = await request(model, "chunk", { name, size, offset }, size ? [chunk] : []);
        if (!succeeded(reply, messages)) return;
      }
    };
    const refuse = (sentence) => add(messages, "p", "fasnb-refusal", sentence);
    const megabytes = (bytes) => `${Math.ceil(bytes / 1e6)} MB`;

    input.onchange = async () => {
      const [file] = input.files;
      if (!file) return;
      messages.replaceChildren();
      button.disabled = true;
      if (file.size > model.get("limit")) {
        const limit = megabytes(model.get("limit"));
        refuse(`${file.name} is ${megabytes(file.size)}, and the limit for a file is ${limit}.`);
      } else {
        await send(file).catch((error) => refuse(`${file.name} could not be read: ${error}`));
      }
      Object.assign(button, { disabled: false, textContent: label });
      input.value = ""; // so that the same file can be chosen again
    };
  },
};
