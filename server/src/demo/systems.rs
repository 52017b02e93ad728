//! The demo's systems: one in every state, each walked there step by step.

use std::collections::BTreeMap;

use app::domain::{
    Keyed,
    answers::Answers,
    attachment::{Annex, Slot},
    environment::Environment,
    form_a::questions as q,
    form_b::{ITEMS, SPECIAL_CASES},
    lifecycle::Action::{self, *},
    privacy::Item,
    role::Role,
    system::System,
    time,
    workbench::topic::Topic,
};
use app::pages::samples::Sample;
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    file::{ClientEntry, DemoFile},
    people::{self, Team},
    stories::{STORIES, STRAIGHT, Story, days_before},
    traffic::Traffic,
};
use crate::{
    App,
    cases::{
        Done, Who,
        attachments::{self, Change, Upload},
        credentials,
        drafts::{self, Edit},
        sealing,
        transitions::{self, Request},
    },
    store::forms,
    uploads,
};

/// For the items of the report that no call can show.
const STATEMENTS: [(Topic, &str); 3] = [
    (Topic::Entry, "登录入口位于首页右上角。"),
    (Topic::Display, "个人中心显示脱敏后的姓名和证件号码，申请表自动填写。"),
    (Topic::Binding, "首次登录时可验证原账号的密码并绑定。"),
];

struct Walk<'a> {
    app: &'a App,
    team: &'a Team,
    accessor: &'a Who,
    story: &'a Story,
    id: Uuid,
    stand_in: &'a [u8],
}

/// Tells each story, and gives its system's id by its host.
pub async fn all(
    app: &App,
    team: &Team,
    file: &mut DemoFile,
    traffic: &mut Traffic<'_>,
) -> Done<BTreeMap<&'static str, Uuid>> {
    let (stand_in, mut ids) = (app.printer.stand_in().await?, BTreeMap::new());
    for story in &STORIES {
        let walk = Walk {
            app,
            team,
            accessor: &team.accessors[story.agency],
            story,
            id: Uuid::new_v4(),
            stand_in: &stand_in,
        };
        walk.tell(file, traffic).await?;
        ids.insert(story.host, walk.id);
    }
    Ok(ids)
}

