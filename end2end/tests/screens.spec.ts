// Opens every page on a desktop and a phone. The pictures go to `screenshots/`, to be looked at.
import { ZOOMED_KEYBOARD, test } from "../support/fixtures.ts";
import { become, fill, follow, look, pdf, press, sealAndSubmit, startLogin, typeLogin, typeTwice } from "../support/steps.ts";

test.use(ZOOMED_KEYBOARD);

/** Follows each link in turn and looks at where it leads. */
async function tour(page, stops) {
  for (const [name, link] of Object.entries(stops)) {
    await page.getByRole("link", { name: new RegExp(`^${link}`) }).first().click();
    await look(page, name);
  }
}

test("public and citizens' pages", async ({ page, demo, systems }) => {
  await page.goto("/");
  await look(page, "home");
  await tour(page, { enrol: "申请登记单位", login: "进入工作台", forgot: "忘记密码" });
  await fill(page, { 登录邮箱: "vendor@demo.example" });
  await press(page, "发送链接");
  await look(page, "forgot-sent");
  await tour(page, { "demo-mail": "演示邮箱" });
  await page.goto(await page.locator('a[href^="/portal/reset/"]').getAttribute("href"));
  await look(page, "reset");
  await typeTwice(page, "Made-up-2027");
  await page.locator("main form button").click();
  await look(page, "reset-done");
  await page.goto("/portal/register");
  await fill(page, { 单位名称: "示例县海洋局", 统一社会信用代码: "11440000MB99991800", 负责人姓名: "测新人", 负责人电话: "19900000009", 负责人邮箱: "new@agency.example" });
  await page.getByLabel("盖章的授权书").setInputFiles(pdf("授权书.pdf"));
  await page.locator("main form button").click();
  await look(page, "enrol-sent");
  await page.goto("/no-such-page");
  await look(page, "not-found");

  const { issuer, clients } = demo.environments.test;
  systems.connect("a.example", { issuer, ...clients[0] });
  await startLogin(page, "a.example");
  await look(page, "citizen-login");
  await typeLogin(page, { login: "nobody", password: "wrong" });
  await look(page, "citizen-login-wrong");
  await page.goto("/am/oauth2/authorize?client_id=unknown");
  await look(page, "citizen-error");
  await page.goto("/_tif_sso_logout_/");
  await look(page, "citizen-signed-out");
});

test("the accessor's application", async ({ page }) => {
  await become(page, "接入方");
  await look(page, "accessor-desk");
  await tour(page, { systems: "业务系统", "new-system": "新建接入申请" });
  await fill(page, { 业务系统名称: "图书借阅系统" });
  await press(page, "开始填写");
  await press(page, "下一步：核对并盖章");
  await look(page, "form-a-errors");

  await become(page, "接入方", "创业担保贷款系统");
  await look(page, "system-returned");
  await tour(page, { "form-a": "填写接入申请表" });
  await press(page, "下一步：核对并盖章");
  await look(page, "form-a-check");
  const check = page.url();
  await sealAndSubmit(page, "接入申请表");
  await look(page, "submitted");
  await page.goto(check);
  await look(page, "stale");
});

test("the accessor's parameters, report and archive", async ({ page }) => {
  await become(page, "接入方", "义务教育入学报名系统");
  await look(page, "system-parameters");
  await tour(page, { "test-site": "修改测试环境地址" });
  await page.goBack();
  await tour(page, { "secret-confirm": "领取生产环境密钥" });
  await press(page, "领取密钥");
  await look(page, "secret");
  await follow(page, "我已保存，查看接口地址");
  await tour(page, { "system-vendors": "承建单位", "invite-vendor": "邀请承建单位" });
  await page.goBack();
  await tour(page, { "form-b": "填写上线报告" });
  await become(page, "接入方", "不动产登记网上办事系统");
  await look(page, "system-archive");
});

test("the administrator's pages", async ({ page }) => {
  await become(page, "管理方");
  await look(page, "administrator-desk");
  await tour(page, { "system-review": "公租房申请系统", "confirm-refuse": "驳回" });
  await page.goBack();
  await tour(page, { "confirm-return": "退回修改", queue: "审批队列", "system-change": "医保服务系统" });
  await tour(page, { calendar: "工作日历", templates: "意见模板", webhooks: "事件推送", "webhook-log": "推送记录" });
  await tour(page, { agencies: "接入单位", enrolment: "去核对" });
  await tour(page, { mail: "邮件", staff: "人员" });
  await page.getByRole("row", { name: "operator@" }).getByRole("link", { name: "账号" }).click();
  await press(page, "停用账号");
  await look(page, "staff-access");
  await tour(page, { "staff-disabled": "人员", invite: "邀请人员" });
  await fill(page, { 邮箱: "new@demo.example" });
  await page.getByLabel("运营方").check();
  await press(page, "发出邀请");
  await look(page, "invited");
  await page.goto(await page.locator("#invitation").innerText());
  await look(page, "join");
});

test("the other roles' pages", async ({ page }) => {
  await become(page, "运营方");
  await look(page, "operator-desk");
  await tour(page, { "system-report": "人才补贴申报系统" });
  await become(page, "承建单位");
  await look(page, "vendor-desk");
  await become(page, "审计员");
  await look(page, "auditor-desk");
  await tour(page, { audit: "审计记录", "audit-verify": "校验完整性" });
  await press(page, "开始校验");
  await look(page, "audit-verified");
});

test("supervision", async ({ page }) => {
  await become(page, "管理方");
  await follow(page, "统计");
  await page.getByText("查看数据表").last().click();
  await look(page, "statistics");
  await tour(page, { findings: "安全检查", finding: "退出后未同步", notices: "公告与制度", "notice-receipts": "关于自查" });
  await page.goBack();
  await tour(page, { "notice-edit": "发布公告", register: "档案台账", "system-volumes": "BA-", guide: "使用指南" });
});

test("support", async ({ page }) => {
  await become(page, "运营方");
  await tour(page, { tickets: "工单", ticket: "登录时提示" });
  await become(page, "运营方", "义务教育入学报名系统");
  await tour(page, { "system-thread": "沟通" });
  await become(page, "接入方", "义务教育入学报名系统");
  await tour(page, { "system-matters": "工单与检查", "ticket-new": "提交工单", inbox: "消息" });
  await follow(page, "工作台");
  await tour(page, { notice: "去阅读" });
});

test("the accessor's people, secrets and settings", async ({ page }) => {
  await become(page, "接入方");
  await tour(page, { "exposed-secrets": "去轮换", "secret-rotate": "轮换密钥", team: "本单位人员" });
  await page.getByRole("link", { name: "移除" }).last().click();
  await look(page, "remove-staff");
  await tour(page, { account: "测经办", tokens: "管理 API 令牌" });
  await fill(page, { 用途: "示例", 有效期至: new Date(Date.now() + 864e6).toISOString().slice(0, 10) });
  await page.getByLabel("查看").check();
  await press(page, "创建令牌");
  await look(page, "token");
  await become(page, "接入方", "人才补贴申报系统");
  await tour(page, { "system-secrets": "接入参数", "secret-revoke": "吊销" });
  await page.goBack();
  await tour(page, { "system-in-force": "申请表", contacts: "修改联系人" });
});
