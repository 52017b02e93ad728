// A go-live report that rests on a real system's traffic.
import { spawn } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { act, agree, attach, become, collect, download, fill, fillApplication, follow, look, picture, press, sealAndSubmit, selectableText, startLogin, typeLogin } from "../support/steps.ts";
import { freeOrigin, running } from "../support/stock-clients.ts";

const NAME = "图书借阅系统";

test.use({ isBehindTls: true, ...ZOOMED_KEYBOARD });

let stops = [];
test.afterEach(async () => {
  for (const stop of stops) await stop();
  stops = [];
});

/** Runs `examples/python-dialect` behind this HTTPS host. */
async function deploy(systems, host, { issuer, client_id, client_secret }) {
  const [origin, SSL_CERT_FILE] = [await freeOrigin(), test.info().outputPath("platform.pem")];
  writeFileSync(SSL_CERT_FILE, systems.identity.cert);
  const settings = { ISSUER: issuer, CLIENT_ID: client_id, CLIENT_SECRET: client_secret, ORIGIN: `https://${host}`, OLD_PASSWORD: "made-up" };
  const options = { env: { ...process.env, ...settings, SSL_CERT_FILE, PORT: new URL(origin).port }, cwd: resolve(import.meta.dirname, "../../examples/python-dialect") };
  stops.push(await running(spawn("python3", ["system.py"], options), `${origin}/`), systems.forward(host, origin));
}

async function apply(page) {
  await become(page, "接入方");
  await fillApplication(page, NAME, "books.example");
  await press(page, "下一步：核对并盖章");
  await sealAndSubmit(page, "接入申请表");
}

test("a sample system goes from a new application to an archived report with every observable item observed", async ({ page, demo, systems }) => {
  test.slow();
  const { production, test: testing } = demo.environments;
  await apply(page);
  await become(page, "管理方", NAME);
  await act(page, "批准", "待分配参数");
  await become(page, "运营方", NAME);
  await act(page, "分配测试参数", "测试联调");
  await become(page, "接入方", NAME);
  await deploy(systems, "test.books.example", await collect(page, "测试环境"));
  await act(page, "申请正式参数", "待分配正式参数");
  await startLogin(page, "test.books.example");
  await typeLogin(page, testing.accounts[3]);
  await agree(page);
  await press(page, "退出");

  await become(page, "运营方", NAME);
  await follow(page, "分配正式参数");
  await expect(page.locator(".evidence .tag")).toHaveText(["已观察到", "尚未见到", "已观察到", "尚未见到", "已观察到"]);
  await look(page, "confirm-readiness");
  await page.getByRole("button", { name: /^确认/ }).click();
  await become(page, "接入方", NAME);
  await deploy(systems, "books.example", await collect(page, "生产环境"));
  await follow(page, "填写上线报告");
  await expect(page.locator(".evidence .tag", { hasText: "已观察到" })).toHaveCount(0);
  const [report, shots] = [page.url(), {}];

  await page.goto("/account");
  await typeLogin(page, production.accounts[3]);
  await expect(page).toHaveURL("/account");
  await page.goto("https://books.example/");
  shots.登录入口 = await picture(page);
  await follow(page, "广东省统一身份认证平台登录");
  await agree(page);
  shots.用户信息显示 = await picture(page);
  await fill(page, { 原账号: "old_user", 密码: "made-up" });
  await press(page, "绑定");
  shots.账号绑定 = await picture(page);
  await follow(page, "修改个人信息");
  await follow(page, `返回${NAME}`);
  await press(page, "退出");
  await expect(page.getByRole("link", { name: "广东省统一身份认证平台登录" })).toBeVisible();

  await page.goto(report);
  for (const result of await page.getByLabel("正常", { exact: true }).all()) await result.check();
  for (const [topic, buffer] of Object.entries(shots)) {
    await fill(page, { [`${topic}的声明（选填）`]: `${topic}见首页。` });
    await attach(page, `${topic}的截图`, { name: `${topic}.png`, mimeType: "image/png", buffer });
  }
  await fill(page, { 业务系统账号应用场景特殊情况说明: "无" });
  await press(page, "保存草稿");
  await look(page, "form-b-evidence");
  await press(page, "下一步：核对并盖章");
  const sealed = await sealAndSubmit(page, "上线报告");

  await become(page, "运营方", NAME);
  await expect(page.locator(".evidence .tag")).toHaveText(["已声明", "已观察到", "已声明", "已观察到", "已观察到", "已声明", "已观察到", "已观察到", "已声明"]);
  await look(page, "system-report-evidence");
  await page.locator("[data-topic=logout]").getByRole("link").click();
  await expect(page.locator(".sought")).toContainText("已结束用户在平台的会话");
  await page.goBack();
  await act(page, "确认并归档", "已归档");
  await expect(page.getByRole("link", { name: "账号绑定.png" })).toBeVisible();
  const archived = await download(page, /^上线报告-SQ/);
  copyFileSync(archived, "screenshots/report-with-evidence.pdf");
  const [annex, sheet] = selectableText(archived).split("上线报告证据页");
  expect(annex.replace(/共\d页$/, "共1页")).toBe(sealed);
  for (const words of ["各项均已观察到或已声明", "登录入口见首页", "核验范围说明"]) expect(sheet).toContain(words);
});
