// The integration workbench, as a vendor's developer uses it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { simulate } from "../support/citizen.ts";
import { ZOOMED_KEYBOARD, expect, test } from "../support/fixtures.ts";
import { agree, become, fill, follow, look, press, startLogin, typeLogin } from "../support/steps.ts";

const SYSTEM = "不动产登记网上办事系统";
const PREFIX = "/pscp/sso/connect/page/oauth2";
const CALLBACK = "https://a.example/cb";

test.use(ZOOMED_KEYBOARD);

async function openTool(page, tool, system = SYSTEM, role = "接入方") {
  await become(page, role, system);
  await follow(page, "联调工作台");
  await follow(page, tool);
}

test("each of the ten mistakes is named in the live log", async ({ page, context, demo }) => {
  const { issuer, accounts, clients } = demo.environments.test;
  const { client_id, client_secret } = clients[0];
  const citizen = await context.newPage();
  const authorize = (changes = {}, at = issuer) =>
    citizen.goto(`${at}${PREFIX}/authorize?${new URLSearchParams({ response_type: "code", client_id, redirect_uri: CALLBACK, ...changes })}`);
  const code = async (changes) => new URL((await authorize(changes)).url()).searchParams.get("code");
  const form = (changes) => ({ grant_type: "authorization_code", client_id, client_secret, redirect_uri: CALLBACK, ...changes });
  const post = (name, body) => fetch(`${issuer}${PREFIX}/${name}`, { method: "POST", body });
  const exchange = (changes) => post("access_token", new URLSearchParams(form(changes)));
  // Never reloaded: each row must arrive by itself.
  const named = async (reply, cause) => {
    const reference = reply.headers instanceof Headers ? reply.headers.get("x-request-id") : await citizen.locator("#reference").innerText();
    await expect(page.locator(".call", { hasText: reference }).locator(".cause")).toHaveText(cause);
  };

  await openTool(page, "调用日志");
  await expect(page.getByText("自动更新中")).toBeVisible();
  await look(page, "workbench-log-empty");
  await authorize();
  await typeLogin(citizen, accounts[3]);
  await agree(citizen);
  const [late, issuedAt] = [await code(), Date.now()];

  for (const [redirect_uri, cause] of [
    ["http://a.example/cb", /协议不同/],
    ["https://www.a.example/cb", /域名不同/],
    ["https://a.example:8443/cb", /端口不同/],
    ["https://a.example/app/cb", /路径不同/],
    [`${CALLBACK}/`, /末尾的斜杠不同/],
    [`${CALLBACK}?item=7`, /查询参数不同/],
    [encodeURIComponent(CALLBACK), /被编码了两次/],
  ]) {
    await named(await authorize({ redirect_uri }), cause);
    await expect(citizen.locator("main")).not.toContainText("a.example");
  }
  await look(citizen, "citizen-error-reference");
  await page.locator(".call summary").first().click();
  await named(await exchange({ code: await code(), redirect_uri: "https://a.example/index.php?s=/sso/cb" }), /换取令牌时的回调地址/);
  await expect(page.locator("details[open]")).toHaveCount(1);
  await named(await authorize({}, demo.environments.production.issuer), /把测试环境的接入参数用到了生产环境/);
  await named(await exchange({ code: "a", client_secret: "wrong" }), /密钥不正确/);
  await named(await exchange({ code: "b", client_secret: `${client_secret} ` }), /多余的空格/);
  await look(page, "workbench-log");

  const twice = await code();
  const { access_token } = await (await exchange({ code: twice })).json();
  await named(await exchange({ code: twice }), /授权码被用了两次：第一次在 20\d\d-/);
  await named(await exchange({ code: await code(), redirect_uri: "", redirectUri: CALLBACK }), /参数名 redirect_uri 拼错了/);
  await named(await exchange({ code: "c", grant_type: "" }), /缺少参数 grant_type/);
  await named(await post("access_token", JSON.stringify(form({}))), /发送的是 JSON/);
  const challenged = await code({ code_challenge: "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM", code_challenge_method: "S256" });
  await named(await exchange({ code: challenged, code_verifier: "v".repeat(43) }), /PKCE 不匹配/);

  // The binary's clock cannot be moved, so the code really has to grow old.
  await page.waitForTimeout(Math.max(0, issuedAt + 61_000 - Date.now()));
  await named(await exchange({ code: late }), /授权码已过期.*已过 \d+ 秒/);
  await citizen.goto(`${issuer}/_tif_sso_logout_/`);
  await named(await post("tokeninfo", new URLSearchParams({ access_token })), /退出了登录/);

  await citizen.goto(page.url().replace("workbench/log", "secrets/test"));
  await citizen.getByRole("radio").first().check();
  await press(citizen, "生成新密钥");
  await named(await exchange({ code: "d" }), /已被轮换或吊销的旧密钥/);
  for (const secret of [client_secret, access_token, twice]) expect(await page.content()).not.toContain(secret);

  await page.locator("#calls summary").first().focus();
  const row = await page.locator("#calls details").first().getAttribute("id");
  const reference = (await exchange({ code: "e" })).headers.get("x-request-id");
  await expect(page.getByRole("status").filter({ hasText: `新的调用 ${reference}` })).toHaveCount(1);
  await expect(page.locator(`[id="${row}"] > summary`)).toBeFocused();

  await page.getByRole("button", { name: "就此提交工单" }).first().click();
  await expect(page.locator(".cause")).toContainText("旧密钥");
  await look(page, "ticket-with-call");
  await follow(page, "错误 2002 的说明");
  await look(page, "error-code");
  await follow(page, "全部错误代码");
  await look(page, "error-codes");
});

