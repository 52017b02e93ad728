<?php

declare(strict_types=1);

const CLIENT_ID = '{{CLIENT_ID}}';
const REDIRECT_URI = '{{REDIRECT_URI}}';

/** @param array<string, string> $options */
function send(string $address, array $options): string
{
    $context = stream_context_create(['http' => $options + ['timeout' => 10, 'ignore_errors' => true]]);
    $reply = file_get_contents($address, false, $context);
    if ($reply === false || !str_contains($http_response_header[0], ' 200')) {
        throw new RuntimeException((string) $reply);
    }
    return $reply;
}

// 1. 请求授权码：把浏览器重定向到登录地址
/** @param array<string, string> $session */
function loginAddress(array &$session): string
{
    $session['state'] = bin2hex(random_bytes(16));
    $query = ['response_type' => 'code', 'client_id' => CLIENT_ID, 'redirect_uri' => REDIRECT_URI];
    $query += ['scope' => '{{SCOPE}}', 'state' => $session['state']];
    $session['verifier'] = bin2hex(random_bytes(32)); // openid
    $digest = base64_encode(hash('sha256', $session['verifier'], true)); // openid
    $query['code_challenge'] = rtrim(strtr($digest, '+/', '-_'), '='); // openid
    $query['code_challenge_method'] = 'S256'; // openid
    return '{{AUTHORIZE_URL}}?' . http_build_query($query);
}

// 2. 换取令牌：核对 state，在 60 秒内提交 code
/**
 * @param array<string, string> $session
 * @param array<mixed> $callback
 */
function exchange(array &$session, array $callback): void
{
    if (($callback['state'] ?? '') !== $session['state'] || !isset($callback['code'])) {
        throw new RuntimeException('登录没有完成');
    }
    $form = ['grant_type' => 'authorization_code', 'code' => $callback['code'], 'redirect_uri' => REDIRECT_URI];
    $form += ['client_id' => CLIENT_ID, 'client_secret' => getenv('CLIENT_SECRET')];
    $form['code_verifier'] = $session['verifier']; // openid
    $tokens = json_decode(send('{{TOKEN_URL}}', [
        'method' => 'POST',
        'header' => 'Content-Type: application/x-www-form-urlencoded',
        'content' => http_build_query($form),
    ]), true);
    $session['access_token'] = $tokens['access_token'];
    $session['id_token'] = $tokens['id_token']; // openid
}

// 3. 读取用户信息
/** @param array<string, string> $session */
function user(array $session): string
{
    return send('{{USER_URL}}', ['header' => 'Authorization: Bearer ' . $session['access_token']]);
}

// 4. 二次校验（选用）：办理重要业务前发起，把浏览器重定向到校验地址，返回后读取结果
/**
 * @param array<string, string> $form
 * @return array<string, mixed>
 */
function post(string $address, array $form): array
{
    $form += ['client_id' => CLIENT_ID, 'client_secret' => getenv('CLIENT_SECRET')];
    return json_decode(send($address, [
        'method' => 'POST',
        'header' => 'Content-Type: application/x-www-form-urlencoded',
        'content' => http_build_query($form),
    ]), true);
}

/** @param array<string, string> $session */
function checkAddress(array &$session, string $methods): string
{
    $form = ['access_token' => $session['access_token'], 'purpose' => '提交申请', 'methods' => $methods];
    $opened = post('{{ISSUER}}/checks', $form + ['redirect_uri' => '{{HOME}}']);
    $session['check_id'] = $opened['check_id'];
    return $opened['url'];
}

/** @param array<string, string> $session */
function hasPassed(array $session): bool
{
    return post('{{ISSUER}}/checks/result', ['check_id' => $session['check_id']])['result'] === 'success';
}

// 5. 登出：清除本系统的会话，再把浏览器重定向到登出地址
/** @param array<string, string> $session */
function logoutAddress(array &$session): string
{
    $query = ['client_id' => CLIENT_ID, '{{WAY_BACK}}' => '{{AFTER_LOGOUT}}'];
    $query['id_token_hint'] = $session['id_token']; // openid
    $session = [];
    return '{{LOGOUT_URL}}?' . http_build_query($query);
}

// 6. 在命令行里走一遍
$mine = [];
echo "请在浏览器中打开：\n", loginAddress($mine), "\n登录后，把地址栏里的地址粘贴到这里：\n";
parse_str(substr((string) strrchr(trim((string) fgets(STDIN)), '?'), 1), $pasted);
exchange($mine, $pasted);
echo user($mine), "\n";
if ($wanted = getenv('CHECK_METHODS')) {
    echo "请在浏览器中完成校验：\n", checkAddress($mine, $wanted), "\n完成后按回车键：\n";
    fgets(STDIN);
    echo hasPassed($mine) ? "校验通过\n" : "校验未通过\n";
}
echo "退出时请打开：\n", logoutAddress($mine), "\n";
