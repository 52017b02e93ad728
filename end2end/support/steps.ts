// What people do on the pages, by the words that they see.
import { execFileSync } from "node:child_process";
import { expect, type Page, type PageScreenshotOptions } from "@playwright/test";
import { audit, scriptless } from "./accessibility.ts";
import type { Client, Demo, Login } from "./demo.ts";

export interface Upload {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

export function pdf(name: string): Upload {
  return { name, mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.7\n% made up\n%%EOF\n") };
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).click();
}

export async function follow(page: Page, name: string): Promise<void> {
  await page.getByRole("link", { name, exact: true }).first().click();
}

export async function fill(page: Page, answers: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(answers)) await page.getByLabel(label, { exact: true }).fill(value);
}

/** Uses the demo's one-click login, then opens a system from the list if one is named. */
export async function become(page: Page, role: string, system?: string): Promise<void> {
  await page.goto("/portal/login");
  await page.getByRole("button", { name: new RegExp(`^${role}`) }).click();
  await expect(page.getByRole("heading", { name: "工作台" })).toBeVisible();
  if (system) {
    await follow(page, "业务系统");
    await follow(page, system);
  }
}

/** Takes one step of the lifecycle from a system's page, and expects the state that follows. */
export async function act(page: Page, action: string, state: string, reason?: string): Promise<void> {
  await follow(page, action);
  if (reason) await page.getByLabel("原因", { exact: true }).fill(reason);
  await page.getByRole("button", { name: /^确认/ }).click();
  await expect(page.locator(".system-head .tag").first()).toHaveText(state);
}

/** Logs in with a password, for accounts that have no one-click button. */
export async function logIn(page: Page, account: Login): Promise<void> {
  await page.goto("/portal/login");
  await typeLogin(page, account);
  await expect(page.getByRole("heading", { name: "工作台" })).toBeVisible();
}

export async function download(page: Page, name: string | RegExp): Promise<string> {
  const started = page.waitForEvent("download");
  await page.getByRole("link", { name }).first().click();
  return (await started).path();
}

/** What Poppler can select in a PDF, without spaces and line breaks. */
export function selectableText(path: string): string {
  return execFileSync("pdftotext", ["-raw", path, "-"], { encoding: "utf8" }).replace(/\s/g, "");
}

/** Chooses files for a slot of a form. With JavaScript it waits until they are uploaded, since their list moves the page. */
export async function attach(page: Page, slot: string, files: Upload | Upload[]): Promise<void> {
  const chooser = page.getByLabel(slot, { exact: true });
  await chooser.setInputFiles(files);
  if (!scriptless.has(page.context())) await expect(chooser).toHaveValue("", { timeout: 60_000 });
}

/** Starts an application and fills it in for this host. The page stays on the form. */
export async function fillApplication(page: Page, name: string, host: string): Promise<void> {
  await follow(page, "新建接入申请");
  await fill(page, { 业务系统名称: name });
  await press(page, "开始填写");
  await fill(page, {
    单位联系人电话: "020-00000000",
    系统概述及业务应用场景描述: "读者登录后预约和续借图书。",
    "认证登录次数预估(万次/年)": "12",
    "业务系统首页地址（测试环境）": `https://test.${host}/`,
    "业务系统首页地址（生产环境）": `https://${host}/`,
    "业务系统回调地址（测试环境）": `https://test.${host}/cb`,
    "业务系统回调地址（生产环境）": `https://${host}/cb`,
    系统开发商: "示例软件有限公司",
    开发商联系人: "测开发",
    联系电话: "19900000000",
    数据用途: "核对读者身份。",
    测评报告有效期至: "2099-12-31",
  });
  for (const label of ["PC 端", "自然人姓名", "本单位已审核", "本单位遵守", "等保三级测评报告"]) await page.getByLabel(label).check();
  await attach(page, "安全测评报告", pdf("测评报告.pdf"));
}

