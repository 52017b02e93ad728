// The real binary, running in a folder of its own.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const BINARY = process.env.YUEJIZUO_BINARY ?? resolve(import.meta.dirname, "../../target/debug/yuejizuo");

const ANY_PORT = ["--listen", "127.0.0.1:0"];

export interface Login {
  login: string;
  password: string;
}

export interface Client {
  client_id: string;
  client_secret: string;
}

export interface Environment {
  issuer: string;
  accounts: Login[];
  clients: Client[];
}

export interface Demo {
  portal: string;
  staff: Login[];
  environments: { production: Environment; test: Environment };
}

let model: Promise<string> | undefined;

/** Filling a store takes seconds, so each worker does it once, and each test starts on a copy. */
export async function withDemo(use: (demo: Demo) => Promise<void>, flags = ANY_PORT): Promise<void> {
  model ??= fill();
  const folder = mkdtempSync(join(tmpdir(), "yuejizuo-"));
  try {
    cpSync(await model, folder, { recursive: true });
    await run(folder, use, flags);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function fill(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "yuejizuo-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  await run(folder, () => Promise.resolve(), ANY_PORT);
  return folder;
}

async function run(folder: string, use: (demo: Demo) => Promise<void>, flags: string[]): Promise<void> {
  const child = spawn(BINARY, ["demo", ...flags, "--data", folder], { cwd: folder });
  const ended = once(child, "close");
  try {
    await ready(child);
    await use(JSON.parse(readFileSync(join(folder, "demo.json"), "utf8")) as Demo);
  } finally {
    child.kill();
    await ended;
  }
}

/** `serve` on an empty folder. It is given the link that creates the first administrator. */
export async function withServe(use: (link: string, store: string) => Promise<void>, flags: string[] = []): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "yuejizuo-"));
  const child = spawn(BINARY, ["serve", ...ANY_PORT, ...flags], { cwd: folder });
  const ended = once(child, "close");
  try {
    await use(await ready(child, /^http:\S+\/join\/\w+(?=\n)/m), join(folder, "data/yuejizuo.sqlite"));
  } finally {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true });
  }
}

/** Gives the first of its output that matches. */
function ready(child: ChildProcess, awaited = /./): Promise<string> {
  let log = "";
  let printed = "";
  child.stderr?.on("data", (chunk: Buffer) => (log += chunk.toString()));
  return new Promise((resolve, reject) => {
    child.stdout?.on("data", (chunk: Buffer) => {
      const found = awaited.exec((printed += chunk.toString()));
      if (found) resolve(found[0]);
    });
    child.on("close", () => reject(new Error(`the demo ended: ${log}`)));
  });
}
