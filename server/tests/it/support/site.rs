//! The server inside the test's own process, with a clock that the test can move.

use std::{fs, future, path::Path};

use chrono::TimeDelta;
use serde_json::Value;
use tokio::net::TcpListener;
use yuejizuo::{App, Clock, Mode, settings::Given};

use super::{Browser, BusinessSystem, Page, Phones, Store};

pub struct Site {
    pub app: App,
    pub address: String,
    pub store: Store,
    pub phones: Phones,
}

impl Site {
    pub async fn start(mode: Mode, adjust: impl FnOnce(&mut Given)) -> Self {
        Self::on(Store::new().await, mode, adjust).await
    }

    pub async fn on(store: Store, mode: Mode, adjust: impl FnOnce(&mut Given)) -> Self {
        let mut given = store.given();
        adjust(&mut given);
        let phones = Phones::default();
        let (app, address) = node(given, mode, &phones.clock).await;
        Self { app, address, store, phones }
    }

    /// Another node on the same store.
    pub async fn neighbour(&self, adjust: impl FnOnce(&mut Given)) -> (App, String) {
        let mut given = Given { base_url: Some(self.address.clone()), ..self.store.given() };
        adjust(&mut given);
        node(given, self.app.settings.mode, &self.app.clock).await
    }

    pub async fn demo() -> (Self, Demo) {
        let site = Self::start(Mode::Demo, |_| {}).await;
        let demo = site.fill().await;
        (site, demo)
    }

    pub async fn fill(&self) -> Demo {
        Demo::read(&yuejizuo::demo::prepare(&self.app).await.unwrap())
    }

    pub fn browser(&self) -> Browser {
        Browser::new(&self.address).with(&self.phones)
    }

    pub fn wait(&self, time: TimeDelta) {
        self.app.clock.advance(time);
    }
}

async fn node(given: Given, mode: Mode, clock: &Clock) -> (App, String) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let bound = listener.local_addr().unwrap();
    let app = App::open(given.settle(mode, bound).unwrap(), clock.clone()).await.unwrap();
    tokio::spawn(yuejizuo::http::serve(app.clone(), listener, future::pending()));
    (app, format!("http://{bound}"))
}

/// What `demo.json` says.
pub struct Demo(pub Value);

impl Demo {
    pub fn read(path: &Path) -> Self {
        Self(serde_json::from_slice(&fs::read(path).unwrap()).unwrap())
    }

    /// `a.example` is 0 and `b.example` is 1.
    pub fn system(&self, environment: &str, index: usize) -> BusinessSystem {
        let environment = &self.0["environments"][environment];
        let client = &environment["clients"][index];
        BusinessSystem {
            issuer: text(&environment["issuer"]),
            id: text(&client["client_id"]),
            secret: text(&client["client_secret"]),
            callback: text(&client["redirect_uris"][0]),
            prefix: super::PREFIXES[0],
        }
    }

    /// A login name and its password. 1 to 5 are the levels, 6 is the legal person and 7 its agent.
    pub fn citizen(&self, environment: &str, level: usize) -> (String, String) {
        let account = &self.0["environments"][environment]["accounts"][level - 1];
        (text(&account["login"]), text(&account["password"]))
    }

    /// Logged in as `name@demo.example`.
    pub async fn staff(&self, name: &str) -> Browser {
        let browser = Browser::new(text(&self.0["portal"]).trim_end_matches("/portal"));
        browser.log_in(&format!("{name}@demo.example"), &self.staff_password(name)).await.goes_to("/portal");
        browser
    }

    pub fn staff_password(&self, name: &str) -> String {
        let login = format!("{name}@demo.example");
        text(
            &self.0["staff"].as_array().unwrap().iter().find(|entry| entry["login"] == login).unwrap()["password"],
        )
    }

    /// Changes the test addresses of a listed client.
    pub async fn edit_test_site(&self, index: usize, fields: &[(&str, &str)]) -> Page {
        let (name, system) = [("accessor", "不动产登记"), ("accessor2", "公积金服务平台")][index];
        let accessor = self.staff(name).await;
        let path = accessor.get("/portal/systems").await.link(system);
        accessor.press(&format!("{path}/test-site"), "保存", fields).await
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().into()
}
