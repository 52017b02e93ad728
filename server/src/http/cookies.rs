//! Our cookies. Portal, test and production each have their own, so one browser can use all three.

use app::domain::environment::Environment;
use axum::http::{HeaderMap, header::COOKIE};
use cookie::{Cookie, SameSite};

use crate::App;

#[derive(Clone, Copy)]
pub enum Jar {
    Staff,
    /// A portal login that has had its password.
    Pending,
    Citizen(Environment),
    /// The token of forms that are posted before any login.
    Form,
    /// The choice of large text.
    Large,
}

impl Jar {
    /// `__Host-` keeps a sibling host from planting one.
    fn name(self, app: &App) -> String {
        let name = match self {
            Self::Staff => "yjz_portal",
            Self::Citizen(Environment::Production) => "yjz_sso",
            Self::Citizen(Environment::Test) => "yjz_test_sso",
            Self::Pending => "yjz_pending",
            Self::Form => "yjz_form",
            Self::Large => "yjz_large",
        };
        format!("{}{name}", if app.settings.is_https() { "__Host-" } else { "" })
    }

    pub fn read(self, app: &App, headers: &HeaderMap) -> Option<String> {
        let name = self.name(app);
        headers.get_all(COOKIE).iter().find_map(|line| {
            // Another site's cookie on a parent domain need not be ASCII.
            let cookies = Cookie::split_parse(String::from_utf8_lossy(line.as_bytes()));
            cookies
                .flatten()
                .find(|cookie| cookie.name() == name && !cookie.value().is_empty())
                .map(|cookie| cookie.value().to_owned())
        })
    }

    /// `Lax`, so that a link from a business system still carries the session.
    pub fn set(self, app: &App, value: String) -> Cookie<'static> {
        Cookie::build((self.name(app), value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(app.settings.is_https())
            .build()
    }

    pub fn clear(self, app: &App) -> Cookie<'static> {
        let mut cookie = self.set(app, String::new());
        cookie.make_removal();
        cookie
    }
}
