// The first administrator's first day. ZBar reads the QR code, and oathtool stands in for the app.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { withServe } from "../support/demo.ts";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { download, fill, follow, look, picture, press, typeLogin } from "../support/steps.ts";

const PASSWORD = "Made-up-2026";

async function typeTwice(page, password) {
  for (const field of await page.locator('[autocomplete="new-password"]').all()) await field.fill(password);
}

/** Joins by a link, and sets up the authenticator from its typed key. */
async function join(page, link, email) {
  await page.goto(link);
  await page.locator("#name").fill("测新人");
  if (email) await page.locator("#email").fill(email);
  await typeTwice(page, PASSWORD);
  await press(page, "开通并登录");
  const key = new URL(await page.locator('a[href^="otpauth:"]').getAttribute("href")).searchParams.get("secret");
  await fill(page, { 动态码: execFileSync("oathtool", ["--totp", "--base32", key], { encoding: "utf8" }).trim() });
  await press(page, "绑定");
  await page.getByLabel("我已抄写或打印").check();
  await press(page, "继续");
}

test.use({ baseURL: undefined, ...ZOOMED_KEYBOARD });

test.describe("on an empty store", () => {
  test.use({ byKeyboard: false });

  test("each role's pages say how to begin", async ({ page }) => {
    const seen = new Set();
    const tour = async (role) => {
      for (const href of await page.locator(".side a").evaluateAll((links) => links.map((link) => link.href))) {
        const name = href.split("/").pop();
        if (seen.has(name) && name !== "portal") continue;
        seen.add(name);
        await page.goto(href);
        await look(page, `empty-${role}-${name}`);
        await expect(page.locator("main table:not(:has(td)):visible")).toHaveCount(0);
      }
    };
    await withServe(async (link) => {
      await join(page, link, "first@office.example");
      await tour("administrator");
      const invitations = {};
      for (const [role, label] of [["operator", "运营方"], ["auditor", "审计员"], ["accessor", "接入方"]]) {
        await follow(page, role === "accessor" ? "接入单位" : "人员");
        if (role === "accessor") {
          await fill(page, { 单位名称: "示例市服务中心", 统一社会信用代码: "11440000MB99991800" });
          await press(page, "登记");
        }
        await follow(page, "邀请人员");
        await fill(page, { 邮箱: `${role}@office.example` });
        await page.getByRole("radio", { name: label }).check();
        await press(page, "发出邀请");
        invitations[role] = await page.locator("#invitation").innerText();
      }
      for (const [role, invitation] of Object.entries(invitations)) {
        await join(page, invitation);
        await tour(role);
      }
      await page.goto(new URL("/login", link).href);
      await look(page, "empty-citizen-login");
      await page.goto(new URL("/register", link).href);
      await look(page, "empty-citizen-register");
    });
  });
});

test("an administrator enrols, logs in with a code, and confirms an export with a recovery code", async ({ page }, info) => {
  await withServe(async (link, store) => {
    await page.goto(link);
    await page.locator("#name").fill("测管理");
    await page.locator("#email").fill("first@office.example");
    await typeTwice(page, PASSWORD);
    await press(page, "开通并登录");

    await picture(page, { path: info.outputPath("qr.png"), fullPage: true });
    const scanned = new URL(execFileSync("zbarimg", ["--quiet", "--nodbus", "--raw", info.outputPath("qr.png")], { encoding: "utf8" }));
    expect(decodeURIComponent(scanned.pathname)).toBe("/粤基座:first@office.example");
    const code = (when) => execFileSync("oathtool", ["--totp", "--base32", "--now", when, scanned.searchParams.get("secret")], { encoding: "utf8" }).trim();
    await page.getByText("无法扫码？").click();
    await look(page, "totp-enrol");
    await fill(page, { 动态码: code("now") });
    await press(page, "绑定");
    await look(page, "totp-recovery-codes");
    const recoveryCodes = (await page.locator("#recovery-codes").innerText()).split("\n");
    await page.getByLabel("我已抄写或打印").check();
    await press(page, "继续");
    await press(page, "退出");

    await typeLogin(page, { login: "first@office.example", password: PASSWORD });
    await fill(page, { 动态码: code("10 minutes ago") });
    await press(page, "登录");
    await look(page, "totp-wrong");
    await fill(page, { 动态码: code("30 seconds") });
    await press(page, "登录");

    // A new password begins a session that has had no code.
    await follow(page, "测管理");
    await page.locator("#present_password").fill(PASSWORD);
    await typeTwice(page, "Made-up-2027");
    await press(page, "修改密码");
    await look(page, "totp-account");
    await follow(page, "人员");
    await follow(page, "导出 CSV");
    await look(page, "totp-confirm");
    await fill(page, { 动态码: recoveryCodes[9] });
    await press(page, "确认");
    expect(readFileSync(await download(page, "下载文件"), "utf8")).toContain("first@office.example");

    const age = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 15, isolation_level=None).execute(sys.argv[2])";
    execFileSync("python3", ["-c", age, store, "UPDATE staff SET password_set_at = '2020-01-01T00:00:00+00:00'"]);
    await press(page, "退出");
    await typeLogin(page, { login: "first@office.example", password: "Made-up-2027" });
    await fill(page, { 动态码: recoveryCodes[8] });
    await press(page, "登录");
    await expect(page.locator('[autocomplete="new-password"]')).toHaveCount(2);
    await look(page, "password-renewal");
  });
});
