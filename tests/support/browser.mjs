// browser.mjs PAGE[#HASH] SCRIPT [SCREENSHOT.png]: opens a file in headless Chromium, runs the script as the body
// of an async function, and prints as JSON its value, the page's errors, and all else that the page asked for.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { pathToFileURL } from "node:url";

const [page, script, screenshot] = process.argv.slice(2), [file, hash = ""] = page.split("#");
const profile = mkdtempSync(`${tmpdir()}/chromium-`);
const browser = spawn(process.env.CHROMIUM ?? "chromium", [
  "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
  "--disable-component-update", "--disable-sync", "--hide-scrollbars", "--remote-debugging-pipe",
  `--user-data-dir=${profile}`, ...process.getuid?.() === 0 ? ["--no-sandbox"] : [],
], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"], env: { ...process.env, TMPDIR: "/tmp" } }); // a socket's path must be short

const waiting = new Map(), errors = [], requests = [];
let received = "", calls = 0;
browser.stdio[4].setEncoding("utf8").on("data", (text) => {
  const messages = (received + text).split("\0");
  received = messages.pop();
  for (const { id, method, params, result, error } of messages.map((message) => JSON.parse(message))) {
    if (error) errors.push(error.message);
    if (method === "Runtime.exceptionThrown") errors.push(params.exceptionDetails.exception?.description);
    if (method === "Network.requestWillBeSent" && params.type !== "Document") requests.push(params.request.url);
    waiting.get(id ?? method)?.(result);
  }
});
const answer = (key) => new Promise((resolve) => waiting.set(key, resolve));

function call(method, params = {}, sessionId) {
  browser.stdio[3].write(JSON.stringify({ id: ++calls, method, params, sessionId }) + "\0");
  return answer(calls);
}

const { targetId } = await call("Target.createTarget", { url: "about:blank" });
const { sessionId } = await call("Target.attachToTarget", { targetId, flatten: true });
const tab = (method, params) => call(method, params, sessionId);
for (const domain of ["Page", "Runtime", "Network"]) await tab(`${domain}.enable`);
await tab("Emulation.setDeviceMetricsOverride", { width: 1280, height: 800, deviceScaleFactor: 1, mobile: false });
const loaded = answer("Page.loadEventFired");
await tab("Page.navigate", { url: `${pathToFileURL(file)}#${hash}` });
await loaded;
const { result, exceptionDetails } =
  await tab("Runtime.evaluate", { expression: `(async () => { ${script} })()`, awaitPromise: true, returnByValue: true });
if (exceptionDetails) errors.push(exceptionDetails.exception?.description);
if (screenshot) writeFileSync(screenshot, (await tab("Page.captureScreenshot")).data, "base64");
console.log(JSON.stringify({ value: result.value, errors, requests }));
browser.on("exit", () => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
call("Browser.close");
