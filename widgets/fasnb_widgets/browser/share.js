const inVoila = () => document.body.dataset.voila === "voila";

export default {
  render({ model, el }) {
    el.classList.add("fasnb-share");
    const buttons = add(el, "div", "fasnb-buttons");
    const messages = add(el, "div", "fasnb-messages");
    const withLink = (use) => async () => {
      const reply = await request(model, "link");
      if (succeeded(reply, messages)) use(await studioLink(reply.query), reply.query);
    };

    addButton(buttons, "Save", "Download this scenario as a file", async () => {
      const reply = await request(model, "file");
      if (succeeded(reply, messages)) download(reply);
    });

    const offer = (link) => {
      const field = add(messages, "input", "fasnb-address");
      Object.assign(field, { value: link, readOnly: true, ariaLabel: "Link to this scenario" });
      field.select();
      const copied = () => add(messages, "p", "fasnb-help", "Copied to the clipboard.");
      navigator.clipboard?.writeText(link).then(copied, () => {});
    };
    addButton(buttons, "Get link", "A link that opens the studio as it is now", withLink(offer));

    if (inVoila()) {
      const theme = document.body.dataset.jpThemeLight === "false" ? "light" : "dark";
      const reload = withLink((_, query) => location.assign(`?${query}&theme=${theme}`));
      addButton(buttons, `Use ${theme} theme`, "Reloads the page with this scenario", reload);
    }
  },
};