test("a secret that a page's script sends is caught", async ({ page, demo }) => {
  const { issuer, clients } = demo.environments.production;
  await page.goto("https://a.example/");
  const { client_id, client_secret } = clients[0];
  const address = `${issuer}${PREFIX}/access_token?${new URLSearchParams({ client_id, client_secret })}`;
  await page.evaluate((to) => location.assign(to), address);
  await page.waitForURL(address);
  await openTool(page, "上线证据");
  await expect(page.locator("#production [data-topic=https] .tag")).toHaveText("与观察不符");
  await page.getByRole("link", { name: /^消息/ }).click();
  await expect(page.getByText("密钥出现在浏览器里，请轮换")).toBeVisible();
});

for (const javaScriptEnabled of [true, false]) test.describe(javaScriptEnabled ? "by keyboard at 200%" : "without JavaScript", () => {
  test.use({ javaScriptEnabled, byKeyboard: javaScriptEnabled });

  test("a vendor makes test people, tries a login and refreshes the log", async ({ page }) => {
    await openTool(page, "测试用户", "公共场馆预约系统", "承建单位");
    await look(page, "workbench-people-empty");
    await follow(page, "在线调试");
    await press(page, "开始：省平台接口");
    await press(page, "生成测试用户");
    await look(page, "workbench-try-start");
    const account = { login: await page.locator("#login").innerText(), password: await page.locator("#password").innerText() };
    await follow(page, "前往登录");
    await typeLogin(page, account);
    await agree(page);
    await press(page, "发送请求");
    await press(page, "发送请求");
    await expect(page.locator("#reply-2")).toContainText('"cn": "测丁"');
    await follow(page, "前往登出");
    await expect(page.getByText("四步都走通了")).toBeVisible();
    await look(page, "workbench-try");
    await follow(page, "测试用户");
    await look(page, "workbench-people");
    await follow(page, "调用日志");
    await follow(page, "刷新");
    await expect(page.locator(".trip")).toHaveCount(1);
    await expect(page.locator(".call")).toHaveCount(6);
    await follow(page, "调用查询");
    await fill(page, { 搜索: "0000-0000-0000" });
    await press(page, "查询");
    await look(page, "calls-not-found");
  });
});

