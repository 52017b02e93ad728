//! Large text, and the office's own name, logo and filing numbers.

use reqwest::Method;
use yuejizuo::Mode;

use crate::support::{Browser, Office, Process, Site, Store, files};

#[tokio::test]
async fn large_text_is_remembered_in_both_environments_and_leads_back_only_to_us() {
    let site = Site::start(Mode::Serve, |_| {}).await;
    let (browser, here) = (site.browser(), format!("{}/login?next=%2Faccount", site.address));
    let from = async |link: &str, page: &str| {
        Browser::send(browser.request(Method::GET, link).header("referer", page)).await
    };
    let size = async |path: &str| browser.get(path).await.attributes("html", "class").concat();

    let chosen = from(&browser.get(&here).await.link("长者模式"), &here).await;
    chosen.goes_to(&here);
    assert!(chosen.header("set-cookie").contains("Max-Age=34560000"));
    assert_eq!(
        [size("/login").await, size("/test/login").await, size("/").await],
        ["large", "large", "plain"]
    );

    let elsewhere = format!("{}.other.example/", site.address);
    from(&browser.get(&here).await.link("退出长者模式"), &elsewhere).await.goes_to("/account");
    assert_eq!(size("/login").await, "plain");
}

#[tokio::test]
async fn the_name_logo_contact_and_filing_numbers_are_settings() {
    let folder = Store::of_sqlite();
    std::fs::write(folder.file("logo"), files::PNG).unwrap();
    let office = Office::with(|given| {
        (given.platform_name, given.logo) = (Some("示例<b>认证".into()), Some(folder.file("logo").into()));
        (given.help_contact, given.icp_number) = (Some("020-00000000".into()), Some("示例ICP备0号".into()));
        (given.police_number, given.site_code) = (Some("示例公网安备0号".into()), Some("0000000001".into()));
    })
    .await;
    for path in ["/", "/portal", "/login", "/no-such-page"] {
        let page = office.accessor.get(path).await;
        page.lacks("粤基座").says("020-00000000").says("示例公网安备0号").says("网站标识码 0000000001");
        assert!(page.one("title").ends_with("示例<b>认证") && page.one("header strong") == "示例<b>认证");
        assert_eq!(page.link("示例ICP备0号"), "https://beian.miit.gov.cn/");
        let logo = office.accessor.get(&page.attributes("header img", "src")[0]).await;
        assert_eq!((logo.header("content-type"), &logo.bytes[..]), ("image/png", files::PNG));
    }
    office.administrator.get("/portal/mail").await.says("【示例<b>认证】").lacks("粤基座");

    std::fs::write(folder.file("logo"), files::PDF).unwrap();
    let refusal = Process::refusal(Process::command("serve", &folder).args(["--logo", "logo"])).await;
    assert!(refusal.contains("logo 应为 PNG、JPEG 或 SVG"), "{refusal}");
}
