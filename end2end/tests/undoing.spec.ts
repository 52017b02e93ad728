// Mistakes that are taken back or put right.
import { spawnSync } from "node:child_process";
import { BINARY } from "../support/demo.ts";
import { expect, test } from "../support/fixtures.ts";
import { act, become, download, fill, follow, look, pdf, press, sealAndSubmit } from "../support/steps.ts";

test("each party can take an approval back", async ({ page }) => {
  const name = "养老服务申请系统";
  await become(page, "管理方", name);
  await follow(page, "撤销审批");
  await look(page, "confirm-revoke-approval");
  await page.goBack();
  await act(page, "撤销审批", "待审批", "数据范围与用途不符，误批。");
  await look(page, "system-approval-revoked");
  await act(page, "批准", "待分配参数");

  await become(page, "运营方", name);
  await follow(page, "退回重审");
  await fill(page, { 原因: "回调地址不属于该单位。" });
  await press(page, "确认退回重审");
  await expect(page.getByText("申请已退回重审")).toBeVisible();
  await expect(page.getByRole("link", { name })).toHaveCount(0);
  await look(page, "systems-approval-returned");

  await become(page, "管理方", name);
  await act(page, "批准", "待分配参数");
  await become(page, "接入方", name);
  await act(page, "撤回申请", "草稿");
});

test("a suspended system changes its callback after its report, is archived with a reason, and the record is corrected", async ({ page }) => {
  const name = "人才补贴申报系统";
  await become(page, "管理方", name);
  await act(page, "暂停接入", "已暂停", "域名已过期。");
  await become(page, "接入方", name);
  await look(page, "system-suspended-with-report");
  const system = page.url();
  await follow(page, "申请变更");
  await press(page, "确认申请变更");
  await fill(page, { "业务系统回调地址（生产环境）": "https://moved.example/cb" });
  await press(page, "下一步：核对并盖章");
  await sealAndSubmit(page, "接入申请表");
  await page.goto(`${system}/contacts`);
  await page.locator("#contact_name").fill("测新人");
  await press(page, "保存联系人");

  await become(page, "管理方", name);
  await expect(page.locator(".diff", { hasText: "继续保留" })).toContainText("测新人");
  await look(page, "system-change-with-direct-edit");
  await act(page, "批准", "已暂停");
  await become(page, "运营方", name);
  await act(page, "使变更生效", "已暂停");
  await become(page, "管理方", name);
  await act(page, "恢复接入", "待上线确认", "已更换域名。");

  await become(page, "运营方", name);
  await expect(page.getByText("所附证据仅适用于原地址")).toBeVisible();
  await look(page, "system-report-outdated");
  await follow(page, "确认并归档");
  await look(page, "confirm-archive-outdated");
  await page.goBack();
  await act(page, "确认并归档", "已归档", "新地址已现场核实。");

  await follow(page, "更正档案");
  await fill(page, { 更正原因: "上线报告的盖章件缺少第 2 页。", 更正内容: "以本卷所附的完整盖章件为准。" });
  await page.locator("input[type=file]").setInputFiles(pdf("上线报告（完整）.pdf"));
  await look(page, "correct-archive");
  await press(page, "确认更正");
  await expect(page.getByText("本档案已作更正")).toBeVisible();
  await look(page, "system-archive-corrected");
  expect(spawnSync(BINARY, ["archive", "verify", await download(page, "下载档案包（ZIP）")]).status).toBe(0);
});
