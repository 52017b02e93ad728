import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { mouseless, scriptless, watchActions } from "./accessibility.ts";
import { BusinessSystems } from "./business-systems.ts";
import { withDemo, type Demo } from "./demo.ts";
import { freeOrigin } from "./stock-clients.ts";

export const test = base.extend<{ demo: Demo; isBehindTls: boolean; byKeyboard: boolean }, { systems: BusinessSystems }>({
  isBehindTls: [false, { option: true }],
  byKeyboard: [false, { option: true }],
  demo: async ({ isBehindTls, systems }, use) => {
    if (!isBehindTls) return withDemo(use);
    const [front, back] = [`127.0.0.1:${systems.port}`, await freeOrigin()];
    const stop = systems.forward(front, back);
    await withDemo(use, ["--listen", new URL(back).host, "--base-url", `https://${front}`, "--trusted-proxies", "127.0.0.1"]);
    stop();
  },
  baseURL: ({ demo }, use) => use(demo.environments.production.issuer),
  systems: [
    async ({}, use) => {
      const systems = new BusinessSystems();
      await systems.listen();
      await use(systems);
      systems.close();
    },
    { scope: "worker" },
  ],
  launchOptions: [
    ({ systems }, use) =>
      use({
        executablePath: chromium(),
        args: [
          // The browser reaches our two listeners and nothing else.
          `--host-resolver-rules=MAP *.example 127.0.0.1:${systems.port}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
          "--no-proxy-server",
          "--disable-quic",
        ],
      }),
    { scope: "worker" },
  ],
  // Every test also fails on a script error, or on anything that the CSP had to block.
  context: async ({ context, javaScriptEnabled, byKeyboard }, use) => {
    if (!javaScriptEnabled) scriptless.add(context);
    if (byKeyboard) mouseless.add(context);
    context.on("page", watchActions);
    const errors: string[] = [];
    context.on("weberror", (error) => errors.push(String(error.error())));
    context.on("console", (message) => {
      if (message.type() === "error" && !message.text().startsWith("Failed to load resource")) errors.push(message.text());
    });
    await use(context);
    expect(errors).toEqual([]);
  },
});

export { expect };

/** A window of 1280 × 900 at 200% zoom, and no mouse. */
export const ZOOMED_KEYBOARD = { byKeyboard: true, viewport: { width: 640, height: 450 } };

function chromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  // The shell is the same engine without the window around it, and takes a third less time.
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
  const usual = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? usual.find((path) => existsSync(path));
  if (!found) throw new Error("Install Chromium, or set CHROMIUM to its path.");
  return found;
}
