// Where other people find the studio. In JupyterLab and Notebook 7 that is Voila on the same server.

const serverConfig = () => JSON.parse(document.getElementById("jupyter-config-data")?.text ?? "{}");

/** Resolve to the address, without a query, that a link for other people starts with. */
async function studioAddress() {
  const path = await studioPath();
  const { baseUrl, hubHost, hubPrefix } = serverConfig();
  // A Hub's /user/NAME/ admits its owner only. Voila's pages do not name the Hub, but show it so.
  const hub = hubPrefix ?? baseUrl.match(/^(.*?\/)user\/[^/]+\//)?.[1].concat("hub/");
  return (hubHost || location.origin) + (hub ? `${hub}user-redirect/` : baseUrl) + path;
}

/** Resolve to a whole link. On Binder, `binder` is the address that starts a server like this. */
async function studioLink(query, binder) {
  if (binder) return `${binder}?urlpath=${encodeURIComponent(`${await studioPath()}?${query}`)}`;
  return `${await studioAddress()}?${query}`;
}

/** This page under Voila. Elsewhere the studio beside this notebook, or else the notebook itself. */
async function studioPath() {
  const { baseUrl, token } = serverConfig();
  const here = baseUrl && location.pathname.slice(new URL(baseUrl, location).pathname.length);
  if (document.body.dataset.voila === "voila") return here;
  const notebook = here?.match(/^(?:notebooks|(?:lab|doc)(?:\/workspaces\/[^/]+)?\/tree)\/(.+)/)?.[1];
  if (!notebook) throw new Error("A link needs a notebook on a Jupyter server. Save a file instead.");
  const studio = notebook.replace(/[^/]*$/, "studio.ipynb");
  const headers = token ? { Authorization: `token ${token}` } : {};
  const { status } = await fetch(`${baseUrl}api/contents/${studio}?content=0`, { headers });
  return `voila/render/${status === 404 ? notebook : studio}`;
}
