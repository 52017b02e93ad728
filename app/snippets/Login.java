import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.MessageDigest; // openid
import java.time.Duration;
import java.util.Base64; // openid
import java.util.HashMap;
import java.util.Map;
import java.util.Scanner;
import java.util.UUID;
import java.util.regex.Pattern;

class Login {
  static final String CLIENT_ID = "{{CLIENT_ID}}";
  static final String CLIENT_SECRET = System.getenv().getOrDefault("CLIENT_SECRET", "");
  static final String REDIRECT_URI = "{{REDIRECT_URI}}";
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  static String pair(String name, String value) {
    return "&" + name + "=" + URLEncoder.encode(value, UTF_8);
  }

  // 为了不依赖任何库才用正则表达式。正式代码请用 Web 框架和 JSON 库取值。
  static String find(String pattern, String text) {
    var found = Pattern.compile(pattern).matcher(text);
    return found.find() ? found.group(1) : "";
  }

  static String send(HttpRequest.Builder request) throws Exception {
    var reply = HTTP.send(
        request.timeout(Duration.ofSeconds(10)).build(), HttpResponse.BodyHandlers.ofString());
    if (reply.statusCode() != 200) {
      throw new IllegalStateException(reply.body());
    }
    return reply.body();
  }

  // 1. 请求授权码：把浏览器重定向到登录地址
  static String loginAddress(Map<String, String> session) throws Exception {
    session.put("state", UUID.randomUUID().toString());
    String query = pair("client_id", CLIENT_ID) + pair("redirect_uri", REDIRECT_URI);
    query += pair("scope", "{{SCOPE}}") + pair("state", session.get("state"));
    String verifier = UUID.randomUUID() + "-" + UUID.randomUUID(); // openid
    session.put("verifier", verifier); // openid
    byte[] digest = MessageDigest.getInstance("SHA-256").digest(verifier.getBytes()); // openid
    String challenge = Base64.getUrlEncoder().withoutPadding().encodeToString(digest); // openid
    query += pair("code_challenge", challenge) + pair("code_challenge_method", "S256"); // openid
    return "{{AUTHORIZE_URL}}?response_type=code" + query;
  }

  // 2. 换取令牌：核对 state，在 60 秒内提交 code
  static void exchange(Map<String, String> session, String code, String state) throws Exception {
    if (code.isEmpty() || !state.equals(session.get("state"))) {
      throw new IllegalStateException("登录没有完成");
    }
    String form = "grant_type=authorization_code" + pair("code", code);
    form += pair("client_id", CLIENT_ID) + pair("client_secret", CLIENT_SECRET);
    form += pair("redirect_uri", REDIRECT_URI);
    form += pair("code_verifier", session.get("verifier")); // openid
    String tokens = send(HttpRequest.newBuilder(URI.create("{{TOKEN_URL}}"))
        .header("Content-Type", "application/x-www-form-urlencoded")
        .POST(HttpRequest.BodyPublishers.ofString(form)));
    session.put("access_token", find("\"access_token\":\"(.+?)\"", tokens));
    session.put("id_token", find("\"id_token\":\"(.+?)\"", tokens)); // openid
  }

  // 3. 读取用户信息
  static String user(Map<String, String> session) throws Exception {
    return send(HttpRequest.newBuilder(URI.create("{{USER_URL}}"))
        .header("Authorization", "Bearer " + session.get("access_token")));
  }

  // 4. 二次校验（选用）：办理重要业务前发起，把浏览器重定向到校验地址，返回后读取结果
  static String post(String address, String form) throws Exception {
    String credentials = pair("client_id", CLIENT_ID) + pair("client_secret", CLIENT_SECRET);
    return send(HttpRequest.newBuilder(URI.create(address))
        .header("Content-Type", "application/x-www-form-urlencoded")
        .POST(HttpRequest.BodyPublishers.ofString(form + credentials)));
  }

  static String checkAddress(Map<String, String> session, String methods) throws Exception {
    String form = "access_token=" + session.get("access_token") + pair("purpose", "提交申请");
    form += pair("methods", methods) + pair("redirect_uri", "{{HOME}}");
    String opened = post("{{ISSUER}}/checks", form);
    session.put("check_id", find("\"check_id\":\"(.+?)\"", opened));
    return find("\"url\":\"(.+?)\"", opened);
  }

  static boolean hasPassed(Map<String, String> session) throws Exception {
    String read = post("{{ISSUER}}/checks/result", "check_id=" + session.remove("check_id"));
    return find("\"result\":\"(.+?)\"", read).equals("success");
  }

  // 5. 登出：清除本系统的会话，再把浏览器重定向到登出地址
  static String logoutAddress(Map<String, String> session) {
    String query = "client_id=" + CLIENT_ID + pair("{{WAY_BACK}}", "{{AFTER_LOGOUT}}");
    query += pair("id_token_hint", session.get("id_token")); // openid
    session.clear();
    return "{{LOGOUT_URL}}?" + query;
  }

  // 6. 在命令行里走一遍
  public static void main(String[] arguments) throws Exception {
    Map<String, String> mine = new HashMap<>();
    System.out.println("请在浏览器中打开：\n" + loginAddress(mine));
    System.out.println("登录后，把地址栏里的地址粘贴到这里：");
    Scanner terminal = new Scanner(System.in);
    String pasted = terminal.nextLine();
    exchange(mine, find("[?&]code=(\\w+)", pasted), find("[?&]state=([\\w-]+)", pasted));
    System.out.println(user(mine));
    String wanted = System.getenv().getOrDefault("CHECK_METHODS", "");
    if (!wanted.isEmpty()) {
      System.out.println("请在浏览器中完成校验：\n" + checkAddress(mine, wanted) + "\n完成后按回车键：");
      terminal.nextLine();
      System.out.println(hasPassed(mine) ? "校验通过" : "校验未通过");
    }
    System.out.println("退出时请打开：\n" + logoutAddress(mine));
  }
}
