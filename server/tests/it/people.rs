//! Invitations and vendors' access.

use chrono::TimeDelta;

use crate::support::{Office, PASSWORD};

const JOINING: [(&str, &str); 3] = [("name", "测新人"), ("password", PASSWORD), ("password_again", PASSWORD)];

#[tokio::test]
async fn the_first_administrators_link_exists_only_while_there_is_none() {
    let site = crate::support::Site::start(yuejizuo::Mode::Serve, |_| {}).await;
    let link = async || yuejizuo::first_administrator_link(&site.app).await.unwrap();
    let (first, second) = (link().await.unwrap(), link().await.unwrap());
    let typed = [&JOINING[..], &[("email", "first@office.example")]].concat();
    site.browser().press(&first, "开通", &typed).await.goes_to("/portal");

    site.browser().get(&first).await.is(410);
    site.browser().get(&second).await.is(410);
    assert_eq!(link().await, None);
}

#[tokio::test]
async fn an_invitation_ends_when_it_is_used_cancelled_or_old() {
    let office = Office::open().await;
    let invite = async |email: &str| office.invite("operator", email, &[]).await.one("#invitation");
    let (used, old) = (invite("used@office.example").await, invite("old@office.example").await);
    let cancelled = invite("cancelled@office.example").await;
    let browser = office.site.browser();

    let weak = browser.press(&used, "开通", &[("name", "测新人"), ("password", "password")]).await;
    assert!(weak.is(422).problem("password").contains("10 至 128"));
    assert_eq!(weak.form("开通").get("name"), "测新人");
    browser.press(&used, "开通", &JOINING).await.goes_to("/portal");
    browser.get(&used).await.is(410);

    office.administrator.press("/portal/staff", "撤销邀请", &[]).await.is(303);
    browser.get(&cancelled).await.is(410);
    browser.get(&old).await.is(200);
    office.site.wait(TimeDelta::days(7));
    browser.get(&old).await.is(410);
}

#[tokio::test]
async fn an_account_has_one_role() {
    let office = Office::open().await;
    let page = office.invite("operator", "Administrator@office.example", &[]).await;
    assert!(page.is(422).problem("email").contains("只能有一种角色"));

    office.vendor(&office.case_after(&["submit"]).await).await;
    let mistyped = office.invite("vendor", "vendor@office.example", &[("system", "SQ-0")]).await;
    mistyped.is(422).says("没有这个编号").lacks("只能有一种角色");
}

#[tokio::test]
async fn a_vendors_access_ends_on_its_date_or_on_removal() {
    let office = Office::open().await;
    let case = office.case_after(&["submit"]).await;
    let (number, today) = (case.number().await, app::domain::time::day(office.site.app.clock.now()));
    let tomorrow = today.succ_opt().unwrap().to_string();
    let vendor =
        office.hire("vendor", "vendor@office.example", &[("system", &number), ("until", &tomorrow)]).await;
    vendor.get(&case.path).await.is(200);

    office.site.wait(TimeDelta::days(2));
    office.log_in_again().await;
    vendor.log_in("vendor@office.example", PASSWORD).await.is(303);
    vendor.get(&case.path).await.is(404);

    let again = [("email", "vendor@office.example"), ("until", "2099-12-31")];
    office.accessor.press(&case.at("/vendors"), "发出邀请", &again).await.is(303);
    vendor.get(&case.path).await.is(200);
    office.accessor.press(&case.at("?tab=vendors"), "立即取消授权", &[]).await.is(303);
    vendor.get(&case.path).await.is(404);
}

#[tokio::test]
async fn joining_ends_every_other_invitation_to_the_address() {
    let office = Office::open().await;
    let spare = office.invite("administrator", "twice@office.example", &[]).await.one("#invitation");
    office.hire("operator", "twice@office.example", &[]).await;
    office.site.browser().get(&spare).await.is(410);
}
