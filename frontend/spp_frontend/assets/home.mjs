// The home page. Files go from the browser straight to the API, never through a Dash callback.

import { apiUrl, closest, dash, keepInAddress } from "./page.mjs";

const TYPING_MS = 350;
const PRELOAD_MS = 500;
const onHomePage = () => document.getElementById("home-upload") != null;
let underWay = null;

function tell(text, failed = false) {
  if (!onHomePage()) return;
  const className = failed ? "home-upload home-upload-failed" : "home-upload";
  dash.set_props("home-upload", { children: text, hidden: !text, className });
}

/** Only XMLHttpRequest reports how much has been sent. A newer request replaces an older one. */
function send(method, path, name, body, then) {
  underWay?.abort();
  const request = (underWay = new XMLHttpRequest());
  const page = location.pathname;
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) =>
    tell(
      loaded < total
        ? `Sending ${name}: ${Math.floor((100 * loaded) / total)}%`
        : `Reading ${name}…`,
    );
  request.onerror = () =>
    tell(
      `${name} could not be sent. It may be a folder or too large, or the server has stopped.`,
      true,
    );
  request.onload = () => {
    if (request.status >= 400) {
      tell(request.response?.detail ?? `The server answered with status ${request.status}.`, true);
    } else if (location.pathname === page) {
      tell("");
      then(request.response);
    }
  };
  tell(`Opening ${name}…`);
  request.open(method, apiUrl(path));
  request.send(body);
}

function open(dataset) {
  if (dataset.job_id) {
    const page = `${document.documentElement.dataset.prefix}/jobs/${dataset.job_id}`;
    return dash.set_props("navigate", { href: page });
  }
  const address = new URL(location.href);
  address.searchParams.set("dataset", dataset.id);
  address.searchParams.delete("like");
  dash.set_props("navigate", { href: address.pathname + address.search });
}

const refresh = () => dash.set_props("home-attached", { data: Date.now() });

/** `role` is file, labels, unknown or features. A network that cannot be read is kept, to be corrected. */
function upload(file, /** @type {DOMStringMap} */ { upload: role, dataset }) {
  const form = new FormData();
  form.append("file", file);
  if (role !== "file")
    return send("POST", `/datasets/${dataset}/${role}`, file.name, form, refresh);
  form.append("keep", "true");
  send("POST", "/datasets", file.name, form, open);
}

document.addEventListener("click", (event) => {
  const wanted =
    onHomePage() && closest(event, "[data-upload], [data-example], [data-remove]")?.dataset;
  if (!wanted) return;
  if (wanted.example) return send("POST", `/examples/${wanted.example}`, "the example", null, open);
  if (wanted.remove) {
    return send(
      "DELETE",
      `/datasets/${wanted.dataset}/${wanted.remove}`,
      "the network",
      null,
      refresh,
    );
  }
  const chooser = Object.assign(document.createElement("input"), { type: "file" });
  chooser.onchange = () => chooser.files[0] && upload(chooser.files[0], wanted);
  chooser.click();
});

// A button that mends the reading holds the values of the controls that it changes.
document.addEventListener("click", (event) => {
  const mend = onHomePage() && closest(event, "[data-mend]")?.dataset.mend;
  if (mend) dash.set_props("home-mend", { data: { controls: JSON.parse(mend), at: Date.now() } });
});

// A file may be dropped anywhere. On the row of a side file, such as the labels, it is taken as that.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (/** @type {DragEvent} */ event) => {
    if (!onHomePage() || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("home-dragging", type === "dragover");
    const { files } = event.dataTransfer;
    if (type !== "drop" || !files.length) return;
    if (files.length > 1)
      return tell("Drop one file at a time. Labels can be added afterwards.", true);
    const row = closest(event, ".home-side-files > div");
    const button = /** @type {HTMLElement} */ (row?.querySelector("[data-upload]"));
    upload(files[0], button?.dataset ?? { upload: "file" });
  });
}

// The fit's page has many scripts. They are fetched while the user looks at the preview.
setTimeout(() => import("./job/main.mjs").catch(() => null), PRELOAD_MS);

let typing;
dash.home = {
  keepSettings() {
    const fields = dash.callback_context.inputs_list[0];
    const given = Object.fromEntries(
      fields.map(({ id, value }) => [id.setting, value?.trim() || null]),
    );
    clearTimeout(typing);
    typing = setTimeout(() => {
      if (!document.getElementById("home-fit")) return;
      keepInAddress({ ...given, like: null });
      const filled = Object.entries(given).filter(([, text]) => text != null);
      dash.set_props("home-given", { data: Object.fromEntries(filled) });
    }, TYPING_MS);
  },
};
