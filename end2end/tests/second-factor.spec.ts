// The first administrator's first day. ZBar reads the QR code, and oathtool stands in for the app.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { withServe } from "../support/demo.ts";
import { expect, test } from "../support/fixtures.ts";
import { download, fill, follow, look, picture, press, typeLogin } from "../support/steps.ts";

const PASSWORD = "Made-up-2026";

  async function typeTwice(page, password) {
  for (const field of await page.locator('[autocomplete="new-password"]').all()) await field.fill(password);
}

test.use({ baseURL: undefined, javaScriptEnabled: false });

test("an administrator enrols, logs in with a code, and confirms an export with a recovery code", async ({ page }, info) => {
  await withServe(async (link) => {
    await page.goto(link);
    await page.locator("#name").fill("测管理");
    await page.locator("#email").fill("first@office.example");
    await typeTwice(page, PASSWORD);
    await press(page, "开通并登录");

    await picture(page, { path: info.outputPath("qr.png") });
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
  });
});
