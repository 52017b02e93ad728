#!/usr/bin/env bash
set -euo pipefail

CLIENT_ID='{{CLIENT_ID}}'
CLIENT_SECRET=${CLIENT_SECRET:?请把领取的密钥放在环境变量 CLIENT_SECRET 里}
REDIRECT_URI='{{REDIRECT_URI}}'

encode() { printf %s "$1" | od -An -v -tx1 | tr -d '\n' | tr ' a-f' '%A-F'; }
field() { sed -n "s/.*\"$1\":\"\([^\"]*\)\".*/\1/p"; }

# 1. 请求授权码：把浏览器重定向到登录地址
state=$(openssl rand -hex 16)
address='{{AUTHORIZE_URL}}'"?response_type=code&client_id=$CLIENT_ID&state=$state"
address+="&scope=$(encode '{{SCOPE}}')&redirect_uri=$(encode "$REDIRECT_URI")"
verifier=$(openssl rand -hex 32) # openid
challenge=$(printf %s "$verifier" | openssl sha256 -binary | base64 | tr '+/' '-_' | tr -d =) # openid
address+="&code_challenge=$challenge&code_challenge_method=S256" # openid
printf '请在浏览器中打开：\n%s\n登录后，把地址栏里的地址粘贴到这里：\n' "$address"
read -r callback

# 2. 换取令牌：核对 state，在 60 秒内提交 code
[[ $callback == *"state=$state"* && $callback =~ [?\&]code=([[:alnum:]]+) ]] || { echo '登录没有完成'; exit 1; }
form=(-d grant_type=authorization_code -d "code=${BASH_REMATCH[1]}" -d "client_id=$CLIENT_ID")
form+=(--data-urlencode "client_secret=$CLIENT_SECRET" --data-urlencode "redirect_uri=$REDIRECT_URI")
form+=(-d "code_verifier=$verifier") # openid
tokens=$(curl -sS --fail-with-body '{{TOKEN_URL}}' "${form[@]}") || { echo "$tokens"; exit 1; }

# 3. 读取用户信息
curl -sS --fail-with-body '{{USER_URL}}' -H "Authorization: Bearer $(field access_token <<<"$tokens")"

# 4. 二次校验（选用）：办理重要业务前发起，把浏览器重定向到校验地址，返回后读取结果
if [[ -n ${CHECK_METHODS:-} ]]; then
  client=(-d "client_id=$CLIENT_ID" --data-urlencode "client_secret=$CLIENT_SECRET")
  form=(-d "access_token=$(field access_token <<<"$tokens")" --data-urlencode purpose=提交申请)
  form+=(--data-urlencode "methods=$CHECK_METHODS" --data-urlencode 'redirect_uri={{HOME}}')
  opened=$(curl -sS --fail-with-body '{{ISSUER}}/checks' "${client[@]}" "${form[@]}") || { echo "$opened"; exit 1; }
  printf '\n请在浏览器中完成校验：\n%s\n完成后按回车键：\n' "$(field url <<<"$opened")"
  read -r _
  result=$(curl -sS '{{ISSUER}}/checks/result' "${client[@]}" -d "check_id=$(field check_id <<<"$opened")")
  if [[ $(field result <<<"$result") == success ]]; then echo '校验通过'; else echo '校验未通过'; fi
fi

# 5. 登出：清除本系统的会话，再把浏览器重定向到登出地址
address='{{LOGOUT_URL}}'"?client_id=$CLIENT_ID&{{WAY_BACK}}=$(encode '{{AFTER_LOGOUT}}')"
address+="&id_token_hint=$(field id_token <<<"$tokens")" # openid
printf '\n退出时请打开：\n%s\n' "$address"
