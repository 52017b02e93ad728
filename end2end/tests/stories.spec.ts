// A connected system's life, story by story.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fetchUser } from "../support/business-systems.ts";
import { BINARY } from "../support/demo.ts";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { act, agree, become, download, fill, follow, logIn, pdf, press, sealAndSubmit, startLogin, typeLogin } from "../support/steps.ts";

test.use(ZOOMED_KEYBOARD);

const LIVE = "不动产登记网上办事系统";
const staff = (demo, name) => demo.staff.find(({ login }) => login === `${name}@demo.example`);

/** A citizen who logs in to a.example again and again until told to stop. Gives how often it worked and each failure. */
async function keepLoggingIn(context, demo, systems) {
  const { issuer, clients, accounts } = demo.environments.production;
  const connection = { issuer, ...clients[0], callback: "/cb" };
  systems.connect("a.example", connection);
  const tab = await context.newPage();
  await startLogin(tab, "a.example");
  await typeLogin(tab, accounts[3]);
  await agree(tab);
  await expect(tab.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");

  const outcome = { logins: 0, failures: [] };
  let running = true;
  const loop = (async () => {
    while (running) {
      const params = { response_type: "code", client_id: connection.client_id, redirect_uri: `https://a.example${connection.callback}` };
      const reply = await context.request.get(`${issuer}/am/oauth2/authorize`, { params, maxRedirects: 0 });
      await Promise.resolve(reply.headers().location)
        .then((callback) => fetchUser(connection, new URL(callback)))
        .then(() => outcome.logins++, (error) => outcome.failures.push(String(error)));
    }
  })();
  return {
    tab,
    connection,
    /** Waits for a few logins that began after now. */
    async several() {
      const before = outcome.logins;
      await expect.poll(() => outcome.logins + outcome.failures.length).toBeGreaterThan(before + 3);
    },
    async stop() {
      running = false;
      await loop;
      return outcome.failures;
    },
  };
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(javaScriptEnabled ? "with JavaScript" : "without JavaScript", () => {
    test.use({ javaScriptEnabled, byKeyboard: javaScriptEnabled });

    test("returned with field comments, mended and approved", async ({ page, demo }) => {
      const name = "公积金提取预审系统";
      await become(page, "管理方");
      await follow(page, "审批队列");
      await page.getByRole("row", { name }).getByRole("button", { name: "认领" }).click();
      await follow(page, "退回修改");
      await page.locator("summary", { hasText: "数据用途" }).click();
      await fill(page, { "对“数据用途”的意见": "请说明手机号的用途。" });
      await press(page, "公章不清晰");
      await expect(page.getByLabel("原因", { exact: true })).toHaveValue(/请重新扫描/);
      await press(page, "确认退回修改");

      await logIn(page, staff(demo, "accessor2"));
      await follow(page, name);
      await follow(page, "填写接入申请表");
      await expect(page.getByLabel("数据用途")).toHaveAccessibleDescription(/请说明手机号的用途/);
      await fill(page, { 数据用途: "手机号用于通知审核结果。" });
      await press(page, "下一步：核对并盖章");
      await sealAndSubmit(page, "接入申请表");

      await become(page, "管理方", name);
      await expect(page.locator(".diff ins")).toHaveText(["手机号用于通知审核结果。", /^接入申请表 盖章/]);
      await act(page, "批准", "待分配参数");
    });
  });
}

test("a vendor's access ends, and the secret that they collected is offered for rotation", async ({ page, browser, demo, baseURL }) => {
  const name = "公共场馆预约系统";
  const vendor = await browser.newPage({ baseURL });
  await logIn(vendor, staff(demo, "vendor"));
  await follow(vendor, name);
  const system = vendor.url();
  await follow(vendor, "领取测试环境密钥");
  await press(vendor, "领取密钥");

  await become(page, "接入方", name);
  await follow(page, "承建单位");
  await press(page, "立即取消授权");
  await page.getByRole("row", { name }).getByRole("link", { name: "轮换密钥" }).click();
  await page.getByLabel("立即失效").check();
  await press(page, "生成新密钥");
  await expect(page.locator("#client_secret")).toBeVisible();

  expect((await vendor.goto(system)).status()).toBe(404);
  await vendor.close();
});

test("a callback changes while citizens keep logging in", async ({ page, context, demo, systems }) => {
  const citizen = await keepLoggingIn(context, demo, systems);
  await become(page, "接入方", LIVE);
  await follow(page, "申请变更");
  await press(page, "确认申请变更");
  await fill(page, { "业务系统回调地址（生产环境）第 2 个": "https://a.example/new" });
  await press(page, "下一步：核对并盖章");
  expect(await sealAndSubmit(page, "接入申请表")).toMatch(/a\.example\/new.*BG-/);
  await become(page, "管理方", LIVE);
  await expect(page.locator(".diff ins").last()).toHaveText("https://a.example/new");
  await act(page, "批准", "变更待生效");
  await citizen.several();
  await become(page, "运营方", LIVE);
  await act(page, "使变更生效", "已归档");

  citizen.connection.callback = "/new";
  await citizen.several();
  expect(await citizen.stop()).toEqual([]);
  await startLogin(citizen.tab, "a.example");
  await expect(citizen.tab.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");
});

test("a secret rotates with no failed login", async ({ page, context, demo, systems }) => {
  const citizen = await keepLoggingIn(context, demo, systems);
  const old = { ...citizen.connection };
  await become(page, "接入方", LIVE);
  await follow(page, "接入参数");
  await follow(page, "轮换密钥");
  await page.getByLabel("24 小时").check();
  await press(page, "生成新密钥");
  await citizen.several();
  citizen.connection.client_secret = await page.locator("#client_secret").innerText();
  await citizen.several();

  await follow(page, "我已保存，查看接口地址");
  await expect(page.getByRole("row", { name: "现用" }).first()).not.toContainText("从未使用");
  await page.getByRole("row", { name: "过渡中" }).getByRole("link", { name: "吊销" }).click();
  await press(page, "确认吊销");
  await citizen.several();
  expect(await citizen.stop()).toEqual([]);

  systems.connect("a.example", old);
  await startLogin(citizen.tab, "a.example");
  await expect(citizen.tab.getByRole("heading")).toContainText("2002");
});

test("a finding leads to suspension and then resumption", async ({ page, context, demo, systems }) => {
  const citizen = await keepLoggingIn(context, demo, systems);
  await citizen.stop();
  await become(page, "管理方", LIVE);
  await page.getByRole("link", { name: /^工单与检查/ }).click();
  await follow(page, "登记检查问题");
  await fill(page, { 标题: "密钥出现在页面中", 内容: "首页脚本含有密钥。", 整改期限: "2099-01-01" });
  await press(page, "登记检查问题");
  const finding = page.url();
  await fill(page, { 内容: "风险高，先行暂停。" });
  await press(page, "暂停该系统的接入");
  await startLogin(citizen.tab, "a.example");
  await expect(citizen.tab.getByText("已暂停或注销")).toBeVisible();

  await become(page, "接入方");
  await follow(page, "密钥出现在页面中");
  await fill(page, { 内容: "已从页面删除。" });
  await page.getByLabel("附件").setInputFiles(pdf("整改记录.pdf"));
  await press(page, "提交整改情况");

  await become(page, "管理方");
  await page.goto(finding);
  await expect(page.getByRole("link", { name: "整改记录.pdf" })).toBeVisible();
  await press(page, "整改完成，关闭");
  await act(page, "恢复接入", "已归档", "整改完成。");
  await startLogin(citizen.tab, "a.example");
  await expect(citizen.tab.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");
});

test("an archive verifies, and fails after one byte changes", async ({ page }) => {
  await become(page, "运营方");
  await follow(page, "档案台账");
  const [zip, key] = [await download(page, "下载档案包"), await download(page, "archive-key.pem")];
  const verify = () => spawnSync(BINARY, ["archive", "verify", zip, "--key", key], { encoding: "utf8" });
  expect(verify()).toMatchObject({ status: 0, stdout: expect.stringContaining(await page.locator("#fingerprint").innerText()) });

  const bytes = readFileSync(zip);
  bytes[bytes.indexOf("%PDF") + 100] ^= 1;
  writeFileSync(zip, bytes);
  expect(verify()).toMatchObject({ status: 1, stdout: expect.stringMatching(/已改动：.*接入申请表-SQ.*\.pdf/) });
});
