// A new office's first day on `serve`, under its own name and logo.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { withServe } from "../support/demo.ts";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { agree, fill, follow, look, press, typeLogin, typeTwice } from "../support/steps.ts";

const SETTINGS = {
  "platform-name": "示例市统一身份认证平台",
  "help-contact": "020-00000000（工作日 9:00–17:00）",
  "icp-number": "示例ICP备00000000号",
  "police-number": "示例公网安备00000000000000号",
  "site-code": "0000000000",
  "webhook-hosts": "127.0.0.1",
};
const LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4" fill="teal"/></svg>';

test.use({ baseURL: undefined, ...ZOOMED_KEYBOARD });

/** Joins by a link, and sets up the authenticator from its typed key. */
async function join(page, link, email) {
  await page.goto(link);
  await page.locator("#name").fill("测新人");
  if (email) await page.locator("#email").fill(email);
  await typeTwice(page, "Made-up-2026");
  await press(page, "开通并登录");
  const key = new URL(await page.locator('a[href^="otpauth:"]').getAttribute("href")).searchParams.get("secret");
  await fill(page, { 动态码: execFileSync("oathtool", ["--totp", "--base32", key], { encoding: "utf8" }).trim() });
  await press(page, "绑定");
  await page.getByLabel("我已抄写或打印").check();
  await press(page, "继续");
}

async function invite(page, role, label, more = {}) {
  await follow(page, "邀请人员");
  await page.getByRole("radio", { name: label }).check();
  await fill(page, { 邮箱: `${role}@office.example`, ...more });
  await press(page, "发出邀请");
  return page.locator("#invitation").innerText();
}

test("each role's pages say how to begin", async ({ page }, info) => {
  test.slow();
  const seen = new Set();
  const tour = async (role, links = ".side a") => {
    const found = await page.locator(links).evaluateAll((all) => all.map((link) => link.href));
    expect(found.length).toBeGreaterThan(1);
    for (const href of found) {
      const name = href.split(/[/=]/).pop();
      const place = links + name;
      if (seen.has(place) && name !== "portal") continue;
      seen.add(place);
      await page.goto(href);
      await look(page, `empty-${role}-${name}`);
      await expect(page.locator("main table:not(:has(td)):visible")).toHaveCount(0);
    }
  };
  writeFileSync(info.outputPath("logo.svg"), LOGO);
  const flags = Object.entries({ ...SETTINGS, logo: info.outputPath("logo.svg") }).map(([name, value]) => `--${name}=${value}`);

  await withServe(async (link) => {
    await join(page, link, "first@office.example");
    await tour("administrator");
    await follow(page, "事件推送");
    await fill(page, { 接收地址: "https://127.0.0.1/hooks" });
    await press(page, "添加");
    await expect(page.locator("#secret")).toHaveText(/^whsec_/);
    await look(page, "webhook-added");
    await follow(page, "我已保存");
    await follow(page, "推送记录");
    await look(page, "empty-webhook-log");
    await page.getByText("删除这个接收地址").click();
    await press(page, "确认删除");
    await expect(page.getByText("还没有接收地址")).toBeVisible();

    const invitations = {};
    for (const [role, label] of [["operator", "运营方"], ["auditor", "审计员"]]) {
      await follow(page, "人员");
      invitations[role] = await invite(page, role, label);
    }
    await follow(page, "接入单位");
    await fill(page, { 单位名称: "示例市服务中心", 统一社会信用代码: "11440000MB99991800" });
    await press(page, "登记");
    invitations.accessor = await invite(page, "accessor", "接入方");
    await follow(page, "导入台账");
    await page.getByLabel("已接入的系统").check();
    await page.getByLabel("台账文件").setInputFiles(resolve(import.meta.dirname, "../../server/tests/samples/ledger.csv"));
    for (const name of ["上传并预览", "确认导入"]) await press(page, name);
    await follow(page, "查看导入的系统");
    const number = await page.getByRole("row", { name: "场馆预约系统" }).getByText(/^DR-/).innerText();
    await follow(page, "人员");
    invitations.vendor = await invite(page, "vendor", "承建单位", { 授权系统的申请编号: number, 授权截止日期: "2099-12-31" });

    for (const [role, invitation] of Object.entries(invitations)) {
      await join(page, invitation);
      await tour(role);
    }
    for (const name of ["业务系统", "场馆预约系统"]) await follow(page, name);
    await tour("vendor", ".tabs a");
    await tour("workbench", ".tabs a");
    await follow(page, "在线调试");
    for (const name of ["开始：省平台接口", "生成测试用户"]) await press(page, name);
    const account = { login: await page.locator("#login").innerText(), password: await page.locator("#password").innerText() };
    await follow(page, "前往登录");
    await typeLogin(page, account);
    await agree(page);
    for (let step = 2; step <= 3; step++) await press(page, "发送请求");
    await follow(page, "前往登出");
    await expect(page.getByText("四步都走通了")).toBeVisible();

    for (const [name, path] of Object.entries({ home: "/", "citizen-login": "/login", "citizen-register": "/register" })) {
      await page.goto(new URL(path, link).href);
      await expect(page.locator("footer")).toContainText(SETTINGS["icp-number"]);
      await look(page, `empty-${name}`);
    }
  }, flags);
});
