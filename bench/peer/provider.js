// oidc-provider with its defaults, and what its guide says that a deployment must supply.
import { generateKeyPairSync, randomBytes } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, clients] = process.argv.slice(2);
const stored = new Map();

// Its own memory adapter keeps 1,000 entries, which is fewer than the sessions and their tokens.
class Adapter {
  constructor(model) {
    this.model = model;
  }
  async upsert(id, payload) {
    stored.set(`${this.model}:${id}`, payload);
    if (this.model === "Session") stored.set(`uid:${payload.uid}`, id);
  }
  async find(id) {
    return stored.get(`${this.model}:${id}`);
  }
  async findByUid(uid) {
    return this.find(stored.get(`uid:${uid}`));
  }
  async consume(id) {
    stored.get(`${this.model}:${id}`).consumed = Math.floor(Date.now() / 1000);
  }
  async destroy(id) {
    stored.delete(`${this.model}:${id}`);
  }
}

setInterval(() => {
  for (const [key, { exp }] of stored) if (exp < Date.now() / 1000) stored.delete(key);
}, 60_000);

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const provider = new Provider(`http://127.0.0.1:${port}`, {
  adapter: Adapter,
  clients: JSON.parse(clients).map(({ id, secret, callback }) => ({ client_id: id, client_secret: secret, redirect_uris: [callback] })),
  jwks: { keys: [{ ...privateKey.export({ format: "jwk" }), alg: "RS256", use: "sig" }] },
  cookies: { keys: [randomBytes(32).toString("hex")] },
  features: { devInteractions: { enabled: false } },
  claims: { openid: ["sub"], profile: ["preferred_username"] },
  ttl: { AccessToken: 3600, IdToken: 3600, Grant: 28_800, Session: 28_800, Interaction: 600 },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, preferred_username: sub }) }),
  // Everyone has consented to every client, as on the other servers.
  async loadExistingGrant({ oidc: { client, session } }) {
    const known = session.grantIdFor(client.clientId);
    if (known) return provider.Grant.find(known);
    const grant = new provider.Grant({ clientId: client.clientId, accountId: session.accountId });
    grant.addOIDCScope("openid profile");
    await grant.save();
    return grant;
  },
});

const answer = provider.callback();
createServer(async (request, response) => {
  if (!request.url.startsWith("/interaction/")) return answer(request, response);
  // The first login is not measured, so it takes the hint's word.
  const { params } = await provider.interactionDetails(request, response);
  return provider.interactionFinished(request, response, { login: { accountId: params.login_hint } });
}).listen(port, "127.0.0.1");