impl Walk<'_> {
    async fn tell(&self, file: &mut DemoFile, traffic: &mut Traffic<'_>) -> Done<()> {
        let story = self.story;
        drafts::start(
            self.app,
            self.accessor,
            self.id,
            &Answers::from_iter([(q::SYSTEM_NAME.name, story.name)]),
        )
        .await?;
        if story.has_vendor {
            people::vendor(self.app, file, self.accessor, self.id).await?;
        }
        self.fill_in(Annex::Application, None).await?;
        for (index, &action) in STRAIGHT.iter().enumerate().take(story.steps) {
            if action == SubmitReport {
                traffic.verify(story.host, Environment::Production).await?;
                self.fill_in(Annex::Report, None).await?;
            }
            let reason: &[_] = if action == Archive {
                &[("reason", "演示环境无法核验 HTTPS，未检测到的事项已按盖章的报告确认。")]
            } else {
                &[]
            };
            self.perform(action, reason).await?;
            // The last secret is left for the visitor to collect.
            if let Some(environment) = action.issues().filter(|_| {
                index + 1 < story.steps
                    || !story.then.is_empty()
                    || ["parking", "library", "subsidy"].contains(&story.host)
            }) {
                self.collect(environment, file, traffic).await?;
            }
        }
        for &(action, typed) in story.then {
            if action == Submit {
                self.fill_in(Annex::Application, Some(typed)).await?;
            }
            self.perform(action, typed).await?;
        }
        Ok(())
    }

    async fn perform(&self, action: Action, typed: &[(&str, &str)]) -> Done<()> {
        self.app.clock.advance(TimeDelta::days(days_before(action)) + TimeDelta::minutes(7));
        let system = self.system().await?;
        if let Some(annex) = action.submits() {
            let revision =
                sealing::prepare(self.app, &mut self.app.store.read().await?, &system, annex).await?;
            let scan = self.app.printer.sample_scan(&system.number, &revision).await?;
            self.attach(annex.sealed_slot(), &scan, revision.check_code).await?;
        }
        let who = match action.roles()[0] {
            Role::Administrator => &self.team.administrator,
            Role::Operator => &self.team.operator,
            _ => self.accessor,
        };
        transitions::perform(
            self.app,
            who,
            self.id,
            Request { action, seen: Some(system.version), typed: &typed.iter().copied().collect() },
        )
        .await
        .map(drop)
    }

    async fn collect(
        &self,
        environment: Environment,
        file: &mut DemoFile,
        traffic: &mut Traffic<'_>,
    ) -> Done<()> {
        let collector = if self.story.host == "residence" { &self.team.leaver } else { self.accessor };
        let (client, secret) =
            credentials::collect(self.app, collector, self.id, environment, Some(1), None).await?;
        let site = client.registration.site;
        let entry = ClientEntry {
            client_id: client.id,
            client_secret: secret.reveal(),
            redirect_uris: site.callbacks.into_iter().map(|callback| callback.url).collect(),
            post_logout_redirect_uris: site.logout_returns,
        };
        traffic.connect(self.story.host, environment, entry.clone());
        match Sample::from_key(self.story.host) {
            Some(sample) if environment == Environment::Production => {
                drop(file.samples.insert(sample, ClientEntry { redirect_uris: Vec::new(), ..entry }))
            }
            _ if self.is_listed() => file.environment(environment).clients.push(entry),
            _ => {}
        }
        Ok(())
    }

    async fn fill_in(&self, annex: Annex, changes: Option<&[(&str, &str)]>) -> Done<()> {
        let application = self.system().await?.application;
        let draft = forms::draft(&mut self.app.store.read().await?, application, annex).await?;
        let mut typed = draft.answers;
        if let Some(changes) = changes {
            changes.iter().for_each(|&(name, value)| typed.set(name, value));
        } else if annex == Annex::Application {
            self.application(&mut typed);
            self.attach(Slot::SecurityReport, self.stand_in, String::new()).await?;
        } else {
            ITEMS.iter().for_each(|item| typed.set(item.result.name, "normal"));
            typed.set(SPECIAL_CASES.name, "无。");
            for (topic, statement) in STATEMENTS {
                if let Some((question, slot)) = topic.declaration() {
                    typed.set(question.name, statement);
                    self.attach(slot, self.stand_in, String::new()).await?;
                }
            }
        }
        let edit = Edit { seen: Some(draft.version), ..Edit::of(annex, &typed) };
        drafts::save(self.app, self.accessor, self.id, edit).await.map(drop)
    }

    fn application(&self, typed: &mut Answers) {
        let (name, host) = (self.story.name, self.story.host);
        for (question, value) in [
            (q::CONTACT_PHONE, "020-00000000转801"),
            (
                q::DESCRIPTION,
                &format!(
                    "办事群众登录{name}后在线提交申请、补充材料并查询办理进度。系统以统一身份认证确认申请人身份，不再单独注册账号。"
                ),
            ),
            (q::YEARLY_LOGINS, "120"),
            (q::DEVELOPER, "示例软件有限公司"),
            (q::DEVELOPER_CONTACT, "测开发"),
            (q::DEVELOPER_PHONE, "19200000009"),
            (q::DATA_PURPOSE, "核对申请人身份，自动填写申请表，并通知办理结果。"),
            (q::SECURITY_KIND, "level_three"),
            (
                q::SECURITY_UNTIL,
                &time::day(self.app.now() + TimeDelta::days(if host == "talent" { 90 } else { 730 }))
                    .to_string(),
            ),
            (q::STATEMENTS[0], "on"),
            (q::STATEMENTS[1], "on"),
        ] {
            typed.set(question.name, value);
        }
        typed.set("terminal_pc", "on");
        let usual = [Item::Name, Item::DocumentNumber, Item::Mobile];
        for item in Item::offered().filter(|item| self.is_listed() || usual.contains(item)) {
            typed.set(q::item_field(item), "on");
        }
        for &environment in Environment::ALL {
            let prefix = if environment == Environment::Test && !self.is_listed() { "test." } else { "" };
            let home = format!("https://{prefix}{host}.example/");
            for (row, path) in q::callback_rows(environment)
                .zip(["cb", "index.php?s=/sso/cb"])
                .take(1 + usize::from(self.is_listed()))
            {
                typed.set(row.url, format!("{home}{path}"));
            }
            if self.is_listed() {
                typed.set(q::logout_returns(environment).name, format!("{home}bye?from=sso"));
            }
            typed.set(q::home(environment).name, home);
        }
    }

    fn is_listed(&self) -> bool {
        matches!(self.story.host, "a" | "b")
    }

    async fn attach(&self, slot: Slot, pdf: &[u8], check_code: String) -> Done<()> {
        let name = format!("{}（示例）.pdf", slot.label());
        let file = uploads::store_pdf(self.app, name, pdf, self.accessor.staff.id).await?;
        let upload = Upload { files: vec![file], check_code };
        attachments::change(self.app, self.accessor, self.id, slot, Change::AddUnread(upload)).await.map(drop)
    }

    async fn system(&self) -> Done<System> {
        self.accessor.find(self.app, &mut self.app.store.read().await?, self.id).await
    }
}