test("the guide's code logs in, runs a second check and logs out, in each language and protocol", async ({ page, context, demo }) => {
  const { accounts, clients } = demo.environments.test;
  const [citizen, folder] = [await context.newPage(), mkdtempSync(join(tmpdir(), "yuejizuo-"))];
  await openTool(page, "接入指引");
  await follow(page, "测试环境");
  let isFirst = true;
  for (const [protocol, back] of [["省平台接口", "https://a.example/"], ["OpenID Connect", "https://a.example/bye?from=sso"]]) {
    await follow(page, protocol);
    for (const language of ["curl", "Java", "PHP", "Python", "Node.js"]) {
      await follow(page, language);
      const started = page.waitForEvent("download");
      await page.getByRole("link", { name: /^下载 / }).click();
      await (await started).saveAs(join(folder, (await started).suggestedFilename()));
      // Each language runs once with a check that passes, and once with one that fails. curl also runs with none.
      const act = protocol === "省平台接口" ? "本人通过" : language === "curl" ? "" : "未通过";
      const command = (await page.locator(act ? "#check-command" : "#command").innerText()).replace("领取的密钥", clients[0].client_secret);
      const program = spawn("sh", ["-c", command], { cwd: folder, stdio: ["pipe", "pipe", "inherit"], timeout: 60_000 });
      const [ended, said] = [once(program, "close"), []];
      for await (const line of createInterface(program.stdout)) {
        said.push(line);
        if (!line.startsWith("http")) continue;
        await citizen.goto(line);
        if (line.includes("logout")) continue;
        if (line.includes("/check/")) {
          await simulate(citizen, "开始刷脸", act);
          await citizen.waitForURL(/^https:\/\/a\.example\/\?check_id=/);
          program.stdin.write("\n");
          continue;
        }
        await typeLogin(citizen, accounts[3]);
        if (isFirst) await agree(citizen);
        isFirst = false;
        await citizen.waitForURL(/^https:\/\/a\.example\/cb/);
        program.stdin.write(`${citizen.url()}\n`);
      }
      expect([language, (await ended)[0], citizen.url()]).toEqual([language, 0, back]);
      expect(said.join("\n")).toContain('"测四"');
      expect(said.filter((line) => line.startsWith("校验"))).toEqual({ 本人通过: ["校验通过"], 未通过: ["校验未通过"], "": [] }[act]);
    }
  }
  rmSync(folder, { recursive: true });
  await look(page, "workbench-guide");
});

test("a visitor sees single sign-on and live evidence with the demo alone", async ({ page }) => {
  await page.goto("/");
  await follow(page, "示例办事大厅");
  await look(page, "hall");
  await page.getByRole("link", { name: /^借书证/ }).click();
  await look(page, "citizen-login-demo");
  await page.getByRole("button", { name: /^四级用户/ }).click();
  await agree(page);
  await follow(page, "回到办事大厅");
  await page.getByRole("link", { name: /^高龄津贴/ }).click();
  await agree(page);
  await look(page, "sample-system");
  await press(page, "提交申请");
  await simulate(page, "开始刷脸");
  await expect(page.getByText("二次校验通过，申请已提交。")).toBeVisible();
  await look(page, "sample-system-checked");
  await press(page, "退出");
  await become(page, "接入方");
  await page.goto("/demo/hall/subsidy/");
  await follow(page, "以接入方身份查看证据");
  for (const topic of ["user_data", "single_sign_on", "logout"]) await expect(page.locator(`#production [data-topic=${topic}] .tag`)).toHaveText("已观察到");
  await look(page, "workbench-evidence");
});

test("a system that never calls logout is not shown as doing so", async ({ page, demo, systems }) => {
  const { issuer, clients, accounts } = demo.environments.production;
  for (const [index, host] of ["a.example", "b.example"].entries()) {
    systems.connect(host, { issuer, ...clients[index] });
    await startLogin(page, host);
    if (index === 0) await typeLogin(page, accounts[3]);
    await agree(page);
  }
  await follow(page, "退出");
  await expect(page).toHaveURL("https://b.example/");
  for (const [system, verdict] of [["不动产登记网上办事系统", /^尚未见到/], ["公积金服务平台", /^已观察到.*弱关联/]]) {
    await become(page, "运营方", system);
    await follow(page, "联调工作台");
    await follow(page, "上线证据");
    await expect(page.locator("#production [data-topic=user_data] .tag")).toHaveText("已观察到");
    await expect(page.locator("#production [data-topic=logout]")).toHaveText(verdict);
  }
});
