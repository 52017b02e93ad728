import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { act, agree, attach, become, collect, download, fill, follow, pdf, press, sealAndSubmit, startLogin, typeLogin } from "../support/steps.ts";

const NAME = "图书借阅系统";

async function fillReport(page) {
  await follow(page, "填写上线报告");
  await expect(page.getByRole("radio", { checked: true })).toHaveCount(0);
  for (const result of await page.getByLabel("正常", { exact: true }).all()) await result.check();
  await page.locator("#binding_result").getByLabel("不适用").check();
  await page.locator("#binding_remark").fill("本系统没有自己的账号。");
  await fill(page, { 业务系统账号应用场景特殊情况说明: "无" });
  await press(page, "下一步：核对并盖章");
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(javaScriptEnabled ? "with JavaScript, by keyboard at 200%" : "without JavaScript", () => {
    test.use(javaScriptEnabled ? ZOOMED_KEYBOARD : { javaScriptEnabled });

    test("a system goes from application to archive, and a citizen logs in on its credentials", async ({ page, demo, systems }) => {
      test.slow();
      const { production, test: testing } = demo.environments;

      await test.step("1. prepare", async () => {
        await page.goto("/");
        for (const name of ["接入流程", "申请前请准备", "各方职责"]) await expect(page.getByRole("heading", { name })).toBeVisible();
      });

      await test.step("2. apply", async () => {
        await become(page, "接入方");
        await follow(page, "新建接入申请");
        await fill(page, { 业务系统名称: NAME });
        await press(page, "开始填写");
        await fill(page, {
          单位联系人电话: "020-00000000转801",
          系统概述及业务应用场景描述: "读者登录后预约和续借图书。",
          "认证登录次数预估(万次/年)": "１，２００",
          "业务系统首页地址（测试环境）": "https://test.library.example/",
          "业务系统首页地址（生产环境）": "https://library.example/",
          "业务系统回调地址（测试环境）": "https://test.library.example/cb",
          "业务系统回调地址（生产环境）": "http://library.example/cb",
        });
        await attach(page, "安全测评报告", pdf("等保 报告(终版).pdf"));
        await press(page, "保存草稿");
        await expect(page.getByText("草稿已保存。")).toBeVisible();

        await fill(page, {
          系统开发商: "示例软件有限公司",
          开发商联系人: "测䶮",
          联系电话: "199 0000 0000",
          数据用途: "在借阅证上显示姓名。",
          测评报告有效期至: "2099-12-31",
        });
        for (const label of ["PC 端", "自然人姓名", "本单位已审核", "本单位遵守", "等保三级测评报告"]) await page.getByLabel(label).check();
        await press(page, "下一步：核对并盖章");
        await page.getByRole("alert").getByRole("link", { name: /必须使用 https/ }).click();
        await fill(page, { "业务系统回调地址（生产环境）": "https://library.example/cb" });
        await press(page, "下一步：核对并盖章");

        const printed = await sealAndSubmit(page, "接入申请表");
        for (const words of [NAME, "测䶮", "1200万次/年", await page.locator(".number").innerText()]) expect(printed).toContain(words);
      });

      await test.step("3. approve", async () => {
        await become(page, "管理方", NAME);
        expect(readFileSync(await download(page, "等保 报告(终版).pdf"))).toEqual(pdf("").buffer);
        await act(page, "批准", "待分配参数");
        await follow(page, "演示邮箱");
        await expect(page.locator(".letter", { hasText: `${NAME}：管理方批准了申请` }).filter({ hasText: "operator@" })).toHaveCount(1);
      });

      await test.step("4. issue, and 5. integrate, in the test environment", async () => {
        await become(page, "运营方", NAME);
        await act(page, "分配测试参数", "测试联调");
        await become(page, "接入方", NAME);
        systems.connect("test.library.example", await collect(page, "测试环境"));

        await startLogin(page, "test.library.example");
        await typeLogin(page, production.accounts[3]);
        await expect(page.getByRole("alert")).toContainText("账号或密码不正确");
        await typeLogin(page, testing.accounts[1]);
        await agree(page);
        await expect(page.getByRole("heading")).toHaveText("欢迎 测二 test_level2");
      });

      await test.step("4. issue, and 5. integrate, in production", async () => {
        await page.goto("/portal");
        await follow(page, NAME);
        await act(page, "申请正式参数", "待分配正式参数");
        await become(page, "运营方", NAME);
        await act(page, "分配正式参数", "生产联调");
        await become(page, "接入方", NAME);
        systems.connect("library.example", await collect(page, "生产环境"));
        systems.connect("b.example", { issuer: production.issuer, ...production.clients[1] });

        await startLogin(page, "library.example");
        await typeLogin(page, production.accounts[3]);
        await agree(page);
        await expect(page.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");
        await startLogin(page, "b.example");
        await agree(page);
        await expect(page.getByRole("heading")).toHaveText("欢迎 测四 demo_level4");

        await follow(page, "退出");
        await expect(page).toHaveURL("https://b.example/");
        await startLogin(page, "library.example");
        await expect(page.getByLabel("密码")).toBeVisible();
        await startLogin(page, "test.library.example");
        await expect(page.getByRole("heading")).toHaveText("欢迎 测二 test_level2");
      });

      await test.step("6. report", async () => {
        await page.goto("/portal");
        await follow(page, NAME);
        await fillReport(page);
        expect(await sealAndSubmit(page, "上线报告")).toContain("除1项不适用外，其余功能正常");
      });

      await test.step("7. archive", async () => {
        await become(page, "运营方", NAME);
        await act(page, "退回上线报告", "生产联调", "公章不清晰，请重新扫描。");
        await become(page, "接入方", NAME);
        await expect(page.locator(".next")).toContainText("公章不清晰");
        await follow(page, "核对并提交");
        expect(await sealAndSubmit(page, "上线报告")).toContain("第2版");

        await become(page, "运营方", NAME);
        await act(page, "确认并归档", "已归档", "没有截图的各项已当面核实。");
        await expect(page.locator("#archive-number")).toHaveText(/^BA-\d{8}-\d{4}$/);
        const form = readFileSync(await download(page, /^接入申请表-SQ/));
        await expect(page.locator(".hash").first()).toHaveText(createHash("sha256").update(form).digest("hex"));
      });
    });
  });
}