/** From the check page: prints the form, uploads the scan and submits. Gives the printed text. */
export async function sealAndSubmit(page: Page, annex: string): Promise<string> {
  const printed = selectableText(await download(page, `下载${annex}（PDF）`));
  await attach(page, `盖章的${annex}`, pdf(`${annex} 盖章(终版).pdf`));
  await page.getByRole("button", { name: /^提交/ }).click();
  await expect(page.getByRole("heading", { name: `${annex}已提交` })).toBeVisible();
  return printed;
}

/** From a system's page: collects the secret, and gives all that the system needs. */
export async function collect(page: Page, environment: string): Promise<Client & { issuer: string }> {
  await follow(page, `领取${environment}密钥`);
  await press(page, "领取密钥");
  const client_id = await page.locator("#client_id").innerText();
  const client_secret = await page.locator("#client_secret").innerText();
  await follow(page, "我已保存，查看接口地址");
  await expect(page.locator("main")).not.toContainText(client_secret);
  const authorize = await page.locator('code[id$="-authorize"]').first().innerText();
  return { client_id, client_secret, issuer: authorize.split("/pscp/")[0] };
}

export async function startLogin(page: Page, host: string): Promise<void> {
  await page.goto(`https://${host}/`);
  await follow(page, "广东省统一身份认证平台登录");
}

export async function typeLogin(page: Page, { login, password }: Login): Promise<void> {
  await page.locator('[autocomplete="username"]').fill(login);
  await page.locator('[autocomplete="current-password"]').fill(password);
  await press(page, "登录");
}

export async function typeTwice(page: Page, password: string): Promise<void> {
  for (const field of await page.locator('[autocomplete="new-password"]').all()) await field.fill(password);
}

export async function agree(page: Page): Promise<void> {
  await press(page, "同意并继续");
}

/** Chromium cannot capture a page until it has drawn it once. */
export async function picture(page: Page, options: PageScreenshotOptions = {}): Promise<Buffer> {
  let taken: Buffer = Buffer.alloc(0);
  await expect(async () => (taken = await page.screenshot(options))).toPass({ timeout: 60_000 });
  return taken;
}

/** Saves the page at a phone's and a desktop's width, to be looked at, and checks that it fits and passes axe. */
export async function look(page: Page, name: string): Promise<void> {
  const before = page.viewportSize();
  await page.waitForLoadState();
  // WCAG 1.4.10.
  await page.setViewportSize({ width: 320, height: 800 });
  expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} reflows`).toBe(320);
  for (const width of [360, 1440]) {
    await page.setViewportSize({ width, height: 800 });
    if (!process.env.NO_PICTURES) await picture(page, { path: `screenshots/${width}/${name}.png`, fullPage: true, caret: "initial" });
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} fits`).toBe(width);
    const blanks = await page.locator("td:visible").evaluateAll((cells: HTMLElement[]) => cells.filter((cell) => !cell.innerText.trim()).map((cell) => cell.dataset.label));
    if (width === 360) expect.soft(blanks, `${name} has no label without a value`).toEqual([]);
    await audit(page, name, width === 1440);
  }
  await expect.soft(page.locator("h1"), `${name} has one heading`).toHaveCount(1);
  if (before) await page.setViewportSize(before);
}

/** Registers addresses for one of the two listed test clients, as its developer would. */
export async function setTestAddresses(page: Page, demo: Demo, index: number, { callback, back, notices = "" }: Record<string, string>): Promise<void> {
  const [name, system] = [["accessor", "不动产登记网上办事系统"], ["accessor2", "公积金服务平台"]][index];
  await logIn(page, demo.staff.filter(({ login }) => login === `${name}@demo.example`)[0]);
  for (const link of ["业务系统", system, "接入参数", "修改测试环境地址"]) await follow(page, link);
  await fill(page, { "业务系统回调地址（测试环境）": callback, "退出后返回地址（测试环境）": back, "退出通知地址（测试环境）": notices });
  await press(page, "保存");
  await expect(page.getByText(`退出：${back}`, { exact: true })).toBeVisible();
}
