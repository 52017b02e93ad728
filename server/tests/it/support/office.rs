//! `serve` on an empty store, staffed and worked through its own pages.

use yuejizuo::{Mode, settings::Given};

use super::{Browser, Form, Page, Site, files};

pub const PASSWORD: &str = "Made-up-2026";
pub const STRAIGHT: [&str; 7] =
    ["submit", "approve", "issue_test", "request_production", "issue_production", "submit_report", "archive"];
const CHECK_ITEMS: [&str; 7] =
    ["entry", "user_data", "single_sign_on", "https", "binding", "profile", "logout"];

/// What a new draft still lacks.
pub const APPLICATION: &[(&str, &str)] = &[
    ("contact_phone", "020-00000000转801"),
    ("description", "群众登录后在线办事。"),
    ("yearly_logins", "120"),
    ("terminal_pc", "on"),
    ("test_home", "https://test.rp.example/"),
    ("production_home", "https://rp.example/"),
    ("test_callback_1", "https://test.rp.example/cb"),
    ("production_callback_1", "https://rp.example/cb"),
    ("developer", "示例软件有限公司"),
    ("developer_contact", "测开发"),
    ("developer_phone", "19200000009"),
    ("item_name", "on"),
    ("data_purpose", "核对申请人身份。"),
    ("accepts_responsibility", "on"),
    ("no_classified_data", "on"),
    ("security_kind", "level_three"),
    ("security_until", "2099-12-31"),
];

pub struct Office {
    pub site: Site,
    pub administrator: Browser,
    pub operator: Browser,
    pub accessor: Browser,
}

/// One business system's way through the portal.
pub struct Case<'a> {
    office: &'a Office,
    pub path: String,
}

impl Office {
    pub async fn open() -> Self {
        Self::with(|_| {}).await
    }

    pub async fn with(adjust: impl FnOnce(&mut Given)) -> Self {
        // Many tests move the clock by months.
        let ageless = |given: &mut Given| {
            (given.password_days, given.dormant_days) = (Some(0), Some(0));
            adjust(given);
        };
        let site = Site::start(Mode::Serve, ageless).await;
        let link = yuejizuo::first_administrator_link(&site.app).await.unwrap().unwrap();
        let administrator = join(&site, &link, "测管理", "administrator@office.example").await;
        let (operator, accessor) = (site.browser(), site.browser());
        let mut office = Self { site, administrator, operator, accessor };
        office.operator = office.hire("operator", "operator@office.example", &[]).await;
        office.accessor = office.agency("示例市（测试）服务中心", "accessor@office.example").await;
        office
    }

    /// Registers an agency and gives its first accessor.
    pub async fn agency(&self, name: &str, email: &str) -> Browser {
        let typed = [("name", name), ("credit_code", "11440000MB99991800")];
        let form = self.administrator.get("/portal/agencies").await.form("登记").fill(&typed);
        let link = self.administrator.submit(form).await.link("邀请人员");
        self.accept(self.administrator.press(&link, "发出邀请", &[("email", email)]).await, email).await
    }

    pub async fn invite(&self, role: &str, email: &str, more: &[(&str, &str)]) -> Page {
        let typed = [&[("role", role), ("email", email)], more].concat();
        self.administrator.press("/portal/staff/invite", "发出邀请", &typed).await
    }

    pub async fn hire(&self, role: &str, email: &str, more: &[(&str, &str)]) -> Browser {
        self.accept(self.invite(role, email, more).await, email).await
    }

    pub async fn accept(&self, invited: Page, email: &str) -> Browser {
        join(&self.site, &invited.one("#invitation"), "测人员", email).await
    }

    pub async fn colleague(&self, email: &str) -> Browser {
        let agency = self.administrator.get("/portal/agencies?q=服务中心").await.link("邀请人员");
        self.accept(self.administrator.press(&agency, "发出邀请", &[("email", email)]).await, email).await
    }

    pub async fn vendor(&self, case: &Case<'_>) -> Browser {
        self.hire(
            "vendor",
            "vendor@office.example",
            &[("system", &case.number().await), ("until", "2099-12-31")],
        )
        .await
    }

    /// Sets the clock, and logs everyone in again.
    pub async fn travel_to(&self, time: &str) {
        self.site
            .wait(chrono::DateTime::parse_from_rfc3339(time).unwrap().to_utc() - self.site.app.clock.now());
        self.log_in_again().await;
    }

