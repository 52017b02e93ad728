import crypto from "node:crypto";
import { createInterface } from "node:readline/promises";

/** @typedef {Record<string, string>} Session */

const CLIENT_ID = "{{CLIENT_ID}}";
const CLIENT_SECRET = process.env.CLIENT_SECRET ?? "";
const REDIRECT_URI = "{{REDIRECT_URI}}";

/** @type {(address: string, options: RequestInit) => Promise<string>} */
const send = async (address, options) => {
  const reply = await fetch(address, { ...options, signal: AbortSignal.timeout(10_000) });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.text();
};

// 1. 请求授权码：把浏览器重定向到登录地址
/** @type {(session: Session) => string} */
const loginAddress = (session) => {
  session.state = crypto.randomUUID();
  const query = new URLSearchParams({ response_type: "code", client_id: CLIENT_ID, state: session.state });
  query.set("redirect_uri", REDIRECT_URI);
  query.set("scope", "{{SCOPE}}");
  session.verifier = crypto.randomBytes(32).toString("hex"); // openid
  query.set("code_challenge", crypto.createHash("sha256").update(session.verifier).digest("base64url")); // openid
  query.set("code_challenge_method", "S256"); // openid
  return "{{AUTHORIZE_URL}}?" + query;
};

// 2. 换取令牌：核对 state，在 60 秒内提交 code
/** @type {(session: Session, callback: URLSearchParams) => Promise<void>} */
const exchange = async (session, callback) => {
  const code = callback.get("code");
  if (!code || callback.get("state") !== session.state) throw new Error("登录没有完成");
  const body = new URLSearchParams({ grant_type: "authorization_code", code, redirect_uri: REDIRECT_URI });
  body.set("client_id", CLIENT_ID);
  body.set("client_secret", CLIENT_SECRET);
  body.set("code_verifier", session.verifier); // openid
  const tokens = JSON.parse(await send("{{TOKEN_URL}}", { method: "POST", body }));
  session.accessToken = tokens.access_token;
  session.idToken = tokens.id_token; // openid
};

// 3. 读取用户信息
/** @type {(session: Session) => Promise<string>} */
const user = (session) =>
  send("{{USER_URL}}", { headers: { authorization: `Bearer ${session.accessToken}` } });

// 4. 二次校验（选用）：办理重要业务前发起，把浏览器重定向到校验地址，返回后读取结果
/** @type {(address: string, form: Record<string, string>) => Promise<Record<string, string>>} */
const post = async (address, form) => {
  const body = new URLSearchParams({ ...form, client_id: CLIENT_ID, client_secret: CLIENT_SECRET });
  return JSON.parse(await send(address, { method: "POST", body }));
};

/** @type {(session: Session, methods: string) => Promise<string>} */
const checkAddress = async (session, methods) => {
  const form = { access_token: session.accessToken, purpose: "提交申请", methods };
  const opened = await post("{{ISSUER}}/checks", { ...form, redirect_uri: "{{HOME}}" });
  session.checkId = opened.check_id;
  return opened.url;
};

/** @type {(session: Session) => Promise<boolean>} */
const hasPassed = async (session) =>
  (await post("{{ISSUER}}/checks/result", { check_id: session.checkId })).result === "success";

// 5. 登出：清除本系统的会话，再把浏览器重定向到登出地址
/** @type {(session: Session) => string} */
const logoutAddress = (session) => {
  const query = new URLSearchParams({ client_id: CLIENT_ID, "{{WAY_BACK}}": "{{AFTER_LOGOUT}}" });
  query.set("id_token_hint", session.idToken); // openid
  for (const key of Object.keys(session)) delete session[key];
  return "{{LOGOUT_URL}}?" + query;
};

// 6. 在命令行里走一遍
/** @type {Session} */
const mine = {};
const terminal = createInterface(process.stdin, process.stdout);
console.log(`请在浏览器中打开：\n${loginAddress(mine)}`);
const pasted = await terminal.question("登录后，把地址栏里的地址粘贴到这里：\n");
await exchange(mine, new URLSearchParams(pasted.trim().split("?").pop()));
console.log(await user(mine));
if (process.env.CHECK_METHODS) {
  console.log(`请在浏览器中完成校验：\n${await checkAddress(mine, process.env.CHECK_METHODS)}`);
  await terminal.question("完成后按回车键：\n");
  console.log((await hasPassed(mine)) ? "校验通过" : "校验未通过");
}
terminal.close();
console.log(`退出时请打开：\n${logoutAddress(mine)}`);
