// The main job on paper, with mistakes on the way and a system that was written for another platform.
import { execFileSync } from "node:child_process";
import { photograph, printPage } from "../support/camera.ts";
import { expect, test } from "../support/fixtures.ts";
import { logInWithEachHabit } from "../support/habits.ts";
import { act, attach, become, collect, download, fill, fillApplication, follow, look, pdf, press } from "../support/steps.ts";

const NAME = "图书借阅系统";
const [hashCallback, queryCallback] = ["https://library.example/app/#/login", "https://library.example/sso"];

async function apply(page) {
  await fillApplication(page, NAME, "library.example");
  for (const [row, address, option] of [[1, hashCallback, "hash_route"], [2, queryCallback, "extra_query"]]) {
    const field = page.locator(`[name=production_callback_${row}]`);
    if (await field.isHidden()) await page.locator("details", { has: field }).locator("summary").first().click();
    await field.fill(address);
    await page.locator(`[name=production_callback_${row}_${option}]`).check();
  }
  await page.locator("[name=item_document_number]").check();
  await expect(page.locator("#security_report-files li")).toHaveCount(1);
  await press(page, "下一步：核对并盖章");
}

async function submit(page, annex) {
  await page.getByRole("button", { name: /^提交/ }).click();
  await expect(page.getByRole("heading", { name: `${annex}已提交` })).toBeVisible();
}

test("photos of a sealed form pass through a return and a revoked approval to logins and the archive", async ({ page, browser, demo }) => {
  test.slow();
  const scans = page.locator("#sealed_application-files");
  let printed, code;

  await test.step("print form A", async () => {
    await become(page, "接入方");
    await apply(page);
    code = await page.locator("[name=check_code]").inputValue();
    printed = await download(page, "下载接入申请表（PDF）");
    // ZBar is a reader that we neither wrote nor link.
    const read = execFileSync("zbarimg", ["--quiet", "--raw", "-"], { input: printPage(printed, 2), encoding: "utf8", stdio: "pipe" });
    expect(read).toMatch(new RegExp(`^YJZ1/SQ-\\d{8}-\\d{4}/A/${code}/2/2/1/\\d+/\\d+\\n$`));
    await follow(page, NAME);
    await expect(page.locator(".system-head .tag").last()).toHaveText("待盖章");
    await look(page, "paper-awaiting-seal");
  });

  const first = await photograph(browser, printed, 1, { transform: "rotateX(18deg) rotateZ(-7deg)", seal: [330, 205] });
  const second = await photograph(browser, printed, 2, { transform: "rotateY(16deg) rotateZ(173deg)" });

  await test.step("change it by mistake, and restore it", async () => {
    await follow(page, "修改接入申请表");
    await expect(page.getByText("本表已打印")).toBeVisible();
    await fill(page, { 备注: "误改" });
    await press(page, "下一步：核对并盖章");
    await attach(page, "盖章的接入申请表", first);
    await expect(page.getByRole("alert")).toContainText("备注由空改为“误改”");
    await look(page, "paper-stale");
    await press(page, "恢复为打印时的内容");
    await look(page, "paper-restored");
    await follow(page, "上传盖章件并提交");
  });

  await test.step("upload two skewed photos", async () => {
    await attach(page, "盖章的接入申请表", second);
    await expect(scans).toContainText("未识别到第 1 页");
    await attach(page, "盖章的接入申请表", [first, pdf("多余的.pdf")]);
    await expect(page.getByText("本项现有 3 个文件")).toBeVisible();
    await look(page, "paper-uploaded");
    await press(page, `删除 ${first.name}`);
    await expect(scans.locator("li")).toHaveCount(2);
    await press(page, "撤销删除");
    await expect(scans.locator(".tag")).toHaveText(["已识别第 1 页", "已识别第 2 页"]);
    await press(page, "上移 多余的.pdf");
    await expect(scans.locator(".file a")).toHaveText([first.name, "多余的.pdf", second.name]);
    await press(page, "删除 多余的.pdf");
    await expect(scans).toContainText("页数齐全，盖章处有红色印迹");
    await submit(page, "接入申请表");
  });

  await test.step("review it beside the form, and return it", async () => {
    await become(page, "管理方", NAME);
    const picture = page.locator(".viewer-page img");
    const shape = () => picture.evaluate((image) => Math.sign(image.naturalHeight - image.naturalWidth));
    await expect.poll(shape).toBe(1);
    await look(page, "paper-review");
    const [fitted, address] = [(await picture.boundingBox()).width, page.url()];
    await page.locator("html[data-islands=awake]").waitFor();
    await follow(page, "下一页");
    await expect(picture).toHaveAttribute("alt", new RegExp(second.name));
    await follow(page, "右转");
    await expect.poll(shape).toBe(-1);
    await follow(page, "放大");
    await expect.poll(async () => (await picture.boundingBox())?.width).toBeGreaterThan(fitted * 1.4);
    expect(page.url()).toBe(address);
    await follow(page, `预览 ${first.name}`);
    await expect(picture).toHaveAttribute("alt", new RegExp(first.name));
    await act(page, "退回修改", "已退回", "请补充情况说明。");
  });

  await test.step("resubmit with no new seal", async () => {
    await become(page, "接入方", NAME);
    await follow(page, "填写接入申请表");
    await attach(page, "其他附件", pdf("情况说明.pdf"));
    await expect(page.locator("#other_application-files li")).toHaveCount(1);
    await look(page, "paper-edit-warning");
    await press(page, "下一步：核对并盖章");
    await expect(page.locator("[name=check_code]")).toHaveValue(code);
    await expect(scans.locator("li")).toHaveCount(2);
    await submit(page, "接入申请表");
  });

  await test.step("approve, revoke, approve", async () => {
    await become(page, "管理方", NAME);
    await act(page, "批准", "待分配参数");
    await act(page, "撤销审批", "待审批", "尚未核对回调地址。");
    await act(page, "批准", "待分配参数");
  });

  await test.step("log a citizen in with each habit", async () => {
    await become(page, "运营方", NAME);
    await act(page, "分配测试参数", "测试联调");
    await become(page, "接入方", NAME);
    await act(page, "申请正式参数", "待分配正式参数");
    await become(page, "运营方", NAME);
    await act(page, "分配正式参数", "生产联调");
    await become(page, "接入方", NAME);
    const client = await collect(page, "生产环境");
    await logInWithEachHabit(page, { ...client, citizen: demo.environments.production.accounts[3], hashCallback, queryCallback });
  });

  await test.step("report and archive", async () => {
    await become(page, "接入方", NAME);
    await follow(page, "填写上线报告");
    for (const result of await page.getByLabel("正常", { exact: true }).all()) await result.check();
    await fill(page, { 业务系统账号应用场景特殊情况说明: "无" });
    await press(page, "下一步：核对并盖章");
    const report = await download(page, "下载上线报告（PDF）");
    await attach(page, "盖章的上线报告", await photograph(browser, report, 1, { transform: "rotateX(12deg) rotateZ(5deg)", seal: [440, 715] }));
    await expect(page.locator("#sealed_report-files")).toContainText("页数齐全，盖章处有红色印迹");
    await submit(page, "上线报告");

    await become(page, "运营方", NAME);
    await look(page, "paper-report-review");
    await act(page, "确认并归档", "已归档", "没有截图的各项已当面核实。");
    for (const revision of [1, 2]) await expect(page.getByText(`盖章的接入申请表（第 ${revision} 版，2/2）`)).toBeVisible();
  });
});
