# 依赖 spring-boot-starter-oauth2-client，使用 OpenID Connect。密钥取自环境变量 CLIENT_SECRET。
# Spring Security 默认在 /login/oauth2/code/platform 接收回调。登记的是别的路径的，
# 请用 oauth2Login().redirectionEndpoint().baseUri(…) 指定，或者改登记的地址。
spring.security.oauth2.client:
  provider.platform.issuer-uri: "{{ISSUER}}"
  registration.platform:
    client-id: "{{CLIENT_ID}}"
    client-secret: ${CLIENT_SECRET}
    redirect-uri: "{{REDIRECT_URI}}"
    scope: "{{SCOPE}}"
