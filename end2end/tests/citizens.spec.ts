// Citizens on a phone. Each page is also saved to `screenshots/`.
import { readFileSync } from "node:fs";
import { NEW_PASSWORD, PASSWORD, getCode, manage, register, sign, simulate, trust, typeDocument } from "../support/citizen.ts";
import { expect, test } from "../support/fixtures.ts";
import { Authority } from "../support/openssl.ts";
import { agree, become, fill, follow, look, press, startLogin, typeLogin } from "../support/steps.ts";

test.use({ viewport: { width: 360, height: 640 }, byKeyboard: true });

test.beforeEach(({ demo, systems }) => {
  const { issuer, clients } = demo.environments.production;
  systems.connect("a.example", { issuer, ...clients[0] });
  systems.connect("b.example", { issuer, ...clients[1], level: 5 });
});

const heading = (page) => page.locator("h1");

test("a person goes from registration to level 5, looks after the account and closes it", async ({ page }) => {
  await startLogin(page, "b.example");
  await follow(page, "注册账号");
  await look(page, "citizen-register");
  await getCode(page, { 手机号: "166 0000 0001" });
  await press(page, "注册");
  await look(page, "citizen-register-wrong");
  await fill(page, { 登录名: "newcomer", ...NEW_PASSWORD });
  await press(page, "注册");
  await look(page, "citizen-level-2");
  await follow(page, "证件实名核验");
  await typeDocument(page, "阿依测•买买试", "居民身份证", "440106 19200202 0019");
  await look(page, "citizen-document");
  await press(page, "提交核验");
  await press(page, "人脸核验");
  await look(page, "citizen-simulator");
  await press(page, "模拟：换了别人");
  await expect(page.locator("#level")).toHaveText("三级");
  await look(page, "citizen-level-3");
  await simulate(page, "人脸核验");
  await simulate(page, "实证核验");
  await look(page, "citizen-consent");
  await agree(page);
  await expect(heading(page)).toHaveText("欢迎 阿依测·买买试 newcomer");

  await follow(page, "修改个人信息");
  await look(page, "citizen-account");
  await follow(page, "修改资料");
  await look(page, "citizen-confirm");
  await fill(page, { 登录密码: PASSWORD });
  await press(page, "确认");
  await fill(page, { 居住地址: "示例市示例路 1 号" });
  await look(page, "citizen-edit");
  await press(page, "保存");
  await follow(page, "返回公积金服务平台");
  await expect(page).toHaveURL("https://b.example/");

  const rows = { details: "查看完整资料", "level-5": "实名核验", sessions: "登录设备", systems: "已授权", mail: "邮箱", password: "修改密码", export: "导出" };
  for (const [name, row] of Object.entries(rows)) {
    await manage(page, row);
    await look(page, `citizen-${name}`);
  }
  const saved = page.waitForEvent("download");
  await press(page, "下载（JSON 文件）");
  expect(JSON.parse(readFileSync(await (await saved).path(), "utf8")).资料.实名等级).toBe("五级");
  await manage(page, "注销账号");
  await look(page, "citizen-close");
  await page.getByLabel("我已了解，确定注销").check();
  await press(page, "注销账号");
  await expect(heading(page)).toHaveText("账号已注销");
});

test("a company verifies itself, and its agent acts for it until removed", async ({ page, browser, baseURL }) => {
  await page.goto("/login");
  await follow(page, "注册账号");
  await follow(page, "法人");
  await getCode(page, { 手机号: "16600000001" });
  await page.getByLabel("证件类型").selectOption({ label: "居民身份证" });
  const company = { 法人名称: "示例（测试）有限公司", 统一社会信用代码: "91440000000000019u", 法定代表人姓名: "测法定" };
  await fill(page, { ...company, 证件号码: "440106192002020035", 联系人姓名: "测联系", 登录名: "company", ...NEW_PASSWORD });
  await look(page, "company-register");
  await press(page, "注册");
  await manage(page, "实名核验");
  await look(page, "company-level");
  await simulate(page, "电子营业执照核验");
  await manage(page, "经办人", PASSWORD);
  await fill(page, { 经办人姓名: "Made Up", 经办人手机号: "16600000002", 授权截止日期: "2099-12-31" });
  await press(page, "发出邀请");
  await look(page, "company-agents");

  const agent = await browser.newPage({ baseURL, ignoreHTTPSErrors: true, viewport: page.viewportSize() });
  await agent.goto("/login");
  await register(agent, "agent", "16600000002");
  await manage(agent, "实名核验");
  await follow(agent, "窗口核验");
  await typeDocument(agent, "Made Up", "护照", "E00000001");
  await press(agent, "获取受理码");
  await look(agent, "citizen-counter");
  await become(page, "运营方");
  await follow(page, "窗口核验");
  await fill(page, { 受理码: await agent.locator("#counter-reference").innerText() });
  await press(page, "查找");
  await look(page, "counter");
  await fill(page, { 姓名: "Made Up", 证件号码: "E00000001", 有效期截止: "长期" });
  await page.getByLabel(/^本人已当面查验/).check();
  await press(page, "确认通过");
  await look(page, "counter-done");

  await manage(agent, "查看邀请");
  await look(agent, "agent-invitation");
  await press(agent, "接受");
  await startLogin(agent, "a.example");
  await look(agent, "agent-choose");
  await agent.getByRole("button", { name: /^示例（测试）/ }).click();
  await agree(agent);
  await expect(heading(agent)).toHaveText("欢迎 Made Up agent 代表 示例（测试）有限公司");

  await manage(page, "经办人");
  await press(page, "移除");
  await startLogin(agent, "a.example");
  await agent.getByRole("button", { name: /^本人/ }).click();
  await expect(heading(agent)).toHaveText("欢迎 Made Up agent");
  await agent.close();
});

