import base64  # openid
import hashlib  # openid
import json
import os
import secrets
from urllib.error import HTTPError
from urllib.parse import parse_qsl, urlencode
from urllib.request import Request, urlopen

CLIENT_ID = "{{CLIENT_ID}}"
CLIENT_SECRET = os.environ["CLIENT_SECRET"]
REDIRECT_URI = "{{REDIRECT_URI}}"


def send(request: Request) -> str:
    try:
        with urlopen(request, timeout=10) as reply:
            return str(reply.read().decode())
    except HTTPError as error:
        raise RuntimeError(error.read().decode()) from None


# 1. 请求授权码：把浏览器重定向到登录地址
def login_address(session: dict[str, str]) -> str:
    session["state"] = secrets.token_hex(16)
    query = {"response_type": "code", "client_id": CLIENT_ID, "redirect_uri": REDIRECT_URI}
    query |= {"scope": "{{SCOPE}}", "state": session["state"]}
    session["verifier"] = secrets.token_hex(32)  # openid
    digest = hashlib.sha256(session["verifier"].encode()).digest()  # openid
    query["code_challenge"] = base64.urlsafe_b64encode(digest).decode().rstrip("=")  # openid
    query["code_challenge_method"] = "S256"  # openid
    return "{{AUTHORIZE_URL}}?" + urlencode(query)


# 2. 换取令牌：核对 state，在 60 秒内提交 code
def exchange(session: dict[str, str], callback: dict[str, str]) -> None:
    if callback.get("state") != session["state"] or "code" not in callback:
        raise RuntimeError("登录没有完成")
    form = {"grant_type": "authorization_code", "code": callback["code"], "redirect_uri": REDIRECT_URI}
    form |= {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}
    form["code_verifier"] = session["verifier"]  # openid
    tokens = json.loads(send(Request("{{TOKEN_URL}}", urlencode(form).encode())))
    session["access_token"] = tokens["access_token"]
    session["id_token"] = tokens["id_token"]  # openid


# 3. 读取用户信息
def user(session: dict[str, str]) -> str:
    headers = {"Authorization": "Bearer " + session["access_token"]}
    return send(Request("{{USER_URL}}", headers=headers))


# 4. 二次校验（选用）：办理重要业务前发起，把浏览器重定向到校验地址，返回后读取结果
def post(address: str, form: dict[str, str]) -> dict[str, str]:
    form |= {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}
    return dict(json.loads(send(Request(address, urlencode(form).encode()))))


def check_address(session: dict[str, str], methods: str) -> str:
    form = {"access_token": session["access_token"], "purpose": "提交申请", "methods": methods}
    form["redirect_uri"] = "{{HOME}}"
    opened = post("{{ISSUER}}/checks", form)
    session["check_id"] = opened["check_id"]
    return opened["url"]


def has_passed(session: dict[str, str]) -> bool:
    form = {"check_id": session.pop("check_id")}
    return post("{{ISSUER}}/checks/result", form)["result"] == "success"


# 5. 登出：清除本系统的会话，再把浏览器重定向到登出地址
def logout_address(session: dict[str, str]) -> str:
    query = {"client_id": CLIENT_ID, "{{WAY_BACK}}": "{{AFTER_LOGOUT}}"}
    query["id_token_hint"] = session["id_token"]  # openid
    session.clear()
    return "{{LOGOUT_URL}}?" + urlencode(query)


# 6. 在命令行里走一遍
if __name__ == "__main__":
    mine: dict[str, str] = {}
    pasted = input(f"请在浏览器中打开：\n{login_address(mine)}\n登录后，把地址栏里的地址粘贴到这里：\n")
    exchange(mine, dict(parse_qsl(pasted.strip().rpartition("?")[2])))
    print(user(mine))
    if wanted := os.environ.get("CHECK_METHODS"):
        input(f"请在浏览器中完成校验：\n{check_address(mine, wanted)}\n完成后按回车键：\n")
        print("校验通过" if has_passed(mine) else "校验未通过")
    print(f"退出时请打开：\n{logout_address(mine)}")
