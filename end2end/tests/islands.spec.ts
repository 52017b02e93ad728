import { writeFileSync } from "node:fs";
import { expect, test } from "../support/fixtures.ts";
import { become, fill, follow, press } from "../support/steps.ts";

async function openDraft(page) {
  await become(page, "接入方", "志愿服务登记系统");
  await follow(page, "填写接入申请表");
  await expect(page.locator(".autosave")).toHaveText("填写内容会自动保存");
}

test("typing is saved by itself, and a save by hand still follows it", async ({ page, context }) => {
  await openDraft(page);
  await fill(page, { 备注: "自动保存的 </textarea> & 文字" });
  await expect(page.locator(".autosave")).toContainText("文字已自动保存");

  const other = await context.newPage();
  await other.goto(page.url());
  await expect(other.getByLabel("备注")).toHaveValue("自动保存的 </textarea> & 文字");

  await fill(page, { 备注: "又改了" });
  await press(page, "保存草稿");
  await expect(page.getByText("草稿已保存。")).toBeVisible();
  await fill(other, { 备注: "旧页面里写的" });
  await expect(other.locator(".autosave")).toContainText("草稿已在别处改动");
});

test("what was typed just before leaving the page is saved", async ({ page }) => {
  await openDraft(page);
  const form = page.url();
  await fill(page, { 备注: "还没停笔就走了" });
  await page.goto("/portal");
  await expect(async () => {
    await page.goto(form);
    expect(await page.getByLabel("备注").inputValue()).toBe("还没停笔就走了");
  }).toPass({ timeout: 15_000 });
});

test("a failed autosave says so", async ({ page, context }) => {
  await openDraft(page);
  await context.clearCookies();
  await fill(page, { 备注: "登录过期后写的" });
  await expect(page.locator(".autosave")).toContainText("自动保存未成功");
});

test("Enter that confirms pinyin submits nothing", async ({ page, context }) => {
  await openDraft(page);
  const posts = [];
  page.on("request", (request) => request.isNavigationRequest() && posts.push(request.url()));
  await page.getByLabel("系统开发商").fill("");
  const keyboard = await context.newCDPSession(page);
  await keyboard.send("Input.imeSetComposition", { text: "ceshi", selectionStart: 5, selectionEnd: 5 });
  await keyboard.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", code: "Enter", windowsVirtualKeyCode: 229 });
  await keyboard.send("Input.insertText", { text: "ceshi" });
  await keyboard.send("Input.dispatchKeyEvent", { type: "keyUp", key: "Enter", code: "Enter", windowsVirtualKeyCode: 13 });
  await expect(page.locator(".autosave")).toContainText("文字已自动保存");
  expect(posts).toEqual([]);
});

test("a file over the limit is refused before it is sent", async ({ page }, info) => {
  await openDraft(page);
  writeFileSync(info.outputPath("large.pdf"), Buffer.alloc(50 * 1024 * 1024 + 1));
  await page.getByLabel("安全测评报告", { exact: true }).setInputFiles(info.outputPath("large.pdf"));
  await expect(page.getByRole("alert")).toContainText("超过 50 MB");
  await expect(page.getByLabel("安全测评报告", { exact: true })).toHaveValue("");
});

test("the copy button copies the secret", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await become(page, "接入方", "公共场馆预约系统");
  await follow(page, "领取测试环境密钥");
  await press(page, "领取密钥");
  await page.getByTitle("复制client_secret").click();
  await expect(page.getByTitle("复制client_secret")).toHaveText("已复制");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(await page.locator("#client_secret").innerText());
});