test("each kind of second check passes alone and together, and fails for someone else", async ({ page, demo }, info) => {
  const [authority, account] = [new Authority(info.outputPath(), "SM2"), demo.environments.production.accounts[6]];
  const [own, other] = [authority.issue("/CN=测代办/OU=440106192001019999"), authority.issue("/CN=测别人")];
  await trust(page, authority.certificate, authority.crl());
  await startLogin(page, "a.example");
  await typeLogin(page, account);
  await page.getByRole("button", { name: /^示例农业/ }).click();
  await agree(page);
  await expect(heading(page)).toContainText("代表 示例农业合作社");
  await manage(page, "数字证书", account.password);
  await sign(page, own, "绑定");

  const face = (act) => simulate(page, "开始刷脸", act);
  const licence = (act) => simulate(page, "出示电子营业执照", act);
  const certificate = (holder = own) => sign(page, holder, "提交签名");
  for (const [methods, steps, result] of [
    ["face", [face], "success"],
    ["business_licence", [licence], "success"],
    ["certificate", [() => look(page, "check-certificate"), certificate], "success"],
    ["face business_licence certificate", [face, () => look(page, "check"), licence, certificate], "success"],
    ["face", [() => face("换了别人")], "failure"],
    ["certificate", [() => certificate(other)], "failure"],
    ["face certificate", [face, () => press(page, "取消并返回")], "failure"],
  ]) {
    await page.goto(`https://a.example/check?methods=${methods}`);
    for (const step of steps) await step();
    await expect(heading(page), methods).toHaveText(result);
    await page.reload();
    await expect(heading(page), "a second read").toHaveText("failure");
  }
});

test("OpenSSL's RSA, ECDSA and SM2 certificates log in until they are revoked", async ({ page, demo }, info) => {
  const account = demo.environments.production.accounts[3];
  for (const algorithm of ["RSA", "ECDSA", "SM2"]) {
    const authority = new Authority(info.outputPath(), algorithm);
    const own = authority.issue("/CN=测四/serialNumber=440106192001019956");
    const logIn = async (holder) => {
      await page.goto("/_tif_sso_logout_/");
      await follow(page, "重新登录");
      await follow(page, "数字证书");
      await sign(page, holder, "登录");
    };
    await trust(page, authority.certificate, authority.crl());
    await page.goto("/login");
    await typeLogin(page, account);
    await manage(page, "数字证书", account.password);
    await sign(page, own, "绑定");
    await look(page, "citizen-certificates");
    await logIn({ ...own, sign: authority.issue("/CN=测四").sign });
    await expect(page.getByRole("alert"), algorithm).toContainText("不是这张证书");
    await logIn(own);
    await expect(heading(page), algorithm).toHaveText("账号管理");

    await trust(page, authority.certificate, authority.crl(own));
    await look(page, "trust");
    await logIn(own);
    await expect(page.getByRole("alert"), algorithm).toContainText("已被吊销");
  }
  await look(page, "citizen-login-certificate");
});

test("an SMS code logs in, and recovers the account", async ({ page }) => {
  await startLogin(page, "a.example");
  await follow(page, "短信验证码");
  await getCode(page, { 手机号: "19900000002" });
  await look(page, "citizen-login-sms");
  await page.getByLabel("验证码").press("Enter");
  await agree(page);
  await expect(heading(page)).toHaveText("欢迎 测二 demo_level2");
  await page.goto("/oauth2/logout");
  await look(page, "citizen-logout");
  await press(page, "退出登录");

  await startLogin(page, "a.example");
  await follow(page, "找回账号");
  await getCode(page, { 账号: "demo_level2" });
  await fill(page, NEW_PASSWORD);
  await look(page, "citizen-recover");
  await press(page, "重设密码并登录");
  await expect(heading(page)).toHaveText("欢迎 测二 demo_level2");
});
