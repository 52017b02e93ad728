//! Everyone's authenticator app, written from RFC 6238, and a person who reaches for it when a page asks.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use aws_lc_rs::hmac;
use chrono::TimeDelta;
use reqwest::Method;
use yuejizuo::Clock;

use super::{Browser, Page};

#[derive(Clone, Default)]
pub struct Phones {
    pub clock: Clock,
    /// By mail address: the seed, and the last step that was used.
    apps: Arc<Mutex<HashMap<String, App>>>,
}

struct App {
    seed: Vec<u8>,
    last_step: i64,
}

impl Phones {
    pub fn scan(&self, page: &Page) {
        let mut bits = String::new();
        for letter in page.one("#seed").replace(' ', "").chars() {
            bits += &format!("{:05b}", "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".find(letter).unwrap());
        }
        let seed =
            (0..bits.len() / 8).map(|at| u8::from_str_radix(&bits[8 * at..][..8], 2).unwrap()).collect();
        self.apps.lock().unwrap().insert(page.one("h1 .under"), App { seed, last_step: 0 });
    }

    pub fn seed(&self, email: &str) -> Vec<u8> {
        self.apps.lock().unwrap()[email].seed.clone()
    }

    /// One that has not been used. The clock moves on if that takes waiting.
    pub fn code(&self, email: &str) -> String {
        let (mut apps, now) = (self.apps.lock().unwrap(), self.clock.now().timestamp() / 30);
        let app = apps.get_mut(email).unwrap();
        app.last_step = if app.last_step > now + 2 { now } else { now.max(app.last_step + 1) };
        self.clock.advance(TimeDelta::seconds(30 * (app.last_step - now - 1).max(0)));
        let key = hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, &app.seed);
        let tag = hmac::sign(&key, &app.last_step.to_be_bytes());
        let part = &tag.as_ref()[usize::from(tag.as_ref()[19] & 15)..][..4];
        format!("{:06}", (u32::from_be_bytes(part.try_into().unwrap()) & 0x7fff_ffff) % 1_000_000)
    }
}

impl Browser {
    /// Goes through the steps that follow a password, and gives the answer to the last.
    pub(super) async fn finish_login(&self, phones: &Phones, mut page: Page) -> Page {
        while page.header("location") == "/portal/login/step" {
            let asked = Self::send(self.request(Method::GET, "/portal/login/step")).await;
            let form = match asked.attributes("[name=step]", "value")[0].as_str() {
                "enrol" => {
                    phones.scan(&asked);
                    asked.form("绑定").set("code", &phones.code(&asked.one("h1 .under")))
                }
                "save" => asked.form("继续").set("saved", "on"),
                _ => asked.form("登录").set("code", &phones.code(&asked.one("h1 .under"))),
            };
            page = Self::send(self.posting(form)).await;
        }
        page
    }

    /// Whether the page asked for a code, which has now been given.
    pub(super) async fn confirm_if_asked(&self, phones: &Phones, page: &Page) -> bool {
        if !page.header("location").starts_with("/portal/confirm") {
            return false;
        }
        let email = Self::send(self.request(Method::GET, "/portal/account")).await.all(".facts dd").remove(1);
        let form = Self::send(self.request(Method::GET, "/portal/confirm")).await.form("确认");
        Self::send(self.posting(form.set("code", &phones.code(&email)))).await.goes_to("/portal");
        true
    }
}
