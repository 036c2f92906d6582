// Python, off the page's thread. live.js sends { files } once, and then { steps } for each run.
// The answers are { progress } from 0 to 1, and then { isReady, results } or { failure }.
const FOLDER = new URL("python/", import.meta.url);
let python;

// By name, a promise of each file's bytes. `sizes` are known in advance, since a host may compress.
function download(sizes) {
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let [received, progress] = [0, 0];
  async function one(name) {
    const response = await fetch(new URL(name, FOLDER), { cache: "no-cache" });
    if (!response.ok) throw new Error(`${name} could not be fetched`);
    const reader = response.body.getReader();
    const chunks = [];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      received += part.value.length;
      if (received / total < progress + 0.02) continue; // Each message redraws the page.
      progress = received / total;
      postMessage({ progress });
    }
    return new Blob(chunks).arrayBuffer();
  }
  return Object.fromEntries([...Object.keys(sizes), "helpers.zip"].map((name) => [name, one(name)]));
}

async function start(sizes) {
  const files = download(sizes);
  const downloaded = Promise.all(Object.values(files));
  // Pyodide fetches its own files, and shows no progress. So hand it the ones that we fetch.
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (address) => new Response(await files[`${address}`.split("/").pop()], { headers });
  // If its WebAssembly cannot start, it only warns, and then waits for ever.
  const refused = new Promise((_, reject) => {
    console.warn = (text) => /wasm/i.test(text) && reject(new Error(text));
  });
  const started = import(new URL("pyodide.mjs", FOLDER)).then((x) => x.loadPyodide({ indexURL: FOLDER.href }));
  const [pyodide] = await Promise.all([Promise.race([started, refused]), downloaded]);

  pyodide.FS.writeFile("/sympy.zip", new Uint8Array(await files["sympy.zip"]));
  pyodide.unpackArchive(await files["helpers.zip"], "zip");
  // Importing sympy makes many objects and frees few, so collect less often.
  pyodide.runPython("import gc, sys; gc.set_threshold(50_000); sys.path.append('/sympy.zip')");
  return pyodide.pyimport("runner");
}

self.onmessage = async ({ data }) => {
  try {
    python ??= start(data.files);
    const runner = await python;
    const answer = data.steps ? { results: JSON.parse(runner.run_json(JSON.stringify(data.steps))) } : {};
    postMessage({ ...answer, isReady: true });
  } catch (error) {
    postMessage({ failure: `${error.message ?? error}`.trim().split("\n").pop() });
  }
};
