// Systems that were written for the provincial platform log in unchanged.
import { expect, test } from "../support/fixtures.ts";
import { logInWithEachHabit } from "../support/habits.ts";
import { become, collect, follow, look, press } from "../support/steps.ts";

const [hashCallback, queryCallback] = ["https://test.venue.example/app/#/login", "https://test.venue.example/sso"];

for (const isBehindTls of [false, true]) test.describe(isBehindTls ? "behind TLS" : "on plain HTTP", () => {
  test.use({ isBehindTls });

  test("a citizen logs in with each habit of deployed systems", async ({ page, demo }) => {
    await become(page, "接入方", "公共场馆预约系统");
    const client = await collect(page, "测试环境");
    await follow(page, "修改测试环境地址");
    for (const [row, address, option] of [[1, hashCallback, "hash_route"], [2, queryCallback, "extra_query"]]) {
      const field = page.locator(`[name=test_callback_${row}]`);
      if (await field.isHidden()) await page.locator("details", { has: field }).locator("summary").first().click();
      await field.fill(address);
      await page.locator(`[name=test_callback_${row}_${option}]`).check();
    }
    await press(page, "保存");
    await logInWithEachHabit(page, { ...client, citizen: demo.environments.test.accounts[3], hashCallback, queryCallback });
  });
});

test("a citizen who follows a dead link gets a citizen's page", async ({ page }) => {
  await page.goto("/pscp/sso/static/no-such-page");
  await expect(page.locator(".citizen h1")).toHaveText("页面不存在");
  await look(page, "citizen-not-found");
});