    /// After the clock has moved past the sessions' end.
    pub async fn log_in_again(&self) {
        let people = [
            (&self.administrator, "administrator"),
            (&self.operator, "operator"),
            (&self.accessor, "accessor"),
        ];
        for (browser, name) in people {
            browser.log_in(&format!("{name}@office.example"), PASSWORD).await.goes_to("/portal");
        }
    }

    pub async fn empty_draft(&self, name: &str) -> Case<'_> {
        let started = self.accessor.press("/portal/systems/new", "开始填写", &[("system_name", name)]).await;
        Case { office: self, path: started.location().replace("/forms/application", "") }
    }

    pub fn case_at(&self, path: String) -> Case<'_> {
        Case { office: self, path }
    }

    /// A complete draft with these answers in place of the usual ones.
    pub async fn draft(&self, changes: &[(&str, &str)]) -> Case<'_> {
        let case = self.empty_draft("示例办事系统").await;
        let form = case.edit("application").await.fill(APPLICATION).fill(changes);
        let saved = self.accessor.post(form.attach("security_report", "测评报告.pdf", files::PDF)).await;
        saved.goes_to(&case.at("/forms/application/check"));
        case
    }

    pub async fn case_after(&self, actions: &[&str]) -> Case<'_> {
        let case = self.draft(&[]).await;
        case.walk(actions).await;
        case
    }
}

impl Case<'_> {
    pub fn at(&self, rest: &str) -> String {
        format!("{}{rest}", self.path)
    }

    pub async fn state(&self) -> String {
        self.office.accessor.get(&self.path).await.one(".system-head .tag")
    }

    pub async fn number(&self) -> String {
        let text = self.office.accessor.get(&self.path).await.text();
        text[text.find("SQ-").unwrap()..][..16].into()
    }

    pub async fn edit(&self, annex: &str) -> Form {
        self.office.accessor.get(&self.at(&format!("/forms/{annex}"))).await.form("下一步")
    }

    pub async fn report(&self) -> Form {
        let form = self.edit("report").await.set("special_cases", "无");
        CHECK_ITEMS.iter().fold(form, |form, item| form.set(&format!("{item}_result"), "normal"))
    }

    pub async fn sealed(&self, annex: &str) -> Form {
        let page = self.office.accessor.get(&self.at(&format!("/forms/{annex}/check"))).await;
        page.form("提交").attach(&format!("sealed_{annex}"), "盖章件.png", files::PNG)
    }

    /// Who usually takes this action, and the form that they would send.
    pub async fn ready_to(&self, action: &str) -> (&Browser, Form) {
        let Office { accessor, administrator, operator, .. } = self.office;
        let browser = match action {
            "submit" => return (accessor, self.sealed("application").await),
            "submit_report" => {
                accessor.post(self.report().await).await.is(303);
                return (accessor, self.sealed("report").await);
            }
            "withdraw" | "discard" | "start_change" | "request_production" | "retire" => accessor,
            "withdraw_request" | "withdraw_report" => accessor,
            "approve" | "return" | "refuse" | "revoke_approval" | "suspend" | "resume" => administrator,
            _ => operator,
        };
        let page = browser.get(&self.at(&format!("/actions/{action}"))).await;
        (browser, page.form("确认").set("reason", "虚构的原因"))
    }

    /// Starts a change with these answers, and takes these steps with it.
    pub async fn change(&self, answers: &[(&str, &str)], actions: &[&str]) {
        self.walk(&["start_change"]).await;
        self.office.accessor.post(self.edit("application").await.fill(answers)).await.is(303);
        self.walk(actions).await;
    }

    pub async fn walk(&self, actions: &[&str]) {
        for action in actions {
            let (browser, form) = self.ready_to(action).await;
            browser.post(form).await.is(303);
        }
    }
}

async fn join(site: &Site, link: &str, name: &str, email: &str) -> Browser {
    let browser = site.browser();
    let typed = [("name", name), ("email", email), ("password", PASSWORD), ("password_again", PASSWORD)];
    browser.press(&link[link.find("/portal/").unwrap()..], "开通", &typed).await.goes_to("/portal");
    browser
}
