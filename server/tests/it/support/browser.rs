//! One person's browser, without JavaScript. It follows no redirect by itself.

use reqwest::{Client, Method, RequestBuilder, multipart, redirect::Policy};

use super::{Form, Page, Phones};

#[derive(Clone)]
pub struct Browser {
    client: Client,
    address: String,
    /// With them, its owner gives a code whenever a page asks, and carries on.
    phones: Option<Phones>,
}

impl Browser {
    pub fn new(address: &str) -> Self {
        // Loading the machine's root certificates for each browser would be slow, and loopback needs none.
        let client =
            Client::builder().cookie_store(true).redirect(Policy::none()).no_proxy().tls_certs_only([]);
        let client = client.build().unwrap();
        Self { client, address: address.into(), phones: None }
    }

    pub fn with(&self, phones: &Phones) -> Self {
        Self { phones: Some(phones.clone()), ..self.clone() }
    }

    /// The same cookies, in the hands of someone who stops at each request for a code.
    pub fn unaided(&self) -> Self {
        Self { phones: None, ..self.clone() }
    }

    /// The same cookies, at another node.
    pub fn at(&self, address: &str) -> Self {
        Self { address: address.into(), ..self.clone() }
    }

    async fn exchange(&self, request: impl Fn() -> RequestBuilder) -> Page {
        let page = Self::send(request()).await;
        let Some(phones) = &self.phones else { return page };
        let page = if Box::pin(self.confirm_if_asked(phones, &page)).await {
            Self::send(request()).await
        } else {
            page
        };
        Box::pin(self.finish_login(phones, page)).await
    }

    pub fn is_ours(&self, address: &str) -> bool {
        address.starts_with('/') || address.starts_with(&self.address)
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let url = if path.starts_with('/') { format!("{}{path}", self.address) } else { path.into() };
        assert!(url.starts_with("http://127.0.0.1:"), "{url} is not our server");
        self.client.request(method, url)
    }

    pub async fn send(request: RequestBuilder) -> Page {
        Page::read(request.send().await.unwrap()).await
    }

    pub async fn get(&self, path: &str) -> Page {
        self.exchange(|| self.request(Method::GET, path)).await
    }

    pub fn posting(&self, form: Form) -> RequestBuilder {
        let request = self.request(Method::POST, &form.action);
        if form.files.is_empty() {
            return request.form(&form.fields);
        }
        let mut parts = multipart::Form::new().percent_encode_noop();
        for (name, value) in form.fields {
            parts = parts.text(name, value);
        }
        for (field, name, declared, content) in form.files {
            parts = parts
                .part(field, multipart::Part::bytes(content).file_name(name).mime_str(&declared).unwrap());
        }
        request.multipart(parts)
    }

    pub async fn post(&self, form: Form) -> Page {
        self.exchange(|| self.posting(form.clone())).await
    }

    /// Posts, expects a redirect and opens the page that it names.
    pub async fn submit(&self, form: Form) -> Page {
        self.get(&self.post(form).await.location()).await
    }

    /// Opens a page, fills in some fields and presses a button.
    pub async fn press(&self, path: &str, button: &str, fields: &[(&str, &str)]) -> Page {
        self.post(self.get(path).await.form(button).fill(fields)).await
    }

    pub async fn log_in(&self, login: &str, password: &str) -> Page {
        self.press("/portal/login", "登录", &[("username", login), ("password", password)]).await
    }

    /// An empty form with this session's token, for posts that no page offers.
    pub async fn forge(&self, action: &str) -> Form {
        Form::to(action).set("csrf", self.get("/portal").await.form("退出").get("csrf"))
    }
}
