// The first administrator's first day. ZBar reads the QR code, and oathtool stands in for the app.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { withServe } from "../support/demo.ts";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { download, fill, follow, look, picture, press, typeLogin, typeTwice } from "../support/steps.ts";

const PASSWORD = "Made-up-2026";

test.use({ baseURL: undefined, ...ZOOMED_KEYBOARD });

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
