import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { agree, become, download, follow, look, press, selectableText, startLogin, typeLogin } from "../support/steps.ts";

const sample = (name) => resolve(import.meta.dirname, "../../server/tests/samples", name);

async function upload(page, text) {
  await page.getByLabel("已接入的系统").check();
  await page.getByLabel("台账文件").setInputFiles({ name: "台账.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await press(page, "上传并预览");
}

test.describe("by keyboard at 200%", () => {
  test.use(ZOOMED_KEYBOARD);

  test("a ledger is mended and imported, and its system logs in on the secret that it had", async ({ page, demo, systems }) => {
    const client = { client_id: "old_venue", client_secret: "made-up-secret-00000000000" };
    const [head, first, ...rest] = readFileSync(sample("ledger.csv"), "utf8").split("\n");
    const ledger = [`${head},client_id,client_secret,需要的用户数据`, `${first},${Object.values(client).join()},姓名`, ...rest].join("\n");
    await become(page, "管理方");
    await follow(page, "导入台账");
    await look(page, "ledger");
    expect(readFileSync(await download(page, "下载模板")).subarray(0, 2).toString()).toBe("PK");
    await upload(page, ledger.replace("16600000003", "1.66E+10").replace("2023-12-01", "1/12/2023"));
    await expect(page.getByRole("alert")).toContainText("有 2 处问题");
    await look(page, "ledger-problems");
    await follow(page, "重新上传");
    await upload(page, ledger);
    await look(page, "ledger-preview");
    await press(page, "确认导入");
    await look(page, "ledger-done");
    await follow(page, "查看导入的系统");
    await follow(page, "场馆预约系统");
    await look(page, "system-imported");
    await follow(page, "申请表");
    await look(page, "system-imported-form");

    const { issuer, accounts } = demo.environments.production;
    systems.connect("old1.example", { issuer, ...client });
    await startLogin(page, "old1.example");
    await typeLogin(page, accounts[3]);
    await look(page, "citizen-consent-imported");
    await agree(page);
    await expect(page.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");
  });

  test("a Word form becomes a draft", async ({ page }) => {
    await become(page, "接入方");
    await follow(page, "新建接入申请");
    await follow(page, "从 Word 文件读入");
    await press(page, "读入草稿");
    await expect(page.locator(".error-summary")).toBeFocused();
    await expect(page).toHaveTitle(/^填写有误：/);
    await look(page, "word");
    await page.getByLabel("填好的申请表").setInputFiles(sample("filled.docx"));
    await press(page, "读入草稿");
    await expect(page.getByLabel("业务系统名称")).toHaveValue("场馆预约系统");
    await look(page, "word-draft");
  });
});

for (const javaScriptEnabled of [true, false]) {
  test.describe(javaScriptEnabled ? "with JavaScript" : "without JavaScript", () => {
    test.use({ javaScriptEnabled, viewport: { width: 360, height: 640 } });

    test("large text is chosen during a login, and stays", async ({ page, demo, systems }) => {
      const { issuer, clients, accounts } = demo.environments.production;
      const check = async (name) => {
        const small = await page.evaluate(() =>
          [...document.querySelectorAll(".citizen *")].filter((each) => {
            const { width, height } = each.getBoundingClientRect();
            const isTarget = each.matches("a, button, summary, select, label.choice, input:not(.choice *)");
            return width > 0 && (parseFloat(getComputedStyle(each).fontSize) < 22 || (isTarget && Math.min(width, height) < 55.5));
          }).map((each) => each.outerHTML),
        );
        expect.soft(small, name).toEqual([]);
        if (javaScriptEnabled) await look(page, `large-${name}`);
      };
      systems.connect("a.example", { issuer, ...clients[0] });
      await startLogin(page, "a.example");
      await follow(page, "长者模式（大字）");
      await typeLogin(page, { login: "nobody", password: "wrong" });
      await check("login");
      await typeLogin(page, accounts[2]);
      await check("consent");
      await agree(page);
      await expect(page.getByRole("heading")).toHaveText("欢迎 测三 demo_level3");
      for (const path of ["account", "account/level", "account/sessions", "account/systems", "test/register/company"]) {
        await page.goto(`/${path}`);
        await check(path.split("/").pop());
      }
    });
  });
}

test("a record prints whole, without menus or buttons", async ({ page }) => {
  await become(page, "管理方", "不动产登记网上办事系统");
  for (const [tab, name, words] of [["申请表", "application", "业务系统回调地址（生产环境）"], ["档案", "archive", "SHA-256"]]) {
    await follow(page, tab);
    await page.waitForLoadState();
    const path = `screenshots/print-${name}.pdf`;
    await page.pdf({ path, format: "A4" });
    const printed = selectableText(path).normalize("NFKC");
    for (const wanted of ["不动产登记网上办事系统", "办理记录", words.normalize("NFKC")]) expect(printed).toContain(wanted);
    for (const unwanted of ["审批队列", "暂停接入", "切换角色"]) expect(printed).not.toContain(unwanted);
    expect(execFileSync("pdfinfo", [path], { encoding: "utf8" })).toMatch(/Pages:\s+[1-4]\n/);
  }
});
