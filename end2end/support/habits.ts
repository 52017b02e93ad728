// The habits of systems that were written for the provincial platform, each with its right result.
import { expect, request, type Page } from "@playwright/test";
import type { Client, Login } from "./demo.ts";
import { agree, typeLogin } from "./steps.ts";

/** Its approved items include 证件编号 and not 证件类型. */
export interface Deployed extends Client {
  issuer: string;
  /** A natural person with a verified resident ID, at the system's least level or above. */
  citizen: Login;
  /** Registered with 使用 # 路由 alone, such as `https://x.example/app/#/login`. */
  hashCallback: string;
  /** Registered with 允许附加查询参数 alone and with no query, such as `https://x.example/sso`. */
  queryCallback: string;
}

type Query = Record<string, string>;
type Tokens = Record<"access_token" | "id_token", string>;

const PREFIX = "/pscp/sso/connect/page/oauth2";

/** Logs the citizen in once for each habit. The callbacks must answer with any page and leave the code alone. Ends logged out. */
export async function logInWithEachHabit(page: Page, deployed: Deployed): Promise<void> {
  const { issuer, client_id, client_secret, citizen, hashCallback, queryCallback } = deployed;
  const app = hashCallback.split("#")[0];
  const isCallback = (url: URL): boolean => [app, queryCallback].includes(url.origin + url.pathname);
  const link = (path: string, query: Query): string => `${issuer}${path}?${new URLSearchParams(query)}`;
  const authorize = (redirect_uri: string, base = ""): string =>
    link(`${base}${PREFIX}/authorize`, { service: "initService", response_type: "code", scope: "all", client_id, redirect_uri });
  const form = (code: string, redirect_uri: string): Query => ({ client_id, client_secret, code, redirect_uri, grant_type: "authorization_code" });
  const redeem = (code: string, redirect_uri: string, base = ""): string => link(`${base}${PREFIX}/access_token`, form(code, redirect_uri));
  // It has none of the browser's cookies.
  const backEnd = await request.newContext({ ignoreHTTPSErrors: true });
  const tokeninfo = (access_token: string, base = "") => backEnd.get(link(`${base}${PREFIX}/tokeninfo`, { access_token }));

  /** Follows a login link as the citizen would, and gives the code. */
  const logIn = async (address: string, callback: string): Promise<string> => {
    await page.goto(address);
    const [password, consent] = [page.locator('[autocomplete="current-password"]'), page.getByRole("button", { name: "同意并继续" })];
    for (const [asked, answer] of [[password, () => typeLogin(page, citizen)], [consent, () => agree(page)]] as const) {
      await expect.poll(async () => isCallback(new URL(page.url())) || (await password.or(consent).isVisible()), address).toBe(true);
      if (!(await asked.isVisible())) continue;
      await answer();
      await expect(asked).toBeHidden();
    }
    await page.waitForURL(isCallback);
    const [arrived, query] = page.url().split("?");
    expect(arrived).toBe(callback);
    return new URLSearchParams(query).get("code") ?? "";
  };
  /** Redeems a code, and expects a token that reads the citizen's account. */
  const user = async (address: string, base = ""): Promise<Query> => {
    const reply = await backEnd.get(address);
    expect(reply.status(), await reply.text()).toBe(200);
    const { userobj } = (await (await tokeninfo(((await reply.json()) as Tokens).access_token, base)).json()) as { userobj: Query };
    expect(userobj.uid).toBe(citizen.login);
    return userobj;
  };

  // Another route when redeeming.
  await user(redeem(await logIn(authorize(hashCallback), hashCallback), `${app}#/`));

  // Another query when redeeming, but no other scheme, host, port or path.
  const code = await logIn(authorize(queryCallback), queryCallback);
  const protocol = queryCallback.startsWith("https:") ? "http:" : "https:";
  const changes: Query[] = [{ protocol }, { hostname: "other.example" }, { port: "8444" }, { pathname: "/other" }];
  for (const change of changes) {
    const refused = await backEnd.get(redeem(code, Object.assign(new URL(`${queryCallback}?type=`), change).href));
    expect(await refused.json()).toMatchObject({ errcode: 3005 });
  }
  await user(redeem(code, `${queryCallback}?type=&ywlx=path`));

  // A link to the login page itself.
  for (const path of ["/pscp/sso/static/", "/tif/sso/static/"]) {
    await user(redeem(await logIn(link(path, { redirect_uri: queryCallback, client_id }), queryCallback), queryCallback));
  }

  // An unencoded callback, whose `#/` the browser keeps.
  const unencoded = `${link(`${PREFIX}/authorize`, { response_type: "code", client_id })}&redirect_uri=${app}#/`;
  await user(redeem(await logIn(unencoded, hashCallback), `${app}#/`));

  // A base address that ends in a slash.
  await user(redeem(await logIn(authorize(queryCallback, "/"), queryCallback), queryCallback, "/"), "/");

  // A HEAD or a prefetch before the call. The number comes with its kind.
  const probed = redeem(await logIn(authorize(queryCallback), queryCallback), queryCallback);
  expect((await backEnd.head(probed)).status()).toBe(200);
  expect((await backEnd.get(probed, { headers: { "sec-purpose": "prefetch" } })).status()).toBe(403);
  expect(await user(probed)).toMatchObject({ idcardtype: "10", idcardnumber: expect.stringMatching(/^\d{17}[\dX]$/) });

  // A logout with a hint and no cookie.
  const openid = link("/oauth2/authorize", { response_type: "code", scope: "openid", client_id, redirect_uri: queryCallback });
  const issued = await backEnd.post(`${issuer}/oauth2/token`, { form: form(await logIn(openid, queryCallback), queryCallback) });
  const { access_token, id_token } = (await issued.json()) as Tokens;
  expect((await tokeninfo(access_token)).status()).toBe(200);
  expect(await (await backEnd.get(link("/oauth2/logout", { id_token_hint: id_token }))).text()).toContain("您已退出登录");
  expect((await tokeninfo(access_token)).status()).toBe(401);
  await page.goto(authorize(queryCallback));
  await expect(page.locator("h1")).toHaveText("登录");
  await backEnd.dispose();
}
