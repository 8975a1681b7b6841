// The studio's state outlives its kernel: in the address bar under Voila, and in the tab's storage
// in a notebook. Data too large for an address go to the browser's database, under a name in it.

const PAUSE = 350; // milliseconds between changes of address: browsers refuse more
const KEPT_FOR = 30 * 24 * 3600 * 1000;

/** Make one request of the database of large scenarios. */
async function shelf(request) {
  const done = (each) =>
    new Promise((resolve, reject) => Object.assign(each, { onsuccess: () => resolve(each.result), onerror: () => reject(each.error) }));
  const opening = indexedDB.open("fasnb");
  opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
  const database = await done(opening);
  return done(request(database.transaction("kept", "readwrite").objectStore("kept"))).finally(() => database.close());
}

/** Store the large data that `name` stands for. Names begin with the time, so old ones sort first. */
async function keep(page, name) {
  if (await shelf((store) => store.count(name))) return;
  const reply = await page.ask("keep");
  if (reply.error) throw new Error(reply.error);
  if (reply.name !== name) return; // the data have changed since
  await shelf((store) => store.put(new Blob([reply.data]), name));
  await shelf((store) => store.delete(IDBKeyRange.upperBound(`${Date.now() - KEPT_FOR}`)));
}

/** Bring back the state of a query, with the large data that it names. */
async function restore(page, query) {
  const name = new URLSearchParams(query).get("kept");
  const data = name && (await shelf((store) => store.get(name)).catch(() => null));
  if (data) await page.upload("kept", new File([data], name));
  await page.tell("restore", [query]);
}

/** The query of the address: the state's, after the parameters that are not the studio's own. */
function withForeign(query, changes = {}) {
  const old = [...new URLSearchParams(location.search)].filter(([name]) => ["theme", "token", "template"].includes(name));
  const foreign = `${new URLSearchParams({ ...Object.fromEntries(old), ...changes })}`;
  return `${location.pathname}?${[foreign, query].filter(Boolean).join("&")}`.replace(/\?$/, "");
}

function followState(page) {
  const key = `fasnb ${page.model.widget_manager?.context?.path ?? location.pathname}`;
  const write = async () => {
    const { query, kept, owner } = page.model.get("address");
    if (query === undefined) return;
    if (kept) await keep(page, kept).catch(() => page.refuse("The browser has no room to keep these data for a reload: save them."));
    if (query !== page.model.get("address").query) return;
    if (inVoila()) history.replaceState(history.state, "", withForeign(query) + location.hash);
    else if (query) sessionStorage.setItem(key, JSON.stringify({ query, owner }));
    else if (JSON.parse(sessionStorage.getItem(key))?.owner === owner) sessionStorage.removeItem(key);
  };
  const { owner, wanted } = page.model.get("address");
  const left = !inVoila() && JSON.parse(sessionStorage.getItem(key));
  if (wanted) restore(page, wanted);
  if (left && left.owner !== owner) {
    const offer = add(page.el, "p", "fasnb-note fasnb-offer", "An earlier studio in this notebook had other settings. ");
    add(offer, "button", "fasnb-button", "Restore them").onclick = () => restore(page, left.query).then(() => offer.remove());
  }
  let timer = null;
  const flush = () => {
    clearTimeout(timer);
    timer = null;
    return write();
  };
  page.follow("address", () => (timer ??= setTimeout(flush, PAUSE)));
  page.listen(document, "pointerdown", () => timer && flush());
  page.listen(document, "keydown", ({ key }) => timer && !key.startsWith("Arrow") && flush());
  return flush;
}

async function offerLink(page, { query, binder }) {
  try {
    const link = await studioLink(query, binder);
    const field = add(page.messages, "input", "fasnb-address");
    Object.assign(field, { value: link, readOnly: true, ariaLabel: "Link to this scenario" });
    field.select();
    const copied = () => add(page.messages, "p", "fasnb-help", "Copied to the clipboard.");
    navigator.clipboard?.writeText(link).then(copied, () => {});
  } catch (error) {
    page.refuse(error.message);
  }
}

function masthead(page) {
  watchKernel(page, true);
  const flush = followState(page);
  page.listen(page.el, "reply", ({ detail }) => detail.query && offerLink(page, detail));
  page.follow("address", () => page.el.querySelector(".fasnb-address") && page.messages.replaceChildren());
  if (!inVoila()) return;
  const theme = document.body.dataset.jpThemeLight === "false" ? "light" : "dark";
  const button = Object.assign(document.createElement("button"), { className: "fasnb-button fasnb-theme", textContent: `Use ${theme} theme` });
  page.content.after(button);
  button.onclick = async () => {
    await flush();
    location.replace(withForeign(page.model.get("address").query ?? "", { theme }));
  };
  page.listen(document, "keydown", (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !"zy".includes(key) || event.target.type === "text") return;
    event.preventDefault();
    page.tell(key === "y" || event.shiftKey ? "redo" : "undo");
  });
}
